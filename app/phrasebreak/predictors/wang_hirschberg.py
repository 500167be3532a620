"""Wang and Hirschberg (1992), "Automatic classification of intonational phrase boundaries".

Questions carry their names from Table IV. The ratios to the previous phrase are computed for each
hypothesised parse, so the tree's decisions form a chain.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from phrasebreak.decoding import Automaton, Chain
from phrasebreak.levels import BREAK_NAMES, Floats, Ints
from phrasebreak.predictors.base import ModelSettings, Predictor, lengths, on_three_levels
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.predictors.tree import Columns, Tree, stacked
from phrasebreak.text import Sentence, constituents, nlp
from phrasebreak.text.gaps import PAUSING_MARKS
from phrasebreak.text.lexicon import function_class, word_set

_LONGEST_COUNTED = 9


def _step(state: tuple[int, int], level: int) -> tuple[int, int]:
    so_far, previous = state
    return (1, so_far) if level else (min(so_far + 1, _LONGEST_COUNTED), previous)


PHRASES = Automaton.explore((1, 0), _step)
"""States are the words of this phrase so far and the length of the previous one."""

_BE = word_set("am is are was were be been being")
_PARTS_OF_SPEECH = {
    prefix: name
    for name, prefixes in {
        "verb": "VB MD",
        "modifier": "JJ RB CD",
        "noun": "NN",
        "preposition": "IN TO",
        "particle": "RP",
        "wh": "WD WP WR",
        "conjunction": "CC",
        "pronoun": "PR",
    }.items()
    for prefix in prefixes.split()
}


class Settings(ModelSettings, frozen=True):
    levels: int = Field(
        3, ge=2, le=3, description="2 for boundary or none, 3 with minor and major."
    )
    balanced: bool = Field(
        False, description="Sample as many non-boundaries as boundaries (section 4.5)."
    )
    timing: bool = Field(
        False, description="Ask about times too. Text without times gets estimated ones."
    )
    folds: int = Field(10, ge=2, description="For the cross-validation that prunes the tree.")


def answer_questions(
    sentences: Sequence[Sentence], states: Ints, seconds_a_letter: float | None
) -> Columns:
    """`[word, state]` answers, where `states` is `[word or 1, state]`.

    Timing questions need a speaking rate.
    """
    parsed = nlp.analyse(sentences, parse=True)
    answers = stacked(map(_text_answers, sentences, parsed))
    so_far, previous = np.moveaxis(np.array(PHRASES.states)[states], -1, 0)
    columns = {question: column[:, None] for question, column in answers.items()}
    columns["per"] = np.where(previous > 0, so_far / np.maximum(previous, 1), -1.0)
    if seconds_a_letter is None:
        return columns
    clocks = [_clock(sentence, seconds_a_letter) for sentence in sentences]
    total = np.repeat([clock[-1] for clock in clocks], lengths(sentences))[:, None]
    elapsed = np.concatenate(clocks)[:, None]
    word = np.arange(len(elapsed))[:, None]

    def elapsed_before(words: Ints) -> Floats:
        return np.where(words < columns["sw"], elapsed[np.maximum(word - words, 0), 0], 0.0)

    phrase = elapsed - elapsed_before(so_far)
    last_phrase = elapsed_before(so_far) - elapsed_before(so_far + previous)
    return columns | {
        "tt": total,
        "tr": columns["tw"] / total,
        "st": elapsed,
        "et": total - elapsed,
        "tper": np.where(last_phrase > 0, phrase / np.maximum(last_phrase, 1e-3), -1.0),
    }


def _clock(sentence: Sentence, seconds_a_letter: float) -> Floats:
    """Seconds from the start of the sentence to the end of each word."""
    durations = seconds_a_letter * np.array([len(core) + 1 for core in sentence.cores])
    if sentence.times_s is not None:
        heard = np.diff(sentence.times_s, prepend=np.nan)
        durations = np.where(heard > 0, heard, durations)
    return np.cumsum(durations)


def _text_answers(sentence: Sentence, syntax: nlp.Syntax) -> dict[str, Sequence[Any]]:
    size, forms, edges = len(sentence), sentence.forms, constituents.edges(syntax)
    parts = [
        "be" if form in _BE else _PARTS_OF_SPEECH.get(tag[:2], "function")
        for form, tag in zip(forms, syntax.tags, strict=True)
    ]
    window = ["NA", *parts, "NA", "NA"]
    accents = predict_accents(forms)
    question = "wh-question" if parts[0] == "wh" else "yes-no question"
    return {
        "type": [question if sentence.marks[-1] == "?" else "statement"] * size,
        "tw": [size] * size,
        "sw": range(1, size + 1),
        "ew": range(size - 1, -1, -1),
        "la": accents,
        "ra": [*accents[1:], "NA"],
        **{f"j{at + 1}": window[at : at + size] for at in range(4)},
        "fs": edges.both,
        "fl": edges.left,
        "fr": edges.right,
        "punctuation": ["yes" if mark in PAUSING_MARKS else "no" for mark in sentence.marks],
    }


def predict_accents(forms: Sequence[str]) -> list[str]:
    """Short function words are cliticised. Longer ones, and repeated words, are deaccented."""
    accents, said = [], set()
    for form in forms:
        if function_class(form):
            accents.append("cliticised" if len(form) <= 3 else "deaccented")
        else:
            accents.append("deaccented" if form in said else "accented")
        said.add(form)
    return accents


class WangHirschberg(Predictor):
    summary = (
        "Wang and Hirschberg's 1992 classification tree over junctures, on tags and constituents."
    )
    max_words = 6_000
    batch_words = 1_000

    def __init__(self, artifacts: Artifacts) -> None:
        super().__init__(artifacts)
        self._settings = Settings.model_validate(artifacts.manifest.settings)
        stored = artifacts.json("tree.json")
        self._tree, self._seconds_a_letter = Tree(stored["nodes"]), stored["seconds_a_letter"]

    def distribution(self, sentences: Sequence[Sentence]) -> Chain:
        every_state = np.arange(len(PHRASES.states))[None]
        columns = answer_questions(sentences, every_state, self._seconds_a_letter)
        scores = on_three_levels(self._tree.log_probs(columns), sentences)
        return Chain(lengths(sentences), scores, PHRASES)

    def rules(self) -> str:
        classes = BREAK_NAMES[:3] if self._settings.levels == 3 else ["none", "boundary"]
        return self._tree.rules(classes)
