"""The Helsinki Prosody Corpus (Talman et al. 2019): one word a row, with its boundary third."""

from collections.abc import Iterator

from phrasebreak.corpora.corpus import Labelled, Scale, label_document, spread
from phrasebreak.errors import CorpusError
from phrasebreak.levels import UNKNOWN
from phrasebreak.text.encoding import numbered_lines

_BOUNDARIES = {"0": 0, "1": 1, "2": 2, "NA": UNKNOWN}
_SCALES = {3: Scale.HELSINKI_FIRST, 5: Scale.BREAKS}


def is_helsinki(text: str) -> bool:
    first = text.lstrip()[:200].splitlines()[0].split()
    return first[0] == "<file>" or (_is_row(first) and first[1] in _BOUNDARIES)


def _is_row(fields: list[str]) -> bool:
    return len(fields) in _SCALES and fields[2] in _BOUNDARIES


def read_helsinki(text: str, name: str) -> Iterator[Labelled]:
    """Read either release: a file of many utterances under `<file>` lines, or of one."""
    utterance = name.rpartition("/")[2]
    rows: list[list[str]] = []
    for number, line in numbered_lines(text):
        row = line.split()
        if row[0] == "<file>":
            yield from _utterance(rows, utterance)
            utterance, rows = row[-1], []
        elif not _is_row(row) or (rows and len(row) != len(rows[0])):
            raise CorpusError(
                f"{name}, line {number}: expected a word, its prominence and its boundary (0, 1, "
                "2 or NA), "
                f"and in the revised release two real values, but found {line[:60]!r}."
            )
        else:
            rows.append(row)
    yield from _utterance(rows, utterance)


def _utterance(rows: list[list[str]], name: str) -> Iterator[Labelled]:
    if not rows:
        return
    scale = _SCALES[len(rows[0])]
    items: list[str] = []
    labels: list[int] = []
    seen: set[str] = set()
    for word, _, boundary, *_ in rows:
        if items and not any(map(str.isalnum, word)):
            items[-1] += word
            continue
        # The revised release gives every repeat of a word the value of its first occurrence.
        repeated = scale is Scale.BREAKS and word.lower() in seen
        seen.add(word.lower())
        items.append(word)
        labels.append(UNKNOWN if repeated else _BOUNDARIES[boundary])
    document, breaks = spread(items, labels, UNKNOWN)
    yield from label_document(document, list(map(int, breaks)), name.partition("_")[0], scale)
