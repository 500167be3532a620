"""One table for a document, which carries its words, breaks and pauses to every output."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol, Self

from phrasebreak.levels import Break
from phrasebreak.text import Document
from phrasebreak.text.extract import Fixed


class WordColumns(NamedTuple):
    """The words of a sentence as parallel lists, which are cheaper to make than `Word` objects."""

    texts: list[str]
    starts: list[int]
    ends: list[int]
    breaks: list[Break]
    pauses_ms: list[int]
    none: list[float]
    minor: list[float]
    major: list[float]


class _Phrased(Protocol):
    @property
    def columns(self) -> WordColumns: ...
    @property
    def boldness(self) -> float: ...


class WordTable:
    """Each list has one item for each word. Those of the parse are empty until `with_parse`."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.starts: list[int] = []
        self.ends: list[int] = []
        """In the source."""
        self.spoken_starts: list[int] = []
        self.spoken_ends: list[int] = []
        """In the text without its markup."""
        self.cores: list[str] = []
        self.shown: list[str] = []
        self.marks: list[str] = []
        self.breaks: list[Break] = []
        self.pauses_ms: list[int] = []
        self.break_probs: list[float] = []
        self.last_words: list[int] = []
        """Not a column: the word that ends each sentence."""
        self.boldness = 0.0
        self.fixed: dict[int, Fixed] = {}
        for sentence in document.sentences:
            self.fixed |= {len(self) + word: fixed for word, fixed in sentence.fixed.items()}
            starts, ends = document.source_offsets(sentence)
            self.starts += starts
            self.ends += ends
            self.spoken_starts += sentence.starts
            self.spoken_ends += sentence.ends
            self.cores += sentence.cores
            self.shown += sentence.shown
            self.marks += sentence.marks
            self.last_words.append(len(self) - 1)

    def __len__(self) -> int:
        return len(self.starts)

    def with_parse(self, sentences: Iterable[_Phrased]) -> Self:
        for sentence in sentences:
            columns, self.boldness = sentence.columns, sentence.boldness
            self.breaks += columns.breaks
            self.pauses_ms += columns.pauses_ms
            self.break_probs += [1 - none for none in columns.none]
        return self
