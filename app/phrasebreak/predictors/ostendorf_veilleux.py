"""Ostendorf and Veilleux (1994): the questions of section 4.3, and the terms of equations 1 to 6.

The paper is "A hierarchical stochastic model for automatic prediction of prosodic boundary
location".
"""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from phrasebreak.decoding import Hierarchy, PhraseTerms
from phrasebreak.levels import LEVELS, MAJOR, Floats, Ints
from phrasebreak.predictors.base import ModelSettings, Predictor, lengths, punctuated
from phrasebreak.predictors.folder import Artifacts
from phrasebreak.predictors.tree import Columns, Tree, stacked
from phrasebreak.text import Sentence, constituents, nlp
from phrasebreak.text.gaps import PAUSING_MARKS
from phrasebreak.text.lexicon import CONTENT_CLASSES, word_classes

PLACE = "8 eighth of major phrase"
RATIO = "14 ratio to previous minor phrase"
LONGEST_REMEMBERED = 7
"""Question 14 takes a longer previous phrase to be this long: decoding costs its square."""

_SYNTAX_QUESTIONS = frozenset(range(9, 14))
_UNIT_QUESTIONS = (
    "9 left unit",
    "10 right unit",
    "11 unit over both",
    "12 units ending",
    "13 units beginning",
)
_CONTENT_LABELS = {"NNP": "proper", "NN": "noun", "VB": "verb", "JJ": "adjective", "RB": "adverb"}


def _numbers(value: Any) -> Any:
    """Accept `1-8,14` as well as a list."""
    if not isinstance(value, str):
        return value
    numbers: list[int] = []
    for part in value.split(","):
        ends = re.fullmatch(r"\s*(\d\d?)\s*(?:-\s*(\d\d?)\s*)?", part)
        listed = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else []
        if not listed:
            raise ValueError("expected numbers and rising ranges, such as 1-8,14")
        numbers += listed
    return numbers


_Questions = Annotated[tuple[Annotated[int, Field(ge=1, le=15)], ...], BeforeValidator(_numbers)]


class Settings(ModelSettings, frozen=True):
    questions: _Questions = Field(
        tuple(range(1, 9)), description="Which of the paper's 15 questions the trees may ask."
    )
    commas: Literal["feature", "fixed", "ignored"] = Field(
        "feature",
        description="Commas as question 6, as fixed major breaks (section 3.2), or not at all.",
    )
    major_features: bool = Field(
        True, description="Score major breaks with a second tree (section 5)."
    )
    miss_cost: float = Field(
        3.5, gt=0, description="The cost of missing a break, against 1 for a false one."
    )
    max_phrase_words: int = Field(20, ge=4, le=40, description="The cap on the length of a phrase.")

    def asks(self, question: str) -> bool:
        number = int(question.split()[0])
        return number in self.questions and not (number == 6 and self.commas == "ignored")


def eighth(word_number: Ints, length: Ints | int) -> Ints:
    return np.asarray(np.rint(8 * word_number / length), dtype=np.intp)


def ratio(so_far: Ints, previous: Ints) -> Floats:
    """Question 14. With no previous phrase it is -1, a value of its own."""
    return np.where(previous > 0, so_far / np.clip(previous, 1, LONGEST_REMEMBERED), -1.0)


def answer_questions(sentences: Sequence[Sentence], settings: Settings) -> Columns:
    """The answers that do not depend on the parse.

    Question 1 is the decoder's choice of a major break.
    """
    parse = not _SYNTAX_QUESTIONS.isdisjoint(settings.questions)
    tagged: Sequence[nlp.Syntax | None] = [None] * len(sentences)
    if parse or 15 in settings.questions:
        tagged = nlp.analyse(sentences, parse=parse)
    rows = (_answers(*each, settings) for each in zip(sentences, tagged, strict=True))
    return {
        question: column for question, column in stacked(rows).items() if settings.asks(question)
    }


