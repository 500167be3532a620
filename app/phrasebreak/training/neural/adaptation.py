"""Fit the neural model to one speaker's style, leaving its network frozen."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.special import softmax
from sklearn.linear_model import LogisticRegression, Ridge

from phrasebreak.corpora import Labelled
from phrasebreak.levels import MAJOR, MINOR, SHORTEST_PAUSE_MS, Floats
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.neural.predictor import LEVEL_SCORES, LOG_PAUSE_MS, PAUSE_ODDS, Neural
from phrasebreak.training import classic, evaluation, tuning
from phrasebreak.training.evaluation import Report
from phrasebreak.training.labels import inner_targets, texts
from phrasebreak.training.neural import output_layer
from phrasebreak.training.pauses import inner_pauses

_BASE_JUNCTURES = 100.0
"""The base model's answers count for this many labels, which keeps levels that were never used."""
_FEATURE_FREEDOM = 0.02
_UNPENALISED = 10.0
"""The base scores are inputs this much larger, so that shrinking the weights leaves the base."""
_LENGTH_STIFFNESS = 200.0
_ENOUGH_HELD_OUT = 300
"""Sentences. A smaller corpus holds out each of its fifths in turn, up to this many."""
_LEAST_GAIN = 0.01
"""In F1. Less than this is as likely chance."""

Method = Callable[[Artifacts, Sequence[Labelled]], Artifacts]


class Adapted(NamedTuple):
    artifacts: Artifacts
    before: Report
    after: Report
    """Both on sentences that were held out."""
    notes: list[str]
    """What stayed as in the base model, and why."""


def adapt_if_better(
    base: Artifacts, corpus: Sequence[Labelled], rng: np.random.Generator
) -> Adapted:
    """Adapt the breaks, and the lengths of pauses, each only if held-out sentences gain by it."""
    folds = list(_enough(tuning.folds(corpus, rng)))
    methods: list[Method] = [_unchanged, retune, refit]
    reports = {method: _held_out(method, base, folds) for method in methods}
    before = reports[_unchanged]
    best: Method = _unchanged
    for method in (retune, refit):
        if _f1(reports[method]) > _f1(reports[best]) + _LEAST_GAIN:
            best = method
    artifacts = best(base, corpus)
    notes = []
    if best is _unchanged:
        notes.append("Held-out F1 did not improve, so the breaks stay those of the base model.")
    if _is_timed(corpus) and _lengths_improve(base, folds):
        artifacts = with_pause_lengths(artifacts, corpus)
    elif _is_timed(corpus):
        notes.append("Held-out pause lengths did not improve, so they stay the base model's.")
    return Adapted(artifacts, before, reports[best], notes)


