"""The gain from `phrasebreak adapt` on speakers that no shipped model has seen: `adaptation.py CORPORA`.

No such speaker has 1,000 sentences, so that row pools them. Their labels are on the first Helsinki release's scale,
which the base model does not use. Retuning the bias alone shows how much of the gain is just that change of scale.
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
from phrasebreak.training.recipe_data import UNSEEN_SPEAKERS, RecipeData

_TEST_SENTENCES = 120


def scores(base: predictors.Artifacts, seen: list[Labelled], test: list[Labelled]) -> list[float]:
    started = time.perf_counter()
    adapted = adapt(base, seen)
    taken = time.perf_counter() - started
    found = [
        evaluate(predictors.build(each), test, top=None).measures for each in (base, classic.tuned(base, seen), adapted)
    ]
    return [*(each["f1"].value for each in found), found[0]["perplexity"].value, found[2]["perplexity"].value, taken]


def rows(data: RecipeData) -> Iterator[list[object]]:
    base, rng = predictors.load("neural")[1].artifacts, np.random.default_rng(0)
    speakers = [
        [each for each in data.first_release.held_out if each.speaker == name] for name in sorted(UNSEEN_SPEAKERS)
    ]
    splits = [(own[:-_TEST_SENTENCES], own[-_TEST_SENTENCES:]) for own in speakers]

    def sample(pool: list[Labelled], size: int) -> list[Labelled]:
        return [pool[at] for at in rng.choice(len(pool), size, replace=False)]

    for size in (50, 200):
        yield [
            f"{size}, mean of {len(splits)} speakers",
            *np.mean([scores(base, sample(pool, size), test) for pool, test in splits], 0),
        ]
    pool, test = ([labelled for split in splits for labelled in split[side]] for side in (0, 1))
    yield ["1,000, the speakers pooled", *scores(base, sample(pool, 1000), test)]


def main(corpora: Path) -> None:
    header = ["Sentences", "F1 before", "F1, bias only", "F1 after", "Perplexity before", "Perplexity after", "Seconds"]
    harness.table(header, rows(RecipeData(corpora)))


if __name__ == "__main__":
    typer.run(main)
