"""Cut a text into pieces that fit an engine's limit, at the places where a cut is least heard."""

import math
import re
from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from phrasebreak.errors import InputError
from phrasebreak.pacing import paced
from phrasebreak.render.script import Script
from phrasebreak.render.table import WordTable
from phrasebreak.text import Document
from phrasebreak.text.extract import Extract, span_around

# A cut costs 1 at a sentence end, so chunks are few. Each worse kind of place costs far more.
_SENTENCE_END = 1.0
_OFF_CENTRE = 0.5
"""For a place between two words other than the natural one."""
_INSIDE_SENTENCE = 1e3
_SURPRISAL_WEIGHT = 1e3
_LEAST_PROBABILITY = 1e-9
_NO_WORDS = 1e5
"""For a chunk that has nothing to speak."""
_INSIDE_MARKUP = 3e5
_INSIDE_WORD = 1e6

_THROUGH_LINE_END = re.compile(r".*[\r\n]", re.DOTALL)
_THROUGH_SPACE = re.compile(r".*\s", re.DOTALL)


class Budget(NamedTuple):
    """A stretch of the source fits if `at_end[end] - at_start[start]` is within the limit."""

    at_start: Sequence[int]
    at_end: Sequence[int]
    limit: int

    def fits(self, start: int, end: int) -> bool:
        return self.at_end[end] - self.at_start[start] <= self.limit


def cut_between(source: str, end: int, start: int) -> int:
    """The natural cut between two words: after a line end, or else after a space."""
    found = _THROUGH_LINE_END.match(source, end, start) or _THROUGH_SPACE.match(source, end, start)
    return found.end() if found else start


def natural_cut(document: Document, end: int, start: int) -> int | None:
    """As `cut_between`, with markup kept beside its word. `None` inside a link or its like."""
    if extract := document.extract:
        end, start = _clear_of_markup(document.source, extract, end, start)
    return cut_between(document.source, end, start) if end <= start else None


def _clear_of_markup(source: str, extract: Extract, end: int, start: int) -> tuple[int, int]:
    if around := span_around(extract.sealed, start):
        start = around.start
    if (ended := bisect_left(extract.sealed, start, key=lambda span: span.start)) > 0:
        end = max(end, extract.sealed[ended - 1].end)
    first, stop = (bisect_left(extract.tags, at, key=lambda tag: tag.start) for at in (end, start))
    for tag in extract.tags[first:stop]:
        written = source[tag.start : tag.end]
        if not written.startswith(("</", "&", "]]>", "<!--")) and not written.endswith("/>"):
            return end, tag.start
        end = tag.end
    return end, start


def within_limits(
    table: WordTable,
    max_chars: int | None,
    max_bytes: int | None,
    script: Script | None,
    last_words: Sequence[int] = (),
) -> list[tuple[int, int]]:
    """The cheapest cuts that leave at most `max_chars` in each chunk, and `max_bytes`.

    The bytes are those of the `script`, if there is one. A chunk ends after each of `last_words`,
    unless that is inside a link or its like. Raises `InputError` if nothing fits.
    """
    size = len(table.document.source)
    budgets = _budgets(table.document, max_chars, max_bytes, script)
    inner = (word for word in last_words if word < len(table) - 1)
    wanted = (natural_cut(table.document, table.ends[at], table.starts[at + 1]) for at in inner)
    forced = sorted(set(filter(None, wanted)))
    spans = list(pairwise([0, *forced, size]))
    if all(budget.fits(*span) for budget in budgets for span in spans):
        return spans if size else []
    previous = _cheapest(_costs(table, budgets), table, budgets, set(forced))
    if not size or previous[size] is None:
        raise InputError(
            f"max_chunk_bytes: {max_bytes} is too few for one character with its markup. Raise it."
        )
    cuts = [size]
    while cuts[-1]:
        cuts.append(previous[cuts[-1]] or 0)
    return list(pairwise(reversed(cuts)))


