"""Codes and phone numbers, which are said in groups."""

import re

from phrasebreak.text import lexicon

_GROUP = re.compile(r"(?=.*\d)[A-Z\d-]{1,14}|[A-Z]")
_LETTERS = re.compile(r"[A-Z]{2,4}")


def is_inside(before: str, after: str) -> bool:
    """Whether the juncture between two cores parts two groups of one code."""
    if _is_group(before):
        if after in lexicon.ONE_LETTER_WORDS and len(before) > 1:
            return False
        return _is_group(after) or (before[0].isdigit() and bool(_LETTERS.fullmatch(after)))
    return after[0].isdigit() and bool(_LETTERS.fullmatch(before)) and _is_group(after)


def _is_group(core: str) -> bool:
    return core in lexicon.DIGIT_WORDS or bool(_GROUP.fullmatch(core))
