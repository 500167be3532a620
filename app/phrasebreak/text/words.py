"""Cut a text into the cores of its words and the gaps between them."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from phrasebreak.text import nlp
from phrasebreak.text.gaps import BLANK, EMOJI, MASKED

_PARTING = f"{BLANK}{EMOJI}{MASKED}—―…。！？，、；：（）「」『』"
_LETTER = rf"[^\W_{EMOJI}]"
_PLAIN_REST = "[a-z]*+(?= )"
"""The commonest case of the next pattern, which is found without backtracking."""
_ANY_REST = rf"[^{_PARTING}]*(?:{_LETTER}|[\u0300-\u036f])"
# A search for anything but a space is faster than one for a letter.
_CORE = re.compile(f"([^ ](?<={_LETTER})(?:{_PLAIN_REST}|{_ANY_REST}|))")
_MAY_PART = re.compile(r"""--|–|\(|[.!?,;:)]["'”’)]*[^\d]""")
_UNSPACED = re.compile(r"[-–(.!?,;:)][^ ]")
"""One search for this spares most sentences a look at each of their words."""
# spaCy's address pattern backtracks, and no run this long is two words that lack a space.
_LONGEST_TOKENISED = 256


def has_word(text: str) -> bool:
    return _CORE.search(text) is not None


def split(text: str) -> list[str]:
    """Return gap, core, gap, ..., core, gap. The pieces join back into `text`.

    White space settles most words at C speed. Only a run with punctuation inside it needs spaCy's
    tokeniser, which tells a missing space (`it.Your`) from an address or a number.
    """
    pieces = _CORE.split(text)
    if not _UNSPACED.search(text):
        return pieces
    if not any(map(_MAY_PART.search, filterfalse(str.isalnum, pieces[1::2]))):
        return pieces
    doubtful = [at for at in range(1, len(pieces), 2) if _MAY_PART.search(pieces[at])]
    refined: list[str] = []
    cursor = 0
    for at in doubtful:
        refined += pieces[cursor:at]
        refined += _parted(pieces[at])
        # The bracket of `401(k)` or `friend(s)` closes inside the word.
        if refined[-1].count("(") > refined[-1].count(")") and pieces[at + 1].startswith(")"):
            refined[-1] += ")"
            pieces[at + 1] = pieces[at + 1][1:]
        cursor = at + 1
    return refined + pieces[cursor:]


def _parted(run: str) -> list[str]:
    return [run] if len(run) > _LONGEST_TOKENISED else _alternating(nlp.tokenise([run])[0])


def split_items(items: Sequence[str]) -> list[str]:
    """As `split`, for words that the caller has parted: an item with a letter or digit is one."""
    pieces = [""]
    for item in items:
        lead, *rest = ("", item, "") if item.isalnum() and item.isascii() else _CORE.split(item)
        pieces[-1] += lead
        if rest:
            pieces += ["".join(rest[:-1]), rest[-1]]
        pieces[-1] += " "
    pieces[-1] = pieces[-1][:-1]
    return pieces


def _alternating(tokens: list[str]) -> list[str]:
    """Regroup the tokens of a run, which starts and ends with a letter, as core, gap, ..., core."""
    pieces = [""]
    for token in tokens:
        lead, *rest = _CORE.split(token)
        pieces[-1] += lead
        pieces.extend(rest)
    return [*pieces[1:-2], pieces[-2] + pieces[-1]]
