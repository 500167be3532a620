"""What the characters between two words say: whose they are, and what kind of juncture."""

import re
from functools import lru_cache
from typing import NamedTuple

MARKS = ("", ",", ".", "?", "!", ";", ":", "—", "…", "(", ")", '"')
"""Every juncture's punctuation is reduced to one of these."""
PAUSING_MARKS = frozenset(MARKS) - {"", '"'}

EMOJI = (
    "\u2600-\u27bf\u231a-\u23ff\u2b00-\u2bff\U0001f000-\U0001faff\U000e0020-\U000e007f\ufe0f\u20e3"
)
BLANK = r"\s\x00-\x1f\x7f\u200b\ufeff"
LINE_END = re.compile(r"\r\n|[\n\r\x0b\x0c\x85\u2028\u2029]")

BULLETS = "•◦▪‣⁃●"
BOX_DASHES = "─━═╌┄┈⸺⸻"
ARROWS = "→⇒⟶⇨↦"
CURRENCIES = "$€£¥¢₹₽₩₪₺₫₱₦₴฿₿"
MASKED, JOINED = "\ufdd0", "\ufdd1"
"""Noncharacters that stand for what `masking` hid: after a word, and inside one."""

_OPENERS = "([{“‘«„¿¡（「『"
_CONNECTIVES = "&+=$€£#@§×<>" + BULLETS
_DETACHING = re.compile(f"[{BLANK}{EMOJI}\u200d]")
_ITEM = re.compile(f"[^{BLANK}]+")
_OPENER = re.compile(f"[{re.escape(_OPENERS)}$€£]")
_OPENING_QUOTE = re.compile(f"[-—–―:{BOX_DASHES}][\"']$")
_CLOSER = re.compile(r"""["'”’»)\]}」』）]""")
_BULLET = re.compile(r"[ \t]*(?:[-*+–—>]+\s|#+\s|[•◦▪‣⁃·●])")
_INLINE_BULLET = re.compile(rf"\s[{BULLETS}]")
ANY_EMOJI = re.compile(f"[{EMOJI}]")
_SEPARATOR = re.compile(rf"\s(?:[|¦│/>›·]|\|\||//|>>|[-=]>)\s|[{ARROWS}]")
_CONTINUATION = re.compile(r"[,;:]\W{0,3}$")
_MARK_PATTERNS = tuple(
    (mark, re.compile(pattern))
    for mark, pattern in (
        ("?", "[?？؟‽]"),
        ("!", "[!！]"),
        ("…", r"…|\. ?\. ?\."),
        (".", "[.。．।॥۔։።]"),
        (";", "[;；؛]"),
        (":", "[:：]"),
        ("—", f"[—–―{BOX_DASHES}{EMOJI}]|--|\\s-\\s"),
        (")", r"[)\]}）]"),
        ("(", r"[(\[{（]"),
        (",", "[,，、،]"),
        ('"', '["“”«»„]'),
    )
)


class Gap(NamedTuple):
    text: str
    trail: int
    """How many of its characters belong to the word before."""
    lead: int
    """How many belong to the word after."""
    after: str
    """Stray material that is shown after the word before."""
    before: str
    """Stray material that is shown before the word after."""
    after_reach: int
    before_reach: int
    """How far each of the two reaches from its word, in the text as written."""
    mark: str
    undotted_mark: str
    """The mark if a leading full stop turns out to be an abbreviation's."""
    line_ends: int
    bullet: bool
    """A list item or a heading starts here."""
    closes: bool
    """A quotation or bracket closes here."""
    emoji: bool
    continues: bool
    """A comma, colon or semicolon has the last word, as in `etc.,` or `"Why?",`."""
    separates: bool = False
    """A bar, an arrow or a slash stands here."""


def analyse(text: str, *, first: bool = False, last: bool = False) -> Gap:
    """Read one gap. The `first` of a text has no word before it, and the `last` none after."""
    return (_remembered if len(text) <= 8 else _analyse)(text, first, last)


def _analyse(text: str, first: bool, last: bool) -> Gap:
    trail, lead = _attached(text, first, last)
    middle = text[trail : len(text) - lead]
    lines = LINE_END.split(middle)
    split = 0 if first else len(middle) if last else _stray_split(middle, lines)
    after, before = middle[:split], middle[split:]
    # Bullets and rules on other lines are layout, and a leading `.5` or `-3` is part of its number.
    opening = "".join(c for c in text[len(text) - lead :] if c in '([{“«"')
    own = text[:trail] + (lines[0] + " " if len(lines) > 1 else middle) + opening
    next_line = lines[-1] + text[len(text) - lead :]
    return Gap(
        text=text,
        trail=trail,
        lead=lead,
        after=_squeezed(after).rstrip(),
        before=_squeezed(before).lstrip(),
        after_reach=len(after.rstrip()),
        before_reach=len(before.lstrip()),
        mark=_mark(own),
        undotted_mark=_mark(own.removeprefix(".")),
        line_ends=len(lines) - 1,
        bullet=bool(_BULLET.match(next_line) if len(lines) > 1 else _INLINE_BULLET.search(text)),
        closes=bool(_CLOSER.search(text[:trail])),
        emoji=bool(ANY_EMOJI.search(lines[0])),
        continues=bool(_CONTINUATION.search(text[:trail].rstrip(MASKED))),
        separates=bool(_SEPARATOR.search(own)),
    )


_remembered = lru_cache(maxsize=1024)(_analyse)


def _attached(text: str, first: bool, last: bool) -> tuple[int, int]:
    pieces = _DETACHING.split(text)
    if first or last or len(pieces) > 1:
        return 0 if first else len(pieces[0]), 0 if last else len(pieces[-1])
    opener = _OPENER.search(text)
    trail = opener.start() if opener else len(text) - bool(_OPENING_QUOTE.search(text))
    return trail, len(text) - trail


def _stray_split(middle: str, lines: list[str]) -> int:
    """Strays stay with the word before, up to a line end or the first that points forward."""
    if len(lines) > 1:
        return len(lines[0])
    for item in _ITEM.finditer(middle):
        if item[0][0] in _OPENERS + _CONNECTIVES:
            return item.start()
    return len(middle)


def _squeezed(strays: str) -> str:
    return re.sub(f"[{BLANK}]+", " ", strays)


def _mark(text: str) -> str:
    return next((mark for mark, pattern in _MARK_PATTERNS if pattern.search(text)), "")
