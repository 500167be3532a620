"""Estimate the 1998 model: tag-window likelihoods (equation 2) and the n-gram (equation 3)."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.levels import UNKNOWN, Floats, Ints
from phrasebreak.predictors.folder import pack_arrays
from phrasebreak.predictors.taylor_black import (
    TAGS,
    TAGSET_23,
    Settings,
    history_automaton,
    tag_windows,
)
from phrasebreak.training import progress
from phrasebreak.training.labels import inner_labels, texts, two_thirds

_UNSEEN_FLOOR = 1e-8
_LARGEST_DISCOUNTED = 5


def fit(
    corpus: Sequence[Labelled], settings: Settings, rng: np.random.Generator
) -> dict[str, bytes]:
    labels = inner_labels(corpus)
    windows = tag_windows(texts(corpus), settings)[labels != UNKNOWN]
    types = np.minimum(labels[labels != UNKNOWN], settings.levels - 1)
    clusters: Ints = np.repeat(np.arange(len(TAGSET_23)), [len(group) for group in TAGSET_23])
    if settings.clusters:
        clusters = cluster_tags(windows, types, settings.clusters, rng)
    counts = np.zeros((clusters.max() + 1,) * settings.window + (settings.levels,))
    np.add.at(counts, (*clusters[windows].T, types), 1)
    if settings.smoothing == "none":
        likelihoods = np.maximum(counts / np.maximum(_type_totals(counts), 1), _UNSEEN_FLOOR)
    else:
        likelihoods = backed_off(counts, settings.back_off_below)
    emissions = np.log(likelihoods).astype(np.float32)
    ngram = _ngram(corpus, settings)
    return {"tables.npz": pack_arrays(clusters=clusters, emissions=emissions, ngram=ngram)}


def good_turing(counts: Floats) -> Floats:
    """r* = (r + 1) N(r + 1) / N(r), for unseen cases and for small counts that it discounts."""
    whole = counts.astype(np.intp)
    frequencies = np.bincount(whole.ravel(), minlength=_LARGEST_DISCOUNTED + 2)
    adjusted = np.arange(len(frequencies), dtype=float)
    for count in range(1, _LARGEST_DISCOUNTED + 1):
        if 0 < (count + 1) * frequencies[count + 1] < count * frequencies[count]:
            adjusted[count] = (count + 1) * frequencies[count + 1] / frequencies[count]
    adjusted[0] = min(max(frequencies[1], 1) / max(frequencies[0], 1), 0.5)
    return adjusted[whole]


def backed_off(counts: Floats, threshold: float) -> Floats:
    """P(window | type) by section 5.3: a rare window is judged without its first tag.

    The shorter window's likelihood is multiplied by that of the dropped tag, whatever the type.
    Otherwise the type that backs off would win just because short windows are likelier than long
    ones.
    """
    by_type = [good_turing(counts[..., kind]) for kind in range(counts.shape[-1])]
    adjusted = np.stack(by_type, axis=-1)
    likelihoods: Floats = adjusted / _type_totals(adjusted)
    if counts.ndim == 2:
        return likelihoods
    pooled = adjusted.sum(axis=-1, keepdims=True)
    shorter = backed_off(counts.sum(axis=0), threshold) * pooled / pooled.sum(axis=0)
    return np.where(adjusted < threshold, shorter, likelihoods)


def _type_totals(counts: Floats) -> Floats:
    totals: Floats = counts.reshape(-1, counts.shape[-1]).sum(axis=0)
    return totals


def _ngram(corpus: Sequence[Labelled], settings: Settings) -> Floats:
    automaton = history_automaton(settings)
    counts = np.zeros((len(automaton.states), settings.levels))
    for labelled in corpus:
        parse = labelled.filled
        histories = np.array(automaton.trace(parse))
        np.add.at(counts, (histories, np.minimum(parse, settings.levels - 1)), 1)
    counts = np.maximum(counts, 1)  # Section 6.1: an unseen n-gram counts once.
    table: Floats = np.log(counts / counts.sum(axis=1, keepdims=True))
    return table


def cluster_tags(windows: Ints, types: Ints, size: int, rng: np.random.Generator) -> Ints:
    """Section 5.2: until `size` remain, join the pair that leaves most junctures correct."""
    distinct, cases = np.unique(windows, axis=0, return_inverse=True)
    seen, held_out = np.zeros((2, len(distinct), types.max() + 1))
    for table, part in zip((seen, held_out), two_thirds(len(types), rng), strict=True):
        np.add.at(table, (cases[part], types[part]), 1)

    def correct(clusters: Ints) -> float:
        numbered = clusters[distinct] @ len(TAGS) ** np.arange(windows.shape[1])
        _, merged = np.unique(numbered, return_inverse=True)
        guesses = np.argmax([np.bincount(merged, counts) for counts in seen.T], axis=0)
        return float(held_out[np.arange(len(distinct)), guesses[merged]].sum())

    clusters: Ints = np.arange(len(TAGS))
    for _ in progress.track(range(len(TAGS) - size), "Clustering tags"):
        pairs = combinations(np.unique(clusters), 2)
        joinings = (np.where(clusters == second, first, clusters) for first, second in pairs)
        clusters = max(joinings, key=correct)
    return np.unique(clusters, return_inverse=True)[1]
