"""The kind and length of a word with digits, which tell a code's group from an amount."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache


class _Kind(IntEnum):
    DIGITS = 0
    ZERO_FIRST = 1
    ROUND = 2
    HYPHENATED = 3
    PUNCTUATED = 4
    DIGIT_THEN_LETTERS = 5
    LETTER_THEN_DIGITS = 6


_LONGEST = 8
GROUPS = 1 + len(_Kind) * _LONGEST
"""0 is a word without digits."""


def groups(cores: Sequence[str]) -> list[int]:
    return [0 if core.isalpha() else _group(core[: 2 * _LONGEST]) for core in cores]


@lru_cache(maxsize=1024)
def _group(core: str) -> int:
    if not any(map(str.isdigit, core)):
        return 0
    return _kind(core) * _LONGEST + min(len(core), _LONGEST)


def _kind(core: str) -> _Kind:
    if core.isdigit():
        if core[0] == "0":
            return _Kind.ZERO_FIRST
        return _Kind.ROUND if core.endswith("00") else _Kind.DIGITS
    if any(map(str.isalpha, core)):
        return _Kind.DIGIT_THEN_LETTERS if core[0].isdigit() else _Kind.LETTER_THEN_DIGITS
    return _Kind.HYPHENATED if "-" in core else _Kind.PUNCTUATED
