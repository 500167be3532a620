"""From the network's features to a distribution over parses, and to pauses."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field, PositiveInt

from phrasebreak.decoding import Chain, MarkovChain
from phrasebreak.levels import IS_BREAK, LEVELS, SHORTEST_PAUSE_MS, Floats
from phrasebreak.predictors.base import Analysis, ModelSettings, Predictor, cue_odds, lengths
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.predictors.neural.lengths import automaton
from phrasebreak.predictors.neural.network import Network
from phrasebreak.predictors.neural.spelling import regrouped
from phrasebreak.predictors.neural.vocabulary import MARK_IDS, Vocabulary
from phrasebreak.text import Sentence
from phrasebreak.text.cues import MARK_CUE
from phrasebreak.text.gaps import MARKS

# The columns of the output layer.
LEVEL_SCORES = slice(0, LEVELS)
PAUSE_ODDS = 3
LOG_PAUSE_MS = 4

_LONGEST_PAUSE_MS = 1500


class Settings(ModelSettings, frozen=True):
    pause_log_odds: float = 0.0
    """A break is given a silence when the log odds of one reach this."""
    pause_ms: dict[str, tuple[PositiveInt, PositiveInt]] = Field(default_factory=dict)
    """By mark: at a minor and a major break. The output layer, which `adapt` fits, scales these.

    Models of formats 1 and 2 have no table, and their output layer gives the length itself.
    """


class Neural(Predictor):
    summary = (
        "The sentence, major and minor hierarchy, scored by a small neural network. "
        "The most accurate."
    )
    batch_words = 6_000

    def __init__(self, artifacts: Artifacts) -> None:
        super().__init__(artifacts)
        self._settings = Settings.model_validate(artifacts.manifest.settings)
        vocabulary = Vocabulary(artifacts.json("vocabulary.json"))
        self.network = Network(artifacts.files["network.onnx"], vocabulary)
        stored = artifacts.arrays("output.npz")
        self.weights, self.biases = stored["weights"], stored["biases"]
        self.length_terms = stored["length_terms"]
        self._automaton = automaton(self.length_terms)
        by_mark = self._settings.pause_ms
        self._pause_table = np.array(
            [(1, *by_mark.get(mark, (1, 1))) for mark in MARKS], np.float32
        )

    def outputs(self, sentences: Sequence[Sentence]) -> Floats:
        outputs: Floats = self.network.features(sentences, self.weights) + self.biases
        return outputs

    def cues(self, sentences: Sequence[Sentence]) -> Floats:
        odds = cue_odds(sentences)
        if self.network.sees_shapes:
            # It has learned what each mark means from modern text.
            odds[odds == MARK_CUE] = 0.0
        return odds

    def distribution(self, sentences: Sequence[Sentence]) -> Chain:
        return self._chain(sentences, self.outputs(sentences))

    def analyse(self, sentences: Sequence[Sentence]) -> Analysis:
        outputs = self.outputs(sentences)
        paused = outputs[:, PAUSE_ODDS] + self.cues(sentences) >= self._settings.pause_log_odds
        lengths_ms = np.exp(outputs[:, LOG_PAUSE_MS, None]) * self.tabled_ms(sentences)
        lengths_ms = lengths_ms.clip(SHORTEST_PAUSE_MS, _LONGEST_PAUSE_MS).astype(np.intp)
        rounded_ms = (lengths_ms + 5) // 10 * 10
        by_level = rounded_ms * paused[:, None] * IS_BREAK
        return Analysis(self.informed(self._chain(sentences, outputs), sentences), by_level)

    def tabled_ms(self, sentences: Sequence[Sentence]) -> Floats:
        """`[word, level]`."""
        rows = [MARK_IDS[mark] for sentence in sentences for mark in sentence.marks]
        return self._pause_table.take(rows, axis=0)

    def _chain(self, sentences: Sequence[Sentence], outputs: Floats) -> Chain:
        scores = outputs[:, LEVEL_SCORES]
        if self.network.sees_groups:
            scores = regrouped(scores, sentences)
        return MarkovChain(lengths(sentences), scores[:, None], self._automaton)
