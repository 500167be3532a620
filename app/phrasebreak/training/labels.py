"""The labels of many sentences as flat arrays."""

from collections.abc import Sequence

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.levels import UNKNOWN, Ints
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
