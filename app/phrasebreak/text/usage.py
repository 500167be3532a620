"""How English words are used, as counted by `training.reader` in modern text."""

import json
from bisect import bisect_right
from enum import StrEnum
from functools import cache

from phrasebreak.text import learned
from phrasebreak.text.document import form_of

FILE = learned.FOLDER / "words.json"


class Role(StrEnum):
    OPENER = "opener"
    """A common word that has a capital mostly because it opens a sentence."""
    COMMON = "common"
    """A common word that has a capital mostly as part of a name, such as `News`."""
    NAME = "name"


def role_of(word: str) -> Role | None:
    """`None` for a word that was seen rarely, or nearly always with a full stop."""
    return _roles().get(form_of(word))


def is_common(word: str) -> bool:
    return role_of(word) in (Role.OPENER, Role.COMMON)


def starts_longer_word(form: str) -> bool:
    """Whether cutting two or more letters off a known word gives this."""
    words = _sorted_words()
    at = bisect_right(words, form)
    return any(word.startswith(form) and len(word) > len(form) + 1 for word in words[at : at + 4])


@cache
def _roles() -> dict[str, Role]:
    listed = json.loads(FILE.read_text("utf-8"))
    return {word: role for role in Role for word in listed[role].split()}


@cache
def _sorted_words() -> list[str]:
    return sorted(filter(str.isalpha, _roles()))
