"""Choose a model's operating point on sentences that it was not fitted to."""

from collections.abc import Iterator, Sequence

import numpy as np

from phrasebreak.corpora import Labelled
from phrasebreak.errors import CorpusError
from phrasebreak.levels import NONE, UNKNOWN, Bools
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.base import in_batches
from phrasebreak.training.labels import inner_labels, texts

FEWEST_SENTENCES = 10
_HELD_OUT_SHARE = 0.2
_FEWEST_SPEAKERS = 5
_MOST_WORDS = 25_000
_BIASES = np.arange(-2.0, 6.01, 0.25)


def split(
    corpus: Sequence[Labelled], rng: np.random.Generator
) -> tuple[list[Labelled], list[Labelled]]:
    """Hold out a fifth: of the speakers if there are several, else of the texts, keeping their
    versions together.
    """
    keys = [labelled.speaker for labelled in corpus]
    if len(set(keys)) < _FEWEST_SPEAKERS:
        keys = [" ".join(labelled.sentence.words) for labelled in corpus]
        if len(set(keys)) < FEWEST_SENTENCES:
            raise CorpusError(
                f"The corpus has {len(set(keys))} different sentences. "
                f"Give {FEWEST_SENTENCES} or more."
            )
    groups = sorted(set(keys))
    chosen = {
        groups[at] for at in rng.permutation(len(groups))[: round(_HELD_OUT_SHARE * len(groups))]
    }
    train = [labelled for labelled, key in zip(corpus, keys, strict=True) if key not in chosen]
    if not {False, True} <= set(
        (inner_labels(train)[inner_labels(train) != UNKNOWN] > NONE).tolist()
    ):
        raise CorpusError(
            "The corpus needs junctures with and without breaks inside its sentences."
        )
    return train, [labelled for labelled, key in zip(corpus, keys, strict=True) if key in chosen]


def batches(predictor: Predictor, corpus: Sequence[Labelled]) -> Iterator[Sequence[Labelled]]:
    return in_batches(corpus, list(map(len, corpus)), predictor.batch_words)


def f1(truth: Bools, guesses: Bools) -> float:
    return float(2 * (truth & guesses).sum() / max(truth.sum() + guesses.sum(), 1))


def break_bias(predictor: Predictor, corpus: Sequence[Labelled]) -> float:
    """The bias with the best break F1. Neighbouring biases are averaged, since the curve is flat
    and noisy.
    """
    corpus = corpus[:: sum(map(len, corpus)) // _MOST_WORDS + 1]
    chosen = []
    for batch in batches(predictor, corpus):
        distribution = predictor.parses(texts(batch))
        chosen.append([distribution.best(bias) for bias in _BIASES])
    labels = inner_labels(corpus)
    known = labels != UNKNOWN
    scores = [
        f1(labels[known] > NONE, parse[known] > NONE) for parse in np.concatenate(chosen, axis=1)
    ]
    smoothed = np.convolve(np.pad(scores, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    return float(_BIASES[(smoothed - 1e-9 * np.abs(_BIASES)).argmax()])