def adapt(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    """Refit everything but the network, whether or not that helps."""
    return with_pause_lengths(refit(base, corpus), corpus)


def retune(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    """Move only the thresholds for a break and for a pause."""
    tuned = classic.tuned(base, corpus)
    return output_layer.with_pause_threshold(tuned, corpus) if _is_timed(corpus) else tuned


def refit(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    """Refit where breaks and pauses fall: the output layer, the length terms and the thresholds."""
    model = Neural(base)
    features, layer = _features(model, corpus), _layer(model)
    targets = inner_targets(corpus)
    layer[:, LEVEL_SCORES] = _regressed(features, layer[:, LEVEL_SCORES], targets)
    if _is_timed(corpus):
        pauses_ms = inner_pauses(corpus)
        silences = np.column_stack([pauses_ms < SHORTEST_PAUSE_MS, pauses_ms >= SHORTEST_PAUSE_MS])
    else:
        # Marked text has no times, so there a pause is wanted where the user wrote `||`.
        silences = np.column_stack([targets[:, :MAJOR].sum(axis=1), targets[:, MAJOR]])
    two_classes = np.outer(layer[:, PAUSE_ODDS], [-0.5, 0.5])
    layer[:, PAUSE_ODDS] = _regressed(features, two_classes, silences.astype(float)) @ [-1, 1]
    adapted = output_layer.with_layer(base, layer[:-1], layer[-1], model.length_terms)
    return retune(output_layer.with_hierarchy(adapted, corpus), corpus)


def with_pause_lengths(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    if not _is_timed(corpus):
        return base
    model = Neural(base)
    features, errors = _length_errors(model, corpus)
    ridge = Ridge(alpha=_LENGTH_STIFFNESS).fit(features[:, :-1], errors)
    layer = _layer(model)
    layer[:, LOG_PAUSE_MS] += np.append(ridge.coef_, ridge.intercept_)
    adapted = output_layer.with_layer(base, layer[:-1], layer[-1], model.length_terms)
    return classic.with_pauses(adapted, corpus)


def _unchanged(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    return base


def _enough(folds: list[tuning.Split]) -> Iterator[tuning.Split]:
    held_out_before = accumulate((len(fold.held_out) for fold in folds), initial=0)
    return (fold for fold, n in zip(folds, held_out_before, strict=False) if n < _ENOUGH_HELD_OUT)


def _held_out(method: Method, base: Artifacts, folds: list[tuning.Split]) -> Report:
    outcomes: list[evaluation.Outcome] = []
    for train, held_out in folds:
        outcomes += evaluation.outcomes(Neural(method(base, train)), held_out)
    return evaluation.summarise(outcomes)


def _f1(report: Report) -> float:
    return report.measures["f1"].value


def _lengths_improve(base: Artifacts, folds: list[tuning.Split]) -> bool:
    model = Neural(base)
    before = after = 0.0
    for train, held_out in folds:
        before += np.abs(_length_errors(model, held_out)[1]).sum()
        after += np.abs(_length_errors(Neural(with_pause_lengths(base, train)), held_out)[1]).sum()
    return after < before


def _length_errors(model: Neural, corpus: Sequence[Labelled]) -> tuple[Floats, Floats]:
    """The features at each pause, and the log of its length less the model's."""
    pauses_ms = inner_pauses(corpus)
    paused = pauses_ms >= SHORTEST_PAUSE_MS
    features = _features(model, corpus)[paused]
    outputs = features @ _layer(model)
    tabled_ms = model.tabled_ms(texts(corpus))[paused]
    is_major = outputs[:, MAJOR] > outputs[:, MINOR]
    ratios = pauses_ms[paused] / np.where(is_major, tabled_ms[:, MAJOR], tabled_ms[:, MINOR])
    return features, np.log(ratios) - outputs[:, LOG_PAUSE_MS]


def _is_timed(corpus: Sequence[Labelled]) -> bool:
    return bool((inner_pauses(corpus) >= SHORTEST_PAUSE_MS).any())


def _features(model: Neural, corpus: Sequence[Labelled]) -> Floats:
    """The last is always 1, and goes with the last row of `_layer`."""
    features = model.network.features(texts(corpus))
    return np.column_stack([features, np.ones(len(features))])


def _layer(model: Neural) -> Floats:
    return np.vstack([model.weights, model.biases]).astype(np.float64)


def _regressed(features: Floats, layer: Floats, targets: Floats) -> Floats:
    """Logistic regression, pulled toward the `[feature, class]` weights of `layer`.

    `targets` is `[word, class]`, with all zeros where the class is unknown.
    """
    known = targets.any(axis=1)
    features, targets = features[known], targets[known]
    scores = features @ layer
    words, classes = scores.shape
    soft_labels = targets + softmax(scores, axis=1) * _BASE_JUNCTURES / words
    inputs = np.column_stack([_UNPENALISED * scores, features[:, :-1]])
    regression = LogisticRegression(C=_FEATURE_FREEDOM, solver="newton-cholesky")
    every_class = np.tile(np.arange(classes), words)
    regression.fit(inputs.repeat(classes, axis=0), every_class, soft_labels.ravel())
    fitted = np.column_stack([regression.coef_, regression.intercept_]).T
    if classes == 2:
        fitted = fitted * [-0.5, 0.5]
    refitted: Floats = _UNPENALISED * layer @ fitted[:classes] + fitted[classes:]
    return refitted
