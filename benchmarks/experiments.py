"""Repeat the papers' experiments, and rank every model: `make experiments`.

Each variant is fitted to the revised Helsinki training speakers, has its bias tuned on the tuning
speakers, and is scored on the `helsinki` test set. Nothing that ships is chosen here.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import harness
import numpy as np
import typer

from phrasebreak import Phraser, corpora, predictors
from phrasebreak.corpora import Labelled
from phrasebreak.levels import NONE, UNKNOWN
from phrasebreak.training import classic, tuning
from phrasebreak.training.evaluation import evaluate
from phrasebreak.training.labels import inner_labels
from phrasebreak.training.recipe_data import RecipeData

_PUBLISHED = {"major_features": False}
_TWO_TYPES = {"levels": 2}
EXPERIMENTS: dict[str, tuple[list[str], dict[str, dict[str, Any]]]] = {
    "ostendorf-veilleux": (
        ["correct_detection", "false_detection"],
        {
            "As published, questions 1-8": _PUBLISHED,
            "With syntax": _PUBLISHED | {"questions": "1-13"},
            "With the length ratio": _PUBLISHED | {"questions": "1-8,14"},
            "Without commas": _PUBLISHED | {"commas": "ignored"},
            "Commas as fixed major breaks": _PUBLISHED | {"commas": "fixed"},
            "Features for major breaks": {},
            "Features for major breaks, syntax and tags": {"questions": "1-13,15"},
        },
    ),
    "taylor-black": (
        ["breaks_correct", "junctures_correct", "juncture_insertions"],
        {
            "6-gram, L = 3, M = 2, smoothed, 23 tags": _TWO_TYPES,
            **{f"{order}-gram": _TWO_TYPES | {"order": order} for order in (1, 2, 4, 8)},
            **{
                f"L = {n}, M = {m}": _TWO_TYPES | {"window": n, "before": m}
                for n, m in ((2, 1), (4, 2), (4, 3))
            },
            "Unsmoothed": _TWO_TYPES | {"smoothing": "none"},
            **{f"{size} tags, clustered": _TWO_TYPES | {"clusters": size} for size in (37, 15, 5)},
            "Three juncture types": {},
        },
    ),
    "wang-hirschberg": (
        ["breaks_correct", "mean_accuracy"],
        {"All junctures": _TWO_TYPES, "Balanced sample": _TWO_TYPES | {"balanced": True}},
    ),
    "veilleux-markov": (
        ["perplexity", "sentences_matched", "sentences_ruled_out"],
        {
            "First order": _TWO_TYPES | {"order": 1},
            "Second order": _TWO_TYPES,
            "Second order, no commas": _TWO_TYPES | {"commas": "ignored"},
            "Second order, with the major state": {},
        },
    ),
}
_SLOW_SAMPLE = 8
"""The length ratio makes decoding some 50 times slower, so that variant sees fewer sentences."""


def variant_rows(kind: str, data: RecipeData, test: list[Labelled]) -> Iterator[list[object]]:
    """The papers' measures are taken at the most probable parse, as they were published."""
    measures, variants = EXPERIMENTS[kind]
    for name, options in variants.items():
        fitted = classic.fit(kind, classic.settings_for(kind, options), data.revised.train)
        artifacts = classic.with_pauses(fitted, [])
        step = _SLOW_SAMPLE if "14" in options.get("questions", "") else 1
        plain = evaluate(predictors.build(artifacts), test[::step], top=None).measures
        tuned = predictors.build(classic.tuned(artifacts, data.revised.held_out[::step]))
        f1 = evaluate(tuned, test[::step], top=None).measures["f1"]
        yield [
            name,
            *(plain[measure].value for measure in measures),
            f"{f1.value:.3f} ± {(f1.high - f1.low) / 2:.3f}",
        ]


def festival_f1(test: list[Labelled]) -> float:
    texts = [" ".join(labelled.sentence.words) for labelled in test]
    lines = harness.festival(texts, "show").splitlines()
    marked = [[mark == "1" for mark in line] for line, labelled in zip(lines, test, strict=True)]
    labels = inner_labels(test)
    return tuning.f1(labels[labels != UNKNOWN] > NONE, np.concatenate(marked)[labels != UNKNOWN])


def ranking(test: list[Labelled], texts: list[str]) -> list[tuple[str, float, float]]:
    words = harness.word_count(texts)
    rows = [("Festival", festival_f1(test), words / harness.festival_seconds(texts))]
    for phraser in map(Phraser.load, predictors.KINDS):
        f1 = evaluate(phraser.predictor, test, top=None).measures["f1"].value
        taken = harness.seconds(partial(phraser.predict_many, texts), 3)
        rows.append((phraser.name, f1, words / taken))
    return sorted(rows, key=lambda row: -row[1])


def plot(rows: list[tuple[str, float, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, f1, speed in rows:
        colour = {"neural": "#c77700", "Festival": "#777777"}.get(name, "#0b6b8a")
        axes.scatter(speed, f1, s=55, color=colour)
        axes.annotate(name, (speed, f1), xytext=(7, -3), textcoords="offset points")
    axes.set(
        xscale="log",
        xlim=(2e3, 5e5),
        xlabel="Words a second, one core",
        ylabel="Break F1 on helsinki",
    )
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


def main(
    corpora_folder: Path,
    test_sets: Path,
    only: Annotated[
        list[str] | None, typer.Option(help="A model's name, or 'ranking'. May be repeated.")
    ] = None,
) -> None:
    data, test = RecipeData(corpora_folder), corpora.load([test_sets / "helsinki.jsonl"]).sentences
    for part in only or [*EXPERIMENTS, "ranking"]:
        if part != "ranking":
            header = [part, *EXPERIMENTS[part][0], "F1, tuned bias"]
            harness.table(header, variant_rows(part, data, test))
            continue
        harness.use_one_core()
        rows = ranking(test, harness.prose(corpora_folder, 768))
        printed = [(name, f1, f"{speed:,.0f}") for name, f1, speed in rows]
        harness.table(["Model", "F1", "Words a second"], printed)
        plot(rows, Path(__file__).parent.parent / "docs" / "ranking.png")


if __name__ == "__main__":
    typer.run(main)
