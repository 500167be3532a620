"""What every model has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pydantic import BaseModel

from phrasebreak.caching import cached_property
from phrasebreak.decoding import ParseDistribution
from phrasebreak.errors import InputError
from phrasebreak.levels import IS_BREAK, LEVELS, MAJOR, MINOR, NONE, Bools, Floats, Ints
from phrasebreak.predictors import pauses
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.text import Sentence
from phrasebreak.text.gaps import PAUSING_MARKS

USUAL_PAUSES_MS = np.array([0, 180, 280])
"""By level."""


class ModelSettings(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """The options of one kind of model, as its manifest stores them."""


class Analysis(NamedTuple):
    distribution: ParseDistribution
    pauses_ms: Ints
    """`[word, level]`: the silence to leave if that level is chosen."""

    def chosen_pauses_ms(self, levels: Ints, insisted: Bools) -> Ints:
        """A break that is `insisted` on gets its level's usual silence, if it would have none."""
        pauses_ms: Ints = self.pauses_ms[np.arange(len(levels)), levels]
        return np.where(insisted & (pauses_ms == 0), USUAL_PAUSES_MS[levels], pauses_ms)


class Predictor(ABC):
    summary: ClassVar[str]
    max_words: int = 50_000
    """The most words that the model phrases within a few seconds, however they are arranged."""
    batch_words: int = 4_000
    """How many words to decode together, to bound memory."""
    max_phrase_words: int | None = None
    origin: str | Path | None = None
    """The shipped name or the folder that it was opened from."""

    def __init__(self, artifacts: Artifacts) -> None:
        self.artifacts = artifacts

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled by its origin, so that sending it to each worker or task costs nothing."""
        from phrasebreak import predictors

        if self.origin is None:
            return type(self), (self.artifacts,)
        return predictors.reopen, (self.origin, self.artifacts.manifest.digest)

    @cached_property
    def pauses(self) -> pauses.PauseModel:
        return pauses.PauseModel.from_json(self.artifacts.json(pauses.FILE))

    @abstractmethod
    def distribution(self, sentences: Sequence[Sentence]) -> ParseDistribution:
        """The model's own distribution, before typography and the author have their say."""

    def parses(self, sentences: Sequence[Sentence]) -> ParseDistribution:
        return self.informed(self.distribution(sentences), sentences)

    def analyse(self, sentences: Sequence[Sentence]) -> Analysis:
        """As `parses`, with the pauses too."""
        distribution = self.parses(sentences)
        return Analysis(distribution, np.tile(self.pauses.typical_ms, (distribution.size, 1)))

    def rules(self) -> str | None:
        """The model as readable rules, if it is made of trees."""
        return None

    def cues(self, sentences: Sequence[Sentence]) -> Floats:
        """For each word, the log odds that typography adds to a break."""
        return cue_odds(sentences)

    def informed(
        self, distribution: ParseDistribution, sentences: Sequence[Sentence]
    ) -> ParseDistribution:
        """Add the text's typographic cues, and obey the breaks that its author fixed."""
        if any(sentence.cues for sentence in sentences):
            distribution = distribution.given(self.cues(sentences)[:, None] * IS_BREAK)
        if any(sentence.fixed for sentence in sentences):
            allowed = np.ones((distribution.size, LEVELS), dtype=bool)
            for start, sentence in zip(distribution.starts, sentences, strict=True):
                for word, fixed in sentence.fixed.items():
                    allowed[start + word] = [level in fixed.levels for level in range(LEVELS)]
            distribution = distribution.constrained(allowed)
            if self.max_phrase_words and not np.isfinite(distribution.log_partition).all():
                raise InputError(
                    "text: the markup allows no major break for more than "
                    f"{self.max_phrase_words} words, "
                    "the longest phrase of this model. "
                    "Shorten that stretch, or use the neural model."
                )
        return distribution


def cue_odds(sentences: Sequence[Sentence]) -> Floats:
    odds, start = np.zeros(sum(lengths(sentences))), 0
    for sentence in sentences:
        for word, cue in sentence.cues.items():
            odds[start + word] = cue
        start += len(sentence.words)
    return odds


def lengths(sentences: Sequence[Sentence]) -> list[int]:
    return [len(sentence.words) for sentence in sentences]


def punctuated(sentences: Sequence[Sentence]) -> Bools:
    """For each word, whether punctuation follows it."""
    return np.array([mark in PAUSING_MARKS for sentence in sentences for mark in sentence.marks])


def on_three_levels(scores: Floats, sentences: Sequence[Sentence]) -> Floats:
    """Widen `[word, state, (none, break)]` scores: a break is major only at punctuation."""
    if scores.shape[-1] == LEVELS:
        return scores
    widened = scores[..., [NONE, MINOR, MINOR]]
    major = punctuated(sentences)
    major[np.cumsum(lengths(sentences)) - 1] = True
    widened[major, :, MINOR] = widened[~major, :, MAJOR] = -np.inf
    return widened
