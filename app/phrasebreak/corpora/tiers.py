"""What a TextGrid's tiers say was spoken, whichever aligner named them."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from phrasebreak.corpora.textgrid import Interval

_WORD_TIER = re.compile(r"(?i)(.*?)[\W_]*(?:words?|\bort(?:-mau)?|\bortho\w*)(?: \(\d+\))?")
_BREAK_TIER = re.compile(r"(?i)(.*?)[\W_]*breaks?(?:[\W_]*ind\w+)?(?: \(\d+\))?")
_PAUSE = re.compile(
    r"(?i)|sil|sp|pau|[#_]|!sil|[<\[{(](?:sil\w*|sl|sp|eps|p:?|pause|br|breath\w*|inhale)[>\]})]"
)
"""A silence or a breath."""
_NOISE = re.compile(r"(?i)spn|nsn|<.*>|\[.*\]|\{.*\}|\+\+.*\+\+")


class Turn(NamedTuple):
    """Words of one speaker, with nobody else starting to speak in between."""

    speaker: str
    """Empty if the tier names none."""
    words: list[Interval]
    break_indices: list[Interval]


def is_pause(text: str) -> bool:
    return bool(_PAUSE.fullmatch(text))


def is_noise(text: str) -> bool:
    """Laughter and the like, or a word that the aligner did not know."""
    return bool(_NOISE.fullmatch(text))


def turns(tiers: dict[str, list[Interval]]) -> list[Turn]:
    """The spoken words of every speaker, in order."""
    indices = _by_speaker(tiers, _BREAK_TIER)
    spoken = {
        speaker: [word for word in tier if not is_pause(word.text)]
        for speaker, tier in _by_speaker(tiers, _WORD_TIER).items()
    }
    only_indices = next(iter(indices.values())) if len(indices) == len(spoken) == 1 else []
    found = []
    for speaker, words in spoken.items():
        others = sorted(word.start for name in spoken if name != speaker for word in spoken[name])
        own_indices = indices.get(speaker, only_indices)
        name = speaker if len(spoken) > 1 else ""
        found += [Turn(name, run, own_indices) for run in _runs(words, others)]
    return sorted(found, key=lambda turn: turn.words[0].start)


def _by_speaker(
    tiers: dict[str, list[Interval]], kind: re.Pattern[str]
) -> dict[str, list[Interval]]:
    found: dict[str, list[Interval]] = {}
    for name, tier in tiers.items():
        if match := kind.fullmatch(name):
            times = [interval[:2] for interval in tier]
            # A second tier with the same times respells the words of the first.
            if not any(times == [interval[:2] for interval in other] for other in found.values()):
                found[name if match[1] in found else match[1]] = tier
    return found


def _runs(words: list[Interval], other_starts: list[float]) -> Iterator[list[Interval]]:
    run: list[Interval] = []
    for word in words:
        if run and bisect_left(other_starts, run[-1].end) < bisect_left(other_starts, word.start):
            yield run
            run = []
        run.append(word)
    if run:
        yield run
