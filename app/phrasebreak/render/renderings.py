"""The forms in which speech engines take text and pauses. A new one is a row here."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

Rendering = Literal["ssml", "ssml-fragment", "punctuation", "pause-tags", "text"]

SURE_ENOUGH_FOR_A_COMMA = 0.9
"""The least probability of a break. A comma changes an engine's tune, where a silence does not."""

_SPEAK = '<speak version="1.1" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en">'
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


@dataclass(frozen=True)
class Dialect:
    label: str
    pause: Callable[[int], str] = lambda _: ""
    """What to write after a word for a pause of so many milliseconds."""
    has_lengths: bool = False
    """It can say how long a pause is, and so add to one that punctuation makes."""
    least_probability: float = 0.0
    """Of a break whose pause is written."""
    special: re.Pattern[str] | None = None
    quote: Callable[[str], str] = str
    """The characters that an engine would take for markup, and how to keep one as text."""
    is_ssml: bool = False
    head: str = ""
    tail: str = ""

    def quoted(self, text: str) -> str:
        return self.special.sub(lambda found: self.quote(found[0]), text) if self.special else text


_FRAGMENT = Dialect(
    "SSML fragment",
    lambda pause_ms: f'<break time="{pause_ms}ms"/>',
    has_lengths=True,
    special=re.compile("[&<>\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"),
    quote=lambda character: _ENTITIES.get(character, " "),
    is_ssml=True,
)
RENDERINGS: dict[Rendering, Dialect] = {
    "ssml": replace(_FRAGMENT, label="SSML", head=_SPEAK, tail="</speak>"),
    "ssml-fragment": _FRAGMENT,
    "punctuation": Dialect(
        "Text with commas", lambda _: ",", least_probability=SURE_ENOUGH_FOR_A_COMMA
    ),
    "pause-tags": Dialect(
        "Text with pause tags",
        lambda pause_ms: f" [pause:{pause_ms / 1000:g}s]",
        has_lengths=True,
        special=re.compile(r"(?i)(?<=\[pause)[:\]]"),
        quote=lambda sign: f" {sign}",
    ),
    "text": Dialect("Text alone"),
}
