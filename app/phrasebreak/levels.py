"""The break levels, as array indices and as the names that users see."""

from typing import Final, Literal

import numpy as np
from numpy.typing import NDArray

NONE: Final = 0
MINOR: Final = 1
MAJOR: Final = 2
SENTENCE: Final = 3
"""A name only: models and decoders see the end of a sentence as a certain `MAJOR`."""
UNKNOWN: Final = -1
"""A juncture that a corpus leaves unlabelled."""

OPTIONAL: Final = -2
"""A juncture that a corpus marks `~`: a break is acceptable there, but not required."""
OPTIONAL_SHARE: Final = 0.3
"""How often speakers break at an optional juncture."""

LEVELS: Final = 3
"""How many levels a model chooses among."""

IS_BREAK: Final = np.arange(LEVELS) != NONE

Break = Literal["none", "minor", "major", "sentence"]
BREAK_NAMES: Final[tuple[Break, ...]] = ("none", "minor", "major", "sentence")
NAMES_BY_LEVEL: Final = np.array(BREAK_NAMES, dtype=object)

SHORTEST_PAUSE_MS: Final = 50
"""Shorter gaps between aligned words are aligner noise or stop closures."""

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]
