"""Write marked text, which `text.marked` reads back as the same sentences and words."""

from collections.abc import Container, Sequence
from enum import IntEnum
from itertools import compress, pairwise
from typing import Self

from phrasebreak.text import Document, Sentence, read
from phrasebreak.text.extract import Ending
from phrasebreak.text.marked import NO_SPACE

MARKS = ("|", "||")
"""After a minor break, and after a major one or a sentence."""
_FINAL_MARKS = (".", "?", "!")


class Style(IntEnum):
    """How words are laid out, tidiest first."""

    TIDY = 0
    EVERY_LINE = 1
    AS_WRITTEN = 2


_STYLES = tuple(Style)


class Marker:
    """Marks any number of parses of the same sentences."""

    def __init__(self, sentences: Sequence[Sentence], *, every_line: bool = False) -> None:
        """Words are joined by single spaces.

        A heading or list item has no full stop, so only a blank line keeps it a sentence. With
        `every_line`, one follows each sentence that ends a line.
        """
        self._parts: list[str] = []
        """Each word, and then the gap after it."""
        self._unspaced: Container[int] = ()
        """The words that no white space follows, where the text keeps its layout."""
        for sentence in sentences:
            parts = [" "] * (2 * len(sentence.shown))
            parts[0::2] = sentence.shown
            unpunctuated = every_line or sentence.marks[-1] not in _FINAL_MARKS
            if unpunctuated and sentence.ending is not Ending.PUNCTUATION:
                parts[-1] = "\n\n"
            self._parts += parts
        if self._parts:
            self._parts[-1] = ""
        self._text = "".join(self._parts)

    @classmethod
    def of(cls, document: Document) -> Self:
        """The tidiest marker whose text reads back alike. At worst that is the text as written."""
        for style in _STYLES if document.rereadable else ():
            if (marker := cls.styled(document, style)).reads_as(document):
                return marker
        # Markup can say what no plain text does, and then a tidier form serves better.
        return cls(document.sentences, every_line=document.rereadable)

    @classmethod
    def styled(cls, document: Document, style: Style) -> Self:
        marker = cls(document.sentences, every_line=style is Style.EVERY_LINE)
        if style is Style.AS_WRITTEN:
            marker._keep_layout(document)
        return marker

    def mark(
        self, levels: Sequence[int], marks: tuple[str, str] = MARKS, words: slice = slice(None)
    ) -> str:
        """The text with its `marks`, or only those `words` of it, each with what follows it."""
        if 2 * len(levels) != len(self._parts):
            raise ValueError("A parse needs one level for each word.")
        parts = self._parts.copy()
        after = ("", *(f" {mark}" for mark in (*marks, marks[1])))
        if "|" in self._text and "|" in "".join(marks):
            parts = [part.replace("|", "\\|") for part in parts]
        for at in compress(range(len(levels)), levels):
            parts[2 * at] += after[levels[at]]
            if at in self._unspaced:
                parts[2 * at] += NO_SPACE
        first, stop, _ = words.indices(len(levels))
        return "".join(parts[2 * first : 2 * stop])

    def reads_as(self, document: Document) -> bool:
        if self._text == document.source and document.extract is None:
            return True
        return _as_heard(read(self._text)) == _as_heard(document)

    def _keep_layout(self, document: Document) -> None:
        text = self._text = document.text
        ends = [end for sentence in document.sentences for end in sentence.ends]
        self._parts[0::2] = [text[start:end] for start, end in pairwise([0, *ends])]
        self._parts[1::2] = [""] * (len(ends) - 1) + [text[ends[-1] :]]
        self._unspaced = {at for at, end in enumerate(ends) if text[end : end + 1].strip()}


def _as_heard(document: Document) -> list[object]:
    """All that a model sees."""
    return [(each.cores, each.marks, each.shown, each.cues) for each in document.sentences]
