"""What the reader makes of a text."""

from dataclasses import dataclass, field

from phrasebreak.text.extract import Ending, Extract, Fixed, Respelling, Span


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
    """Log odds that typography adds to a break after a word."""
    fixed: dict[int, Fixed] = field(default_factory=dict)
    times_s: list[float] | None = None
    """When each word ends, if the sentence was heard. NaN where unknown."""

    def __len__(self) -> int:
        return len(self.words)

    @property
    def forms(self) -> list[str]:
        return list(map(form_of, self.cores))


def form_of(core: str) -> str:
    """In lower case with straight apostrophes, as word lists spell it."""
    return core.lower().replace("’", "'")


@dataclass(slots=True)
class Document:
    source: str
    """The input exactly as it was sent."""
    text: str
    """The input without its markup."""
    sentences: list[Sentence]
    input_format: str = "plain"
    extract: Extract | None = None
    respellings: list[Respelling] = field(default_factory=list)
    """Of `text`: words cut by a line end, and the aliases of SSML."""
    leading_pause_ms: int = 0
    """What the author put before the first word."""
    settled_junctures: int = 0
    """How many junctures, from the first, would read the same whatever text came after."""
    rereadable: bool = True
    """False for words that came already split, which no text need read back as."""
    inside_lists: list[Span] = field(default_factory=list)
    """Stretches of `text` whose reading depends on an earlier item's number."""

    @property
    def word_count(self) -> int:
        return sum([len(sentence.words) for sentence in self.sentences])

    def source_offsets(self, sentence: Sentence) -> tuple[list[int], list[int]]:
        """The starts and ends of a sentence's words in `source`."""
        if self.extract is None:
            return sentence.starts, sentence.ends
        starts, ends = self.extract.source_starts, self.extract.source_ends
        return [starts[at] for at in sentence.starts], [ends[at - 1] for at in sentence.ends]
