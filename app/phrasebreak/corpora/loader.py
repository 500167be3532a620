"""Recognise each file of a corpus by its content, and read it."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path, PurePath

from phrasebreak.corpora import aligned, files, helsinki, lines, textgrid
from phrasebreak.corpora.corpus import Corpus, Labelled
from phrasebreak.errors import CorpusError
from phrasebreak.text.encoding import decode, numbered_lines

_TRANSCRIPTS = (".txt", ".lab")
_TEXT_SUFFIXES = frozenset({*_TRANSCRIPTS, ".textgrid", ".jsonl", ".tsv", ".marked", ""})
Track = Callable[[Sequence[str]], Iterable[str]]


def load(paths: Iterable[Path], track: Track = iter) -> Corpus:
    """Read files, folders and archives. `track` may wrap the file names to show progress."""
    paths = list(paths)
    corpus = Corpus()
    texts: dict[str, str] = {}
    metadata: dict[str, str] = {}
    for name, data in (file for path in paths for file in files.walk(path)):
        if PurePath(name).name == "metadata.csv":
            metadata |= _metadata(decode(data, name), name)
        elif PurePath(name).suffix.lower() in _TEXT_SUFFIXES or Path(name) in paths:
            texts[name] = decode(data, name)
        else:
            corpus.skipped.append((name, "not a kind of file that holds labels"))
    grids = {
        name: _transcript(name, texts, metadata)
        for name, text in texts.items()
        if textgrid.is_textgrid(text)
    }
    beside = {
        str(PurePath(name).with_suffix(suffix)) for name in grids for suffix in _TRANSCRIPTS
    } - set(grids)
    for name in track([name for name in texts if name not in beside]):
        try:
            if name in grids:
                speaker = re.split(r"[-_]", PurePath(name).stem)[0]
                corpus.sentences += aligned.label_tiers(
                    textgrid.read_tiers(texts[name], name), grids[name], speaker
                )
            else:
                corpus.sentences += _read(texts[name], name)
        except aligned.Unusable as reason:
            corpus.skipped.append((name, str(reason)))
    if not corpus.sentences:
        reasons = "".join(f" {name}: {reason}." for name, reason in corpus.skipped[:3])
        raise CorpusError(f"No labelled sentences in {', '.join(map(str, paths))}.{reasons}")
    return corpus


def _read(text: str, name: str) -> Iterable[Labelled]:
    if not text.strip():
        raise aligned.Unusable("empty")
    if name.lower().endswith(".textgrid"):
        raise CorpusError(
            f"{name}, line 1: expected 'ooTextFile'. Save the TextGrid from Praat as a text file."
        )
    if helsinki.is_helsinki(text):
        return helsinki.read_helsinki(text, name)
    if name.lower().endswith(".jsonl") or text.lstrip().startswith('{"'):
        return lines.read_json_lines(text, name)
    if "|" not in text:
        raise aligned.Unusable("no | or || marks, and no TextGrid of the same name")
    return lines.read_marked_lines(text, name)


def _transcript(name: str, texts: dict[str, str], metadata: dict[str, str]) -> str | None:
    """A TextGrid named on its own still finds the transcript that lies beside it."""
    for beside in (Path(name).with_suffix(suffix) for suffix in _TRANSCRIPTS):
        if str(beside) != name and str(beside) in texts:
            return texts[str(beside)]
        if str(beside) != name and not metadata and beside.is_file():
            return decode(beside.read_bytes(), str(beside))
    return metadata.get(PurePath(name).stem)


def _metadata(text: str, name: str) -> dict[str, str]:
    """LJ Speech's table, which is split on `|` and not quoted.

    The last column has numbers spelled out.
    """
    transcripts = {}
    for number, line in numbered_lines(text):
        clip, *versions = line.split("|")
        if not versions:
            raise CorpusError(
                f"{name}, line {number}: expected a clip's name, a | and its transcript."
            )
        transcripts[clip] = versions[-1] or versions[0]
    return transcripts
