"""Symbols that stand alone: which are spoken as words, and which only part the items of a list."""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator
from itertools import accumulate
from typing import NamedTuple

from phrasebreak.text import lexicon
from phrasebreak.text.gaps import CURRENCIES, LINE_END
from phrasebreak.text.layout import Layout

_UNITS = "%‰°" + CURRENCIES
_LABELS = "#§©√№" + CURRENCIES
"""These lean on a number: the first on one before them, the second on one after."""
_LINKS = ("&", "@", "+", "=", "==", "<=", ">=", "×", "÷", "±", "−", "≈", "≠", "≤", "≥")
"""These lean on whatever follows."""
_DOUBTFUL = "*/<>^"
_TIGHT = (*_DOUBTFUL, "<=", ">=", "×", "÷", "≠", "≤", "≥")
"""Between two operands, these take a break on neither side."""
OPERATORS = frozenset((*_LINKS, *_DOUBTFUL, "%"))

_FIRST_CHARACTERS = re.escape("".join((*_LINKS, _UNITS, _LABELS, _DOUBTFUL, "∞")))
_CANDIDATE = re.compile(
    rf"""[{_FIRST_CHARACTERS}](?<![^\s(\["“'‘].)(?:(?<=[<>=])=)?"""
    r"""(?=[.,;:!?)\]"”'’]{0,4}(?:\s|\Z))"""
)
_MOST_IN_A_ROW = 2
"""More than this between two words are an ornament."""
_NEAR_WORDS = 4
_NEXT_STEP = re.compile(rf"(?: \S+){{1,{_NEAR_WORDS - 1}}} > ")
UNDECIDED = rf"(?<= )[{re.escape(_DOUBTFUL)}#=]=?(?: \S{{0,40}}){{0,{_NEAR_WORDS}}}\Z"
"""A symbol whose meaning the next few words may change."""


class _Place(NamedTuple):
    """A symbol, and what stands beside it on its line."""

    symbol: str
    behind: list[str]
    """The last few runs of characters, the nearest last."""
    before: str
    after: str
    """The nearest words, or nothing where the line has none."""
    ahead: str


def as_words(text: str, pieces: list[str], within: Container[int] | None = None) -> list[str]:
    """`pieces` of `text`, with each spoken symbol (`within` those offsets) made a core."""
    candidates = [at for at in _CANDIDATE.finditer(text) if within is None or at.start() in within]
    if not candidates:
        return pieces
    ends = list(accumulate(map(len, pieces)))
    by_gap: dict[int, list[re.Match[str]]] = {}
    for found in candidates:
        by_gap.setdefault(bisect_right(ends, found.start()), []).append(found)
    cuts = ends.copy()
    for gap, inside in by_gap.items():
        if gap % 2 or len(inside) > _MOST_IN_A_ROW:
            continue
        for found in inside:
            if _is_spoken(_place(found, pieces, gap, ends[gap])):
                cuts += found.span()
    cuts.sort()
    return [text[start:end] for start, end in zip([0, *cuts], cuts, strict=False)]


def _place(found: re.Match[str], pieces: list[str], gap: int, gap_end: int) -> _Place:
    text, (start, end) = found.string, found.span()
    gap_start = gap_end - len(pieces[gap])
    opens_line = gap == 0 or LINE_END.search(text, gap_start, start)
    ends_line = gap == len(pieces) - 1 or LINE_END.search(text, end, gap_end)
    line = LINE_END.split(text[max(start - 80, 0) : start])[-1]
    return _Place(
        symbol=found[0],
        behind=line.lower().split()[-_NEAR_WORDS:],
        before="" if opens_line else pieces[gap - 1],
        after="" if ends_line else pieces[gap + 1],
        ahead=text[end : end + 120],
    )


def _is_spoken(place: _Place) -> bool:
    symbol, behind, before, after, _ = place
    if not before:
        # There a symbol is a bullet, a heading's sign or a shell's prompt.
        labels_a_number = symbol in _LABELS and symbol != "#" and after[:1].isdigit()
        return labels_a_number or (symbol in "&©" and bool(after))
    if behind[:1] == [symbol] and not after:
        return False
    if symbol not in _DOUBTFUL:
        return True
    if after.lower() in lexicon.SYMBOL_NAMES or before.lower() in lexicon.BEFORE_A_KEY:
        return True
    if symbol in "<>":
        return _compares(place)
    if symbol == "/":
        return bool(after) and (
            (before[-1].isdigit() and after[0].isdigit()) or _is_variable(after)
        )
    if symbol == "*" and before.lower() in lexicon.BETWEEN_KEYS:
        return not lexicon.BEFORE_A_KEY.isdisjoint(behind)
    return _is_operand(before) and _is_operand(after)


def _compares(place: _Place) -> bool:
    symbol, behind, before, after, ahead = place
    if not after:
        return False
    if symbol == "<" or after[0].isdigit() or _is_variable(before) or _is_variable(after):
        return True
    in_a_path = ">" in behind or _NEXT_STEP.match(ahead)
    navigates = not lexicon.NAVIGATING.isdisjoint(behind)
    return not (after[0].isupper() or in_a_path or navigates)


def _is_variable(core: str) -> bool:
    return len(core) == 1 and core.isalpha() and core != lexicon.FIRST_PERSON


def _is_operand(core: str) -> bool:
    return core[:1].isdigit() or _is_variable(core) or "_" in core


def bound_junctures(layout: Layout) -> Iterator[int]:
    """The words after which a break would part a symbol from what it belongs to."""
    cores = layout.cores
    for found in _CANDIDATE.finditer(layout.text):
        word = bisect_right(layout.starts, found.start()) - 1
        if word < 0 or layout.starts[word] != found.start():
            continue
        symbol = cores[word]
        counted = word > 0 and layout.gap_before(word) in " \xa0\u202f"
        if counted and symbol in _UNITS and cores[word - 1][-1].isdigit():
            yield word - 1
        elif word + 1 < len(cores) and layout.gap_after(word).isspace():
            before, after = cores[word - 1] if counted else "", cores[word + 1]
            if symbol in _TIGHT and _is_operand(before) and _is_operand(after):
                yield from (word - 1, word)
                continue
            labels = symbol in _LABELS and after[0].isdigit()
            is_a_key = before.lower() in lexicon.BEFORE_A_KEY
            if not is_a_key and (labels or symbol in _LINKS or symbol in "</>"):
                yield word
