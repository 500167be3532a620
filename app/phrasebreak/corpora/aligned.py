"""Join a TextGrid's timed words to their punctuated transcript, and turn silences into breaks."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np

from phrasebreak.corpora.corpus import Labelled, Scale, label_document
from phrasebreak.corpora.textgrid import Interval
from phrasebreak.levels import MAJOR, MINOR, NONE, SHORTEST_PAUSE_MS, UNKNOWN, Floats, Ints
from phrasebreak.text import read

MAJOR_PAUSE_MS = 150
_LEAST_MATCHED = 0.7
_SILENCES = frozenset({"", "sil", "sp", "<sil>", "<eps>", "<p:>", "pau", "#", "_"})
_PART = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_BREAK_TOLERANCE_S = 0.03
_TOBI_LEVELS = {"3": MINOR, "4": MAJOR, "5": MAJOR, "6": MAJOR}


class Unusable(Exception):  # noqa: N818 (a reason to skip, not an error)
    """A well-formed TextGrid that gives no labels."""


def label_tiers(
    tiers: dict[str, list[Interval]], transcript: str | None, speaker: str
) -> list[Labelled]:
    """Label a transcript from a `breaks` tier of ToBI indices if there is one, and otherwise from
    the pauses.
    """
    timed = [word for word in _tier(tiers, "word") or [] if word.text.lower() not in _SILENCES]
    if not timed:
        raise Unusable("no tier named 'words' with words in it")
    if transcript is None:
        raise Unusable(
            "no transcript (a .txt or .lab file of the same name, or a row in metadata.csv)"
        )
    document = read(" ".join(transcript.split()))
    forms = [form for sentence in document.sentences for form in sentence.forms]
    ends_s, pauses_ms = np.full((2, len(forms)), np.nan)
    for word, heard in _matches(forms, timed):
        ends_s[word] = timed[heard].end
        if heard + 1 < len(timed) and word + 1 < len(forms):
            pauses_ms[word] = max(round(1000 * (timed[heard + 1].start - timed[heard].end)), 0)
    if not forms or np.isfinite(ends_s).mean() < _LEAST_MATCHED:
        raise Unusable("the transcript does not match the aligned words")
    indices = _tier(tiers, "break")
    breaks, scale = (
        (_from_tobi(indices, ends_s), Scale.BREAKS)
        if indices
        else (from_pauses(pauses_ms), Scale.PAUSES)
    )
    return list(
        label_document(document, breaks, speaker, scale, pauses_ms=pauses_ms, times_s=ends_s)
    )


def from_pauses(pauses_ms: Floats) -> Ints:
    conditions = [np.isnan(pauses_ms), pauses_ms >= MAJOR_PAUSE_MS, pauses_ms >= SHORTEST_PAUSE_MS]
    return np.select(conditions, [UNKNOWN, MAJOR, MINOR], NONE)


def _from_tobi(indices: list[Interval], ends_s: Floats) -> Ints:
    breaks = np.where(np.isnan(ends_s), UNKNOWN, NONE)
    for index in indices:
        distances = np.abs(ends_s - index.end)
        if index.text[:1] in _TOBI_LEVELS and np.nanmin(distances) <= _BREAK_TOLERANCE_S:
            breaks[np.nanargmin(distances)] = _TOBI_LEVELS[index.text[0]]
    return breaks


def _tier(tiers: dict[str, list[Interval]], kind: str) -> list[Interval] | None:
    return next(
        (tier for name, tier in tiers.items() if name.lower().removesuffix("s").endswith(kind)),
        None,
    )


def _matches(forms: list[str], timed: list[Interval]) -> Iterator[tuple[int, int]]:
    """Pairs of a written and a heard word that end together.

    Aligners split hyphens and respell `Mr.`.
    """
    written, written_ends = _parts(forms)
    heard, heard_ends = _parts([word.text.lower().replace("’", "'") for word in timed])
    matcher = SequenceMatcher(None, written, heard, autojunk=False)
    for kind, first, stop, heard_first, heard_stop in matcher.get_opcodes():
        size = stop - first
        respelled = (
            kind == "replace" and size == heard_stop - heard_first <= 2 and size < len(written)
        )
        pairs = zip(range(first, stop), range(heard_first, heard_stop), strict=False)
        for at, heard_at in pairs if kind == "equal" or respelled else []:
            if at in written_ends and heard_at in heard_ends:
                yield written_ends[at], heard_ends[heard_at]


def _parts(words: list[str]) -> tuple[list[str], dict[int, int]]:
    parts: list[str] = []
    ends = {}
    for index, word in enumerate(words):
        parts.extend(_PART.findall(word) or [word])
        ends[len(parts) - 1] = index
    return parts, ends
