"""What a `Phraser` returns. `to_dict` gives each result in the form that the service sends."""

from dataclasses import dataclass, field
from typing import Any

import msgspec

from phrasebreak.caching import cached_property
from phrasebreak.levels import Break
from phrasebreak.render.sent import sent_words
from phrasebreak.render.table import WordColumns
from phrasebreak.text.extract import Skipped


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    """The word with its attached punctuation."""
    start: int
    end: int
    """Offsets in code points, in the text exactly as it was given."""
    break_: Break
    """The break after the word."""
    pause_ms: int
    """The silence to leave after it."""
    probs: dict[str, float]
    """The probability of `none`, `minor` and `major`, summed over all parses."""
    tag: str | None = None
    """The Penn Treebank tag, if tags were asked for."""


@dataclass(frozen=True)
class PhrasedSentence:
    start: int
    end: int
    log_prob: float
    """Of the chosen parse, among all the parses of this sentence."""
    columns: WordColumns = field(repr=False)
    tags: list[str] | None = field(default=None, repr=False)
    boldness: float = field(default=0.0, repr=False)
    """Log odds by which the caller's bias asks for its breaks to be heard."""

    @cached_property
    def words(self) -> list[Word]:
        return [Word(*fields.values()) for fields in self.to_dict()["words"]]

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = msgspec.to_builtins(self.laid_out())
        return fields

    def laid_out(self) -> dict[str, Any]:
        """As `to_dict`, with words that only msgspec can write."""
        words = sent_words(self.columns, self.tags)
        return {"start": self.start, "end": self.end, "log_prob": self.log_prob, "words": words}


@dataclass(frozen=True, slots=True)
class Chunk:
    """A slice of the input. The chunks of a text join back into it."""

    text: str
    start: int
    end: int
    break_: Break = "none"
    """The break at which the chunk ends."""
    pause_ms: int = 0
    """The silence that belongs after it."""
    rendered: str | None = None
    """The chunk in the form that `render` asked for, which an engine can take alone."""

    def to_dict(self) -> dict[str, Any]:
        fields = {"text": self.text, "start": self.start, "end": self.end}
        fields |= {"break": self.break_, "pause_ms": self.pause_ms}
        return fields if self.rendered is None else fields | {"rendered": self.rendered}


@dataclass(frozen=True, slots=True)
class StreamChunk(Chunk):
    """A chunk of a stream. Its offsets count in all the text that the stream was fed."""


@dataclass(frozen=True)
class Prediction:
    model: str
    log_prob: float
    """The sum over the sentences."""
    marked: str
    """The text with `|` after minor breaks and `||` after major ones."""
    sentences: list[PhrasedSentence]
    rendered: str | None = None
    """The text for an engine, if `render` was given."""
    chunks: list[Chunk] | None = None
    """If a limit on their size was given."""
    skipped: list[Skipped] = field(default_factory=list)
    """The stretches of the input that `skip` left out."""

    @property
    def words(self) -> list[Word]:
        return [word for sentence in self.sentences for word in sentence.words]

    def to_dict(self) -> dict[str, Any]:
        return self.laid_out([sentence.to_dict() for sentence in self.sentences])

    def laid_out(self, sentences: list[Any]) -> dict[str, Any]:
        """As `to_dict`, around sentences that the caller has converted."""
        fields = {"model": self.model, "log_prob": self.log_prob, "marked": self.marked}
        fields["sentences"] = sentences
        fields["skipped"] = [skipped._asdict() for skipped in self.skipped]
        if self.rendered is not None:
            fields["rendered"] = self.rendered
        if self.chunks is not None:
            fields["chunks"] = [chunk.to_dict() for chunk in self.chunks]
        return fields


@dataclass(frozen=True)
class Parse:
    breaks: list[Break]
    """One for each word."""
    marked: str
    log_prob: float


@dataclass(frozen=True)
class NBest:
    model: str
    words: list[str]
    parses: list[Parse]
    """Best first. Fewer than asked for if the model allows no more."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "words": self.words,
            "parses": [dict(vars(parse)) for parse in self.parses],
        }


@dataclass(frozen=True)
class Score:
    model: str
    log_prob: float | None
    """`None` if the model rules the parse out."""
    perplexity: float | None
    """For each juncture inside a sentence: 1 is certainty, and 3 is a blind guess."""
    reason: str | None = None
    """Why the parse is ruled out."""

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "reason" or value}


@dataclass(frozen=True)
class Rescored:
    index: int
    """The hypothesis's place in the request."""
    prosody_score: float
    """log p(pauses | words) - log p(pauses). Above 0, the words explain the pauses."""
    total: float
    """`score + weight * prosody_score`."""
    marked: str
    """The best parse, given the pauses."""

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))
