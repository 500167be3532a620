"""Places in long work where it can wait while other work has its turn.

Outside a scheduler they do nothing. No lock may be held across one.
"""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from itertools import chain

from phrasebreak.batching import Item

on_give_way: ContextVar[Callable[[], None] | None] = ContextVar("on_give_way", default=None)


def give_way() -> None:
    if wait := on_give_way.get():
        wait()


def paced(items: Sequence[Item], every: int) -> Iterable[Item]:
    """The items, giving way before each run of `every`."""
    if len(items) <= every:
        return items

    def run(start: int) -> Sequence[Item]:
        give_way()
        return items[start : start + every]

    return chain.from_iterable(map(run, range(0, len(items), every)))
