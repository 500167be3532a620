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
    return {name: _as_dict(report) for name, report in reports.items()}


def _as_dict(report: Report) -> dict[str, Any]:
    measures = {}
    for name, estimate in report.measures.items():
        measures[name] = estimate._asdict()
        measures[name]["counts_sentence_ends"] = name in COUNTING_SENTENCE_ENDS
    return vars(report) | {"measures": measures}


def as_tables(
    reports: Mapping[str, Report], measures: Sequence[str] | None = None
) -> Iterator[Table]:
    """Show the given `measures`, or everything."""
    names = list(reports)
    for at in range(0, len(names), _MODELS_A_TABLE):
        headings = names[at : at + _MODELS_A_TABLE]
        shown = [reports[name] for name in headings]
        table = Table("measure (95% interval)", *map(escape, headings), box=box.SIMPLE_HEAD)
        available = shown[0].measures
        for measure in (each for each in measures or available if each in available):
            label = measure + " *" * (measure in COUNTING_SENTENCE_ENDS)
            table.add_row(label, *(_interval(report.measures[measure]) for report in shown))
        if not measures:
            _add_details(table, shown)
        yield table


def _add_details(table: Table, reports: Sequence[Report]) -> None:
    table.add_row("calibration_error", *(f"{each.calibration_error:.3f}" for each in reports))
    table.add_row("confusion", *["  none  minor  major"] * len(reports))
    for level in range(LEVELS):
        rows = ("{:6} {:6} {:6}".format(*report.confusion[level]) for report in reports)
        table.add_row(f"  spoken {BREAK_NAMES[level]}", *rows)
    table.caption = "* counts each sentence end as a correct break, as the papers do"


def _interval(estimate: Estimate) -> str:
    return "-" if math.isnan(estimate.value) else "{:.3f} ({:.3f}-{:.3f})".format(*estimate)
