"""Cut a text into the cores of its words and the gaps between them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, filterfalse

from phrasebreak.text import joints, nlp, symbols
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
    """Return gap, core, gap, ..., core, gap. The pieces join back into `text`."""
    return symbols.as_words(text, joints.mended(text, split_lettered(text)))


def split_lettered(text: str) -> list[str]:
    """As `split`, by characters alone: each core has a letter or a digit.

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


def split_given(items: Sequence[str]) -> list[str]:
    """As `split`, for words that the caller has parted: no item holds more than one."""
    alone: set[int] = set()
    start = 0
    for item in items:
        if not has_word(item) and len(item.split()) == 1:
            alone.update(range(start, start + len(item)))
        start += len(item) + 1
    return symbols.as_words(" ".join(items), split_items(items), alone)


def worded_items(items: Sequence[str]) -> list[int]:
    """The indices of the items that `split_given` finds a word in."""
    item_starts = list(accumulate((len(item) + 1 for item in items), initial=0))
    core_starts = list(accumulate(map(len, split_given(items))))[0:-1:2]
    return [bisect_right(item_starts, start) - 1 for start in core_starts]


def split_items(items: Sequence[str]) -> list[str]:
    """As `split_lettered`, for words that the caller has parted."""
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
