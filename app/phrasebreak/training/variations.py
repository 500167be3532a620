"""Copies of marked sentences with other numbers, letters and names, and the same breaks."""

import random
import re
import string
from collections.abc import Sequence
from dataclasses import replace

from phrasebreak.corpora import Labelled
from phrasebreak.text import lexicon, read_words, usage

_DIGIT = re.compile(r"[1-9]")
"""Zeros stay, since they make a number round or a group a code's."""
_YEAR = re.compile(r"(?:19|20)\d\d")
_DIGIT_WORDS = ("two", "three", "four", "five", "six", "seven", "eight", "nine")
_LETTERS = [letter for letter in string.ascii_uppercase if letter not in "AI"]
"""Those that are no word."""


def varied(corpus: Sequence[Labelled], copies: int, rng: random.Random) -> list[Labelled]:
    """Up to `copies` of each sentence that has something to vary."""
    names = sorted({core for each in corpus for core in each.sentence.cores if _is_name(core)})
    found = []
    for labelled in corpus:
        sentence = labelled.sentence
        seen = {tuple(sentence.shown)}
        for _ in range(copies):
            pairs = zip(sentence.shown, sentence.cores, strict=True)
            words = tuple(shown.replace(core, _other(core, names, rng)) for shown, core in pairs)
            (other,) = read_words(words).sentences
            if words not in seen and other.marks == sentence.marks:
                found.append(replace(labelled, sentence=other))
            seen.add(words)
    return found


def _other(core: str, names: Sequence[str], rng: random.Random) -> str:
    if core in _DIGIT_WORDS:
        return rng.choice(_DIGIT_WORDS)
    if core in _LETTERS:
        return rng.choice(_LETTERS)
    if _is_name(core):
        return rng.choice(names)
    kept = 2 if _YEAR.fullmatch(core) else 0
    return core[:kept] + _DIGIT.sub(lambda _: rng.choice("123456789"), core[kept:])


def _is_name(core: str) -> bool:
    if not (core.istitle() and core.isalpha() and len(core) > 3):
        return False
    return usage.role_of(core) is usage.Role.NAME and core.lower() not in lexicon.SCALES
