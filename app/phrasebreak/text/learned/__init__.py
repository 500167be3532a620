"""What `training.reader` has learned from modern text, and the classifiers that use it."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent


def log_odds(file: Path, features: Iterable[str]) -> float:
    """By the logistic regression whose weights are in `file`."""
    weights = _weights(file)
    return sum(weights.get(feature, 0.0) for feature in features)


@cache
def _weights(file: Path) -> dict[str, float]:
    weights: dict[str, float] = json.loads(file.read_text("utf-8"))
    return weights
