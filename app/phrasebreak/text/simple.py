"""Read the commonest input directly: one sentence with no punctuation inside it but commas.

The full reader finds nothing to decide at its junctures, and takes three times as long.
"""

import re
from itertools import accumulate, count
from operator import add

from phrasebreak.text import cues
from phrasebreak.text.document import Document, Sentence

_PART = "[A-Za-z0-9]++"
_JOINT = "['’-]|(?<=[0-9])[.,](?=[0-9])"
_SIMPLE = re.compile(f"{_PART}(?:(?: |, |{_JOINT}){_PART})*+([.?!]?)")
_LONGEST = 1000
"""In characters. The full reader gives way to other work during a longer text."""


def read_simple(text: str) -> Document | None:
    """What the full reader would return, or `None` if the text needs it."""
    found = _SIMPLE.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        return None
    words = text.split(" ")
    cores, marks = words.copy(), [""] * len(words)
    marks[-1] = found[1]
    cores[-1] = words[-1].removesuffix(found[1])
    word = -1
    for stretch in text.split(", ")[:-1]:
        word += stretch.count(" ") + 1
        marks[word] = ","
        cores[word] = words[word][:-1]
    letters_before = list(accumulate(map(len, words), initial=0))
    # Each earlier word also adds one space.
    starts = list(map(add, letters_before[:-1], count()))
    ends = list(map(add, letters_before[1:], count()))
    sentence = Sentence(words, cores, marks, words.copy(), starts, ends)
    cues.defer_to_punctuation(sentence)
    return Document(text, text, [sentence], settled_junctures=len(words) - 1)
