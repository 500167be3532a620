"""The part of the neural model that is fitted without PyTorch."""

from collections.abc import Sequence

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.levels import NONE, SHORTEST_PAUSE_MS, Floats
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import pack_arrays
from phrasebreak.predictors.neural.predictor import LEVEL_SCORES, PAUSE_ODDS, Neural
from phrasebreak.training import tuning
from phrasebreak.training.labels import texts
from phrasebreak.training.neural import hierarchy
from phrasebreak.training.pauses import inner_pauses

WRONG_BREAK_COST = 2.0
"""In missed breaks: a listener forgives those, and hears a wrong one at once."""
_THRESHOLDS = np.arange(-2.5, 1.01, 0.1).round(1)


def with_layer(
    artifacts: Artifacts, weights: Floats, biases: Floats, length_terms: Floats
) -> Artifacts:
    layer = {
        "weights": weights.astype(np.float32),
        "biases": biases.astype(np.float32),
        "length_terms": length_terms,
    }
    return artifacts.updated({"output.npz": pack_arrays(**layer)})


def with_hierarchy(
    artifacts: Artifacts, corpus: Sequence[Labelled], *, learn_lengths: bool = True
) -> Artifacts:
    """Fit the length terms, and fold the calibration of the scores into the output layer."""
    model = Neural(artifacts)
    scores = model.outputs(texts(corpus))[:, LEVEL_SCORES]
    start = model.length_terms * learn_lengths
    cues = model.cues(texts(corpus))
    fitted = hierarchy.fit(corpus, scores, start, learn_lengths=learn_lengths, cues=cues)
    scale, offsets, length_terms = fitted
    weights, biases = model.weights.copy(), model.biases.copy()
    weights[:, LEVEL_SCORES] *= scale
    biases[LEVEL_SCORES] = scale * biases[LEVEL_SCORES] + offsets
    return with_layer(artifacts, weights, biases, length_terms)


def with_pause_threshold(artifacts: Artifacts, timed: Sequence[Labelled]) -> Artifacts:
    """Choose the threshold with the best F1 for pauses, among the model's own breaks."""
    model = Neural(artifacts)
    sentences = texts(timed)
    heard = inner_pauses(timed)
    known = ~np.isnan(heard)
    paused = heard[known] >= SHORTEST_PAUSE_MS
    broken = model.parses(sentences).best(artifacts.manifest.break_bias) != NONE
    odds = model.outputs(sentences)[:, PAUSE_ODDS] + model.cues(sentences)
    scores = [tuning.f1(paused, (broken & (odds >= least))[known]) for least in _THRESHOLDS]
    smoothed = np.convolve(np.pad(scores, 2, mode="edge"), np.ones(5), mode="valid")
    threshold = {"pause_log_odds": float(_THRESHOLDS[smoothed.argmax()])}
    return artifacts.updated(settings=artifacts.manifest.settings | threshold)


def calibrated(
    artifacts: Artifacts, marked: Sequence[Labelled], timed: Sequence[Labelled]
) -> Artifacts:
    """Fit the hierarchy, the bias and the pause threshold to text that the network has not seen."""
    both = [form for labelled in marked for form in (labelled, labelled.bare())]
    artifacts = with_hierarchy(artifacts, both)
    bias = tuning.break_bias(Neural(artifacts), both, WRONG_BREAK_COST)
    return with_pause_threshold(artifacts.updated(break_bias=bias), timed)
