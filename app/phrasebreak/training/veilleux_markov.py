"""Estimate the 1990 chain: relative frequencies, with the second order mixed with the first."""

from collections.abc import Sequence

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.levels import Floats, Ints
from phrasebreak.predictors.folder import pack_arrays
from phrasebreak.predictors.veilleux_markov import LABELS, LAST_LABEL, Settings, prosodic_groups
from phrasebreak.training.labels import two_thirds

_MIXTURES = np.linspace(0.05, 0.95, 19)
_ADDED_COUNT = 0.5


def fit(
    corpus: Sequence[Labelled], settings: Settings, rng: np.random.Generator
) -> dict[str, bytes]:
    trigrams = np.concatenate([_trigrams(labelled, settings) for labelled in corpus])
    mixture = 0.0
    if settings.order == 2:
        seen, held_out = (trigrams[part] for part in two_thirds(len(trigrams), rng))
        fits = [_transitions(seen, share, settings)[tuple(held_out.T)].sum() for share in _MIXTURES]
        mixture = _MIXTURES[np.argmax(fits)]
    return {"chain.npz": pack_arrays(transitions=_transitions(trigrams, mixture, settings))}


def _trigrams(labelled: Labelled, settings: Settings) -> Ints:
    """A break inside a prosodic group has no place in the chain, and is left out."""
    sites, labels = prosodic_groups([labelled.sentence], settings)
    states = [LAST_LABEL + settings.levels - 1] * 2
    levels = np.minimum(labelled.filled[sites], settings.levels - 1)
    for label, level in zip(labels, levels, strict=True):
        states += [label, LAST_LABEL + level] if level else [label]
    return np.lib.stride_tricks.sliding_window_view(states, 3)


def _transitions(trigrams: Ints, mixture: float, settings: Settings) -> Floats:
    """log p(state | the two before), where `mixture` is the second order's share."""
    counts = np.zeros((LAST_LABEL + settings.levels,) * 3)
    np.add.at(counts, tuple(trigrams.T), 1)
    pairs = counts.sum(axis=0) + _ADDED_COUNT
    pairs[len(LABELS) :, len(LABELS) :] = np.finfo(float).tiny  # No break follows a break.
    first = pairs / pairs.sum(axis=1, keepdims=True)
    totals = counts.sum(axis=2, keepdims=True)
    second = np.where(totals > 0, counts / np.maximum(totals, 1), first)
    table: Floats = np.log(mixture * second + (1 - mixture) * first)
    return table