def _budgets(
    document: Document, max_chars: int | None, max_bytes: int | None, script: Script | None
) -> list[Budget]:
    budgets = []
    if max_chars:
        positions = range(len(document.source) + 1)
        budgets.append(Budget(positions, positions, max_chars))
    if max_bytes and script:
        at_start, at_end = script.byte_marks()
        budgets.append(Budget(at_start.tolist(), at_end.tolist(), max_bytes))
    elif max_bytes:
        sizes = list(accumulate((len(each.encode()) for each in document.source), initial=0))
        budgets.append(Budget(sizes, sizes, max_bytes))
    return budgets


def _costs(table: WordTable, budgets: list[Budget]) -> list[float]:
    """What a cut at each position of the source costs."""
    document, last_words = table.document, set(table.last_words)
    costs = [_SENTENCE_END + _OFF_CENTRE] * (len(document.source) + 1)
    for at in paced(range(len(table) - 1), 500):
        end, start = table.ends[at], table.starts[at + 1]
        surprisal = -math.log(max(table.break_probs[at], _LEAST_PROBABILITY))
        inside = _INSIDE_SENTENCE + _SURPRISAL_WEIGHT * surprisal
        cost = _SENTENCE_END if at in last_words else inside
        costs[end : start + 1] = [cost + _OFF_CENTRE] * (start + 1 - end)
        if (natural := natural_cut(document, end, start)) is not None:
            costs[natural] = cost
    markup = [*document.extract.sealed, *document.extract.tags] if document.extract else []
    for start, end in markup:
        costs[start + 1 : end] = [cost + _INSIDE_MARKUP for cost in costs[start + 1 : end]]
    for start, end in zip(paced(table.starts, 500), table.ends, strict=True):
        whole = all(budget.fits(start, end) for budget in budgets)
        costs[start + 1 : end] = [math.inf if whole else _INSIDE_WORD] * (end - start - 1)
    return costs


class _Reachable:
    """The cuts from which a chunk could start, cheapest first: a sliding-window minimum."""

    def __init__(self, totals: list[float], budgets: list[Budget]) -> None:
        self._totals, self._budgets = totals, budgets
        self._cuts: deque[int] = deque()

    def add(self, at: int) -> None:
        while self._cuts and self._totals[self._cuts[-1]] >= self._totals[at]:
            self._cuts.pop()
        self._cuts.append(at)

    def cheapest(self, end: int) -> tuple[float, int | None]:
        for budget in self._budgets:
            while self._cuts and not budget.fits(self._cuts[0], end):
                self._cuts.popleft()
        return (self._totals[self._cuts[0]], self._cuts[0]) if self._cuts else (math.inf, None)


def _cheapest(
    costs: list[float], table: WordTable, budgets: list[Budget], forced: set[int]
) -> list[int | None]:
    """For each position, the cut before it on the cheapest way there. The search is linear."""
    spoken = bytearray(len(costs))
    for start, end in zip(table.starts, table.ends, strict=True):
        spoken[start:end] = b"\1" * (end - start)
    totals = [0.0] + [math.inf] * (len(costs) - 1)
    previous: list[int | None] = [None] * len(costs)
    before_a_word, anywhere = _Reachable(totals, budgets), _Reachable(totals, budgets)
    since_last_word = [0]
    anywhere.add(0)
    for at in paced(range(1, len(costs)), 1000):
        if spoken[at - 1]:
            for cut in since_last_word:
                before_a_word.add(cut)
            since_last_word = []
        if costs[at] == math.inf:
            continue
        total, origin = before_a_word.cheapest(at)
        wordless_total, wordless_origin = anywhere.cheapest(at)
        if wordless_total + _NO_WORDS < total:
            total, origin = wordless_total + _NO_WORDS, wordless_origin
        if at in forced:
            before_a_word, anywhere = _Reachable(totals, budgets), _Reachable(totals, budgets)
            since_last_word = []
        if origin is not None:
            totals[at], previous[at] = total + costs[at], origin
            anywhere.add(at)
            since_last_word.append(at)
    return previous
