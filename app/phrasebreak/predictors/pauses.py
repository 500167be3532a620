"""How long silences are at each break level: to choose a pause, and to weigh one that was heard."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from phrasebreak.levels import Floats, Ints

FILE = "pauses.json"


@dataclass(frozen=True)
class PauseModel:
    typical_ms: Ints
    """`[level]`."""
    edges_ms: Floats
    """Lengths are binned, which assumes no shape and bounds the weight of any one pause."""
    given_level: Floats
    """`[level, bin]`: p(pause | level)."""
    overall: Floats
    """`[bin]`: p(pause) for a listener who does not know the words."""

    def log_ratios(self, pauses_ms: Floats) -> Floats:
        """`[word, level]`: log p(pause | level) - log p(pause), and 0 where the pause is NaN."""
        ratios = np.log(self.given_level / self.overall).T[np.digitize(pauses_ms, self.edges_ms)]
        return np.where(np.isnan(pauses_ms)[:, None], 0.0, ratios)

    def to_json(self) -> dict[str, Any]:
        return {name: values.round(6).tolist() for name, values in vars(self).items()}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(**{name: np.array(values) for name, values in fields.items()})
