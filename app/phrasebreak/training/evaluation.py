"""Score a model on a corpus, with bootstrap intervals over sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phrasebreak.corpora import Labelled, Scale
from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.decoding import ParseDistribution
from phrasebreak.levels import LEVELS, MAJOR, NONE, UNKNOWN, Bools, Floats, Ints
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.base import punctuated
from phrasebreak.training import measures, tuning
from phrasebreak.training.labels import inner_labels, inner_targets, texts

_RESAMPLES = 500
_EXCLUDED = -1e6
"""Evidence against the levels that were not spoken. Being finite, it shows a ruled-out parse."""
_PAPERS_MEASURES = ("breaks_correct", "junctures_correct", "juncture_insertions", "mean_accuracy")
COUNTING_SENTENCE_ENDS = (*_PAPERS_MEASURES, "correct_detection", "false_detection")

_Counts = dict[str, Floats | Ints | float]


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


class Outcome(NamedTuple):
    """What a model made of one labelled sentence."""

    labelled: Labelled
    predicted: Ints
    paused: Bools
    break_probs: Floats
    log_prob: float


def evaluate(
    predictor: Predictor, corpus: Sequence[Labelled], *, top: int | None = 10, seed: int = 0
) -> Report:
    """Sentences with the same words count as spoken versions, or markings, of one.

    `top=None` skips the slow n-best measure.
    """
    shares = {f"in_top_{top}": [_in_top(predictor, each, top) for each in corpus]} if top else {}
    return summarise(list(outcomes(predictor, corpus)), seed, shares)


def outcomes(predictor: Predictor, corpus: Sequence[Labelled]) -> Iterator[Outcome]:
    for batch in tuning.batches(predictor, corpus):
        distribution, pause_table = predictor.analyse(texts(batch))
        best = distribution.best(predictor.artifacts.manifest.break_bias)
        pauses_ms = pause_table[np.arange(len(best)), best]
        # A corpus of pauses is compared with the model's pauses, not with its breaks.
        by_pause = np.repeat([each.scale is Scale.PAUSES for each in batch], distribution.lengths)
        predicted = np.where(by_pause, from_pauses(pauses_ms), best)
        predicted[distribution.stops - 1] = MAJOR
        break_probs = 1 - distribution.marginals()[:, NONE]
        log_probs = label_log_probs(distribution, inner_labels(batch))
        parts = map(slice, distribution.starts, distribution.stops)
        for labelled, part, log_prob in zip(batch, parts, log_probs, strict=True):
            paused = pauses_ms[part] > 0
            yield Outcome(labelled, predicted[part], paused, break_probs[part], log_prob)


def summarise(
    found: Sequence[Outcome], seed: int = 0, shares: dict[str, list[bool]] | None = None
) -> Report:
    """`shares` are further measures, each with a yes or a no for every sentence."""
    corpus = [outcome.labelled for outcome in found]
    versions = defaultdict(list)
    for labelled in corpus:
        versions[tuple(labelled.sentence.words)].append(labelled.breaks)
    rows = [_counts(each, versions[tuple(each.labelled.sentence.words)]) for each in found]
    counts = {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}

    evenly = np.full(len(rows), 1 / len(rows))
    draws = np.random.default_rng(seed).multinomial(len(rows), evenly, _RESAMPLES)
    weights = np.vstack([np.ones(len(rows)), draws])
    sums = {name: np.tensordot(weights, values, 1) for name, values in counts.items()}
    is_marked = all(labelled.optional is not None for labelled in corpus)
    values = (_marked_measures(sums) if is_marked else {}) | _measures(sums)
    values |= {name: weights @ own / len(rows) for name, own in (shares or {}).items()}

    targets = inner_targets(corpus)
    known = targets.any(axis=1)
    break_probs = np.concatenate([outcome.break_probs for outcome in found])
    return Report(
        sentences=len(corpus),
        junctures=int((inner_labels(corpus) != UNKNOWN).sum()),
        measures={name: _estimate(own) for name, own in values.items()},
        calibration_error=measures.calibration_error(break_probs[known], 1 - targets[known, NONE]),
        confusion=counts["inside"].sum(axis=0).astype(int).tolist(),
    )


def label_log_probs(distribution: ParseDistribution, labels: Ints) -> Floats:
    """For each sentence, the log probability of its known labels, summed over the unknown ones."""
    contrary = (labels[:, None] != np.arange(LEVELS)) & (labels[:, None] != UNKNOWN)
    log_probs = distribution.given(_EXCLUDED * contrary).log_partition - distribution.log_partition
    return np.where(log_probs < _EXCLUDED / 2, -np.inf, log_probs)


def _counts(outcome: Outcome, versions: list[Ints]) -> _Counts:
    spoken, predicted = outcome.labelled.breaks, outcome.predicted
    away = ~punctuated([outcome.labelled.sentence])[:-1]
    nearest = measures.confusion(measures.closest(versions, predicted), predicted)
    allowed = outcome.log_prob > -np.inf
    # Each text counts once, however many times it was spoken or marked.
    share = 1 / len(versions)
    inner = [version[:-1] for version in versions]
    judged = measures.against_markings(inner, predicted[:-1], outcome.paused[:-1])
    return {
        "inside": measures.confusion(spoken[:-1], predicted[:-1]),
        "unpunctuated": measures.confusion(spoken[:-1][away], predicted[:-1][away]),
        "with_ends": measures.confusion(spoken, predicted),
        "closest": share * nearest,
        "matched": share * (nearest.trace() == nearest.sum()),
        "texts": share,
        "sentences": 1,
        "allowed": allowed,
        "log_prob": outcome.log_prob if allowed else 0.0,
        "scored": allowed * (spoken[:-1] != UNKNOWN).sum(),
        **{name: share * count for name, count in judged._asdict().items()},
    }


def _in_top(predictor: Predictor, labelled: Labelled, top: int) -> bool:
    unknown = labelled.breaks == UNKNOWN
    ranked = predictor.parses([labelled.sentence]).topk(top)
    return any(((parse == labelled.breaks) | unknown).all() for parse, _ in ranked)


def _marked_measures(sums: dict[str, Floats]) -> dict[str, Floats]:
    return {
        "wrong_breaks": 100 * sums["wrong"] / sums["texts"],
        "wrong_pauses": 100 * sums["wrong_paused"] / sums["texts"],
        "required_recall": measures.share(sums["found"], sums["required"]),
        "same_level": measures.share(sums["same_level"], sums["agreed"]),
    }


def _measures(sums: dict[str, Floats]) -> dict[str, Floats]:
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
    }


def _estimate(values: Floats) -> Estimate:
    """The first value is the corpus's own, and the rest are its resamples'."""
    defined = values[1:][~np.isnan(values[1:])]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return Estimate(float(values[0]), float(low), float(high))
