"""Choose a model's operating point on sentences that it was not fitted to."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phrasebreak import batching
from phrasebreak.corpora import Labelled
from phrasebreak.errors import CorpusError
from phrasebreak.levels import NONE, UNKNOWN, Bools
from phrasebreak.predictors import Predictor
from phrasebreak.training.labels import inner_labels, texts

FEWEST_SENTENCES = 10
_FOLDS = 5
_MOST_WORDS = 70_000
_BIASES = np.arange(-2.0, 6.01, 0.25)


class Split(NamedTuple):
    train: list[Labelled]
    held_out: list[Labelled]


def split(corpus: Sequence[Labelled], rng: np.random.Generator) -> Split:
    """Hold out a fifth of the corpus."""
    return folds(corpus, rng)[0]


def folds(corpus: Sequence[Labelled], rng: np.random.Generator) -> list[Split]:
    """Hold out each fifth in turn: of the speakers if there are several, else of the sentences.

    The markings of one sentence stay together. A fifth with no break to find is passed over.
    """
    sentences = [" ".join(labelled.sentence.words) for labelled in corpus]
    if len(set(sentences)) < FEWEST_SENTENCES:
        raise CorpusError(
            f"The corpus has {len(set(sentences))} different sentences. "
            f"Give {FEWEST_SENTENCES} or more."
        )
    speakers = [labelled.speaker for labelled in corpus]
    # The files of marked text are no speakers, and may hold markings of the same sentences.
    spoken = all(labelled.optional is None for labelled in corpus)
    keys = speakers if spoken and len(set(speakers)) >= _FOLDS else sentences
    groups = sorted(set(keys))
    fold_of = {groups[at]: rank % _FOLDS for rank, at in enumerate(rng.permutation(len(groups)))}
    splits = [Split([], []) for _ in range(_FOLDS)]
    for labelled, key in zip(corpus, keys, strict=True):
        for fold, each in enumerate(splits):
            (each.held_out if fold == fold_of[key] else each.train).append(labelled)
    usable = [each for each in splits if _has_contrast(each.train) and _has_contrast(each.held_out)]
    if not usable:
        raise CorpusError(
            "The corpus needs junctures with and without breaks inside several of its sentences."
        )
    return usable


def _has_contrast(corpus: Sequence[Labelled]) -> bool:
    labels = inner_labels(corpus)
    return bool((labels == NONE).any() and (labels > NONE).any())


def batches(predictor: Predictor, corpus: Sequence[Labelled]) -> Iterator[Sequence[Labelled]]:
    return batching.batches(corpus, list(map(len, corpus)), predictor.batch_words)


def f1(truth: Bools, guesses: Bools, wrong_cost: float = 1.0) -> float:
    """F1, in which a wrong guess may count as more than one miss."""
    hits = 2 * (truth & guesses).sum()
    errors = (truth & ~guesses).sum() + wrong_cost * (~truth & guesses).sum()
    return float(hits / max(hits + errors, 1))


def break_bias(predictor: Predictor, corpus: Sequence[Labelled], wrong_cost: float = 1.0) -> float:
    """The bias with the best break F1, in which optional breaks count neither way.

    Neighbouring biases are averaged, since the curve is flat and noisy.
    """
    corpus = corpus[:: sum(map(len, corpus)) // _MOST_WORDS + 1]
    chosen = []
    for batch in batches(predictor, corpus):
        distribution = predictor.parses(texts(batch))
        chosen.append([distribution.best(bias) for bias in _BIASES])
    labels = inner_labels(corpus)
    known = labels != UNKNOWN
    parses = np.concatenate(chosen, axis=1)
    scores = [f1(labels[known] > NONE, parse[known] > NONE, wrong_cost) for parse in parses]
    smoothed = np.convolve(np.pad(scores, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    return float(_BIASES[(smoothed - 1e-9 * np.abs(_BIASES)).argmax()])
