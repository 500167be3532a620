"""Join clips with silences of exact lengths, and with no click."""

from collections.abc import Iterator

import numpy as np

from phrasebreak.errors import EngineError
from phrasebreak.speech.clips import Clip, Samples, edges

_FADE_S, _LONGEST_SOFT_S = 0.005, 0.12
_USUAL_RATE = 24_000


class Joiner:
    """A pause is written with the next clip, whose soft start is part of it."""

    def __init__(self) -> None:
        self._rate: int | None = None
        self._owed_s = 0.0

    def pause(self, seconds: float) -> None:
        self._owed_s += seconds

    def add(self, clip: Clip, pause_s: float) -> Iterator[Clip]:
        if found := edges(clip):
            room_s = _LONGEST_SOFT_S if self._rate is None else _room_s(self._owed_s)
            rate = self._take_rate(clip)
            fade = round(_FADE_S * rate)
            start = max(found.soft_start - fade, found.start - round(room_s * rate), 0)
            tail_s = _room_s(pause_s / 2)
            end = min(found.soft_end + fade, found.end + round(tail_s * rate), len(clip.samples))
            self._owed_s -= (found.start - start) / rate
            yield from self._silence()
            yield Clip(_faded(clip.samples[start:end], fade), rate)
            self._owed_s = (found.end - end) / rate
        self.pause(pause_s)

    def finish(self, least_s: float) -> Iterator[Clip]:
        """The last pause. It is at least `least_s` if there has been no sound."""
        if self._rate is None:
            self._owed_s = max(self._owed_s, least_s)
        return self._silence()

    def _silence(self) -> Iterator[Clip]:
        """What is owed, a second at a time."""
        rate = self._rate or _USUAL_RATE
        size, self._owed_s = round(self._owed_s * rate), 0.0
        for start in range(0, size, rate):
            yield Clip(np.zeros(min(rate, size - start), dtype=np.float32), rate)

    def _take_rate(self, clip: Clip) -> int:
        if self._rate not in (None, clip.rate):
            raise EngineError("The speech engine changed its sample rate in mid-text.")
        self._rate = clip.rate
        return clip.rate


def _room_s(silence_s: float) -> float:
    """For a soft sound inside a silence."""
    return min(max(silence_s, _FADE_S), _LONGEST_SOFT_S)


def _faded(samples: Samples, size: int) -> Samples:
    size = min(size, len(samples) // 2)
    ramp = np.sin(np.linspace(0, np.pi / 2, size, dtype=np.float32)) ** 2
    faded = samples.copy()
    faded[:size] *= ramp
    faded[len(faded) - size :] *= ramp[::-1]
    return faded
