"""Read marked text: `|` after a minor break, `||` after a major one, and `\\|` for a bar in the
text itself.
"""

import re
from bisect import bisect_left

from phrasebreak.errors import InputError
from phrasebreak.levels import MAJOR, NONE
from phrasebreak.text.document import Document
from phrasebreak.text.reader import read

_BARS = re.compile(r"\\\||\|+")


def read_marked(marked: str) -> tuple[Document, list[int]]:
    """Return the text without its marks, and each word's break. The final `||` may be left out."""
    pieces: list[str] = []
    marks: list[tuple[int, int]] = []
    cursor = length = 0
    for found in _BARS.finditer(marked):
        piece = marked[cursor : found.start()]
        cursor = found.end()
        if found[0] == "\\|":
            piece += "|"
        elif len(found[0]) > MAJOR:
            raise InputError(
                f"marked: {found[0][:8]} at character {found.start()} is no mark. Use |, || or \\|."
            )
        else:
            piece = piece.removesuffix(" ")
            marks.append((length + len(piece), len(found[0])))
            piece += "" if marked[cursor : cursor + 1].isspace() or cursor == len(marked) else " "
        pieces.append(piece)
        length += len(piece)
    document = read("".join(pieces) + marked[cursor:])
    starts = [start for sentence in document.sentences for start in sentence.starts]
    breaks = [NONE] * (len(starts) - 1) + [MAJOR] * bool(starts)
    for position, level in marks:
        word = bisect_left(starts, position) - 1
        if word < 0:
            raise InputError(
                "marked: a mark stands before the first word. Marks follow their words."
            )
        breaks[word] = level
    return document, breaks
