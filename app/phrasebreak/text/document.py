"""What the reader makes of a text."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple


class Ending(IntEnum):
    """What shows that a sentence is over."""

    PUNCTUATION = 1
    LINE = 2
    PARAGRAPH = 3


class Fixed(NamedTuple):
    """An author's decision about one juncture."""

    levels: tuple[int, ...]
    """The break levels still allowed."""
    pause_ms: int | None = None


@dataclass(slots=True)
class Sentence:
    """Parallel lists with one item for each word, which keeps per-word objects off the hot path."""

    words: list[str]
    """Each word with its attached punctuation."""
    cores: list[str]
    """Each word without it."""
    marks: list[str]
    """The punctuation between each word and the next, reduced to one of `gaps.MARKS`."""
    shown: list[str]
    """Each word with the stray punctuation and emoji that stand beside it."""
    starts: list[int]
    ends: list[int]
    """Offsets of `words` in `Document.text`."""
    ending: Ending = Ending.PUNCTUATION
    cues: dict[int, float] = field(default_factory=dict)
    """Log odds that typography adds to a break after a word, whatever the model."""
    fixed: dict[int, Fixed] = field(default_factory=dict)
    times_s: list[float] | None = None
    """When each word ends, if the sentence was heard. NaN where unknown."""

    def __len__(self) -> int:
        return len(self.words)

    @property
    def forms(self) -> list[str]:
        """The cores in lower case with straight apostrophes, as word lists spell them."""
        return [core.lower().replace("’", "'") for core in self.cores]


class Span(NamedTuple):
    start: int
    end: int


@dataclass(slots=True)
class Extract:
    """The spoken text of a marked-up source, and what the markup says about it."""

    text: str = ""
    source_starts: list[int] = field(default_factory=list)
    source_ends: list[int] = field(default_factory=list)
    """Where each character of `text` lies in the source."""
    endings: dict[int, Ending] = field(default_factory=dict)
    fixed: dict[int, Fixed] = field(default_factory=dict)
    """Both keyed by position in `text`."""
    unbroken: list[Span] = field(default_factory=list)
    """Stretches of `text` that hold no break."""
    whole_sentences: list[Span] = field(default_factory=list)
    """Stretches of `text` that hold no sentence end."""
    sealed: list[Span] = field(default_factory=list)
    """Elements of the source that may not contain a `<break>`, in order."""
    cdata: list[Span] = field(default_factory=list)
    """CDATA sections of the source, in order."""

    def copy(self, piece: str, start: int) -> None:
        """Append text that stands letter for letter in the source."""
        self.text += piece
        self.source_starts.extend(range(start, start + len(piece)))
        self.source_ends.extend(range(start + 1, start + len(piece) + 1))

    def substitute(self, piece: str, start: int, end: int) -> None:
        """Append text that the source spells another way, such as an entity."""
        self.text += piece
        self.source_starts.extend([start] * len(piece))
        self.source_ends.extend([end] * len(piece))

    def end_sentence(self, ending: Ending, at: int) -> None:
        self.endings[len(self.text)] = ending
        if self.text and not self.text.endswith("\n"):
            self.substitute("\n\n" if ending is Ending.PARAGRAPH else "\n", at, at)


@dataclass(slots=True)
class Document:
    source: str
    """The input exactly as it was sent."""
    text: str
    """The input without its markup."""
    sentences: list[Sentence]
    input_format: str = "plain"
    extract: Extract | None = None

    @property
    def word_count(self) -> int:
        return sum(map(len, self.sentences))

    def source_offsets(self, sentence: Sentence) -> tuple[list[int], list[int]]:
        """The starts and ends of a sentence's words in `source`."""
        if self.extract is None:
            return sentence.starts, sentence.ends
        starts, ends = self.extract.source_starts, self.extract.source_ends
        return [starts[at] for at in sentence.starts], [ends[at - 1] for at in sentence.ends]
