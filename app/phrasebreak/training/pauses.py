"""Learn p(pause length | break level) from aligned speech."""

from collections.abc import Sequence

import numpy as np

from phrasebreak.corpora import Labelled, Scale
from phrasebreak.levels import LEVELS, MAJOR, SHORTEST_PAUSE_MS, UNKNOWN, Floats
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.pauses import PauseModel
from phrasebreak.training.labels import texts
from phrasebreak.training.tuning import batches

_EDGES_MS = np.array([SHORTEST_PAUSE_MS, 100, 150, 250, 400, 650], dtype=float)
"""Everything under the first edge shares a bin, so aligner noise says nothing."""
_FIRST_GUESS = np.array(
    [[194, 1, 1, 1, 1, 1, 1], [14, 2, 1, 1, 1, 0.5, 0.5], [5, 2, 2, 3, 4, 3, 1]]
)
_HESITATION = 0.005
"""The share of pauses that have nothing to do with the level. It bounds any one's evidence."""
_ROUNDS = 30
_MOST_WORDS = 40_000


def fit(predictor: Predictor, corpus: Sequence[Labelled]) -> PauseModel | None:
    """Fit by EM, or return `None` if the corpus has no pauses.

    Aligned speech shows pauses but not perceived breaks, so the level is hidden, with the model's
    marginals as its prior. Levels that were labelled by ear are used as they are.
    """
    timed = [labelled for labelled in corpus if labelled.pauses_ms is not None]
    timed = timed[:: sum(map(len, timed)) // _MOST_WORDS + 1]
    lengths = inner_pauses(timed)
    known = ~np.isnan(lengths)
    if not (lengths >= SHORTEST_PAUSE_MS).any():
        return None
    distributions = (predictor.parses(texts(batch)) for batch in batches(predictor, timed))
    priors = np.concatenate([distribution.marginals() for distribution in distributions])
    by_ear = [np.where(each.scale is Scale.PAUSES, UNKNOWN, each.breaks) for each in timed]
    heard = np.concatenate(by_ear)
    priors[heard != UNKNOWN] = np.eye(LEVELS)[heard[heard != UNKNOWN]]
    lengths, priors = lengths[known], priors[known]
    bins = np.eye(len(_EDGES_MS) + 1)[np.digitize(lengths, _EDGES_MS)]
    overall = (bins.sum(axis=0) + 1) / (bins.sum() + bins.shape[1])
    given_level = guess = _FIRST_GUESS / _FIRST_GUESS.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        posterior = priors * (bins @ given_level.T)
        posterior /= posterior.sum(axis=1, keepdims=True)
        counts = posterior.T @ bins + bins.shape[1] * guess
        totals = counts.sum(axis=1, keepdims=True)
        given_level = (1 - _HESITATION) * counts / totals + _HESITATION * overall
    typical = [_typical_ms(lengths, posterior[:, level], level) for level in range(LEVELS)]
    return PauseModel(np.array(typical), _EDGES_MS, given_level, overall)


def inner_pauses(corpus: Sequence[Labelled]) -> Floats:
    """The pause after each word, with NaN at sentence ends and where it is unknown."""
    pauses = [
        np.full(len(each), np.nan) if each.pauses_ms is None else each.pauses_ms for each in corpus
    ]
    return np.concatenate([[], *(np.append(lengths[:-1], np.nan) for lengths in pauses)])


def _typical_ms(lengths: Floats, weights: Floats, level: int) -> int:
    """The median silence at a level that mostly has one. A major break always does."""
    paused = lengths >= SHORTEST_PAUSE_MS
    if level != MAJOR and (level == 0 or weights[paused].sum() <= weights.sum() / 2):
        return 0
    positive = weights[paused] + 1e-9
    median = np.quantile(lengths[paused], 0.5, weights=positive, method="inverted_cdf")
    return 10 * round(float(median) / 10)
