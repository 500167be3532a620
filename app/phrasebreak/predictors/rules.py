"""The two deterministic baselines of Taylor and Black (1998, section 5.1).

One parse has all the probability.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from phrasebreak.decoding import Chain
from phrasebreak.levels import LEVELS, MAJOR, MINOR, NONE, Ints
from phrasebreak.predictors.base import Predictor, cue_odds, lengths, punctuated
from phrasebreak.text import Sentence
from phrasebreak.text.lexicon import function_class

_CERTAIN = np.where(np.eye(LEVELS, dtype=bool), 0.0, -np.inf)


class Punctuation(Predictor):
    summary = "A major break at every punctuation mark."

    def distribution(self, sentences: Sequence[Sentence]) -> Chain:
        levels = np.where(punctuated(sentences), MAJOR, self._elsewhere(sentences))
        return Chain(lengths(sentences), _CERTAIN[levels, None])

    def _elsewhere(self, sentences: Sequence[Sentence]) -> Ints:
        return np.array(NONE)


class FunctionWord(Punctuation):
    summary = (
        "A major break at punctuation, and a minor one between a content word and a function word."
    )

    def _elsewhere(self, sentences: Sequence[Sentence]) -> Ints:
        content = [
            function_class(form) is None for sentence in sentences for form in sentence.forms
        ]
        sites = np.array([left and not right for left, right in pairwise([*content, True])])
        return np.where(sites & (cue_odds(sentences) >= 0), MINOR, NONE)
