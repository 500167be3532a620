"""Put a parse's pauses into the text, in the forms that speech engines read."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from phrasebreak.errors import InputError
from phrasebreak.levels import Ints
from phrasebreak.text import Document
from phrasebreak.text.extract import Enclosure, Extract, span_around
from phrasebreak.text.gaps import ANY_EMOJI, PAUSING_MARKS

Rendering = Literal["ssml", "ssml-fragment", "punctuation", "pause-tags", "text"]

SURE_ENOUGH_FOR_A_COMMA = 0.9
"""The least probability of a break. A comma changes an engine's tune, where a silence does not."""

_SPEAK = '<speak version="1.1" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en">'
_XML_SPECIAL = re.compile("[&<>\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_DECLARED_ENCODING = re.compile(
    r"""(\A<\?xml[^>]*?)\s+encoding\s*=\s*(["'])(?!(?i:utf-8))[^"']*\2"""
)
_PAUSE_TAG = re.compile(r"(?i)(?<=\[pause):")


class _Pause(NamedTuple):
    at: int
    """Where its word ends in the spoken text."""
    length_ms: int
    by_author: bool
    needed: bool
    """An engine would not make it by itself."""


def render(
    document: Document, pauses_ms: Sequence[int], rendering: Rendering, *, at_punctuation: bool
) -> str:
    """Write the pauses that an engine would not make, and those `at_punctuation` too if asked."""
    return Script(document, pauses_ms, rendering, at_punctuation=at_punctuation).whole()


def check_rendering(rendering: str | None) -> None:
    if rendering is not None and rendering not in get_args(Rendering):
        known = ", ".join(get_args(Rendering))
        raise InputError(f"render: {rendering!r} is unknown. Use one of {known}.")


class Script:
    """What an engine should get for each character, so that any stretch can be written alone."""

    def __init__(
        self,
        document: Document,
        pauses_ms: Sequence[int],
        rendering: Rendering,
        *,
        at_punctuation: bool,
        break_probs: Sequence[float] | None = None,
    ) -> None:
        check_rendering(rendering)
        if rendering == "punctuation" and break_probs is not None:
            sure = (probability >= SURE_ENOUGH_FOR_A_COMMA for probability in break_probs)
            pauses_ms = [pause * is_sure for pause, is_sure in zip(pauses_ms, sure, strict=True)]
        self._size = len(document.source)
        self._head, self._tail = (_SPEAK, "</speak>") if rendering == "ssml" else ("", "")
        self._enclosures: list[Enclosure] = []
        self._source_starts: list[int] | None = None
        pauses = _pauses(document, pauses_ms, at_punctuation and rendering != "punctuation")
        if rendering.startswith("ssml") and document.input_format == "ssml" and document.extract:
            self._pieces = self._from_ssml(document.source, document.extract, pauses)
        else:
            self._source_starts = document.extract.source_starts if document.extract else None
            self._pieces = _from_text(document, pauses, rendering)

    def whole(self) -> str:
        return self._head + "".join(self._pieces) + self._tail

    def part(self, start: int, end: int) -> str:
        """A stretch of the source, with the elements that are open there reopened and closed."""
        opening = [each.opening for each in self._enclosures if each.start < start <= each.end]
        closing = [each.closing for each in self._enclosures if each.start < end <= each.end]
        body = self._pieces[self._piece_at(start) : self._piece_at(end)]
        return "".join([self._head, *opening, *body, *reversed(closing), self._tail])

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
                at, tag = extract.source_ends[pause.at - 1], _break(pause.length_ms)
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


def _from_text(document: Document, pauses: Iterator[_Pause], rendering: Rendering) -> list[str]:
    pieces = list(document.text)
    for special in _special_characters(rendering).finditer(document.text):
        pieces[special.start()] = _quoted(special[0], rendering)
    for start, end, spoken in document.respellings:
        quoted = _special_characters(rendering).sub(lambda at: _quoted(at[0], rendering), spoken)
        _replace(pieces, start, end, quoted)
    if rendering == "text":
        return pieces
    for pause in pauses:
        if rendering == "punctuation":
            pieces[pause.at - 1] += "," * pause.needed
        elif pause.needed or pause.by_author:
            pieces[pause.at - 1] += _tag(pause.length_ms, rendering)
    if document.leading_pause_ms and rendering != "punctuation":
        tag = _tag(document.leading_pause_ms, rendering)
        first = document.sentences[0].starts[0]
        pieces[first] = tag.lstrip() + " " * (rendering == "pause-tags") + pieces[first]
    return pieces


def _pauses(document: Document, pauses_ms: Sequence[int], everywhere: bool) -> Iterator[_Pause]:
    last = document.sentences[-1].ends[-1] if document.sentences else 0
    first = 0
    for sentence in document.sentences:
        for word, pause_ms in enumerate(pauses_ms[first : first + len(sentence)]):
            if pause_ms:
                mark, end = sentence.marks[word], sentence.ends[word]
                only_emoji = mark == "—" and ANY_EMOJI.search(sentence.shown[word])
                punctuated = mark in PAUSING_MARKS and not only_emoji
                needed = end != last and (everywhere or not punctuated)
                yield _Pause(end, pause_ms, word in sentence.fixed, needed)
        first += len(sentence)


def _replace(pieces: list[str], start: int, end: int, text: str) -> None:
    if end > start:
        pieces[start:end] = [text] + [""] * (end - start - 1)


def _special_characters(rendering: Rendering) -> re.Pattern[str]:
    return _XML_SPECIAL if rendering.startswith("ssml") else _PAUSE_TAG


def _quoted(character: str, rendering: Rendering) -> str:
    """Keep a user's text as text. That includes their own `[pause:9s]`, which gets a space."""
    if rendering.startswith("ssml"):
        return _ENTITIES.get(character, " ")
    return " " * (rendering == "pause-tags") + character


def _tag(pause_ms: int, rendering: Rendering) -> str:
    return f" [pause:{pause_ms / 1000:g}s]" if rendering == "pause-tags" else _break(pause_ms)


def _break(pause_ms: int) -> str:
    return f'<break time="{pause_ms}ms"/>'
