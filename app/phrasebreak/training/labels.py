"""The labels of many sentences as flat arrays."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.levels import (
    LEVELS,
    MAJOR,
    MINOR,
    NONE,
    OPTIONAL_SHARE,
    UNKNOWN,
    Bools,
    Floats,
    Ints,
)
from phrasebreak.text import Sentence


def texts(corpus: Sequence[Labelled]) -> list[Sentence]:
    return [labelled.sentence for labelled in corpus]


def inner_labels(corpus: Sequence[Labelled]) -> Ints:
    """Each word's level, with `UNKNOWN` at sentence ends, where there is nothing to learn."""
    return np.concatenate([np.append(labelled.breaks[:-1], UNKNOWN) for labelled in corpus])


def phrase_lengths(breaks: Ints, level: int) -> Ints:
    """The lengths of the phrases that end in a break of at least `level`."""
    return np.diff(np.flatnonzero(breaks >= level), prepend=-1)


def two_thirds(size: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """A random two thirds of the indices, and the third that is left."""
    order = rng.permutation(size)
    return order[size // 3 :], order[: size // 3]


def inner_optional(corpus: Sequence[Labelled]) -> Bools:
    """For each word, whether marked text has `~` after it."""
    parts = [
        np.zeros(len(each), bool) if each.optional is None else each.optional for each in corpus
    ]
    return np.concatenate(parts)


def inner_targets(corpus: Sequence[Labelled]) -> Floats:
    """`[word, level]`: the probability of each level, and all zeros where that is unknown."""
    labels = inner_labels(corpus)
    targets: Floats = (labels[:, None] == np.arange(LEVELS)).astype(float)
    targets[inner_optional(corpus), :MAJOR] = [1 - OPTIONAL_SHARE, OPTIONAL_SHARE]
    return targets


def as_spoken(corpus: Sequence[Labelled], rng: np.random.Generator) -> list[Labelled]:
    """Draw a minor break or none at each `~`, as often as speakers do, for models that count."""
    spoken = []
    for labelled in corpus:
        breaks = labelled.breaks.copy()
        if labelled.optional is not None:
            drawn = rng.random(int(labelled.optional.sum())) < OPTIONAL_SHARE
            breaks[labelled.optional] = np.where(drawn, MINOR, NONE)
        spoken.append(replace(labelled, breaks=breaks, optional=None))
    return spoken
