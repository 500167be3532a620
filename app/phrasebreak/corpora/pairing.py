"""Find the transcript of each clip, wherever aligners and synthesisers keep it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from pathlib import PurePath
from typing import NamedTuple

from phrasebreak.corpora import clip_lists
from phrasebreak.corpora.files import SOUND_SUFFIXES
from phrasebreak.text.encoding import numbered_lines

TRANSCRIPT_SUFFIXES = (".normalized.txt", ".txt", ".lab", ".original.txt")
"""In order of preference."""

_CLIP_SUFFIXES = (".original.txt", *TRANSCRIPT_SUFFIXES, ".textgrid", *SOUND_SUFFIXES)
_MICROPHONE = re.compile(r"_mic\d$")
"""VCTK has a recording from each of two for one transcript."""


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
    return clip_lists.reader_for(text, name) is not None


def read_clip_list(text: str, name: str) -> Iterator[Transcript]:
    read = clip_lists.reader_for(text, name)
    for written, transcript in read(numbered_lines(text), name) if read else ():
        clip = PurePath(name).parent / clip_of(written.strip().replace("\\", "/"))
        yield Transcript(clip, transcript.strip(), name)


class Transcripts:
    """Transcripts by their clip's name. Among namesakes, the folders decide."""

    def __init__(self) -> None:
        self._by_name: dict[str, list[Transcript]] = defaultdict(list)

    def add(self, transcript: Transcript) -> None:
        self._by_name[transcript.clip.name].append(transcript)

    def namesakes(self, name: str) -> list[Transcript]:
        clip = clip_of(name).name
        return self._by_name.get(clip) or self._by_name.get(_MICROPHONE.sub("", clip), [])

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
