"""Training examples, and their augmentation with what users send and the corpora lack."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from phrasebreak.corpora import Labelled, Scale
from phrasebreak.levels import LEVELS, MAJOR, SHORTEST_PAUSE_MS, UNKNOWN, Floats
from phrasebreak.text import Sentence
from phrasebreak.text.lexicon import word_set

# The corpora label on different scales, so each has its own columns of the targets.
BREAKS = slice(0, 3)
FIRST_RELEASE = slice(3, 6)
PAUSE = 6
PAUSE_LENGTH = 7
COLUMNS = 8
TYPICAL_PAUSE_MS = 250.0
"""Pause lengths are learned as the log of their ratio to this."""

_NUMBERS = word_set(
    """two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred
    thousand"""
)
_DIGIT_SHARE, _TYPOGRAPHY_SHARE, _JOINED_SHARE = 0.4, 0.08, 0.08


@dataclass(frozen=True, slots=True)
class Example:
    """Case, curly quotes and currency signs never reach the network: the reader has folded them
    away.
    """

    forms: list[str]
    marks: list[str]
    targets: Floats
    """`[word, COLUMNS]`, NaN where unknown."""

    def __len__(self) -> int:
        return len(self.forms)

    def bare(self) -> "Example":
        return replace(self, marks=[""] * len(self))


def unlabelled(sentence: Sentence) -> Example:
    return Example(
        sentence.forms, sentence.marks, np.full((len(sentence), COLUMNS), np.nan, dtype=np.float32)
    )


def from_labelled(labelled: Labelled) -> Example:
    example = unlabelled(labelled.sentence)
    if labelled.scale is not Scale.PAUSES:
        known = labelled.breaks != UNKNOWN
        columns = FIRST_RELEASE if labelled.scale is Scale.HELSINKI_FIRST else BREAKS
        example.targets[known, columns] = np.eye(LEVELS)[labelled.breaks[known]]
    if labelled.pauses_ms is not None:
        paused = labelled.pauses_ms >= SHORTEST_PAUSE_MS
        example.targets[:, PAUSE] = np.where(np.isnan(labelled.pauses_ms), np.nan, paused)
        example.targets[paused, PAUSE_LENGTH] = np.log(
            labelled.pauses_ms[paused] / TYPICAL_PAUSE_MS
        )
    return example


def augmented(examples: Sequence[Example], rng: random.Random) -> Iterator[Example]:
    """Each example once: some with digits, some with dashes or brackets, some run into the next."""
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
    kept = [
        at for at in range(len(forms)) if not (numeric[at] and numeric[at + 1] and not marks[at])
    ]
    written = [_number(rng) if numeric[at] else forms[at] for at in kept]
    return Example(written, [marks[at] for at in kept], example.targets[kept])


def _number(rng: random.Random) -> str:
    small, pair = rng.randint(2, 99), rng.randint(10, 59)
    forms = (
        small,
        small,
        rng.randint(100, 999),
        rng.randint(1800, 2030),
        f"{small}.{pair}",
        f"{small},{pair}0",
    )
    return str(rng.choice([*forms, f"{small % 12 + 1}:{pair}"]))


def _with_typography(example: Example, rng: random.Random) -> Example:
    """Put a dash, an ellipsis or a colon in place of a comma that was a break, or brackets in place
    of two.
    """
    broken = (
        example.targets[:, [BREAKS.start + MAJOR, FIRST_RELEASE.start + MAJOR, PAUSE]] == 1
    ).any(axis=1)
    commas = [at for at, mark in enumerate(example.marks) if mark == "," and broken[at]]
    marks = example.marks.copy()
    first = rng.randrange(len(commas)) if commas else 0
    for at, mark in zip(
        commas[first:], rng.choice(["—", "…", ":", "——", "()", "()"]), strict=False
    ):
        marks[at] = mark
    return replace(example, marks=marks)


def batches(
    examples: Sequence[Example],
    words: int,
    rng: random.Random | None = None,
    *,
    padded: bool = True,
) -> list[list[int]]:
    """Group the indices of examples of like length, about `words` words to a batch; shuffled if
    `rng` is given.

    Unless they may be `padded`, the examples of a batch have exactly one length.
    """
    order = sorted(
        range(len(examples)), key=lambda at: len(examples[at]) + (rng.random() if rng else 0)
    )
    groups: list[list[int]] = [[]]
    for at in order:
        group, length = groups[-1], len(examples[at])
        if group and (
            (len(group) + 1) * length > words or not (padded or len(examples[group[0]]) == length)
        ):
            groups.append([])
        groups[-1].append(at)
    if rng:
        rng.shuffle(groups)
    return groups
