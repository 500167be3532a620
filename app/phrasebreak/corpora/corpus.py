"""Sentences with the breaks that a speaker made."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import accumulate

import numpy as np

from phrasebreak.levels import MAJOR, NONE, UNKNOWN, Bools, Floats, Ints
from phrasebreak.text import Document, Sentence, read, read_words
from phrasebreak.text.gaps import PAUSING_MARKS


class UnusableError(Exception):
    """A well-formed file that gives no labels."""


class Scale(StrEnum):
    """What a corpus's labels measure."""

    BREAKS = "breaks"
    PAUSES = "pauses"
    """Levels derived from the length of silences, which misses most minor breaks."""
    HELSINKI_FIRST = "helsinki-first-release"
    """Most of its minor breaks are no breaks in the revised release."""


@dataclass(slots=True)
class Labelled:
    sentence: Sentence
    breaks: Ints
    """The level after each word, or `UNKNOWN`. The last is always `MAJOR`."""
    speaker: str
    """The speaker or, where there is only one, the chapter or file."""
    scale: Scale = Scale.BREAKS
    pauses_ms: Floats | None = None
    """The silence after each word; NaN where unknown."""
    optional: Bools | None = None
    """For marked text, where it has `~`. `breaks` is `UNKNOWN` there."""

    def __len__(self) -> int:
        return len(self.sentence)

    @property
    def filled(self) -> Ints:
        """A whole parse, for counting: an unknown label is major at punctuation, else none."""
        guesses = [MAJOR if mark in PAUSING_MARKS else NONE for mark in self.sentence.marks]
        return np.where(self.breaks == UNKNOWN, guesses, self.breaks)

    def bare(self) -> "Labelled":
        """The same sentence as a recogniser writes it: in lower case, without punctuation."""
        return replace(self, sentence=read_words(self.sentence.forms).sentences[0])


@dataclass(slots=True)
class Corpus:
    sentences: list[Labelled] = field(default_factory=list)
    skipped: list[tuple[str, str]] = field(default_factory=list)
    """What was left out, and why."""
    untranscribed: list[str] = field(default_factory=list)
    """The TextGrids whose own words had to serve as the text."""


def label_document(
    document: Document,
    breaks: Sequence[int] | Ints,
    speaker: str,
    scale: Scale = Scale.BREAKS,
    *,
    pauses_ms: Floats | None = None,
    times_s: Floats | None = None,
    optional: Bools | None = None,
) -> Iterator[Labelled]:
    """Share per-word labels among a document's sentences."""
    first = 0
    for sentence in document.sentences:
        part = slice(first, first + len(sentence))
        levels = np.array(breaks[part], dtype=np.intp)
        levels[-1] = MAJOR
        sentence.times_s = None if times_s is None else times_s[part].tolist()
        own_pauses = None if pauses_ms is None else pauses_ms[part]
        own_optional = None if optional is None else optional[part] & (levels == UNKNOWN)
        yield Labelled(sentence, levels, speaker, scale, own_pauses, own_optional)
        first = part.stop


def spread(
    items: Sequence[str], labels: Sequence[float], unknown: float
) -> tuple[Document, list[float]]:
    """Read items joined by spaces. Each item's label goes to the last word that is found in it."""
    document = read(" ".join(items))
    item_starts = list(accumulate((len(item) + 1 for item in items), initial=0))
    ends = [end for sentence in document.sentences for end in sentence.ends]
    last_words = {bisect_right(item_starts, end - 1) - 1: word for word, end in enumerate(ends)}
    by_word = [unknown] * len(ends)
    for item, word in last_words.items():
        by_word[word] = labels[item]
    return document, by_word
