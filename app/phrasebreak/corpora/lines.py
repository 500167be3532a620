"""Corpora with one utterance a line: marked text, and JSON Lines."""

import json
from collections.abc import Iterator
from math import nan

import numpy as np

from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.corpora.corpus import Labelled, Scale, label_document, spread
from phrasebreak.errors import CorpusError, InputError
from phrasebreak.levels import MAJOR, MINOR, NONE, UNKNOWN
from phrasebreak.text.encoding import numbered_lines
from phrasebreak.text.marked import read_marked


def read_marked_lines(text: str, name: str) -> Iterator[Labelled]:
    for number, line in numbered_lines(text):
        try:
            yield from label_document(*read_marked(line), speaker=name)
        except InputError as error:
            raise CorpusError(f"{name}, line {number}: {error}") from None


def read_json_lines(text: str, name: str) -> Iterator[Labelled]:
    """Rows of `text` with `breaks` (0, 1, 2) or `pause_ms`: one value, or null, for each
    space-separated item.
    """
    for number, line in numbered_lines(text):
        try:
            row = json.loads(line)
            items, timed = row["text"].split(), "breaks" not in row
            labels = [
                nan if value is None else float(value)
                for value in row["pause_ms" if timed else "breaks"]
            ]
            if len(labels) != len(items):
                raise ValueError(f"{len(items)} words but {len(labels)} labels")
            if not timed and not set(row["breaks"]) <= {NONE, MINOR, MAJOR, None}:
                raise ValueError("a break is not 0, 1, 2 or null")
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise CorpusError(
                f"{name}, line {number}: expected an object with text and breaks "
                f"or pause_ms ({error})."
            ) from None
        document, spread_labels = spread(items, labels, nan)
        values, speaker = np.array(spread_labels), str(row.get("speaker", name))
        if timed:
            yield from label_document(
                document, from_pauses(values), speaker, Scale.PAUSES, pauses_ms=values
            )
        else:
            yield from label_document(document, np.nan_to_num(values, nan=UNKNOWN), speaker)
