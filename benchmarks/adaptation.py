"""What `phrasebreak adapt` gains on one narrator whom no model has heard: `adaptation.py CORPUS`.

The corpus's last third is the test set. Training sentences are drawn from the rest.
"""

import time
from collections.abc import Iterator
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import corpora, predictors
from phrasebreak.corpora import Labelled
from phrasebreak.levels import SHORTEST_PAUSE_MS
from phrasebreak.predictors import Artifacts
from phrasebreak.training import tuning
from phrasebreak.training.labels import texts
from phrasebreak.training.neural.adaptation import adapt_if_better, retune
from phrasebreak.training.pauses import inner_pauses

_DRAWS_BY_SIZE = {50: 5, 200: 3, 1000: 1}


def scores(artifacts: Artifacts, test: list[Labelled]) -> tuple[float, float]:
    """The F1 of the pauses, and the mean error in the length of those that are found."""
    distribution, by_level = predictors.build(artifacts).analyse(texts(test))
    levels = distribution.best(artifacts.manifest.break_bias)
    heard_ms = inner_pauses(test)
    known = ~np.isnan(heard_ms)
    made_ms, heard_ms = by_level[np.arange(len(levels)), levels][known], heard_ms[known]
    heard, made = heard_ms >= SHORTEST_PAUSE_MS, made_ms > 0
    return tuning.f1(heard, made), float(np.abs(made_ms - heard_ms)[heard & made].mean())


def rows(corpus: list[Labelled]) -> Iterator[list[object]]:
    base, rng = predictors.load("neural")[1].artifacts, np.random.default_rng(0)
    cut = 2 * len(corpus) // 3
    pool, test = corpus[:cut], corpus[cut:]
    base_f1, base_error = scores(base, test)
    yield [0, base_f1, base_f1, f"{base_error:.0f} ms", ""]
    for size, draws in _DRAWS_BY_SIZE.items():
        found = []
        for _ in range(draws):
            seen = [pool[at] for at in rng.choice(len(pool), size, replace=False)]
            started = time.perf_counter()
            adapted = adapt_if_better(base, seen, rng).artifacts
            taken = time.perf_counter() - started
            found.append([scores(retune(base, seen), test)[0], *scores(adapted, test), taken])
        retuned_f1, f1, error, taken = np.mean(found, axis=0).tolist()
        yield [size, retuned_f1, f1, f"{error:.0f} ms", f"{taken:.0f} s"]


def main(corpus: Path) -> None:
    header = ["Sentences", "Pause F1, thresholds only", "Pause F1, `adapt`", "Length error", "Time"]
    harness.table(header, rows(corpora.load([corpus]).sentences))


if __name__ == "__main__":
    typer.run(main)
