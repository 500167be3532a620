"""Find the phrases that a caller wants no break inside."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from phrasebreak.errors import InputError, LimitError
from phrasebreak.text import words
from phrasebreak.text.document import form_of

MOST_PHRASES, MOST_WORDS, MOST_CHARS = 1000, 20, 200
"""The last two are of one phrase. They keep the search linear in the text."""

_Forms = tuple[str, ...]


class Match(NamedTuple):
    junctures: range
    is_whole: bool
    """Otherwise the text ends inside the phrase."""


def check(phrases: Sequence[str]) -> None:
    if not isinstance(phrases, list | tuple) or not all(isinstance(each, str) for each in phrases):
        raise InputError("keep_together: must be a list of phrases.")
    if len(phrases) > MOST_PHRASES:
        raise LimitError(
            f"keep_together: {len(phrases)} phrases are more than {MOST_PHRASES}. Send fewer."
        )
    _index(tuple(phrases))


def matches(phrases: Sequence[str], cores: Sequence[str]) -> Iterator[Match]:
    """For each word, the longest phrase that starts there. Its last word may be a possessive."""
    whole, beginnings = _index(tuple(phrases))
    forms = tuple(map(_form, cores))
    for first in range(len(forms)):
        stop, longest = first + 1, first
        while stop < len(forms) and forms[first:stop] in beginnings:
            stop += 1
            *rest, last = forms[first:stop]
            if not whole.isdisjoint([(*rest, last), (*rest, last.removesuffix("'s"))]):
                longest = stop - 1
        if longest > first:
            yield Match(range(first, longest), is_whole=True)
        if stop == len(forms) and forms[first:] in beginnings:
            yield Match(range(first, stop), is_whole=False)


@lru_cache(maxsize=8)
def _index(phrases: tuple[str, ...]) -> tuple[set[_Forms], set[_Forms]]:
    """The phrases, and all their shorter beginnings."""
    whole = set()
    for index, phrase in enumerate(phrases):
        cores = words.split(phrase)[1::2] if len(phrase) <= MOST_CHARS else None
        if cores is None or len(cores) > MOST_WORDS:
            raise LimitError(
                f"keep_together[{index}]: is longer than {MOST_WORDS} words or {MOST_CHARS} "
                "characters. Shorten it."
            )
        whole.add(tuple(map(_form, cores)))
    return whole, {forms[:size] for forms in whole for size in range(1, len(forms))}


def _form(core: str) -> str:
    return form_of(core).casefold()
