"""Taylor and Black (1998), "Assigning phrase breaks from part-of-speech sequences"."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from phrasebreak.decoding import Automaton, Chain
from phrasebreak.levels import LEVELS, Ints
from phrasebreak.predictors.base import ModelSettings, Predictor, lengths, on_three_levels
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.text import Sentence, nlp
from phrasebreak.text.gaps import PAUSING_MARKS

_GROUPS = """cc cd dt ex fw in jj+jjr+jjs md nn+nnp+nnps+nns of pdt pos prp punc+puncf
rb+rbr+rbs+rp to uh vb+vbd+vbg+vbn+vbp+vbz wdt wp wrb sym 2"""
TAGSET_23 = [group.split("+") for group in _GROUPS.split()]
"""Table 7. Taken apart, its groups are the 37 tags of Table 6."""
TAGS = [tag for group in TAGSET_23 for tag in group]

_TAG_NUMBERS = {tag: number for number, tag in enumerate(TAGS)}
_MOST_HISTORIES = 256


class Settings(ModelSettings, frozen=True):
    window: int = Field(3, ge=1, le=4, description="L, the number of tags around a juncture.")
    before: int = Field(2, ge=0, description="M, how many of them come before it.")
    order: int = Field(6, ge=1, description="The order of the break n-gram.")
    levels: int = Field(
        3, ge=2, le=3, description="Juncture types: 2 for break or none, 3 with minor and major."
    )
    smoothing: Literal["good-turing", "none"] = Field(
        "good-turing", description="Of the tag windows (section 5.3)."
    )
    back_off_below: float = Field(
        3, ge=0, description="Use a shorter window below this adjusted count."
    )
    grammar_scale: float = Field(
        1.0, ge=0, le=10, description="The weight of the n-gram against the tags."
    )
    clusters: int | None = Field(
        None,
        ge=2,
        le=len(TAGS),
        description="Cluster the 37 tags greedily to this many, in place of the 23.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.before > self.window:
            raise ValueError("before must not exceed window")
        if self.order > 9 or self.levels ** (self.order - 1) > _MOST_HISTORIES:
            raise ValueError("order can be at most 6 with three levels, and 9 with two")
        return self


def tag_windows(sentences: Sequence[Sentence], settings: Settings) -> Ints:
    """`[word, L]`: the numbers in `TAGS` around each juncture.

    Punctuation is a tag before its juncture.
    """
    edge = [_TAG_NUMBERS["puncf"]] * settings.window
    stream, junctures = list(edge), []
    for sentence, syntax in zip(sentences, nlp.analyse(sentences), strict=True):
        for form, tag, mark in zip(sentence.forms, syntax.tags, sentence.marks, strict=True):
            name = "of" if form == "of" else tag.lower().rstrip("$")
            stream.append(_TAG_NUMBERS.get(name, _TAG_NUMBERS["2"]))
            if mark in PAUSING_MARKS:
                stream.append(_TAG_NUMBERS["puncf" if mark in ".?!" else "punc"])
            junctures.append(len(stream))
        stream += edge
    offsets = np.arange(settings.window) - settings.before
    windows: Ints = np.array(stream)[np.add.outer(junctures, offsets)]
    return windows


def history_automaton(settings: Settings) -> Automaton:
    """The network of section 2.3, whose states are the last N - 1 junctures.

    A sentence follows a break.
    """
    top = settings.levels - 1
    start = ((0,) * settings.order + (top,))[2:]
    return Automaton.explore(start, lambda history, level: (*history, min(level, top))[1:])


class TaylorBlack(Predictor):
    summary = (
        "Taylor and Black's 1998 part-of-speech sequence model with a break n-gram, as in Festival."
    )
    max_words = 8_000
    batch_words = 1_000

    def __init__(self, artifacts: Artifacts) -> None:
        super().__init__(artifacts)
        self._settings = Settings.model_validate(artifacts.manifest.settings)
        tables = artifacts.arrays("tables.npz")
        self._clusters, self._emissions = tables["clusters"], tables["emissions"]
        ngram = tables["ngram"][:, np.minimum(np.arange(LEVELS), self._settings.levels - 1)]
        weights = self._settings.grammar_scale * ngram
        self._automaton = history_automaton(self._settings).weighted(weights)

    def distribution(self, sentences: Sequence[Sentence]) -> Chain:
        """Equation 7."""
        windows = self._clusters[tag_windows(sentences, self._settings)]
        scores = on_three_levels(self._emissions[tuple(windows.T)][:, None], sentences)
        return Chain(lengths(sentences), scores, self._automaton)
