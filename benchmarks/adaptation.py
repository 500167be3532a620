"""The gain from `phrasebreak adapt` on speakers that no shipped model has seen: `adaptation.py
CORPORA`.

No such speaker has 1,000 sentences, so that row pools them. Their labels are on the first Helsinki
release's scale, which the base model does not use. Retuning the bias alone shows how much of the
gain is just that change of scale.
"""

import time
from collections.abc import Iterator
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import predictors
from phrasebreak.corpora import Labelled
from phrasebreak.training import classic
from phrasebreak.training.evaluation import evaluate
from phrasebreak.training.neural.adaptation import adapt
from phrasebreak.training.recipe_data import RecipeData


def scores(base: predictors.Artifacts, seen: list[Labelled], test: list[Labelled]) -> list[float]:
    started = time.perf_counter()
    adapted = adapt(base, seen)
    taken = time.perf_counter() - started
    found = [
        evaluate(predictors.build(each), test, top=None).measures
        for each in (base, classic.tuned(base, seen), adapted)
    ]
    return [
        *(each["f1"].value for each in found),
        found[0]["perplexity"].value,
        found[2]["perplexity"].value,
        taken,
    ]


def by_speaker(
    corpus: list[Labelled], test_size: int
) -> list[tuple[list[Labelled], list[Labelled]]]:
    speakers = (
        [each for each in corpus if each.speaker == name]
        for name in sorted({each.speaker for each in corpus})
    )
    return [(own[:-test_size], own[-test_size:]) for own in speakers]


def rows(data: RecipeData) -> Iterator[list[object]]:
    base, rng = predictors.load("neural")[1].artifacts, np.random.default_rng(0)

    def mean(splits: list[tuple[list[Labelled], list[Labelled]]], size: int) -> list[float]:
        drawn = (
            ([pool[at] for at in rng.choice(len(pool), size, replace=False)], test)
            for pool, test in splits
        )
        return np.mean([scores(base, *split) for split in drawn], axis=0).tolist()

    unseen = by_speaker(data.first_release.held_out, 120)
    pooled = (
        [each for pool, _ in unseen for each in pool],
        [each for _, test in unseen for each in test],
    )
    yield ["50", *mean(unseen, 50)]
    yield ["200", *mean(unseen, 200)]
    yield ["1,000, the speakers pooled", *mean([pooled], 1000)]
    yield [
        "50, tuning speakers with revised labels",
        *mean(by_speaker(data.revised.held_out, 50), 50),
    ]


def main(corpora: Path) -> None:
    header = [
        "Sentences",
        "F1 before",
        "F1, bias only",
        "F1 after",
        "Perplexity before",
        "Perplexity after",
        "Seconds",
    ]
    harness.table(header, rows(RecipeData(corpora)))


if __name__ == "__main__":
    typer.run(main)
