"""Corpora with one utterance a line: marked text, and JSON Lines."""

import json
from collections.abc import Iterator
from math import nan
from typing import Any

import numpy as np

from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.corpora.corpus import Labelled, Scale, label_document, spread
from phrasebreak.errors import CorpusError, InputError
from phrasebreak.levels import MAJOR, MINOR, NONE, OPTIONAL, UNKNOWN
from phrasebreak.text.encoding import numbered_lines
from phrasebreak.text.marked import read_marked


def read_marked_lines(text: str, name: str) -> Iterator[Labelled]:
    """A sentence that stands on several lines has several markings."""
    for number, line in numbered_lines(text):
        try:
            yield from _marking(line, name)
        except InputError as error:
            raise CorpusError(f"{name}, line {number}: {error}") from None


def read_json_lines(text: str, name: str) -> Iterator[Labelled]:
    """Rows of `marked`, or of `text` with `breaks` (0, 1, 2) or `pause_ms`.

    `marked` is one marking or a list of them. The others have one value, or null, for each
    space-separated item of `text`.
    """
    for number, line in numbered_lines(text):
        try:
            row = json.loads(line)
            reader = _marked_row if "marked" in row else _labelled_row
            yield from reader(row, str(row.get("speaker", name)))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            expected = "an object with marked, or with text and breaks or pause_ms"
            raise CorpusError(f"{name}, line {number}: expected {expected} ({error}).") from None


def _marked_row(row: dict[str, Any], speaker: str) -> Iterator[Labelled]:
    markings = [row["marked"]] if isinstance(row["marked"], str) else row["marked"]
    for marking in markings:
        yield from _marking(marking, speaker)


def _labelled_row(row: dict[str, Any], speaker: str) -> Iterator[Labelled]:
    items = row["text"].split()
    timed = "breaks" not in row
    given = row["pause_ms" if timed else "breaks"]
    labels = [nan if value is None else float(value) for value in given]
    if len(labels) != len(items):
        raise ValueError(f"{len(items)} words but {len(labels)} labels")
    if not timed and not set(given) <= {NONE, MINOR, MAJOR, None}:
        raise ValueError("a break is not 0, 1, 2 or null")
    document, spread_labels = spread(items, labels, nan)
    values = np.array(spread_labels)
    if timed:
        breaks = from_pauses(values)
        return label_document(document, breaks, speaker, Scale.PAUSES, pauses_ms=values)
    return label_document(document, np.nan_to_num(values, nan=UNKNOWN).astype(int), speaker)


def _marking(line: str, speaker: str) -> Iterator[Labelled]:
    document, levels = read_marked(line, optional=True)
    breaks = np.array(levels, dtype=np.intp)
    starts = [start for sentence in document.sentences for start in sentence.starts]
    for word, following in enumerate(starts[1:]):
        # Marks stand between spaces, so `map—our` says nothing about a break at its dash.
        if breaks[word] == NONE and not document.text[following - 1].isspace():
            breaks[word] = UNKNOWN
    optional = breaks == OPTIONAL
    breaks[optional] = UNKNOWN
    return label_document(document, breaks, speaker, optional=optional)
