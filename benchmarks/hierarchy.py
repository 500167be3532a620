"""What the phrase-length terms add over independent junctures: `hierarchy.py CORPORA TEST_SETS`.

Both variants share the shipped network, and have their calibration and bias fitted on the tuning
speakers.
"""

from collections.abc import Iterator
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import corpora, predictors
from phrasebreak.levels import MINOR, Ints
from phrasebreak.training import classic
from phrasebreak.training.evaluation import evaluate
from phrasebreak.training.labels import phrase_lengths, texts
from phrasebreak.training.neural.output_layer import with_hierarchy
from phrasebreak.training.recipe_data import RecipeData

_OVERLONG = 12


def odd_phrases(parse: Ints) -> list[str]:
    lengths = phrase_lengths(parse, MINOR)
    return [f"{(lengths == 1).mean():.1%}", f"{(lengths > _OVERLONG).mean():.1%}"]


def rows(data: RecipeData, test: list[corpora.Labelled]) -> Iterator[list[object]]:
    tuning = [form for labelled in data.revised.held_out for form in (labelled, labelled.bare())]
    shipped = predictors.load("neural")[1].artifacts
    independent = classic.tuned(with_hierarchy(shipped, tuning, learn_lengths=False), tuning)
    yield [
        "Spoken",
        "",
        "",
        "",
        *odd_phrases(np.concatenate([labelled.filled for labelled in test])),
    ]
    for form, sentences in (("punctuated", test), ("bare", [labelled.bare() for labelled in test])):
        for name, artifacts in (("Independent junctures", independent), ("Hierarchy", shipped)):
            model = predictors.build(artifacts)
            report = evaluate(model, sentences, top=None)
            log_likelihood = f"{-np.log(report.measures['perplexity'].value):.4f}"
            parse = model.parses(texts(sentences)).best(artifacts.manifest.break_bias)
            yield [
                f"{name}, {form}",
                log_likelihood,
                report.measures["f1"].value,
                report.calibration_error,
                *odd_phrases(parse),
            ]


def main(corpora_folder: Path, test_sets: Path) -> None:
    header = [
        "",
        "Log likelihood a juncture",
        "F1",
        "Calibration error",
        "One-word phrases",
        f"Over {_OVERLONG} words",
    ]
    harness.table(
        header,
        rows(RecipeData(corpora_folder), corpora.load([test_sets / "helsinki.jsonl"]).sentences),
    )


if __name__ == "__main__":
    typer.run(main)
