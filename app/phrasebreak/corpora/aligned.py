"""Join a TextGrid's timed words to their punctuated transcript, and turn silences into breaks."""

import re
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from phrasebreak.corpora import tiers as tier_kinds
from phrasebreak.corpora.corpus import Labelled, Scale, UnusableError, label_document
from phrasebreak.corpora.textgrid import Interval
from phrasebreak.corpora.tiers import Turn, is_noise, is_pause
from phrasebreak.levels import MAJOR, MINOR, NONE, SHORTEST_PAUSE_MS, UNKNOWN, Floats, Ints
from phrasebreak.text import read
from phrasebreak.text.document import form_of

MAJOR_PAUSE_MS = 150
_LEAST_MATCHED = 0.7
_PART = re.compile(r"[^\W_]+(?:'[^\W_]+)*")
_BREAK_TOLERANCE_S = 0.03
_TOBI_LEVELS = {"3": MINOR, "4": MAJOR, "5": MAJOR, "6": MAJOR}


class _Matching(NamedTuple):
    pairs: dict[int, int]
    """For a written word, the heard word that ends with it."""
    extra: set[int]
    """Heard words that the transcript lacks, such as noises."""


def label_tiers(
    tiers: dict[str, list[Interval]], transcript: str | None, speaker: str
) -> list[Labelled]:
    """Label by a `breaks` tier of ToBI indices if there is one, and otherwise by the pauses.

    Without a transcript, the tier's own words are the text.
    """
    turns = tier_kinds.turns(tiers)
    if not turns:
        raise UnusableError("no tier named 'words' with words in it")
    document = read(_text_of(turns) if transcript is None else _spoken(transcript, tiers))
    forms = [form for sentence in document.sentences for form in sentence.forms]
    heard = [word for turn in turns for word in turn.words]
    turn_of = [turn for turn in turns for _ in turn.words]
    matching = _match(forms, heard)
    pairs = matching.pairs
    if not forms or len(pairs) < _LEAST_MATCHED * len(forms):
        raise UnusableError("the transcript does not match the aligned words")

    ends_s = np.full(len(forms), np.nan)
    ends_s[list(pairs)] = [heard[at].end for at in pairs.values()]
    pauses_ms = _pauses(len(forms), turns, matching)
    breaks, scale = from_pauses(pauses_ms), Scale.PAUSES
    if any(turn.break_indices for turn in turns):
        scale = Scale.BREAKS
        for word, at in pairs.items():
            breaks[word] = _tobi_level(turn_of[at].break_indices, heard[at].end)

    labelled = label_document(document, breaks, speaker, scale, pauses_ms=pauses_ms, times_s=ends_s)
    sentences = list(labelled)
    for sentence, stop in zip(sentences, accumulate(map(len, sentences)), strict=True):
        if stop - 1 in pairs:
            sentence.speaker = turn_of[pairs[stop - 1]].speaker or speaker
    return sentences


def _pauses(words: int, turns: list[Turn], matching: _Matching) -> Floats:
    """After each written word. Unknown at the end of a turn, and before a noise."""
    pauses_ms = np.full(words, np.nan)
    heard = [word for turn in turns for word in turn.words]
    if all(word.end <= word.start for word in heard):
        return pauses_ms  # A tier of points gives the ends of words, but no gaps.
    unknown_before = set(accumulate(len(turn.words) for turn in turns)) | matching.extra
    for word, at in matching.pairs.items():
        if word + 1 < words and at + 1 not in unknown_before:
            gap_s = heard[at + 1].start - heard[at].end
            pauses_ms[word] = max(round(1000 * gap_s), 0)
    return pauses_ms


def from_pauses(pauses_ms: Floats | Ints) -> Ints:
    conditions = [np.isnan(pauses_ms), pauses_ms >= MAJOR_PAUSE_MS, pauses_ms >= SHORTEST_PAUSE_MS]
    return np.select(conditions, [UNKNOWN, MAJOR, MINOR], NONE)


def _text_of(turns: list[Turn]) -> str:
    spoken = ([word.text for word in turn.words if not is_noise(word.text)] for turn in turns)
    return "\n\n".join(" ".join(words) for words in spoken)


def _spoken(transcript: str, tiers: dict[str, list[Interval]]) -> str:
    """The transcript on one line, without any notes of breaths and noises that the tiers repeat."""
    labels = {interval.text.lower() for tier in tiers.values() for interval in tier}
    notes = {text for text in labels if not text.isalpha() and (is_noise(text) or is_pause(text))}
    return " ".join(item for item in transcript.split() if item.lower() not in notes)


def _tobi_level(indices: list[Interval], end_s: float) -> int:
    if not indices:
        return UNKNOWN
    nearest = min(indices, key=lambda index: abs(index.end - end_s))
    near = abs(nearest.end - end_s) <= _BREAK_TOLERANCE_S
    return _TOBI_LEVELS.get(nearest.text[:1], NONE) if near else NONE


def _match(forms: list[str], timed: list[Interval]) -> _Matching:
    """Aligners split hyphens, respell `Mr.`, and write `<unk>` for words that they do not know."""
    written, written_owners = _parts(forms)
    heard_forms = [form_of(word.text) for word in timed]
    heard, heard_owners = _parts(["?" if is_noise(form) else form for form in heard_forms])
    pairs: dict[int, int] = {}
    extra = {at for at, form in enumerate(heard_forms) if is_noise(form)}
    matcher = SequenceMatcher(None, written, heard, autojunk=False)
    for kind, first, stop, heard_first, heard_stop in matcher.get_opcodes():
        size = stop - first
        same_size = size == heard_stop - heard_first
        respelled = kind == "replace" and same_size and size <= 2 and size < len(written)
        if kind == "insert":
            extra.update(heard_owners[heard_first:heard_stop])
        elif kind == "equal" or respelled:
            extra.difference_update(heard_owners[heard_first:heard_stop])
            for at, heard_at in enumerate(range(heard_first, heard_stop), first):
                if _ends_word(written_owners, at) and _ends_word(heard_owners, heard_at):
                    pairs[written_owners[at]] = heard_owners[heard_at]
    return _Matching(pairs, extra)


def _parts(words: list[str]) -> tuple[list[str], list[int]]:
    """The pieces between hyphens and other marks, and the word that each belongs to."""
    parts: list[str] = []
    owners: list[int] = []
    for index, word in enumerate(words):
        own = _PART.findall(word) or [word]
        parts += own
        owners += [index] * len(own)
    return parts, owners


def _ends_word(owners: list[int], at: int) -> bool:
    return at + 1 == len(owners) or owners[at + 1] != owners[at]
