"""A recogniser's timed words, turned into a sentence and the pauses heard in it."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple, NotRequired

from typing_extensions import TypedDict

from phrasebreak.errors import InputError
from phrasebreak.text import Document, read_words
from phrasebreak.text.words import has_word

_SILENCE = re.compile(
    r"(?i)<(?:sil|eps|/?s|blank|pad)>|!sil|\[(?:sil|silence|blank_audio)\]|\[_\w+\]|<\|.*\|>"
)
_FILLER = re.compile(
    r"(?i)<(?!unk>).*>|\[(?!unk\]).*\]|\+\+.*\+\+|%hes\w*|\W*%?(?:u+h+m*|u+m+|erm?|hmm+|mm+)\W*"
)
_VARIANT_NUMBER = re.compile(r"(?<=[a-z])\(\d\)$")


class TimedWord(TypedDict):
    text: str
    start_s: float
    end_s: float


class Hypothesis(TypedDict):
    words: list[TimedWord]
    score: NotRequired[float]
    """The recogniser's log score, higher for better. 0 if left out."""


class Heard(NamedTuple):
    document: Document
    pauses_ms: list[float]
    """After each word; NaN after the last, and where the speaker hesitated."""


def hear(words: Sequence[TimedWord], name: str) -> Heard:
    """Drop silence and filler tokens, and measure the gaps.

    Errors speak of the hypothesis as `name`.
    """
    items: list[str] = []
    pauses_ms: list[float] = []
    latest_start, spoken_until = -math.inf, math.nan
    for index, word in enumerate(words):
        text, start, end = word["text"].strip(), word["start_s"], word["end_s"]
        if not (math.isfinite(start) and math.isfinite(end) and latest_start <= start <= end):
            raise InputError(
                f"{name}.words[{index}] ({text[:40]!r}): {_time_fault(start, end, latest_start)}"
            )
        latest_start = start
        if _SILENCE.fullmatch(text) or not text:
            continue
        if _FILLER.fullmatch(text):
            spoken_until = math.nan
            continue
        items.append(_VARIANT_NUMBER.sub("", text) if text[-1] == ")" else text)
        if has_word(text):
            pauses_ms.append(round(1000 * (start - spoken_until), 3))
            spoken_until = end
    return Heard(read_words(items), [*pauses_ms[1:], math.nan] if pauses_ms else [])


def _time_fault(start: float, end: float, latest_start: float) -> str:
    if not (math.isfinite(start) and math.isfinite(end)):
        return "its times are not finite. Give start_s and end_s in seconds."
    if end < start:
        return f"it ends at {end} s, before it starts at {start} s. Times must run forwards."
    return (
        f"it starts at {start} s, before the previous word starts at {latest_start} s. "
        "Times must run forwards."
    )
