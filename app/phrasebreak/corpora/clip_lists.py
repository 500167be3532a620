"""Files that list many clips, each with its transcript."""

import csv
import json
import re
from collections.abc import Callable, Iterator
from itertools import zip_longest
from pathlib import PurePath

from phrasebreak.errors import CorpusError
from phrasebreak.text.encoding import numbered_lines

Rows = Iterator[tuple[str, str]]
"""Each clip's name or path, and its transcript."""
_Lines = list[tuple[int, str]]

_BARRED_CLIP = re.compile(
    r"""(?i)(?:[^|]+\.(?:wav|flac|mp3|ogg)"? *|[^|\s]*[\d_/][^|\s]*)\|(?!\|)"""
)
_CLIP_COLUMNS = (
    *("path", "file_name", "filename", "audio_file", "audio_filepath", "wav_filename"),
    *("audio", "file", "wav", "id"),
)
_TEXT_COLUMNS = ("normalized_text", "sentence", "text", "transcription", "transcript")
_NEARLY_ALL = 0.8


def reader_for(text: str, name: str) -> Callable[[_Lines, str], Rows] | None:
    file = PurePath(name).name.lower()
    first = next(iter(numbered_lines(text[:10_000])), (0, ""))[1]
    if first.startswith("{"):
        return _manifest if re.search(r'"(?:audio_filepath|file_name)"', first) else None
    if file.endswith(".trans.txt"):
        return _librispeech
    if _header(first) or (file == "metadata.csv" and "|" not in first):
        return _table
    if "|" not in text:
        return None
    lines = [line for _, line in numbered_lines(text)]
    mostly_clips = sum(bool(_BARRED_CLIP.match(line)) for line in lines) > len(lines) / 2
    return _barred if mostly_clips or file == "metadata.csv" else None


def _barred(lines: _Lines, name: str) -> Rows:
    """Of LJ Speech, Piper and their like. Quotes are text, unless the clip's name has them too."""
    rows = []
    for number, line in lines:
        if "|" not in line:
            raise _expected("a clip's name, a | and its transcript", name, number)
        rows.append(_cells(line, "|") if line.startswith('"') else line.split("|"))
    return _by_wordiest_column(rows)


def _table(lines: _Lines, name: str) -> Rows:
    """Parted by commas or tabs, as of Common Voice, and perhaps with a header."""
    if not lines:
        return iter(())
    header = _header(lines[0][1])
    separator = header[0] if header else "\t" if "\t" in lines[0][1] else ","
    rows = []
    for number, line in lines[bool(header) :]:
        cells = line.split("\t") if separator == "\t" else _cells(line, separator)
        if len(cells) <= (max(header[1:3]) if header else 1):
            raise _expected("a clip's name and its transcript", name, number)
        rows.append(cells)
    if not header:
        # A comma and a space are the transcript's own.
        return _by_wordiest_column([_rejoined(cells, separator) for cells in rows])
    _, clip, text = header
    return ((cells[clip], _rejoined(cells[text:], separator)[0]) for cells in rows)


def _manifest(lines: _Lines, name: str) -> Rows:
    """Of NeMo: an object on each line."""
    for number, line in lines:
        try:
            row = json.loads(line)
            clip = row.get("audio_filepath") or row["file_name"]
            yield str(clip), str(row[next(key for key in _TEXT_COLUMNS if key in row)])
        except (ValueError, LookupError, AttributeError, StopIteration):
            raise _expected("an object with audio_filepath and text", name, number) from None


def _librispeech(lines: _Lines, name: str) -> Rows:
    for _, line in lines:
        clip, _, text = line.partition(" ")
        yield clip, text


def _header(line: str) -> tuple[str, int, int] | None:
    """The separator, and the columns of the clip and of its text."""
    for separator in "\t,":
        names = [cell.strip('" ').lower() for cell in line.split(separator)]
        clips = [names.index(column) for column in _CLIP_COLUMNS if column in names]
        texts = [names.index(column) for column in _TEXT_COLUMNS if column in names]
        if clips and texts:
            return separator, clips[0], texts[0]
    return None


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator))
    except csv.Error:
        return line.split(separator)


def _rejoined(cells: list[str], separator: str) -> list[str]:
    joined = cells[:1]
    for at, cell in enumerate(cells[1:]):
        if cell.startswith(" ") and (at or " " in joined[-1] or not _is_a_name(joined[-1])):
            joined[-1] += separator + cell
        else:
            joined.append(cell)
    return joined


def _is_a_name(cell: str) -> bool:
    return bool(re.search(r"[\d_/.]", cell))


def _by_wordiest_column(rows: list[list[str]]) -> Rows:
    """Other columns may name the speaker. Of two with the text, the later spells numbers out."""
    columns = list(zip_longest(*rows, fillvalue=""))[1:]
    letters = [sum(map(str.isalpha, "".join(column))) for column in columns]
    wordy = [at for at, count in enumerate(letters, 1) if count >= _NEARLY_ALL * max(letters)]
    for row in rows:
        versions = [row[at] for at in wordy if at < len(row) and row[at].strip()] or [row[-1]]
        yield row[0], versions[-1]


def _expected(what: str, name: str, number: int) -> CorpusError:
    return CorpusError(f"{name}, line {number}: expected {what}.")
