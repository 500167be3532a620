"""Praat TextGrids, long and short.

The two forms hold the same run of free-standing strings and numbers, and Praat ignores all else.
One scanner therefore reads both, and unlike praatio it can name the line at which a file goes
wrong.
"""

import re
from typing import NamedTuple, NoReturn

from praatio.utilities import textgrid_io

from phrasebreak.errors import CorpusError

_VALUE = re.compile(
    r'"((?:[^"]|"")*)"|![^\r\n]*|(?<![^\s=])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)'
)
_FIELD = re.compile(r"=[ \t]*[^\s=]")


class Interval(NamedTuple):
    """A labelled stretch of a tier. A point starts and ends at the same time."""

    start: float
    end: float
    text: str


def is_textgrid(text: str) -> bool:
    return "ooTextFile" in text[:200]


def read_tiers(text: str, name: str) -> dict[str, list[Interval]]:
    scanner = _Scanner(text, name)
    scanner.string("the file type")
    if scanner.string("the object class") != "TextGrid":
        scanner.fail("the object class is not TextGrid")
    scanner.interval_times()
    tiers: dict[str, list[Interval]] = {}
    for _ in range(int(scanner.number("the number of tiers"))):
        kind, tier = scanner.string("a tier's class"), scanner.string("a tier's name")
        if kind not in ("IntervalTier", "TextTier"):
            scanner.fail(f"the tier class {kind!r} is neither IntervalTier nor TextTier")
        scanner.interval_times()
        size = int(scanner.number("a tier's size"))
        if tier in tiers:
            tier = f"{tier} ({len(tiers)})"
        tiers[tier] = [
            scanner.interval() if kind == "IntervalTier" else scanner.point() for _ in range(size)
        ]
    return tiers


def write_words(words: list[Interval]) -> str:
    """A TextGrid in the long form, with one tier of `words` and the silences between them."""
    extent = {"xmin": 0, "xmax": words[-1].end}
    tier = {"class": "IntervalTier", "name": "words", "entries": list(words), **extent}
    grid = {"tiers": [tier], **extent}
    return str(textgrid_io.getTextgridAsStr(grid, "long_textgrid", includeBlankSpaces=True))


class _Scanner:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name = text, name
        self._values = (found for found in _VALUE.finditer(text) if found.lastindex)
        self._position = 0

    def interval(self) -> Interval:
        """Aligners fill the gap between two words that overlap with one that runs backwards."""
        start, end = self.number("a start time"), self.number("an end time")
        position, text = self._position, self.string("an interval's text")
        if end < start and text:
            self._position = position
            self._refuse_times(start, end)
        return Interval(min(start, end), end, text)

    def point(self) -> Interval:
        time = self.number("a point's time")
        return Interval(time, time, self.string("a point's mark"))

    def interval_times(self) -> tuple[float, float]:
        start, end = self.number("a start time"), self.number("an end time")
        if end < start:
            self._refuse_times(start, end)
        return start, end

    def _refuse_times(self, start: float, end: float) -> NoReturn:
        self.fail(f"an interval ends at {end}, before its start at {start}")

    def string(self, what: str) -> str:
        return self._next(1, f"{what} in double quotes").replace('""', '"').strip()

    def number(self, what: str) -> float:
        return float(self._next(2, f"{what} as a number"))

    def _next(self, group: int, what: str) -> str:
        found = next(self._values, None)
        stop = found.start() if found else len(self._text.rstrip())
        # In the long form, a field that holds no value would otherwise shift every later one.
        unread = _FIELD.search(self._text, self._position, stop)
        if unread or found is None or found.lastindex != group:
            self._position = unread.start() if unread else stop
            self.fail(f"expected {what}" + ("" if found else ", but the file ends"))
        self._position = found.end()
        return found[group]

    def fail(self, cause: str) -> NoReturn:
        raise CorpusError(
            f"{self._name}, line {len((self._text[: self._position] + '.').splitlines())}: {cause}."
        )