def _answers(
    sentence: Sentence, syntax: nlp.Syntax | None, settings: Settings
) -> dict[str, Sequence[Any]]:
    classes = word_classes(sentence)
    content = [name in CONTENT_CLASSES for name in classes]
    answers: dict[str, Sequence[Any]] = {}
    if syntax and 15 in settings.questions:
        classes = [_label(name, tag) for name, tag in zip(classes, syntax.tags, strict=True)]
        labels = np.where(content, classes, "function").tolist()
        answers |= {"15 left content word": labels, "15 right content word": [*labels[1:], "end"]}
    if syntax and syntax.heads:
        answers |= dict(zip(_UNIT_QUESTIONS, constituents.edges(syntax), strict=True))
    kinds = np.where(content, "content", classes).tolist()
    chinks = [left and not right for left, right in pairwise([*content, True])]
    runs = accumulate(map(int, content), lambda run, more: (run + 1) * more)
    eighths = eighth(np.arange(1, len(sentence) + 1), len(sentence))
    return answers | {
        "2 content then function word": _yes_no(chinks),
        "3 right function word": [*kinds[1:], "end"],
        "4 proper name beside": _yes_no(["proper" in pair for pair in pairwise([*classes, ""])]),
        "5 content words in a row": list(runs),
        "6 comma": _yes_no([mark in PAUSING_MARKS for mark in sentence.marks]),
        "7 eighth of sentence": eighths.astype(str).tolist(),
    }


def _label(word_class: str, tag: str) -> str:
    if word_class in CONTENT_CLASSES:
        return _CONTENT_LABELS.get(tag[:3]) or _CONTENT_LABELS.get(tag[:2], "other")
    return "particle" if tag == "RP" else word_class


def _yes_no(answers: list[bool]) -> list[str]:
    return ["yes" if answer else "no" for answer in answers]


class OstendorfVeilleux(Predictor):
    summary = (
        "Ostendorf and Veilleux's 1994 hierarchy of sentence, major and minor phrases, "
        "with its decision tree."
    )
    max_words = 5_000
    batch_words = 1_000

    def __init__(self, artifacts: Artifacts) -> None:
        super().__init__(artifacts)
        self._settings = Settings.model_validate(artifacts.manifest.settings)
        self._trees = {name: Tree(nodes) for name, nodes in artifacts.json("trees.json").items()}
        tables = artifacts.arrays("lengths.npz")
        self._major_count = tables["major_count"]
        self.max_phrase_words = cap = self._settings.max_phrase_words
        counted = np.arange(1, cap + 1)
        asks_ratio = RATIO in self._trees["minor"].questions
        memories = np.arange(LONGEST_REMEMBERED + 1 if asks_ratio else 1)
        self._ratios, balance = self._trees["minor"].alike(RATIO, ratio(counted[:, None], memories))
        place = eighth(counted, counted[:, None]).clip(max=8)
        self._terms = PhraseTerms(tables["minor_length"], tables["minor_count"], place, balance)
        if asks_ratio:
            self.max_words, self.batch_words = 400, 40

    def distribution(self, sentences: Sequence[Sentence]) -> Hierarchy:
        columns = answer_questions(sentences, self._settings)
        words = sum(lengths(sentences))
        scores = np.zeros((words, 9, len(self._ratios), LEVELS))
        hypothesised = {PLACE: np.arange(9).astype(str)[:, None], RATIO: self._ratios}
        known = {question: column[:, None, None] for question, column in columns.items()}
        scores[..., :MAJOR] = self._trees["minor"].log_probs(known | hypothesised)
        if "major" in self._trees:
            scores += self._trees["major"].log_probs(columns)[..., None, None, [0, 0, 1]]
        if self._settings.commas == "fixed":
            scores[punctuated(sentences), :, :, :MAJOR] = -np.inf
        by_length = np.minimum(lengths(sentences), len(self._major_count)) - 1
        return Hierarchy(lengths(sentences), scores, self._terms, self._major_count[by_length])

    def rules(self) -> str:
        return "\n\n".join(
            f"{name} breaks\n{tree.rules(['no', name])}" for name, tree in self._trees.items()
        )
