"""Words to rows of the network's embedding table."""

import unicodedata
from collections.abc import Sequence

import numpy as np

from phrasebreak.levels import Ints
from phrasebreak.predictors.neural.shapes import shapes
from phrasebreak.text import Sentence
from phrasebreak.text.gaps import MARKS

FIRST, LAST, MARK, SHAPE = range(4)
"""The columns that describe a word. Networks of format 1 take the first three."""

_MARK_IDS = {mark: index for index, mark in enumerate(MARKS)}
_LONGEST_PIECE = 18
_DIGITS_TO_FIVES = str.maketrans("0123456789", "5555555555")


class Vocabulary:
    """Describes a word by its first and last word pieces, so that the network takes one step for
    each word.

    Pieces are spelled as in BERT, where `##` starts one that continues a word. Row 0 stands for no
    piece.
    """

    def __init__(self, pieces: Sequence[str]) -> None:
        self.pieces = list(pieces)
        self._rows = {piece: row for row, piece in enumerate(pieces) if row}

    def encode_sentences(self, sentences: Sequence[Sentence]) -> Ints:
        """Return `[word, (FIRST, LAST, MARK, SHAPE)]`."""
        forms = [form for sentence in sentences for form in sentence.forms]
        marks = [mark for sentence in sentences for mark in sentence.marks]
        return np.column_stack([self.encode(forms, marks), shapes(sentences)])

    def encode(self, forms: Sequence[str], marks: Sequence[str]) -> Ints:
        """Return `[word, (first piece, last piece, mark)]`."""
        whole = self._rows.get
        firsts, lasts = [whole(form, 0) for form in forms], [0] * len(forms)
        for at in [at for at, row in enumerate(firsts) if not row]:
            firsts[at], lasts[at] = self._outer_pieces(forms[at])
        return np.array([firsts, lasts, [_MARK_IDS[mark] for mark in marks]], dtype=np.int64).T

    def _outer_pieces(self, form: str) -> tuple[int, int]:
        if not form.isascii():
            form = "".join(
                c for c in unicodedata.normalize("NFD", form) if not unicodedata.combining(c)
            )
        if not form.isalpha():
            form = form.translate(_DIGITS_TO_FIVES)
        rows = self._rows
        size = min(len(form), _LONGEST_PIECE)
        while size and form[:size] not in rows:
            size -= 1
        first = rows.get(form[:size], 0)
        for start in range(max(size, len(form) - _LONGEST_PIECE, 1), len(form)):
            # After a hyphen or an apostrophe, a whole word starts anew.
            if last := rows.get("##" + form[start:] if form[start - 1].isalnum() else form[start:]):
                return first, last
        return first, 0
