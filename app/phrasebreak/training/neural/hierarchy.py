"""Fit the phrase-length terms by maximum likelihood over whole parses, and calibrate the scores
with them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from phrasebreak.corpora import Labelled
from phrasebreak.decoding import Chain
from phrasebreak.levels import IS_BREAK, LEVELS, UNKNOWN, Floats
from phrasebreak.predictors.base import cue_odds, lengths
from phrasebreak.predictors.neural.lengths import TERMS, USAGE, automaton
from phrasebreak.training.labels import inner_labels, texts

_MOST_WORDS = 25_000
_STIFFNESS = 5.0
"""The precision of a Gaussian prior about the starting values."""


class Fitted(NamedTuple):
    """Juncture scores enter the hierarchy as `scale * scores + offsets`."""

    scale: float
    offsets: Floats
    length_terms: Floats


def fit(
    corpus: Sequence[Labelled], scores: Floats, length_terms: Floats, *, learn_lengths: bool = True
) -> Fitted:
    """`scores` is `[word, level]`.

    The fit is pulled toward `length_terms` and toward leaving the scores alone.
    """
    corpus = corpus[: max(int(np.searchsorted(np.cumsum(lengths(texts(corpus))), _MOST_WORDS)), 1)]
    labels = inner_labels(corpus)
    scores = scores[: len(labels)].astype(np.float64)
    cues = cue_odds(texts(corpus))[:, None] * IS_BREAK
    spoken = (labels[:, None] == np.arange(LEVELS)) | (labels[:, None] == UNKNOWN)
    start = np.concatenate([[1.0], np.zeros(LEVELS), length_terms])
    free = np.arange(len(start)) < (len(start) if learn_lengths else len(start) - TERMS)

    def unpack(values: Floats) -> Fitted:
        return Fitted(float(values[0]), values[1 : 1 + LEVELS], values[1 + LEVELS :])

    def expected_usage(chain: Chain) -> Floats:
        marginals, arcs = chain.marginals(), chain.arc_counts()
        return np.concatenate(
            [[(marginals * scores).sum()], marginals.sum(axis=0), np.tensordot(arcs, USAGE, 2)]
        )

    def loss(values: Floats) -> tuple[float, Floats]:
        scale, offsets, terms = unpack(values)
        every = Chain(
            lengths(texts(corpus)), (scale * scores + offsets + cues)[:, None], automaton(terms)
        )
        agreeing = every.constrained(spoken)
        pull = _STIFFNESS * (values - start)
        value = (every.log_partition - agreeing.log_partition).sum() + pull @ (values - start) / 2
        gradient = expected_usage(every) - expected_usage(agreeing) + pull
        return value / len(labels), free * gradient / len(labels)

    return unpack(
        minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 50, "ftol": 1e-7}).x
    )
