"""Fit the neural model to one speaker's style, leaving its network frozen."""

from collections.abc import Sequence

import numpy as np
from scipy.special import softmax
from sklearn.linear_model import LogisticRegression, Ridge

from phrasebreak.corpora import Labelled
from phrasebreak.levels import MAJOR, SHORTEST_PAUSE_MS, UNKNOWN, Floats, Ints
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.neural.predictor import LEVEL_SCORES, LOG_PAUSE_MS, PAUSE_ODDS, Neural
from phrasebreak.training import classic
from phrasebreak.training.labels import inner_labels, texts
from phrasebreak.training.neural import output_layer
from phrasebreak.training.pauses import inner_pauses

_BASE_JUNCTURES = 100.0
"""The base model's own answers count for this many labels, which also keeps a level that the
speaker never used.
"""
_FEATURE_FREEDOM = 0.02
_UNPENALISED = 10.0
"""The base scores are inputs this much larger, so that shrinking the features' weights leaves the
base model.
"""
_LENGTH_STIFFNESS = 200.0


def adapt(base: Artifacts, corpus: Sequence[Labelled]) -> Artifacts:
    """Refit the output layer, the length terms, the pauses and the operating point."""
    model = Neural(base)
    features = np.pad(
        model.network.features(texts(corpus)), [(0, 0), (0, 1)], constant_values=1
    ).astype(np.float64)
    layer = np.vstack([model.weights, model.biases]).astype(np.float64)
    labels, pauses_ms = inner_labels(corpus), inner_pauses(corpus)
    paused = pauses_ms >= SHORTEST_PAUSE_MS
    timed = bool(paused.any())

    layer[:, LEVEL_SCORES] = _refit(features, layer[:, LEVEL_SCORES], labels)
    # Marked text has no times, so there a pause is wanted where the user wrote `||`.
    silent = (
        np.where(np.isnan(pauses_ms), UNKNOWN, paused)
        if timed
        else np.where(labels < 0, UNKNOWN, labels == MAJOR)
    )
    layer[:, PAUSE_ODDS] = _refit(features, np.outer(layer[:, PAUSE_ODDS], [-0.5, 0.5]), silent) @ [
        -1,
        1,
    ]
    if timed:
        errors = np.log(pauses_ms[paused]) - features[paused] @ layer[:, LOG_PAUSE_MS]
        ridge = Ridge(alpha=_LENGTH_STIFFNESS).fit(features[paused, :-1], errors)
        layer[:, LOG_PAUSE_MS] += np.append(ridge.coef_, ridge.intercept_)

    adapted = output_layer.with_layer(base, layer[:-1], layer[-1], model.length_terms)
    adapted = classic.tuned(output_layer.with_hierarchy(adapted, corpus), corpus)
    return (
        classic.with_pauses(output_layer.with_pause_threshold(adapted, corpus), corpus)
        if timed
        else adapted
    )


def _refit(features: Floats, layer: Floats, labels: Ints) -> Floats:
    """Logistic regression, pulled toward the `[feature, class]` weights of `layer`.

    The last feature is 1.
    """
    features, labels = features[labels != UNKNOWN], labels[labels != UNKNOWN]
    scores, classes = features @ layer, layer.shape[1]
    soft_labels = np.eye(classes)[labels] + softmax(scores, axis=1) * _BASE_JUNCTURES / len(labels)
    inputs = np.column_stack([_UNPENALISED * scores, features[:, :-1]])
    regression = LogisticRegression(C=_FEATURE_FREEDOM, solver="newton-cholesky")
    regression.fit(
        inputs.repeat(classes, axis=0),
        np.tile(np.arange(classes), len(labels)),
        soft_labels.ravel(),
    )
    fitted = np.column_stack([regression.coef_, regression.intercept_]).T
    if classes == 2:
        fitted = fitted * [-0.5, 0.5]
    refitted: Floats = _UNPENALISED * layer @ fitted[:classes] + fitted[classes:]
    return refitted
