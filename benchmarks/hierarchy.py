"""What the phrase-length terms add over independent junctures: `hierarchy.py CORPORA TEST_SET...`.

Both variants share the shipped network, and are calibrated and tuned as the recipe does it.
"""

from collections.abc import Iterator
from pathlib import Path

import harness
import typer

from phrasebreak import corpora, predictors
from phrasebreak.levels import MINOR
from phrasebreak.predictors import Predictor
from phrasebreak.training import tuning
from phrasebreak.training.evaluation import evaluate
from phrasebreak.training.labels import phrase_lengths, texts
from phrasebreak.training.neural.output_layer import WRONG_BREAK_COST, with_hierarchy
from phrasebreak.training.recipe_data import RecipeData

_OVERLONG = 12


def scores(model: Predictor, test: list[corpora.Labelled]) -> list[object]:
    measures = evaluate(model, test, top=None).measures
    parse = model.parses(texts(test)).best(model.artifacts.manifest.break_bias)
    overlong = (phrase_lengths(parse, MINOR) > _OVERLONG).mean()
    wrong, recall = measures["wrong_breaks"].value, measures["required_recall"].value
    return [f"{wrong:.1f}", recall, measures["perplexity"].value, f"{overlong:.1%}"]


def rows(data: RecipeData, written: list[corpora.Labelled]) -> Iterator[list[object]]:
    held_out = [form for labelled in data.marked.held_out for form in (labelled, labelled.bare())]
    shipped = predictors.load("neural")[1]
    flat = with_hierarchy(shipped.artifacts, held_out, learn_lengths=False)
    bias = tuning.break_bias(predictors.build(flat), held_out, WRONG_BREAK_COST)
    independent = predictors.build(flat.updated(break_bias=bias))
    for form, test in (("punctuated", written), ("bare", [each.bare() for each in written])):
        yield [f"Independent junctures, {form}", *scores(independent, test)]
        yield [f"Hierarchy, {form}", *scores(shipped, test)]


def main(corpora_folder: Path, test_sets: list[Path]) -> None:
    header = ["", "Wrong breaks", "Recall", "Perplexity", f"Phrases over {_OVERLONG} words"]
    harness.table(header, rows(RecipeData(corpora_folder), corpora.load(test_sets).sentences))


if __name__ == "__main__":
    typer.run(main)
