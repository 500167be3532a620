"""Progress on standard error: a bar on a terminal, plain lines in a log."""

import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

import rich.progress
from rich.console import Console

Item = TypeVar("Item")

_console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
_SECONDS_BETWEEN_LINES = 60


def say(message: str) -> None:
    _console.print(message)


def track(items: Sequence[Item], description: str) -> Iterator[Item]:
    if _console.is_terminal:
        yield from rich.progress.track(items, description, console=_console, transient=True)
        return
    said = time.monotonic()
    say(description)
    for done, item in enumerate(items):
        if time.monotonic() - said > _SECONDS_BETWEEN_LINES:
            said = time.monotonic()
            say(f"{description}: {done / len(items):.0%}")
        yield item
