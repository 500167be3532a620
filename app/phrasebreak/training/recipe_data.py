"""The corpora behind the shipped models, and their split.

The split is applied here, so the whole upstream corpora give the same models as the parts in use.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from phrasebreak import corpora
from phrasebreak.corpora import Labelled, files
from phrasebreak.errors import CorpusError
from phrasebreak.text import Sentence, read
from phrasebreak.text.encoding import decode, numbered_lines

TUNING_SPEAKERS = frozenset({"84", "174", "3000", "5338"})
TUNING_CHAPTERS = frozenset({"LJ004", "LJ013", "LJ023", "LJ027", "LJ038", "LJ046"})
UNSEEN_SPEAKERS = frozenset({"6209", "8088", "1088", "6147"})
"""The four with the most utterances, kept from every model so that adaptation can be measured on
them.
"""


@dataclass(frozen=True)
class Split:
    train: list[Labelled]
    held_out: list[Labelled]


class RecipeData:
    """Reads each corpus under `root` when it is first asked for."""

    def __init__(self, root: Path) -> None:
        self._root = root

    @cached_property
    def revised(self) -> Split:
        """Revised Helsinki labels. Odd-numbered speakers are the test set."""
        return self._split(
            "helsinki/dev-2019-10.txt*", TUNING_SPEAKERS, lambda number: number % 2 == 0
        )

    @cached_property
    def first_release(self) -> Split:
        return self._split("helsinki/train-100-2019-05.txt*", UNSEEN_SPEAKERS, lambda _: True)

    @cached_property
    def ljspeech(self) -> Split:
        """Chapters that are multiples of 5 are kept for testing."""
        return self._split("ljspeech", TUNING_CHAPTERS, lambda number: number % 5 != 0)

    @cached_property
    def web_text(self) -> list[Sentence]:
        texts = (
            decode(data, name)
            for name, data in files.walk(self._find("web-text/ewt-sentences.txt*"))
        )
        return [
            sentence
            for text in texts
            for _, line in numbered_lines(text)
            for sentence in read(line).sentences
        ]

    def _split(
        self, pattern: str, held_out: frozenset[str], usable: Callable[[int], bool]
    ) -> Split:
        sentences = corpora.load([self._find(pattern)]).sentences
        kept = [
            labelled for labelled in sentences if usable(int(re.sub(r"\D", "", labelled.speaker)))
        ]
        return Split(
            [labelled for labelled in kept if labelled.speaker not in held_out],
            [labelled for labelled in kept if labelled.speaker in held_out],
        )

    def _find(self, pattern: str) -> Path:
        for path in sorted(self._root.glob(pattern)):
            return path
        raise CorpusError(
            f"{self._root / pattern} is missing. docs/training.md shows how to lay out the corpora."
        )
