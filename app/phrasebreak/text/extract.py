"""The spoken text of a marked-up source, and what the markup says about it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, NamedTuple

from phrasebreak.levels import NONE
from phrasebreak.pacing import give_way

SkipKind = Literal["thinking", "code", "tables", "citations", "actions", "page-numbers"]


class Span(NamedTuple):
    start: int
    end: int


class Skipped(NamedTuple):
    """A stretch of the input that is not spoken."""

    kind: SkipKind
    start: int
    end: int


class Ending(IntEnum):
    """What shows that a sentence is over."""

    PUNCTUATION = 1
    LINE = 2
    PARAGRAPH = 3
    SECTION = 4
    """A heading or a scene break comes next."""


class Fixed(NamedTuple):
    """An author's decision about one juncture."""

    levels: tuple[int, ...]
    """The break levels still allowed."""
    pause_ms: int | None = None

    def plus(self, other: "Fixed | None") -> "Fixed":
        """Two breaks side by side: the stronger level, and both pauses."""
        if other is None:
            return self
        pauses = [each.pause_ms for each in (self, other) if each.pause_ms is not None]
        levels = max(self.levels, other.levels)
        if levels != (NONE,) and not any(pauses):
            return Fixed(levels)
        return Fixed(levels, sum(pauses) if pauses else None)


class Respelling(NamedTuple):
    """A stretch of the text, and what an engine should get in its place."""

    start: int
    end: int
    spoken: str


class Enclosure(NamedTuple):
    """An element or a block. A part that starts or ends inside it needs these around it."""

    start: int
    end: int
    """Positions after `start`, up to and with `end`, are inside."""
    opening: str
    closing: str = ""


class _Text:
    """A field that is kept as pieces, because appending to a string copies it."""

    def __get__(self, extract: "Extract | None", owner: object) -> str:
        if extract is None:
            return ""  # The field's default.
        extract._pieces = ["".join(extract._pieces)]
        return extract._pieces[0]

    def __set__(self, extract: "Extract", text: str) -> None:
        extract._pieces = [text]


@dataclass
class Extract:
    text: _Text = _Text()
    source_starts: list[int] = field(default_factory=list)
    source_ends: list[int] = field(default_factory=list)
    """Where each character of `text` lies in the source."""

    # Positions in `text`.
    endings: dict[int, Ending] = field(default_factory=dict)
    fixed: dict[int, Fixed] = field(default_factory=dict)
    unbroken: list[Span] = field(default_factory=list)
    """Stretches that hold no break."""
    whole_sentences: list[Span] = field(default_factory=list)
    """Stretches that hold no sentence end."""
    literal: list[Span] = field(default_factory=list, kw_only=True)
    """Code and formulas, whose punctuation says nothing about phrasing."""
    respellings: list[Respelling] = field(default_factory=list, kw_only=True)

    # Positions in the source.
    sealed: list[Span] = field(default_factory=list)
    """Links, code spans and elements that may hold neither a cut nor a `<break>`, in order."""
    cdata: list[Span] = field(default_factory=list)
    tags: list[Span] = field(default_factory=list)
    """The tags, comments and entities of SSML, in order."""
    is_ssml: bool = field(default=False, kw_only=True)
    root: Span | None = None
    """The content of `<speak>`, if the source has one."""
    enclosures: list[Enclosure] = field(default_factory=list)
    """Outer ones first."""
    skipped: list[Skipped] = field(default_factory=list)
    unsettled_from: int | None = None
    """Where markup starts that more text could still close, or give another meaning."""

    _pieces: list[str] = field(init=False, repr=False, compare=False)
    _muted: bytearray = field(default_factory=bytearray)

    @property
    def size(self) -> int:
        return len(self.source_starts)

    @property
    def last_character(self) -> str:
        return self._pieces[-1][-1:]

    def mute(self, start: int, end: int) -> None:
        """Leave this stretch of the source out of whatever is copied later."""
        self._muted.extend(bytes(max(end - len(self._muted), 0)))
        self._muted[start:end] = b"\1" * (end - start)

    def is_muted(self, at: int) -> bool:
        return at < len(self._muted) and bool(self._muted[at])

    def copy(self, piece: str, start: int) -> None:
        """Append text that stands letter for letter in the source."""
        give_way()
        places: Sequence[int] = range(start, start + len(piece))
        if self._muted.find(1, start, start + len(piece)) >= 0:
            places = [at for at in places if not self.is_muted(at)]
            piece = "".join(piece[at - start] for at in places)
        if piece:
            self._pieces.append(piece)
            self.source_starts += places
            self.source_ends += [at + 1 for at in places]

    def substitute(self, piece: str, start: int, end: int) -> None:
        """Append text that the source spells another way, such as an entity."""
        if piece and not (end > start and self.is_muted(start)):
            self._pieces.append(piece)
            self.source_starts += [start] * len(piece)
            self.source_ends += [end] * len(piece)

    def fix(self, choice: Fixed) -> None:
        """Decide the juncture after the text so far."""
        self.fixed[self.size] = choice.plus(self.fixed.get(self.size))

    def end_sentence(self, ending: Ending, at: int) -> None:
        give_way()
        self.endings[self.size] = max(ending, self.endings.get(self.size, ending))
        if self.last_character not in ("", "\n"):
            self.substitute("\n\n" if ending >= Ending.PARAGRAPH else "\n", at, at)

    def note_tag(self, tag: Span) -> None:
        give_way()
        self.tags.append(tag)

    def seal(self, start: int, end: int) -> None:
        """Inner stretches close first, and give way to the one around them."""
        while self.sealed and self.sealed[-1].start >= start:
            self.sealed.pop()
        self.sealed.append(Span(start, end))

    def unsettle(self, at: int) -> None:
        self.unsettled_from = at if self.unsettled_from is None else min(at, self.unsettled_from)

    def around(self, at: int) -> list[Enclosure]:
        return [each for each in self.enclosures if each.start < at <= each.end]


def span_around(spans: Sequence[Span], at: int) -> Span | None:
    """Of ordered spans that do not overlap, the one that `at` lies strictly inside."""
    index = bisect_right(spans, at - 1, key=lambda span: span.start) - 1
    return spans[index] if index >= 0 and at < spans[index].end else None
