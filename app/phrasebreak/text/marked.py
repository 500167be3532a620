"""Read marked text: `|` after a minor break, `||` after a major one, `\\|` for a real bar."""

import re
from bisect import bisect_left

from phrasebreak.errors import MarkupError
from phrasebreak.levels import MAJOR, MINOR, NONE, OPTIONAL
from phrasebreak.text.document import Document
from phrasebreak.text.reader import read, refuse_surrogates

NO_SPACE = "\u2060"
"""After a mark, it says that the text has no space there."""

_BARS = re.compile(r"\\\||\|+")
_BARS_AND_TILDES = re.compile(r"\\[|~]|\|+|(?<!\S)~(?!\S)")
_LEVELS = {"|": MINOR, "||": MAJOR, "~": OPTIONAL}


def read_marked(marked: str, *, optional: bool = False) -> tuple[Document, list[int]]:
    """Return the text without its marks, and each word's break. The final `||` may be left out.

    In a corpus, where breaks may be `optional`, a `~` that stands alone is a mark too.
    """
    refuse_surrogates(marked)
    pieces: list[str] = []
    marks: list[tuple[int, int]] = []
    cursor = length = 0
    for found in (_BARS_AND_TILDES if optional else _BARS).finditer(marked):
        piece = marked[cursor : found.start()]
        cursor = found.end()
        following = marked[cursor : cursor + 1]
        if found[0].startswith("\\"):
            piece += found[0][1]
        elif found[0] not in _LEVELS:
            raise MarkupError(
                f"marked: {found[0][:8]} at character {found.start()} is no mark. Use |, || or \\|."
            )
        else:
            piece = piece.removesuffix(" ")
            marks.append((length + len(piece), _LEVELS[found[0]]))
            if following == NO_SPACE:
                cursor += 1
            elif following.strip():
                piece += " "
        pieces.append(piece)
        length += len(piece)
    document = read("".join(pieces) + marked[cursor:])
    return document, _breaks(document, marks)


def _breaks(document: Document, marks: list[tuple[int, int]]) -> list[int]:
    starts = [start for sentence in document.sentences for start in sentence.starts]
    breaks = [NONE] * (len(starts) - 1) + [MAJOR] * bool(starts)
    for position, level in marks:
        word = bisect_left(starts, position) - 1
        if word < 0:
            raise MarkupError("marked: a mark stands before the first word. Marks follow words.")
        breaks[word] = level
    return breaks
