"""The numbers and letters of a list's items, at the starts of lines or inside one."""

import re
from enum import Enum, auto

from phrasebreak.text import lexicon
from phrasebreak.text.extract import Span
from phrasebreak.text.gaps import BULLETS, LINE_END
from phrasebreak.text.layout import Layout

_LABEL = re.compile(r"\d{1,3}|[a-zA-Z]|[ivx]{2,4}")
_CLOSING = re.compile(r"(\.\)|[.)])[ \t]")
_BULLET = re.compile(f"[{BULLETS}]")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_LONGEST_ITEM_WORDS = 60


class Item(Enum):
    OPENS_LINE = auto()
    APART = auto()
    """Inside a line, and a sentence of its own."""
    EMBEDDED = auto()
    """Inside a sentence, as in `both (a) this and (b) that`, or the first after a colon."""


class Lists:
    """Asked about words in their order, it remembers which label should come next."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._expected: set[tuple[str, str]] = set()
        self._latest = 0
        self._embedded = False
        self.inside: list[Span] = []
        """The stretches of text in which a label was expected."""

    def item_at(self, word: int, *, opens_sentence: bool) -> Item | None:
        """The kind of item that this word labels, if it labels one."""
        layout = self._layout
        label = layout.cores[word]
        closing = _CLOSING.match(layout.gap_after(word))
        if not (closing and _LABEL.fullmatch(label)):
            return None
        before = layout.gap_before(word)
        style = "(" * before.endswith("(") + closing[1]
        if style == "(." or (style == "." and label.isupper()):
            return None
        if self._is_a_digit_of_a_code(word):
            return None
        item = self._kind(word, label, style, opens_sentence)
        if item is None or not layout.has_word(word + 1):
            return None
        if LINE_END.search(layout.gap_after(word)) and item is not Item.OPENS_LINE:
            return None
        self._expected = {(successor, style) for successor in _successors(label)}
        self._latest = word
        last = min(word + _LONGEST_ITEM_WORDS, len(layout.cores) - 1)
        self.inside.append(Span(layout.ends[word], layout.ends[last]))
        return item

    def _is_a_digit_of_a_code(self, word: int) -> bool:
        """As in `4. 1. 7.`, where the stops slow an engine down."""
        layout = self._layout

        def is_digit(at: int) -> bool:
            is_there = at >= 0 and layout.has_word(at) and len(layout.cores[at]) == 1
            return is_there and layout.cores[at].isdigit() and layout.gap_after(at)[:1] == "."

        follows_two = is_digit(word - 1) and is_digit(word - 2) and layout.gap_before(word) == ". "
        return is_digit(word) and (follows_two or is_digit(word + 1))

    def _kind(self, word: int, label: str, style: str, opens_sentence: bool) -> Item | None:
        layout = self._layout
        before = layout.gap_before(word)
        previous = layout.cores[word - 1] if word else ""
        expected = (label, style) in self._expected and word - self._latest <= _LONGEST_ITEM_WORDS
        first = label in ("1", "a", "A", "i")
        if word == 0 or LINE_END.search(before):
            self._embedded = False
            return Item.OPENS_LINE
        if _BULLET.search(before):
            self._embedded = False
            return Item.APART
        if style == "." and before == " " and previous.lower() in lexicon.TAKES_A_NUMBER:
            return None
        if expected:
            linked = previous in lexicon.LIST_LINKS or before.strip(" (") in (",", ";")
            return Item.EMBEDDED if self._embedded or linked else Item.APART
        if first and (opens_sentence or ":" in before):
            self._embedded = False
            return Item.APART if opens_sentence else Item.EMBEDDED
        if first and before in (" ", " (") and self._is_plainly_a_label(word, style):
            self._embedded = True
            return Item.EMBEDDED
        return None

    def _is_plainly_a_label(self, word: int, style: str) -> bool:
        """In the middle of a sentence, `1.` may end it and `1)` may close a bracket."""
        layout = self._layout
        if style == ".":
            goes_on = layout.has_word(word + 1) and layout.cores[word + 1].islower()
            return layout.cores[word] == "1" and goes_on and layout.is_cased(word)
        behind = layout.text[max(layout.starts[word] - 200, 0) : layout.starts[word]]
        return style.startswith("(") or behind.rfind("(") <= behind.rfind(")")


def _successors(label: str) -> list[str]:
    if label.isdigit():
        return [str(int(label) + 1)]
    romans = [_ROMAN[_ROMAN.index(label) + 1]] if label in _ROMAN[:-1] else []
    return romans + ([chr(ord(label) + 1)] if len(label) == 1 else [])
