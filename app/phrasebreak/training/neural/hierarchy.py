"""Fit the phrase-length terms, and calibrate the scores, by the likelihood of whole parses."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from phrasebreak.corpora import Labelled
from phrasebreak.decoding import Chain
from phrasebreak.levels import IS_BREAK, LEVELS, UNKNOWN, Floats
from phrasebreak.predictors.base import lengths
from phrasebreak.predictors.neural.lengths import TERMS, USAGE, automaton
from phrasebreak.training.labels import as_spoken, inner_labels, texts

_MOST_WORDS = 70_000
_STIFFNESS = 5.0
"""The precision of a Gaussian prior about the starting values."""


class Fitted(NamedTuple):
    """Juncture scores enter the hierarchy as `scale * scores + offsets`."""

    scale: float
    offsets: Floats
    length_terms: Floats


def fit(
    corpus: Sequence[Labelled],
    scores: Floats,
    length_terms: Floats,
    *,
    learn_lengths: bool = True,
    cues: Floats | None = None,
) -> Fitted:
    """`scores` is `[word, level]`, and `cues` are the log odds that typography adds, unscaled.

    The fit is pulled toward `length_terms` and toward leaving the scores alone.
    """
    fitting = int(np.searchsorted(np.cumsum(lengths(texts(corpus))), _MOST_WORDS))
    corpus = corpus[: max(fitting, 1)]
    labels = inner_labels(as_spoken(corpus, np.random.default_rng(0)))
    scores = scores[: len(labels)].astype(np.float64)
    cued = 0.0 if cues is None else cues[: len(labels), None] * IS_BREAK
    spoken = (labels[:, None] == np.arange(LEVELS)) | (labels[:, None] == UNKNOWN)
    start = np.concatenate([[1.0], np.zeros(LEVELS), length_terms])
    free = np.arange(len(start)) < (len(start) if learn_lengths else len(start) - TERMS)

    def unpack(values: Floats) -> Fitted:
        return Fitted(float(values[0]), values[1 : 1 + LEVELS], values[1 + LEVELS :])

    def expected_usage(chain: Chain) -> Floats:
        marginals = chain.marginals()
        by_term = np.tensordot(chain.arc_counts(), USAGE, 2)
        return np.concatenate([[(marginals * scores).sum()], marginals.sum(axis=0), by_term])

    def loss(values: Floats) -> tuple[float, Floats]:
        scale, offsets, terms = unpack(values)
        calibrated = scale * scores + offsets + cued
        every = Chain(lengths(texts(corpus)), calibrated[:, None], automaton(terms))
        agreeing = every.constrained(spoken)
        pull = _STIFFNESS * (values - start)
        value = (every.log_partition - agreeing.log_partition).sum() + pull @ (values - start) / 2
        gradient = expected_usage(every) - expected_usage(agreeing) + pull
        return value / len(labels), free * gradient / len(labels)

    options = {"maxiter": 50, "ftol": 1e-7}
    return unpack(minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x)
