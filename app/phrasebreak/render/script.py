"""Put a parse's pauses into the text, in the forms that speech engines read."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phrasebreak.levels import Ints
from phrasebreak.render.renderings import Dialect
from phrasebreak.render.table import WordTable
from phrasebreak.text import codes, sections
from phrasebreak.text.extract import Enclosure, Ending, Extract, span_around
from phrasebreak.text.gaps import PAUSING_MARKS

_DECLARED_ENCODING = re.compile(
    r"""(\A<\?xml[^>]*?)\s+encoding\s*=\s*(["'])(?!(?i:utf-8))[^"']*\2"""
)
_PAUSING = re.compile(r"""(?:[,;:?!]|(?<!\.)\.(?! ?\.))["'”’»)\]]*\s|[，。！？；：、]""")
_ELLIPSIS = re.compile(r"""(\.{2,}|…\.?)["'”’»)]*\Z""")
_LINE_END = re.compile(r"[\r\n\f\x0b\x85\u2028]\s*")
_PHONEMES = re.compile(r"(?<=\[)\[")
"""espeak-ng and Piper take what follows for phonemes."""
_ORNAMENT = re.compile(rf"(?<![^\r\n])[ \t]*+{sections.ORNAMENT}(?![^\r\n])")
"""Engines would name each of its signs."""


class _Pause(NamedTuple):
    at: int
    """Where its word ends in the spoken text."""
    length_ms: int
    by_author: bool
    needed: bool
    """An engine would not make it by itself."""
    ends_sentence: bool


class Script:
    """What an engine should get for each character, so that any stretch can be written alone."""

    def __init__(self, table: WordTable, dialect: Dialect, *, at_punctuation: bool) -> None:
        """Write the pauses that an engine would not make, and those `at_punctuation` if asked."""
        document, extract = table.document, table.document.extract
        self._dialect = dialect
        self._size = len(document.source)
        self._head, self._tail = dialect.head, dialect.tail
        self._enclosures: list[Enclosure] = []
        self._source_starts: list[int] | None = None
        pauses = _pauses(table, dialect, at_punctuation and dialect.has_lengths)
        if dialect.is_ssml and extract and extract.is_ssml:
            self._pieces = self._from_ssml(document.source, extract, pauses)
        else:
            self._source_starts = extract.source_starts if extract else None
            self._pieces = _from_text(table, pauses, dialect)

    def whole(self) -> str:
        return self._head + "".join(self._pieces) + self._tail

    def part(self, start: int, end: int) -> str:
        """A stretch of the source, with the elements that are open there reopened and closed."""
        opening = [each.opening for each in self._enclosures if each.start < start <= each.end]
        closing = [each.closing for each in self._enclosures if each.start < end <= each.end]
        body = self.body(start, end)
        return "".join([self._head, *opening, body, *reversed(closing), self._tail])

    def body(self, start: int, end: int) -> str:
        """A stretch of the source with nothing around it."""
        return "".join(self._pieces[self._piece_at(start) : self._piece_at(end)])

    def byte_marks(self) -> tuple[Ints, Ints]:
        """Two rising arrays: `part(start, end)` has `second[end] - first[start]` bytes."""
        sizes = np.array([0, *(len(piece.encode()) for piece in self._pieces)]).cumsum()
        written = sizes[[self._piece_at(at) for at in range(self._size + 1)]]
        opening, closing = np.zeros((2, self._size + 2), dtype=np.intp)
        for each in self._enclosures:
            for changes, tag in ((opening, each.opening), (closing, each.closing)):
                changes[each.start + 1] += len(tag.encode())
                changes[each.end + 1] -= len(tag.encode())
        around = len((self._head + self._tail).encode())
        return written - opening.cumsum()[:-1], written + closing.cumsum()[:-1] + around

    def _piece_at(self, at: int) -> int:
        if at >= self._size:
            return len(self._pieces)
        return at if self._source_starts is None else bisect_left(self._source_starts, at)

    def _from_ssml(self, source: str, extract: Extract, pauses: Iterator[_Pause]) -> list[str]:
        """The author's markup stays, and each tag is one piece, which no cut can split."""
        pieces = list(source)
        for start, end in extract.tags:
            _replace(pieces, start, end, source[start:end])
        for _, start, end in extract.skipped:
            _replace(pieces, start, end, "")
        for pause in pauses:
            if pause.needed and not pause.by_author:
                at, tag = extract.source_ends[pause.at - 1], self._dialect.pause(pause.length_ms)
                if element := span_around(extract.sealed, at):
                    at = element.end
                elif span_around(extract.cdata, at):
                    tag = f"]]>{tag}<![CDATA["
                pieces[at - 1] += tag
        if root := extract.root:
            if self._head:
                head = source[: root.start].lstrip("\ufeff \t\r\n")
                self._head, self._tail = _DECLARED_ENCODING.sub(r"\1", head), source[root.end :]
            _replace(pieces, 0, root.start, "")
            _replace(pieces, root.end, len(source), "")
        elif source.lstrip("\ufeff \t\r\n").startswith("<?xml"):
            _replace(pieces, 0, source.index("?>") + 2, "")
        self._enclosures = extract.enclosures
        return pieces


def _from_text(table: WordTable, pauses: Iterator[_Pause], dialect: Dialect) -> list[str]:
    document = table.document
    pieces = list(document.text)
    for special in dialect.special.finditer(document.text) if dialect.special else ():
        pieces[special.start()] = dialect.quote(special[0])
    for found in _PHONEMES.finditer(document.text):
        pieces[found.start()] = " ["
    for found in _ORNAMENT.finditer(document.text):
        _replace(pieces, *found.span(), "")
    _unwrap(pieces, table)
    for start, end, spoken in document.respellings:
        _replace(pieces, start, end, dialect.quoted(spoken))
    for pause in pauses:
        if pause.needed or (pause.by_author and dialect.has_lengths):
            written = dialect.pause(pause.length_ms)
            if written == ",":
                written = _heard_comma(pieces, document.text, pause)
            is_unspaced = document.text[pause.at : pause.at + 1].strip() and not dialect.is_ssml
            pieces[pause.at - 1] += written + " " * bool(written and is_unspaced)
    if document.leading_pause_ms and dialect.has_lengths:
        tag = dialect.pause(document.leading_pause_ms)
        # Any space that parts a tag from the word before it here parts it from the next.
        opening = tag.lstrip() + " " * tag.startswith(" ")
        pieces[table.spoken_starts[0]] = opening + pieces[table.spoken_starts[0]]
    return pieces


def _heard_comma(pieces: list[str], text: str, pause: _Pause) -> str:
    """Engines pass over a comma that touches a stop. An ellipsis even hides it, so that goes."""
    if ellipsis := _ELLIPSIS.search(text, max(pause.at - 12, 0), pause.at):
        _replace(pieces, *ellipsis.span(1), "")
        return "." if pause.ends_sentence else ","
    return " ," if text[pause.at - 1] == "." else ","


def _pauses(table: WordTable, dialect: Dialect, everywhere: bool) -> Iterator[_Pause]:
    endings = _endings(table)
    for word, pause_ms in enumerate(table.pauses_ms):
        fixed = table.fixed.get(word)
        # A silence of 0 at the end of a sentence, or from the author, was asked for.
        is_asked = (everywhere and word in endings) or (fixed and fixed.pause_ms == 0)
        if not (pause_ms or is_asked) or not _is_sure(table, word, dialect):
            continue
        # No engine knows a section from a paragraph.
        is_timed = everywhere or (dialect.has_lengths and endings.get(word) is Ending.SECTION)
        needed = word < len(table) - 1 and (is_timed or not _makes_engines_pause(table, word))
        yield _Pause(table.spoken_ends[word], pause_ms, fixed is not None, needed, word in endings)


def _endings(table: WordTable) -> dict[int, Ending]:
    sentences = table.document.sentences
    return {word: each.ending for word, each in zip(table.last_words, sentences, strict=True)}


def _is_sure(table: WordTable, word: int, dialect: Dialect) -> bool:
    """A code has many good groupings, so none is likely, and any is better than none."""
    if table.break_probs[word] >= dialect.least_probability:
        return True
    return word < len(table) - 1 and codes.is_inside(*table.cores[word : word + 2])


def _makes_engines_pause(table: WordTable, word: int) -> bool:
    """Brackets, dashes and ellipses do not, nor a stop with no space or no capital after it."""
    text, following = table.document.text, table.spoken_starts[word + 1]
    gap = text[table.spoken_starts[word] : following].rpartition(table.cores[word][-1])[2]
    if table.marks[word] not in PAUSING_MARKS or not (found := _PAUSING.search(gap)):
        return False
    return found[0][0] != "." or not table.cores[word + 1][0].islower()


def _unwrap(pieces: list[str], table: WordTable) -> None:
    """Engines pause, or start a new clip, at a line end. Only the layout's own ones stay."""
    text, endings = table.document.text, _endings(table)
    for found in _LINE_END.finditer(text):
        word = bisect_right(table.spoken_ends, found.start()) - 1
        if not 0 <= word < len(table) - 1 or endings.get(word, 0) > Ending.PUNCTUATION:
            continue
        opens_an_item = word in endings and found.end() < table.spoken_starts[word + 1]
        if not opens_an_item:
            _replace(pieces, *found.span(), " ")


def _replace(pieces: list[str], start: int, end: int, text: str) -> None:
    if end > start:
        pieces[start:end] = [text] + [""] * (end - start - 1)
