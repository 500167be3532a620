"""Write marked text, which `text.marked` reads back as the same sentences and words."""

from collections.abc import Container, Sequence
from itertools import compress, pairwise
from typing import Self

from phrasebreak.text import Document, Sentence, read
from phrasebreak.text.extract import Ending
from phrasebreak.text.marked import NO_SPACE

_MARKS = ("", " |", " ||", " ||")
_FINAL_MARKS = (".", "?", "!")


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
        tidy = cls(document.sentences)
        if not document.rereadable or tidy._reads_as(document):
            return tidy
        spaced = cls(document.sentences, every_line=True)
        if spaced._reads_as(document):
            return spaced
        as_written = cls(document.sentences)
        as_written._keep_layout(document)
        # Markup can say what no plain text does, and then the tidier form serves better.
        return as_written if as_written._reads_as(document) else spaced

    def mark(self, levels: Sequence[int]) -> str:
        if 2 * len(levels) != len(self._parts):
            raise ValueError("A parse needs one level for each word.")
        parts = self._parts.copy()
        if "|" in self._text:
            parts = [part.replace("|", "\\|") for part in parts]
        for at in compress(range(len(levels)), levels):
            parts[2 * at] += _MARKS[levels[at]]
            if at in self._unspaced:
                parts[2 * at] += NO_SPACE
        return "".join(parts)

    def _reads_as(self, document: Document) -> bool:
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
