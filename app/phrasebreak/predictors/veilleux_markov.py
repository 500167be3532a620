"""Veilleux et al. (1990), "Markov modeling of prosodic phrase structure"."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from phrasebreak.decoding import Automaton, Chain
from phrasebreak.levels import MINOR, NONE, Ints
from phrasebreak.predictors.base import (
    ModelSettings,
    Predictor,
    lengths,
    on_three_levels,
    punctuated,
)
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.text import Sentence
from phrasebreak.text.lexicon import word_classes

LABELS = "vsfCc"
"""Auxiliary, conjunction, other function word, proper noun, content word.

The break states follow these.
"""
LAST_LABEL = len(LABELS) - 1

_CLASS_LABELS = {"auxiliary": "v", "conjunction": "s", "proper": "C", "content": "c"}
_LONGEST_GROUP = 12


def _step(state: tuple[int, int], level: int) -> tuple[int, int]:
    """The chain moves by groups and the decoder by words, so it counts words since a break."""
    last_level, distance = state
    return (level, 1) if level else (last_level, min(distance + 1, _LONGEST_GROUP + 1))


_LAST_BREAK = Automaton.explore((2, 1), _step)


class Settings(ModelSettings, frozen=True):
    order: int = Field(2, ge=1, le=2, description="Of the Markov chain.")
    commas: Literal["fixed", "candidate", "ignored"] = Field(
        "fixed", description="Punctuation as a certain break, as a possible one, or as nothing."
    )
    levels: int = Field(
        3, ge=2, le=3, description="2 for one break state, 3 to add the state for major breaks."
    )


class Groups(NamedTuple):
    last_words: Ints
    """Where each prosodic group ends: the only places for a break."""
    labels: Ints
    """The class of each group's first word."""


def prosodic_groups(sentences: Sequence[Sentence], settings: Settings) -> Groups:
    names = [name for sentence in sentences for name in word_classes(sentence)]
    classes = np.array([_CLASS_LABELS.get(name, "f") for name in names])
    content, proper = np.isin(classes, ["c", "C"]), classes == "C"
    closes = (content & ~np.roll(content, -1)) | (proper != np.roll(proper, -1))
    if settings.commas != "ignored":
        closes |= punctuated(sentences)
    closes[np.cumsum(lengths(sentences)) - 1] = True
    labels = [LABELS.index(label) for label in classes[np.roll(closes, 1)]]
    return Groups(np.flatnonzero(closes), np.array(labels))


class VeilleuxMarkov(Predictor):
    summary = (
        "Veilleux, Ostendorf, Price and Shattuck-Hufnagel's 1990 Markov chain over prosodic groups."
    )

    def __init__(self, artifacts: Artifacts) -> None:
        super().__init__(artifacts)
        self._settings = Settings.model_validate(artifacts.manifest.settings)
        self._transitions = artifacts.arrays("chain.npz")["transitions"]

    def distribution(self, sentences: Sequence[Sentence]) -> Chain:
        """At each site, the chain goes to the next group directly or by a hidden break state."""
        sites, labels = prosodic_groups(sentences, self._settings)
        levels = self._settings.levels
        last_level, distance = np.array(_LAST_BREAK.states).T
        stops = np.cumsum(lengths(sentences))
        opens = np.roll(np.isin(sites, stops - 1), 1)
        previous = np.where(opens, LAST_LABEL + levels - 1, np.roll(labels, 1))[:, None]
        after_break = distance <= np.minimum(np.diff(sites, prepend=-1), _LONGEST_GROUP)[:, None]
        earlier = np.where(after_break, LAST_LABEL + np.minimum(last_level, levels - 1), previous)
        label, following = labels[:, None], np.roll(labels, -1)[:, None]

        scores = np.full((stops[-1], len(distance), levels), -np.inf)
        scores[:, :, NONE] = 0.0
        scores[sites, :, NONE] = self._transitions[earlier, label, following]
        closes = np.roll(opens, -1)[:, None]
        for level in range(MINOR, levels):
            state = LAST_LABEL + level
            onward = np.where(closes, 0.0, self._transitions[label, state, following])
            scores[sites, :, level] = self._transitions[earlier, label, state] + onward
        if self._settings.commas == "fixed":
            scores[punctuated(sentences), :, NONE] = -np.inf
        return Chain(lengths(sentences), on_three_levels(scores, sentences), _LAST_BREAK)
