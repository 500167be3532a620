"""How a word is written, apart from its letters: its case, and the symbols on either side."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

from phrasebreak.text import Sentence


class Case(IntEnum):
    LOWER = 0
    CAPITALISED = 1
    UPPER = 2
    MIXED = 3


class Lead(IntEnum):
    NOTHING = 0
    QUOTE = 1
    CURRENCY = 2
    CONNECTIVE = 3
    """A symbol that is spoken as a word, such as `&`."""


class Trail(IntEnum):
    NOTHING = 0
    QUOTE = 1
    UNIT = 2
    COMMA = 3
    """A comma that another mark hides, as in `),`."""
    SLASH = 4


SHAPES = (len(Case), len(Lead), len(Trail))
"""A shape is a flat index into an array of these dimensions. 0 is a plain word in lower case."""

_PER_CASE = len(Lead) * len(Trail)
_LEADS = {Lead.CONNECTIVE: "&+=×<>", Lead.QUOTE: "\"'“‘«„", Lead.CURRENCY: "$€£¥#@§"}
_TRAILS = {Trail.QUOTE: "\"'”’»", Trail.UNIT: "%°+", Trail.SLASH: "/"}
_SYMBOLS_SEEN = 4
# Looking a member up in its enumeration costs more than the rest of `case_of`.
_LOWER, _CAPITALISED, _UPPER, _MIXED = Case


def case_of(core: str) -> Case:
    if core[0].isupper():
        return _UPPER if len(core) > 1 and core.isupper() else _CAPITALISED
    return _LOWER if core == core.lower() else _MIXED


def shapes(sentences: Sequence[Sentence]) -> list[int]:
    """The shape of each word. A sentence in capitals counts as lower case, which says as little."""
    found: list[int] = []
    for sentence in sentences:
        cores = sentence.cores
        shouted = not cores[-1].islower() and "".join(cores).isupper()
        for core, shown in zip(cores, sentence.shown, strict=True):
            shape = 0 if core.islower() or shouted else case_of(core) * _PER_CASE
            if shown != core and shown.rstrip(",.") != core:
                before, _, after = shown.partition(core)
                shape += _symbols(before[:_SYMBOLS_SEEN], after[:_SYMBOLS_SEEN])
            found.append(shape)
    return found


@lru_cache(maxsize=512)
def _symbols(before: str, after: str) -> int:
    leads = [lead for lead, symbols in _LEADS.items() if set(before) & set(symbols)]
    trails = [trail for trail, symbols in _TRAILS.items() if set(after) & set(symbols)]
    if ")," in after:
        trails.append(Trail.COMMA)
    lead = leads[0] if leads else Lead.NOTHING
    trail = trails[0] if trails else Trail.NOTHING
    return lead * len(Trail) + trail
