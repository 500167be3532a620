"""Score a model on a corpus, with bootstrap intervals over sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phrasebreak.corpora import Labelled, Scale
from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.decoding import ParseDistribution
from phrasebreak.levels import LEVELS, MAJOR, NONE, UNKNOWN, Floats, Ints
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.base import punctuated
from phrasebreak.training import measures, tuning
from phrasebreak.training.labels import inner_labels, texts

_RESAMPLES = 500
_EXCLUDED = -1e6
"""Evidence against the levels that were not spoken.

It is finite so that a parse that is ruled out shows as such.
"""
_PAPERS_MEASURES = ("breaks_correct", "junctures_correct", "juncture_insertions", "mean_accuracy")
COUNTING_SENTENCE_ENDS = (*_PAPERS_MEASURES, "correct_detection", "false_detection")


class Estimate(NamedTuple):
    """A measure with its 95% interval. NaN where it is undefined."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Report:
    sentences: int
    junctures: int
    """Labelled ones inside sentences."""
    measures: dict[str, Estimate]
    calibration_error: float
    """Of the probability of a break."""
    confusion: list[list[int]]
    """`[spoken][predicted]` for none, minor and major, inside sentences."""


class _Outcome(NamedTuple):
    predicted: Ints
    break_probs: Floats
    log_prob: float


def evaluate(
    predictor: Predictor, corpus: Sequence[Labelled], *, top: int | None = 10, seed: int = 0
) -> Report:
    """Sentences with the same words count as spoken versions of one.

    `top=None` skips the slow n-best measure.
    """
    outcomes = [
        outcome
        for batch in tuning.batches(predictor, corpus)
        for outcome in _outcomes(predictor, batch)
    ]
    versions = defaultdict(list)
    for labelled in corpus:
        versions[tuple(labelled.sentence.words)].append(labelled.breaks)
    rows = [
        _counts(labelled, outcome, versions[tuple(labelled.sentence.words)])
        for labelled, outcome in zip(corpus, outcomes, strict=True)
    ]
    counts = {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}
    if top:
        counts["in_top"] = np.array(
            [_in_top(predictor, labelled, top) for labelled in corpus], dtype=float
        )
    draws = np.random.default_rng(seed).multinomial(
        len(rows), [1 / len(rows)] * len(rows), _RESAMPLES
    )
    weights = np.vstack([np.ones(len(rows)), draws])
    found = _measures(
        {name: np.tensordot(weights, values, 1) for name, values in counts.items()}, top
    )
    labels = inner_labels(corpus)
    break_probs = np.concatenate([outcome.break_probs for outcome in outcomes])[labels != UNKNOWN]
    return Report(
        sentences=len(corpus),
        junctures=len(break_probs),
        measures={name: _estimate(values) for name, values in found.items()},
        calibration_error=measures.calibration_error(break_probs, labels[labels != UNKNOWN] > NONE),
        confusion=counts["inside"].sum(axis=0).astype(int).tolist(),
    )


def label_log_probs(distribution: ParseDistribution, labels: Ints) -> Floats:
    """For each sentence, the log probability of its known labels, summed over the unknown ones."""
    contrary = (labels[:, None] != np.arange(LEVELS)) & (labels[:, None] != UNKNOWN)
    log_probs = distribution.given(_EXCLUDED * contrary).log_partition - distribution.log_partition
    return np.where(log_probs < _EXCLUDED / 2, -np.inf, log_probs)


def _outcomes(predictor: Predictor, batch: Sequence[Labelled]) -> Iterator[_Outcome]:
    distribution, pauses_ms = predictor.analyse(texts(batch))
    best = distribution.best(predictor.artifacts.manifest.break_bias)
    # A corpus of pauses is compared with the model's pauses, not with its breaks.
    by_pause = np.repeat(
        [labelled.scale is Scale.PAUSES for labelled in batch], distribution.lengths
    )
    predicted = np.where(by_pause, from_pauses(pauses_ms[np.arange(len(best)), best]), best)
    predicted[distribution.stops - 1] = MAJOR
    break_probs = 1 - distribution.marginals()[:, NONE]
    log_probs = label_log_probs(distribution, inner_labels(batch))
    for start, stop, log_prob in zip(
        distribution.starts, distribution.stops, log_probs, strict=True
    ):
        yield _Outcome(predicted[start:stop], break_probs[start:stop], log_prob)


def _counts(
    labelled: Labelled, outcome: _Outcome, versions: list[Ints]
) -> dict[str, Floats | float]:
    spoken, predicted = labelled.breaks, outcome.predicted
    away = ~punctuated([labelled.sentence])[:-1]
    nearest = measures.confusion(measures.closest(versions, predicted), predicted)
    allowed = outcome.log_prob > -np.inf
    return {
        "inside": measures.confusion(spoken[:-1], predicted[:-1]),
        "unpunctuated": measures.confusion(spoken[:-1][away], predicted[:-1][away]),
        "with_ends": measures.confusion(spoken, predicted),
        # Each text counts once, however many times it was spoken.
        "closest": nearest / len(versions),
        "matched": float(nearest.trace() == nearest.sum()) / len(versions),
        "texts": 1 / len(versions),
        "sentences": 1,
        "allowed": allowed,
        "log_prob": outcome.log_prob if allowed else 0.0,
        "scored": allowed * (spoken[:-1] != UNKNOWN).sum(),
    }


def _in_top(predictor: Predictor, labelled: Labelled, top: int) -> bool:
    ranked = predictor.parses([labelled.sentence]).topk(top)
    return any(
        ((parse == labelled.breaks) | (labelled.breaks == UNKNOWN)).all() for parse, _ in ranked
    )


def _measures(sums: dict[str, Floats], top: int | None) -> dict[str, Floats]:
    kinds = ("inside", "unpunctuated", "with_ends", "closest")
    inside, away, with_ends, nearest = (measures.detection(sums[kind]) for kind in kinds)
    return {
        **{name: inside[name] for name in ("precision", "recall", "f1")},
        **{f"{name}_unpunctuated": away[name] for name in ("precision", "recall", "f1")},
        **{name: with_ends[name] for name in _PAPERS_MEASURES},
        **{name: nearest[name] for name in ("correct_detection", "false_detection")},
        "sentences_matched": sums["matched"] / sums["texts"],
        "perplexity": np.exp(-measures.share(sums["log_prob"], sums["scored"])),
        "sentences_ruled_out": 1 - sums["allowed"] / sums["sentences"],
        **({f"in_top_{top}": sums["in_top"] / sums["sentences"]} if top else {}),
    }


def _estimate(values: Floats) -> Estimate:
    """The first value is the corpus's own, and the rest are its resamples'."""
    defined = values[1:][~np.isnan(values[1:])]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return Estimate(float(values[0]), float(low), float(high))
