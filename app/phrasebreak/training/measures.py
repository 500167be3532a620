"""The papers' measures, from confusion matrices `[..., spoken level, predicted level]`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phrasebreak.levels import LEVELS, NONE, UNKNOWN, Bools, Floats, Ints


def confusion(spoken: Ints, predicted: Ints) -> Ints:
    known = spoken != UNKNOWN
    cells = spoken[known] * LEVELS + predicted[known]
    return np.bincount(cells, minlength=LEVELS**2).reshape(LEVELS, LEVELS)


def closest(versions: Sequence[Ints], predicted: Ints) -> Ints:
    """The spoken version at the least Euclidean distance over levels (1994, section 4.2)."""
    return min(versions, key=lambda spoken: ((spoken - predicted)[spoken != UNKNOWN] ** 2).sum())


class Judged(NamedTuple):
    """Counts of junctures in one sentence."""

    wrong: int
    """Breaks where every marking has no mark at all."""
    wrong_paused: int
    required: int
    """Junctures at which every marking has a break."""
    found: int
    agreed: int
    """Of those found, the ones to which every marking gives the same level."""
    same_level: int


def against_markings(markings: Sequence[Ints], predicted: Ints, paused: Bools) -> Judged:
    """An optional or unknown label makes a break neither wrong nor required."""
    labels = np.array(markings)
    wrong = (predicted > NONE) & (labels == NONE).all(axis=0)
    required = (labels > NONE).all(axis=0)
    found = required & (predicted > NONE)
    agreed = found & (labels == labels[0]).all(axis=0)
    same_level = agreed & (predicted == labels[0])
    counted = (wrong, wrong & paused, required, found, agreed, same_level)
    return Judged(*(int(junctures.sum()) for junctures in counted))


def share(part: Floats, whole: Floats) -> Floats:
    return np.asarray(part / np.where(whole > 0, whole, np.nan))


def detection(matrix: Ints | Floats) -> dict[str, Floats]:
    """Every measure that merges minor and major into one class of breaks."""
    hits = matrix[..., 1:, 1:].sum(axis=(-2, -1))
    deletions, insertions = matrix[..., 1:, 0].sum(axis=-1), matrix[..., 0, 1:].sum(axis=-1)
    junctures = matrix.sum(axis=(-2, -1))
    recall = share(hits, hits + deletions)
    false_detection = share(insertions, insertions + matrix[..., 0, 0])
    return {
        "precision": share(hits, hits + insertions),
        "recall": recall,
        "f1": share(2 * hits, 2 * hits + deletions + insertions),
        # Taylor and Black 1998, section 3.1
        "breaks_correct": recall,
        "junctures_correct": 1 - share(deletions + insertions, junctures),
        "juncture_insertions": share(insertions, junctures),
        # Wang and Hirschberg 1992, section 4.5
        "mean_accuracy": (recall + 1 - false_detection) / 2,
        # Ostendorf and Veilleux 1994, section 4.2
        "correct_detection": recall,
        "false_detection": false_detection,
    }


def calibration_error(probabilities: Floats, outcomes: Floats, bins: int = 10) -> float:
    """Expected calibration error, over bins of equal width."""
    binned = np.minimum((probabilities * bins).astype(np.intp), bins - 1)
    excess = np.bincount(binned, probabilities - outcomes)
    return float(np.abs(excess).sum() / max(len(outcomes), 1))
