"""Find the transcript of each clip, wherever aligners and synthesisers keep it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile, zip_longest
from pathlib import PurePath
from typing import NamedTuple

from phrasebreak.corpora.files import SOUND_SUFFIXES
from phrasebreak.errors import CorpusError
from phrasebreak.text.encoding import numbered_lines

TRANSCRIPT_SUFFIXES = (".normalized.txt", ".txt", ".lab", ".original.txt")
"""In order of preference."""

_CLIP_SUFFIXES = (".original.txt", *TRANSCRIPT_SUFFIXES, ".textgrid", *SOUND_SUFFIXES)
_LISTED_CLIP = re.compile(r"(?i)(?:[^|]+\.(?:wav|flac|mp3|ogg) *|[^|\s]*[\d_/][^|\s]*)\|(?!\|)")
_NEARLY_ALL = 0.8


class Transcript(NamedTuple):
    clip: PurePath
    """Where its clip would lie, without a suffix."""
    text: str
    file: str
    """The file that holds it."""


def clip_of(name: str) -> PurePath:
    """What the sound, the transcript and the TextGrid of one clip have in common."""
    suffix = next((each for each in _CLIP_SUFFIXES if name.lower().endswith(each)), "")
    return PurePath(name[: len(name) - len(suffix)])


def is_clip_list(text: str, name: str) -> bool:
    """Whether a file has lines such as `wavs/u1.wav|text`, which marked text does not."""
    if PurePath(name).name.lower() == "metadata.csv":
        return True
    if "|" not in text:
        return False
    lines = [line for _, line in numbered_lines(text)]
    return sum(bool(_LISTED_CLIP.match(line)) for line in lines) > len(lines) / 2


def read_clip_list(text: str, name: str) -> Iterator[Transcript]:
    """The lists of LJ Speech, Piper and their like, which are split on `|` and not quoted.

    Other columns may name the speaker. Of two with the text, the later has its numbers spelled out.
    """
    rows = []
    for number, line in numbered_lines(text):
        if "|" not in line:
            expected = "a clip's name, a | and its transcript"
            raise CorpusError(f"{name}, line {number}: expected {expected}.")
        rows.append([cell.strip() for cell in line.split("|")])
    columns = list(zip_longest(*rows, fillvalue=""))[1:]
    letters = [sum(map(str.isalpha, "".join(column))) for column in columns]
    wordy = [at for at, count in enumerate(letters, 1) if count >= _NEARLY_ALL * max(letters)]
    for row in rows:
        versions = [row[at] for at in wordy if at < len(row) and row[at]] or [row[-1]]
        clip = PurePath(name).parent / clip_of(row[0].replace("\\", "/"))
        yield Transcript(clip, versions[-1], name)


class Transcripts:
    """Transcripts by their clip's name. Among namesakes, the folders decide."""

    def __init__(self) -> None:
        self._by_name: dict[str, list[Transcript]] = defaultdict(list)

    def add(self, transcript: Transcript) -> None:
        self._by_name[transcript.clip.name].append(transcript)

    def namesakes(self, name: str) -> list[Transcript]:
        return self._by_name.get(clip_of(name).name, [])

    def nearest(self, name: str) -> list[Transcript]:
        """The transcripts that suit a file best, one for each different text."""
        namesakes = self.namesakes(name)
        ranks = [_nearness(each, clip_of(name)) for each in namesakes]
        top = max(ranks, default=None)
        best = (each for each, rank in zip(namesakes, ranks, strict=True) if rank == top)
        return list({each.text: each for each in best}.values())


def _nearness(transcript: Transcript, clip: PurePath) -> tuple[int, int, int]:
    """`corpus/s1/u1` suits `aligned/s1/u1`, and failing that `s1/txt/u1` suits `s1/wav/u1`."""
    own, other = transcript.clip.parts, clip.parts
    suffixes = [each for each in TRANSCRIPT_SUFFIXES if transcript.file.lower().endswith(each)]
    longest = max(suffixes, key=len, default="")
    preference = TRANSCRIPT_SUFFIXES.index(longest) if longest else len(TRANSCRIPT_SUFFIXES)
    return _shared(own[::-1], other[::-1]), _shared(own, other), -preference


def _shared(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    pairs = zip(first, second, strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
