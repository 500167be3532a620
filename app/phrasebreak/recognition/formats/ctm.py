"""NIST's CTM: a word a line, with its recording, channel, start, duration and confidence."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from phrasebreak.errors import InputError
from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Transcript, Word
from phrasebreak.text.encoding import numbered_lines

_RANK = re.compile(r"-[1-9]\d{0,2}$")
_NO_WORD = "@"
_RIVALS_DIFFER_BY = 0.25
"""The most by which the lengths of two hypotheses of one utterance differ, as a share."""


@dataclass
class _Channel:
    """A run of slots, each with one reading or, between `<ALT_BEGIN>` and `<ALT_END>`, several."""

    slots: list[list[list[Word]]] = field(default_factory=list)
    alternating: bool = False

    def add(self, token: str, start: str, duration: str, confidence: float | None) -> None:
        if token.upper() == "<ALT_BEGIN>":
            self.slots.append([[]])
            self.alternating = True
        elif token.upper() == "<ALT>":
            self.slots[-1].append([])
        elif token.upper() == "<ALT_END>":
            self.alternating = False
        elif token != _NO_WORD:
            if not self.alternating:
                self.slots.append([[]])
            word = common.word(token, start, float(start) + float(duration))
            self.slots[-1][-1].append(word._replace(log_confidence=confidence or 0.0))

    def readings(self) -> Iterator[list[Word]]:
        """The first reading of every slot, and then each other reading in its place."""
        firsts = [slot[0] for slot in self.slots]
        yield [word for reading in firsts for word in reading]
        for at, slot in enumerate(self.slots):
            for other in slot[1:]:
                chosen = [*firsts[:at], other, *firsts[at + 1 :]]
                yield [word for reading in chosen for word in reading]

    @property
    def length_s(self) -> float:
        return max((word.end_s or 0.0 for word in next(self.readings())), default=0.0)


def read(text: str, name: str) -> Iterator[Transcript]:
    """Each recording and channel is one hypothesis, and each alternation adds rivals to it."""
    channels = _channels(text, name)
    several_channels = len({channel for _, channel in channels}) > 1
    for (recording, channel), own in channels.items():
        label = f"{name}:{recording}" + f":{channel}" * several_channels
        # Kaldi numbers the n best of an utterance as `utterance-1`, `utterance-2` and so on.
        stem = _RANK.sub("", recording)
        best = channels.get((f"{stem}-1", channel), own)
        alike = abs(own.length_s - best.length_s) <= _RIVALS_DIFFER_BY * best.length_s
        ranked = (f"{stem}-1", channel) in channels or len(channels) == 1
        utterance = f"{stem if alike and ranked else recording} {channel}"
        for number, words in enumerate(own.readings()):
            suffix = f"/{number}" if number else ""
            yield Transcript(label + suffix, utterance, common.hypothesis(words))


def _channels(text: str, name: str) -> dict[tuple[str, str], _Channel]:
    lines = [each for each in numbered_lines(text) if not each[1].startswith((";;", "#"))]
    # One negative confidence shows that all are logs, and then 0 is certainty.
    logs = any(field.startswith("-") for _, line in lines for field in line.split()[5:6])
    channels: dict[tuple[str, str], _Channel] = defaultdict(_Channel)
    for number, line in lines:
        try:
            recording, channel, start, duration, token, *rest = line.split()
            confidence = None
            if rest and rest[0] not in ("NA", "<NA>"):
                confidence = float(rest[0]) if logs else common.log_of(float(rest[0]))
            channels[recording, channel].add(token, start, duration, confidence)
        except (ValueError, IndexError):
            unknown = "the format is unknown. As CTM, it " * (number == lines[0][0])
            raise InputError(
                f"{name}, line {number}: {unknown}needs a recording, channel, start, duration, "
                f"word and perhaps confidence, but has {line[:60]!r}."
            ) from None
    return channels
