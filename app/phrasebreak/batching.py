"""Group items into batches of a bounded size."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def batches(items: Sequence[Item], sizes: Sequence[int], words: int) -> Iterator[Sequence[Item]]:
    """Runs of items with at most `words` in all. A larger item is alone."""
    first = total = 0
    for at, size in enumerate(sizes):
        if total and total + size > words:
            yield items[first:at]
            first, total = at, 0
        total += size
    if total:
        yield items[first:]
