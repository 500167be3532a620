"""Codes and phone numbers, which are said in groups."""

import re

from phrasebreak.text import lexicon

_GROUP = re.compile(r"(?=.*\d)[A-Z\d-]{1,14}|[A-Z]")
_LETTERS = re.compile(r"[A-Z]{2,4}")


def is_inside(before: str, after: str) -> bool:
    """Whether the juncture between two cores parts two groups of one code."""
    sides = (before, after)
    groups = [side for side in sides if _GROUP.fullmatch(side) or side in lexicon.DIGIT_WORDS]
    if len(groups) == 1:
        return groups[0][0].isdigit() and any(map(_LETTERS.fullmatch, sides))
    return len(groups) == 2
