"""The corpora behind the shipped models, and their split.

The split is applied here, so the whole upstream corpora give the same models as the parts in use.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path

from phrasebreak import corpora
from phrasebreak.corpora import Labelled, files
from phrasebreak.errors import CorpusError
from phrasebreak.text import Sentence, read
from phrasebreak.text.encoding import decode, numbered_lines
from phrasebreak.training.tuning import Split

TUNING_SPEAKERS = frozenset({"84", "174", "3000", "5338"})
TUNING_CHAPTERS = frozenset({"LJ004", "LJ013", "LJ023", "LJ027", "LJ038", "LJ046"})
UNSEEN_SPEAKERS = frozenset({"6209", "8088", "1088", "6147"})
"""The four with the most utterances, which no model learns from."""

MARKED_FOLDERS = ("marked", "phrased")
TIMED_FOLDERS = ("timed", "earnings")
TEMPLATE_FOLDERS = ("templates",)
UNLABELLED_FOLDERS = ("unlabelled", "web-text", "modern-text")
"""Every corpus file in these folders is used, so adding data needs no code."""

EPOCHS = 16
"""How often the student goes through all of them."""

_CORPUS_FILES = ("*.txt*", "*.jsonl*", "*.tar*", "*.zip")
_TUNING_ONE_IN = 12


def fingerprint(sentence: Sentence) -> int:
    """A number that is the same for every copy of a sentence, whatever its case and punctuation."""
    letters = "".join(filter(str.isalnum, "".join(sentence.forms)))
    return int.from_bytes(hashlib.sha256(letters.encode()).digest()[:7])


def content_digest(path: Path) -> str:
    """Of the files under `path`, after any decompression."""
    digest = hashlib.sha256()
    for _, data in files.walk(path):
        digest.update(data)
    return digest.hexdigest()


def read_marked_split(path: Path) -> Split:
    """Marked text has no speakers, so a sentence's own words say whether it is held out."""
    split = Split([], [])
    for labelled in corpora.load([path]).sentences:
        tuning = fingerprint(labelled.sentence) % _TUNING_ONE_IN == 0
        (split.held_out if tuning else split.train).append(labelled)
    return split


def read_unlabelled(path: Path) -> list[Sentence]:
    sentences = []
    for name, data in files.walk(path):
        for _, line in numbered_lines(decode(data, name)):
            sentences += read(line).sentences
    return sentences


class RecipeData:
    """Reads each corpus under `root`, and under any `more_roots`, when it is first asked for."""

    def __init__(self, root: Path, more_roots: Sequence[Path] = ()) -> None:
        self._root = root
        self._roots = [root, *more_roots]

    @cached_property
    def revised_path(self) -> Path:
        return self._find("helsinki/dev-2019-10.txt*")

    @cached_property
    def first_release_path(self) -> Path:
        return self._find("helsinki/train-100-2019-05.txt*")

    @cached_property
    def ljspeech_path(self) -> Path:
        return self._find("ljspeech")

    @cached_property
    def marked_paths(self) -> list[Path]:
        paths = self._corpus_files(MARKED_FOLDERS)
        if not paths:
            raise _missing(self._root / MARKED_FOLDERS[0])
        return paths

    @cached_property
    def timed_paths(self) -> list[Path]:
        return self._corpus_files(TIMED_FOLDERS)

    @cached_property
    def template_paths(self) -> list[Path]:
        return self._corpus_files(TEMPLATE_FOLDERS)

    @cached_property
    def unlabelled_paths(self) -> list[Path]:
        return self._corpus_files(UNLABELLED_FOLDERS)

    @cached_property
    def revised(self) -> Split:
        """Revised Helsinki labels. Odd-numbered speakers are the test set."""
        return _split(self.revised_path, TUNING_SPEAKERS, lambda number: number % 2 == 0)

    @cached_property
    def first_release(self) -> Split:
        return _split(self.first_release_path, UNSEEN_SPEAKERS, lambda _: True)

    @cached_property
    def ljspeech(self) -> Split:
        """Chapters that are multiples of 5 are kept for testing."""
        return _split(self.ljspeech_path, TUNING_CHAPTERS, lambda number: number % 5 != 0)

    @cached_property
    def marked(self) -> Split:
        splits = [read_marked_split(path) for path in self.marked_paths]
        return Split(
            [labelled for split in splits for labelled in split.train],
            [labelled for split in splits for labelled in split.held_out],
        )

    @cached_property
    def timed(self) -> list[Labelled]:
        return corpora.load(self.timed_paths).sentences if self.timed_paths else []

    def _corpus_files(self, names: Iterable[str]) -> list[Path]:
        """Each file once, even if two folders hold a copy."""
        folders = [root / name for root in self._roots for name in names]
        distinct: dict[str, Path] = {}
        for folder in folders:
            found = {path for pattern in _CORPUS_FILES for path in folder.rglob(pattern)}
            for path in sorted(found):
                distinct.setdefault(content_digest(path), path)
        return list(distinct.values())

    def _find(self, pattern: str) -> Path:
        for path in sorted(self._root.glob(pattern)):
            return path
        raise _missing(self._root / pattern)


def _split(path: Path, held_out: frozenset[str], usable: Callable[[int], bool]) -> Split:
    split = Split([], [])
    for labelled in corpora.load([path]).sentences:
        if usable(int(re.sub(r"\D", "", labelled.speaker))):
            (split.held_out if labelled.speaker in held_out else split.train).append(labelled)
    return split


def _missing(path: Path) -> CorpusError:
    return CorpusError(f"{path} is missing. docs/training.md shows how to lay out the corpora.")
