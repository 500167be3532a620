"""Labelled text as flat arrays, and the many ways in which users write it.

A variation changes how a sentence looks and keeps its targets. The student so learns where breaks
fall in text that hides them, such as a recogniser's output or the start of a stream.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from phrasebreak.levels import LEVELS, MAJOR, MINOR, NONE, OPTIONAL_SHARE, Bools, Floats, Ints
from phrasebreak.predictors.neural.shapes import SHAPES, Case, Lead, Trail
from phrasebreak.predictors.neural.vocabulary import FIRST, LAST, MARK, SHAPE, Vocabulary
from phrasebreak.text.gaps import MARKS
from phrasebreak.text.lexicon import CONJUNCTIONS, DETERMINERS, PREPOSITIONS
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.recipe_data import fingerprint


class Style(Enum):
    AS_WRITTEN = auto()
    BARE = auto()
    """In lower case and without punctuation, as a recogniser writes."""
    ONE_CASE = auto()
    """All in lower case or all in capitals, which the network sees alike."""
    UNPUNCTUATED = auto()
    NO_COMMAS = auto()
    TITLE = auto()
    CAPITALISED = auto()
    """As a title, with the small words too."""


_STYLE_SHARES = {
    Style.AS_WRITTEN: 0.48,
    Style.BARE: 0.33,
    Style.ONE_CASE: 0.05,
    Style.UNPUNCTUATED: 0.03,
    Style.NO_COMMAS: 0.06,
    Style.TITLE: 0.03,
    Style.CAPITALISED: 0.02,
}
_RUN_ON_SHARE = 0.2
"""Of sentences without punctuation, which run into the next."""
_CUT_SHORT_SHARE = 0.14
_NO_FULL_STOP_SHARE = 0.1
_FEWEST_WORDS = 3
_MOST_WORDS = 90
_LONGEST_SMALL_WORD = 4


@dataclass(frozen=True)
class Lessons:
    """Sentences laid end to end."""

    ids: Ints
    """`[word, column]`, as `Vocabulary.encode_sentences` gives them."""
    targets: Floats
    """`[word, COLUMNS]`."""
    lengths: Ints
    fingerprints: Ints
    """One of each for every sentence."""

    @classmethod
    def of(cls, examples: Sequence[ex.Example], vocabulary: Vocabulary) -> Self:
        sentences = [example.sentence for example in examples]
        return cls(
            vocabulary.encode_sentences(sentences).astype(np.int32),
            np.concatenate([example.targets for example in examples]).astype(np.float16),
            np.array([len(sentence) for sentence in sentences]),
            np.array([fingerprint(sentence) for sentence in sentences]),
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*map(np.concatenate, columns))

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path) as stored:
            return cls(**stored)

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez(file, **vars(self))

    def without(self, fingerprints: Collection[int]) -> Self:
        kept = ~np.isin(self.fingerprints, list(fingerprints))
        words = kept.repeat(self.lengths)
        return type(self)(
            self.ids[words], self.targets[words], self.lengths[kept], self.fingerprints[kept]
        )


class Epoch(NamedTuple):
    """One variation of every sentence."""

    ids: Ints
    starts: Ints
    sizes: Ints
    """The passages to learn from, as stretches of `ids`."""


def student_targets(lessons: Lessons) -> Floats:
    """Add the served levels, and the certain break where one sentence runs into the next."""
    targets = lessons.targets.copy()
    marks = targets[:, ex.MARKS]
    optional = marks[:, ex.OPTIONAL_MARK]
    levels = marks[:, :LEVELS].copy()
    levels[:, NONE] += (1 - OPTIONAL_SHARE) * optional
    levels[:, MINOR] += OPTIONAL_SHARE * optional
    targets[:, ex.BREAKS] = levels
    ends = lessons.lengths.cumsum() - 1
    targets[ends] = np.nan
    targets[ends, ex.BREAKS] = np.eye(LEVELS)[MAJOR]
    targets[ends, ex.PAUSE] = 1
    return targets


def vary(lessons: Lessons, vocabulary: Vocabulary, rng: np.random.Generator) -> Epoch:
    count = len(lessons.lengths)
    values = [style.value for style in _STYLE_SHARES]
    styles = rng.choice(values, count, p=list(_STYLE_SHARES.values()))
    unpunctuated = np.isin(styles, [Style.BARE.value, Style.UNPUNCTUATED.value])
    continues = np.append(False, unpunctuated[:-1] & (rng.random(count - 1) < _RUN_ON_SHARE))
    openers = np.flatnonzero(~continues)
    sizes = np.add.reduceat(lessons.lengths, openers)
    starts = sizes.cumsum() - sizes
    ids = _restyled(lessons.ids, styles[openers].repeat(sizes), vocabulary)

    last_words = starts + sizes - 1
    ids[last_words[rng.random(len(sizes)) < _NO_FULL_STOP_SHARE], MARK] = 0
    cut_short = rng.random(len(sizes)) < _CUT_SHORT_SHARE
    shortened = rng.integers(np.minimum(_FEWEST_WORDS, sizes), sizes + 1)
    sizes = np.where(cut_short, shortened, sizes).clip(max=_MOST_WORDS)
    return Epoch(ids, starts[sizes > 1], sizes[sizes > 1])


def _restyled(written: Ints, styles: Ints, vocabulary: Vocabulary) -> Ints:
    def styled(*wanted: Style) -> Bools:
        return np.isin(styles, [style.value for style in wanted])

    ids = written.copy()
    cases, leads, trails = np.unravel_index(ids[:, SHAPE], SHAPES)
    unpunctuated = styled(Style.BARE, Style.UNPUNCTUATED)
    ids[unpunctuated, MARK] = 0
    ids[styled(Style.NO_COMMAS) & (ids[:, MARK] == MARKS.index(",")), MARK] = 0
    leads[unpunctuated & (leads != Lead.CONNECTIVE)] = Lead.NOTHING
    trails[unpunctuated] = Trail.NOTHING

    pieces = vocabulary.pieces
    function_words = CONJUNCTIONS | DETERMINERS | PREPOSITIONS
    small = np.array([p in function_words and len(p) <= _LONGEST_SMALL_WORD for p in pieces])
    stays_small = small[ids[:, FIRST]] & (ids[:, LAST] == 0)
    lettered = np.array([piece[:1].isalpha() for piece in pieces])[ids[:, FIRST]]
    raised = styled(Style.CAPITALISED) | (styled(Style.TITLE) & ~stays_small)
    cases[raised & lettered & (cases == Case.LOWER)] = Case.CAPITALISED
    cases[styled(Style.BARE, Style.ONE_CASE)] = Case.LOWER
    ids[:, SHAPE] = np.ravel_multi_index((cases, leads, trails), SHAPES)
    return ids
