"""Estimate the 1994 model (section 3.3): the four terms of equation 7, each by itself."""

from collections.abc import Sequence

import numpy as np
from sklearn.tree import DecisionTreeRegressor

from phrasebreak.corpora import Labelled
from phrasebreak.levels import MAJOR, MINOR, NONE, UNKNOWN, Bools, Floats, Ints
from phrasebreak.predictors.base import punctuated
from phrasebreak.predictors.folder import pack_arrays, pack_json
from phrasebreak.predictors.ostendorf_veilleux import (
    PLACE,
    RATIO,
    Settings,
    answer_questions,
    eighth,
    ratio,
)
from phrasebreak.predictors.tree import Columns, Tree
from phrasebreak.training import trees
from phrasebreak.training.labels import inner_labels, phrase_lengths, texts, two_thirds

_REGIONS = 4
"""Of each length quantiser, as in Table 1."""
_LISTED_MINORS, _LISTED_MAJORS = 4, 8
_ADDED_COUNT = 0.5


def fit(
    corpus: Sequence[Labelled], settings: Settings, rng: np.random.Generator
) -> dict[str, bytes]:
    parses = [labelled.filled for labelled in corpus]
    labels = inner_labels(corpus)
    if settings.commas == "fixed":
        parses = [np.where(punctuated([each.sentence]), MAJOR, each.filled) for each in corpus]
        labels[punctuated(texts(corpus))] = UNKNOWN
    columns = answer_questions(texts(corpus), settings)

    def grown(questions: Columns, cases: Bools, level: int) -> Tree:
        answers = {question: column[cases] for question, column in questions.items()}
        split = two_thirds(int(cases.sum()), rng)
        has_level = (labels[cases] == level).astype(np.intp)
        return trees.grow(answers, has_level, 2, [split], settings.miss_cost)

    # Question 1 takes the major breaks out of the tree that finds minor ones.
    every_question = {**columns, **_spoken_answers(parses, settings)}
    found = {"minor": grown(every_question, np.isin(labels, (NONE, MINOR)), MINOR)}
    if settings.major_features:
        found["major"] = grown(columns, labels != UNKNOWN, MAJOR)
    return {
        "trees.json": pack_json({name: tree.nodes for name, tree in found.items()}),
        "lengths.npz": pack_arrays(**length_tables(parses, settings.max_phrase_words)),
    }


def _spoken_answers(parses: list[Ints], settings: Settings) -> Columns:
    """Questions 8 and 14, from the breaks that were spoken."""
    places, ratios = [], []
    for parse in parses:
        majors, minors = phrase_lengths(parse, MAJOR), phrase_lengths(parse, MINOR)
        places.append(eighth(_word_numbers(majors), majors.repeat(majors)))
        ratios.append(ratio(_word_numbers(minors), np.append(0, minors[:-1]).repeat(minors)))
    answers = {PLACE: np.concatenate(places).astype(str), RATIO: np.concatenate(ratios)}
    return {question: column for question, column in answers.items() if settings.asks(question)}


def _word_numbers(lengths: Ints) -> Ints:
    return np.concatenate([np.arange(1, length + 1) for length in lengths])


def length_tables(parses: list[Ints], cap: int) -> dict[str, Floats]:
    """Equations 1 to 3, with one row for each length."""
    words = np.concatenate(parses)
    sentence_lengths = np.array([len(parse) for parse in parses])
    majors_per_sentence = np.array([(parse == MAJOR).sum() for parse in parses])
    minors_per_major = phrase_lengths(words[words != NONE], MAJOR)
    minor_lengths = phrase_lengths(words, MINOR).clip(max=cap)
    regions = quantiser(minor_lengths, minor_lengths, cap)
    counts = np.bincount(minor_lengths - 1, minlength=cap) + _ADDED_COUNT
    longest, major_lengths = sentence_lengths.max(), phrase_lengths(words, MAJOR)
    return {
        "major_count": _count_table(sentence_lengths, majors_per_sentence, longest, _LISTED_MAJORS),
        "minor_count": _count_table(major_lengths, minors_per_major, cap, _LISTED_MINORS),
        "minor_length": np.log(counts / np.bincount(regions, counts)[regions]),
    }


def quantiser(lengths: Ints, responses: Ints, longest: int) -> Ints:
    """The region of each length from 1 to `longest`, designed by a regression tree."""
    tree = DecisionTreeRegressor(max_leaf_nodes=_REGIONS, min_samples_leaf=5, random_state=0)
    regions: Ints = tree.fit(lengths[:, None], responses).apply(np.arange(1, longest + 1)[:, None])
    return regions


def _count_table(lengths: Ints, subunits: Ints, longest: int, listed: int) -> Floats:
    """Smoothed relative frequencies. From the last listed count on, they fall geometrically."""
    regions = quantiser(lengths, subunits, longest)
    rows = []
    for region in regions:
        seen = subunits[regions[lengths.clip(max=longest) - 1] == region]
        counts = np.bincount(seen.clip(max=listed) - 1, minlength=listed) + _ADDED_COUNT
        beyond = (seen - listed).clip(min=0).sum() + _ADDED_COUNT
        more = beyond / (beyond + counts[-1])
        shares = counts / counts.sum()
        rows.append(np.log([*shares[:-1], shares[-1] * (1 - more), more]))
    return np.array(rows)
