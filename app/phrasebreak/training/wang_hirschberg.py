"""Grow the 1992 tree (section 4.3), from the breaks that were spoken."""

from collections.abc import Sequence

import numpy as np
from sklearn.model_selection import KFold

from phrasebreak.corpora import Labelled
from phrasebreak.errors import CorpusError
from phrasebreak.levels import NONE
from phrasebreak.predictors.folder import pack_json
from phrasebreak.predictors.wang_hirschberg import PHRASES, Settings, answer_questions
from phrasebreak.training import trees
from phrasebreak.training.labels import inner_labels, texts


def fit(
    corpus: Sequence[Labelled], settings: Settings, rng: np.random.Generator
) -> dict[str, bytes]:
    labels = np.minimum(inner_labels(corpus), settings.levels - 1)
    boundaries, others = np.flatnonzero(labels > NONE), np.flatnonzero(labels == NONE)
    if settings.balanced:
        others = rng.permutation(others)[: len(boundaries)]
    cases = np.sort(np.concatenate([boundaries, others]))
    seconds_a_letter = _seconds_a_letter(corpus) if settings.timing else None
    states = np.concatenate([PHRASES.trace(labelled.filled) for labelled in corpus])
    columns = answer_questions(texts(corpus), states[:, None], seconds_a_letter)
    answers = {question: column[cases, 0] for question, column in columns.items()}
    folds = KFold(min(settings.folds, len(cases))).split(cases)
    tree = trees.grow(answers, labels[cases], settings.levels, folds)
    return {"tree.json": pack_json({"nodes": tree.nodes, "seconds_a_letter": seconds_a_letter})}


def _seconds_a_letter(corpus: Sequence[Labelled]) -> float:
    seconds = letters = 0.0
    for sentence in texts(corpus):
        if sentence.times_s and (span := sentence.times_s[-1] - sentence.times_s[0]) > 0:
            seconds += span
            letters += sum(len(core) + 1 for core in sentence.cores[1:])
    if not letters:
        raise CorpusError(
            "timing: the corpus has no word times. Train on TextGrids, or leave timing off."
        )
    return seconds / letters
