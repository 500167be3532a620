"""Sentences with the values that a network should give for them."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from phrasebreak.corpora import Labelled, Scale
from phrasebreak.levels import LEVELS, SHORTEST_PAUSE_MS, UNKNOWN, Floats
from phrasebreak.text import Sentence, read_words

# The corpora label on different scales, so each has its own columns of the targets.
MARKS = slice(0, 4)
"""Marked text: none, minor, major, and then `~`."""
OPTIONAL_MARK = 3
REVISED = slice(4, 7)
FIRST_RELEASE = slice(7, 10)
"""The two releases of the Helsinki corpus."""
PAUSE = 10
PAUSE_LENGTH = 11
"""Of the reader whose pauses the model serves."""
OTHER_PAUSE = 12
"""Of every other speaker."""
BREAKS = slice(13, 16)
"""The levels that the model serves."""
COLUMNS = 16

CHOICES = (MARKS, REVISED, FIRST_RELEASE, BREAKS)
"""Columns that hold a distribution."""
CHANCES = [PAUSE, OTHER_PAUSE]
"""Columns that hold the probability of a yes."""
TYPICAL_PAUSE_MS = 250.0
"""Pause lengths are learned as the log of their ratio to this."""


@dataclass(frozen=True, slots=True)
class Example:
    forms: list[str]
    marks: list[str]
    targets: Floats
    """`[word, COLUMNS]`, NaN where unknown."""
    written: Sentence | None = None
    """The source of the forms and marks, with its case and symbols."""

    def __len__(self) -> int:
        return len(self.forms)

    @property
    def sentence(self) -> Sentence:
        """As it was written, unless the example has changed since."""
        written = self.written
        if written and (written.marks, written.forms) == (self.marks, self.forms):
            return written
        (plain,) = read_words(self.forms).sentences
        shown = [form + mark for form, mark in zip(self.forms, self.marks, strict=True)]
        return replace(plain, cores=self.forms, marks=self.marks, shown=shown)


def unlabelled(sentence: Sentence) -> Example:
    targets = np.full((len(sentence), COLUMNS), np.nan, dtype=np.float32)
    return Example(sentence.forms, sentence.marks, targets, sentence)


def from_marked(labelled: Labelled) -> Example:
    example = unlabelled(labelled.sentence)
    marks = labelled.breaks.copy()
    if labelled.optional is not None:
        marks[labelled.optional] = OPTIONAL_MARK
    known = marks != UNKNOWN
    example.targets[known, MARKS] = np.eye(LEVELS + 1)[marks[known]]
    return example


def from_labelled(labelled: Labelled) -> Example:
    """An utterance of the Helsinki corpus, or of the reader whose pauses are served."""
    example = unlabelled(labelled.sentence)
    if labelled.scale is not Scale.PAUSES:
        known = labelled.breaks != UNKNOWN
        columns = FIRST_RELEASE if labelled.scale is Scale.HELSINKI_FIRST else REVISED
        example.targets[known, columns] = np.eye(LEVELS)[labelled.breaks[known]]
        example.targets[:, BREAKS] = example.targets[:, REVISED]
    if labelled.pauses_ms is not None:
        paused = labelled.pauses_ms >= SHORTEST_PAUSE_MS
        example.targets[:, PAUSE] = _silences(labelled.pauses_ms)
        ratios = labelled.pauses_ms[paused] / TYPICAL_PAUSE_MS
        example.targets[paused, PAUSE_LENGTH] = np.log(ratios)
    return example


def from_timed(labelled: Labelled) -> Example:
    """An utterance of any other speaker."""
    example = unlabelled(labelled.sentence)
    if labelled.pauses_ms is not None:
        example.targets[:, OTHER_PAUSE] = _silences(labelled.pauses_ms)
    return example


def _silences(pauses_ms: Floats) -> Floats:
    return np.where(np.isnan(pauses_ms), np.nan, pauses_ms >= SHORTEST_PAUSE_MS)


def by_size(
    sizes: Sequence[int], budget: int, rng: random.Random | None = None, *, padded: bool = True
) -> list[list[int]]:
    """Group the indices of like sizes, up to `budget` in a batch; shuffled if `rng` is given.

    Unless they may be `padded`, the items of a batch have exactly one size.
    """
    order = sorted(range(len(sizes)), key=lambda at: sizes[at] + (rng.random() if rng else 0))
    groups: list[list[int]] = []
    for at in order:
        fits = bool(groups) and (len(groups[-1]) + 1) * sizes[at] <= budget
        if fits and (padded or sizes[groups[-1][0]] == sizes[at]):
            groups[-1].append(at)
        else:
            groups.append([at])
    if rng:
        rng.shuffle(groups)
    return groups
