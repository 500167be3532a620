"""A recogniser's timed words, turned into a sentence and the pauses heard in it."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from numbers import Real
from typing import NamedTuple, NotRequired

from typing_extensions import TypedDict

from phrasebreak.errors import InputError
from phrasebreak.text import Document, lexicon, read_words
from phrasebreak.text.words import worded_items

_SILENCE = re.compile(
    r"(?i)<(?:sil|eps|/?s|blank|pad)>|!sil|\[(?:sil|silence|blank_audio)\]|\[_\w+\]|<\|.*\|>"
)
_NOISE = re.compile(r"(?i)<(?!unk>).*>|\[(?!unk\]).*\]|\+\+.*\+\+|%hes\w*")
LONGEST_STEP_BACK_S = 0.1
"""Recognisers that time each word apart may start one a little before the last."""
_VARIANT_NUMBER = re.compile(r"(?<=[a-z])\(\d\)$")


class TimedWord(TypedDict):
    text: str
    start_s: float | None
    end_s: float | None
    """In seconds. `None` if the recogniser could not time the word."""
    pause_known: NotRequired[bool]
    """False if the times say nothing about a pause after this word."""


class Hypothesis(TypedDict):
    words: list[TimedWord]
    score: NotRequired[float]
    """The recogniser's log score, higher for better. 0 if left out."""


class Heard(NamedTuple):
    document: Document
    pauses_ms: list[float]
    """After each word; NaN after the last, and where it is unknown or the speaker hesitated."""


def hear(words: Sequence[TimedWord], name: str) -> Heard:
    """Drop silences and fillers, and measure the gaps. Errors call the hypothesis `name`."""
    _check(words, name)
    cased = any(word["text"] != word["text"].upper() for word in words)
    items: list[str] = []
    starts: list[float] = []
    ends: list[float] = []
    fillers_before: list[int] = []
    fillers = 0
    for word in words:
        text = word["text"].strip()
        if _SILENCE.fullmatch(text) or not text:
            continue
        if _is_filler(text, items[-1] if items else "", cased):
            fillers += 1
            continue
        start, end = word["start_s"], word["end_s"]
        items.append(_VARIANT_NUMBER.sub("", text) if text[-1] == ")" else text)
        starts.append(math.nan if start is None else start)
        ends.append(end if end is not None and word.get("pause_known", True) else math.nan)
        fillers_before.append(fillers)
    spoken = worded_items(items)
    pauses_ms = [math.nan] * len(spoken)
    for at, (item, following) in enumerate(pairwise(spoken)):
        if fillers_before[item] == fillers_before[following]:
            pauses_ms[at] = round(1000 * (starts[following] - ends[item]), 3)
    return Heard(read_words(items), pauses_ms)


def _is_filler(text: str, previous: str, cased: bool) -> bool:
    """Some hesitations are spelled like words: an acronym in cased text, `the er`, or `5 mm`."""
    hesitation = lexicon.HESITATION.fullmatch(text)
    if not hesitation:
        return bool(_NOISE.fullmatch(text))
    letters = hesitation[1]
    if cased and letters.isupper():
        return False
    word_after = lexicon.HESITATION_IS_A_WORD_AFTER.get(letters.lower())
    return not (word_after and word_after.search(previous))


def _check(words: Sequence[TimedWord], name: str) -> None:
    if not isinstance(words, list | tuple):
        raise InputError(f"{name}.words: must be a list of words with text, start_s and end_s.")
    latest_start = -math.inf
    for index, word in enumerate(words):
        if fault := _field_fault(word):
            raise InputError(f"{name}.words[{index}]{fault}.")
        start, end = word["start_s"], word["end_s"]
        if fault := _time_fault(start, end, latest_start):
            raise InputError(f"{name}.words[{index}] ({word['text'].strip()[:40]!r}): {fault}")
        latest_start = latest_start if start is None else max(start, latest_start)


def _field_fault(word: object) -> str | None:
    if not isinstance(word, dict | Mapping):
        return ": must have text, start_s and end_s"
    for field in ("text", "start_s", "end_s"):
        if field not in word:
            return f".{field}: is missing"
    if not isinstance(word["text"], str):
        return ".text: must be a string"
    for field in ("start_s", "end_s"):
        if not isinstance(word[field], float | Real | None):
            return f".{field}: must be a number of seconds, or None if unknown"
    return None


def _time_fault(start: float | None, end: float | None, latest_start: float) -> str | None:
    if any(time is not None and not math.isfinite(time) for time in (start, end)):
        return "its times are not finite. Give start_s and end_s in seconds."
    if start is not None and end is not None and end < start:
        return f"it ends at {end} s, before it starts at {start} s. Times must run forwards."
    if start is not None and start < latest_start - LONGEST_STEP_BACK_S:
        return (
            f"it starts at {start} s, before the previous word starts at {latest_start} s. "
            f"Times must run forwards, or step back by at most {LONGEST_STEP_BACK_S} s."
        )
    return None
