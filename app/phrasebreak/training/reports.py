"""Evaluation reports as tables or JSON."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich import box
from rich.markup import escape
from rich.table import Table

from phrasebreak.levels import BREAK_NAMES, LEVELS
from phrasebreak.training.evaluation import COUNTING_SENTENCE_ENDS, Estimate, Report

HEADLINE = (
    "wrong_breaks",
    "required_recall",
    "precision",
    "recall",
    "f1",
    "f1_unpunctuated",
    "perplexity",
)
_MODELS_A_TABLE = 2


def as_json(reports: Mapping[str, Report]) -> dict[str, Any]:
    return {
        name: vars(report)
        | {
            "measures": {
                measure: estimate._asdict()
                | {"counts_sentence_ends": measure in COUNTING_SENTENCE_ENDS}
                for measure, estimate in report.measures.items()
            }
        }
        for name, report in reports.items()
    }


def as_tables(
    reports: Mapping[str, Report], measures: Sequence[str] | None = None
) -> Iterator[Table]:
    """Show the given `measures`, or everything."""
    names = list(reports)
    for at in range(0, len(names), _MODELS_A_TABLE):
        shown = {name: reports[name] for name in names[at : at + _MODELS_A_TABLE]}
        table = Table("measure (95% interval)", *map(escape, shown), box=box.SIMPLE_HEAD)
        available = reports[names[0]].measures
        for measure in (each for each in measures or available if each in available):
            label = measure + " *" * (measure in COUNTING_SENTENCE_ENDS)
            table.add_row(
                label, *(_interval(report.measures[measure]) for report in shown.values())
            )
        if not measures:
            table.add_row(
                "calibration_error",
                *(f"{report.calibration_error:.3f}" for report in shown.values()),
            )
            table.add_row("confusion", *["  none  minor  major"] * len(shown))
            for level in range(LEVELS):
                rows = (
                    " ".join(f"{count:6}" for count in report.confusion[level])
                    for report in shown.values()
                )
                table.add_row(f"  spoken {BREAK_NAMES[level]}", *rows)
            table.caption = "* counts each sentence end as a correct break, as the papers do"
        yield table


def _interval(estimate: Estimate) -> str:
    return "-" if math.isnan(estimate.value) else "{:.3f} ({:.3f}-{:.3f})".format(*estimate)
