"""Recognise each file of a corpus by its content, and read it."""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path, PurePath

from phrasebreak.corpora import aligned, alignment, helsinki, lines, textgrid
from phrasebreak.corpora.corpus import Corpus, Labelled, UnusableError
from phrasebreak.corpora.files import TooLargeError
from phrasebreak.corpora.inventory import Inventory, take_inventory
from phrasebreak.errors import CorpusError

Track = Callable[[Sequence[str]], Iterable[str]]


def load(paths: Iterable[Path], track: Track = iter) -> Corpus:
    """Read files, folders and archives. `track` may wrap the file names to show progress.

    Recordings are aligned, which needs the `align` extra. Raises `CorpusError` if a file is
    malformed, or if nothing holds labels.
    """
    paths = list(paths)
    inventory = take_inventory(paths)
    if not (inventory.grids or inventory.texts) and inventory.recordings:
        alignment.require()
    untranscribed = [name for name, grid in inventory.grids.items() if grid.transcript is None]
    corpus = Corpus(skipped=inventory.skipped, untranscribed=untranscribed)
    for name in track([*inventory.texts, *inventory.grids, *inventory.recordings]):
        try:
            corpus.sentences += _read(inventory, name)
        except UnusableError as reason:
            corpus.skipped.append((name, str(reason)))
        except TooLargeError as error:
            corpus.skipped.append((name, error.cause))
    if not corpus.sentences:
        if inventory.recordings:
            alignment.require()
        reasons = "".join(f" {name}: {reason}." for name, reason in corpus.skipped[:3])
        raise CorpusError(f"No labelled sentences in {', '.join(map(str, paths))}.{reasons}")
    return corpus


def _read(inventory: Inventory, name: str) -> Iterable[Labelled]:
    if name in inventory.texts:
        return _read_text(inventory.texts[name], name)
    speaker = re.split(r"[-_]", PurePath(name).stem)[0]
    if grid := inventory.grids.get(name):
        return aligned.label_tiers(textgrid.read_tiers(grid.text, name), grid.transcript, speaker)
    sound, transcript = inventory.recordings[name]
    words = alignment.align(sound.read(), transcript)
    return aligned.label_tiers({"words": words}, transcript, speaker)


def _read_text(text: str, name: str) -> Iterable[Labelled]:
    if not text.strip():
        raise UnusableError("empty")
    if name.lower().endswith(".textgrid"):
        raise CorpusError(
            f"{name}, line 1: expected 'ooTextFile'. Save the TextGrid from Praat as a text file."
        )
    if helsinki.is_helsinki(text):
        return helsinki.read_helsinki(text, name)
    if name.lower().endswith(".jsonl") or text.lstrip().startswith('{"'):
        return lines.read_json_lines(text, name)
    if "|" not in text and " ~ " not in text:
        raise UnusableError("no | or || marks, and no TextGrid or sound file of the same name")
    return lines.read_marked_lines(text, name)
