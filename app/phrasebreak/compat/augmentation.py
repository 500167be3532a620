"""Give the sentences of speech corpora the digits and typography that they lack."""

import random
from collections.abc import Iterator, Sequence

import numpy as np

from phrasebreak.levels import LEVELS, MAJOR
from phrasebreak.text.lexicon import word_set
from phrasebreak.training.neural.examples import BREAKS, FIRST_RELEASE, PAUSE, Example, by_size

_NUMBERS = word_set(
    """two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred
    thousand"""
)
_DIGIT_SHARE, _TYPOGRAPHY_SHARE, _JOINED_SHARE = 0.4, 0.08, 0.08
_STAND_INS = ("—", "…", ":", "——", "()", "()")
"""For one comma, or for two."""


def batches(
    examples: Sequence[Example],
    words: int,
    rng: random.Random | None = None,
    *,
    padded: bool = True,
) -> list[list[int]]:
    """As `by_size`, for examples."""
    return by_size(list(map(len, examples)), words, rng, padded=padded)


def augmented(examples: Sequence[Example], rng: random.Random) -> Iterator[Example]:
    """Each example once: some with digits, some with dashes or brackets, some run into the next."""
    return varied(examples, rng)


def varied(examples: Sequence[Example], rng: random.Random) -> Iterator[Example]:
    queue = iter(examples)
    for example in queue:
        while rng.random() < _JOINED_SHARE and (following := next(queue, None)):
            example = _joined(example, following)
        if rng.random() < _DIGIT_SHARE:
            example = _with_digits(example, rng)
        if rng.random() < _TYPOGRAPHY_SHARE:
            example = _with_typography(example, rng)
        yield example


def _joined(first: Example, second: Example) -> Example:
    targets = np.concatenate([first.targets, second.targets])
    if first.marks[-1] in (".", "?", "!"):
        targets[len(first) - 1, BREAKS] = np.eye(LEVELS)[MAJOR]
        targets[len(first) - 1, PAUSE] = 1
    return Example(first.forms + second.forms, first.marks + second.marks, targets)


def _with_digits(example: Example, rng: random.Random) -> Example:
    """Replace each run of number words by one number, price, year or time."""
    forms, marks = example.forms, example.marks
    numeric = [form.partition("-")[0] in _NUMBERS for form in forms] + [False]
    runs_on = [numeric[at] and numeric[at + 1] and not mark for at, mark in enumerate(marks)]
    kept = [at for at in range(len(forms)) if not runs_on[at]]
    written = [_number(rng) if numeric[at] else forms[at] for at in kept]
    return Example(written, [marks[at] for at in kept], example.targets[kept])


def _number(rng: random.Random) -> str:
    small, pair = rng.randint(2, 99), rng.randint(10, 59)
    plain = [small, small, rng.randint(100, 999), rng.randint(1800, 2030)]
    punctuated = [f"{small}.{pair}", f"{small},{pair}0", f"{small % 12 + 1}:{pair}"]
    return str(rng.choice([*plain, *punctuated]))


def _with_typography(example: Example, rng: random.Random) -> Example:
    """Put other marks in place of commas that were breaks."""
    columns = [BREAKS.start + MAJOR, FIRST_RELEASE.start + MAJOR, PAUSE]
    broken = (example.targets[:, columns] == 1).any(axis=1)
    commas = [at for at, mark in enumerate(example.marks) if mark == "," and broken[at]]
    marks = example.marks.copy()
    first = rng.randrange(len(commas)) if commas else 0
    for at, mark in zip(commas[first:], rng.choice(_STAND_INS), strict=False):
        marks[at] = mark
    return Example(example.forms, marks, example.targets)
