"""Write marked text, which `text.marked` reads back as the same sentences and words."""

from collections.abc import Sequence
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
        self._words: list[str] = []
        self._gaps: list[str] = []
        self._unspaced: list[int] = []
        """The words that no white space follows, where the text keeps its layout."""
        for sentence in sentences:
            unpunctuated = every_line or sentence.marks[-1] not in _FINAL_MARKS
            blank_line = sentence.ending is not Ending.PUNCTUATION and unpunctuated
            self._words += sentence.shown
            self._gaps += [" "] * (len(sentence) - 1) + ["\n\n" if blank_line else " "]
        self._gaps[-1:] = [""] * bool(self._gaps)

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
        words, gaps = self._words, self._gaps
        if "|" in "".join(words) or "|" in "".join(gaps):
            words, gaps = ([part.replace("|", "\\|") for part in own] for own in (words, gaps))
        marks = [_MARKS[level] for level in levels]
        parts = [""] * (3 * len(words))
        parts[0::3], parts[1::3], parts[2::3] = words, marks, gaps
        for at in self._unspaced:
            parts[3 * at + 1] += NO_SPACE * bool(marks[at])
        return "".join(parts)

    def _reads_as(self, document: Document) -> bool:
        parts = [""] * (2 * len(self._words))
        parts[0::2], parts[1::2] = self._words, self._gaps
        text = "".join(parts)
        if text == document.source and document.extract is None:
            return True
        return _as_heard(read(text)) == _as_heard(document)

    def _keep_layout(self, document: Document) -> None:
        text = document.text
        ends = [end for sentence in document.sentences for end in sentence.ends]
        self._words = [text[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        self._gaps = [""] * (len(ends) - 1) + [text[ends[-1] :]]
        self._unspaced = [at for at, end in enumerate(ends) if text[end : end + 1].strip()]


def _as_heard(document: Document) -> list[object]:
    """All that a model sees."""
    return [(each.cores, each.marks, each.shown, each.cues) for each in document.sentences]
