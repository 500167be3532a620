"""Words to rows of the network's embedding table."""

import unicodedata
from collections.abc import Sequence
from itertools import repeat

import numpy as np

from phrasebreak.levels import Ints
from phrasebreak.predictors.neural.groups import groups
from phrasebreak.predictors.neural.shapes import shapes
from phrasebreak.text import Sentence
from phrasebreak.text.document import form_of
from phrasebreak.text.gaps import CURRENCIES, MARKS

FIRST, LAST, MARK, SHAPE, GROUP = range(5)
"""The columns that describe a word. Networks of format 1 take three, and of format 2 four."""

MARK_IDS = {mark: index for index, mark in enumerate(MARKS)}
_LONGEST_PIECE = 18
_LOOK_ALIKES = dict.fromkeys(CURRENCIES, "$") | dict.fromkeys("×÷±−", "+")
_LOOK_ALIKES |= dict.fromkeys("≈≠≤≥", "=") | dict.fromkeys("‰°", "%") | {"§": "#"}
"""Spoken symbols that have no piece, and one with a piece that is phrased alike."""
_DIGITS_TO_FIVES = str.maketrans("0123456789", "5555555555")


class Vocabulary:
    """Describes a word by its first and last word pieces, so the network takes one step a word.

    Pieces are spelled as in BERT, where `##` starts one that continues a word. Row 0 stands for no
    piece.
    """

    def __init__(self, pieces: Sequence[str]) -> None:
        self.pieces = list(pieces)
        self._rows = {piece: row for row, piece in enumerate(pieces) if row and _is_form(piece)}

    def encode_sentences(self, sentences: Sequence[Sentence]) -> Ints:
        """Return `[word, (FIRST, LAST, MARK, SHAPE, GROUP)]`."""
        cores: list[str] = []
        marks: list[str] = []
        for sentence in sentences:
            cores += sentence.cores
            marks += sentence.marks
        ids = np.empty((len(cores), GROUP + 1), dtype=np.int64)
        ids[:, :SHAPE] = self.encode(cores, marks)
        ids[:, SHAPE] = np.fromiter(shapes(sentences), np.int64, len(cores))
        ids[:, GROUP] = np.fromiter(groups(cores), np.int64, len(cores))
        return ids

    def encode(self, forms: Sequence[str], marks: Sequence[str]) -> Ints:
        """Return `[word, (FIRST, LAST, MARK)]`. Neither case nor an apostrophe's shape matters."""
        ids = np.zeros((len(forms), SHAPE), dtype=np.int64)
        ids[:, MARK] = np.fromiter(map(MARK_IDS.__getitem__, marks), np.int64, len(marks))
        # Most words are a piece just as they are written.
        ids[:, FIRST] = np.fromiter(map(self._rows.get, forms, repeat(0)), np.int64, len(forms))
        others = np.flatnonzero(ids[:, FIRST] == 0)
        pieces: list[int] = []
        for at in others.tolist():
            pieces += self._outer_pieces(form_of(forms[at]))
        ids[others, FIRST], ids[others, LAST] = pieces[0::2], pieces[1::2]
        return ids

    def _outer_pieces(self, form: str) -> tuple[int, int]:
        rows = self._rows
        if whole := rows.get(form):
            return whole, 0
        if not form.isascii():
            form = _LOOK_ALIKES.get(form, form)
            parts = unicodedata.normalize("NFD", form)
            form = "".join(part for part in parts if not unicodedata.combining(part))
        if not form.isalpha():
            form = form.translate(_DIGITS_TO_FIVES)
        size = min(len(form), _LONGEST_PIECE)
        while size and form[:size] not in rows:
            size -= 1
        first = rows.get(form[:size], 0)
        for start in range(max(size, len(form) - _LONGEST_PIECE, 1), len(form)):
            # After a hyphen or an apostrophe, a whole word starts anew.
            if last := rows.get("##" + form[start:] if form[start - 1].isalnum() else form[start:]):
                return first, last
        return first, 0


def _is_form(piece: str) -> bool:
    return piece == form_of(piece)
