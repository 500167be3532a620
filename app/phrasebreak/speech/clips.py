"""Audio in memory, and where its sound starts and ends."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
"""One channel, from -1 to 1."""

FRAME_S = 0.005
_AUDIBLE_DB, _SOFT_DB = -32, -42
"""Against a clip's loudest frame. A pause starts where the sound falls under the first.

Down to the second it is kept, inside the pause: that is where a soft `f` or `h` lies.
"""
_FLOOR = 10 ** (-70 / 20)


class Clip(NamedTuple):
    samples: Samples
    rate: int

    def levels(self) -> Samples:
        """The root mean square of each frame."""
        size = self.frame_size
        padded = np.pad(self.samples, (0, -len(self.samples) % size))
        levels: Samples = np.sqrt(np.square(padded.reshape(-1, size)).mean(axis=1))
        return levels

    @property
    def frame_size(self) -> int:
        return round(FRAME_S * self.rate)


class Edges(NamedTuple):
    """In samples."""

    soft_start: int
    start: int
    end: int
    soft_end: int


def edges(clip: Clip) -> Edges | None:
    """`None` for a clip that is all silence."""
    levels = clip.levels()
    if not len(levels) or levels.max() < _FLOOR:
        return None
    decibels = 20 * np.log10(levels / levels.max() + 1e-9)
    audible, soft = np.flatnonzero(decibels > _AUDIBLE_DB), np.flatnonzero(decibels > _SOFT_DB)
    frames = (soft[0], audible[0], audible[-1] + 1, soft[-1] + 1)
    return Edges(*(min(int(frame) * clip.frame_size, len(clip.samples)) for frame in frames))
