"""How well and how fast recordings are aligned: `alignment.py CORPORA`, with the `align` extra."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import harness
import numpy as np
import soundfile
import typer

from phrasebreak import corpora
from phrasebreak.corpora import alignment
from phrasebreak.corpora.corpus import UnusableError
from phrasebreak.corpora.inventory import Recording, take_inventory
from phrasebreak.levels import SHORTEST_PAUSE_MS
from phrasebreak.training.tuning import f1

FAULTS: dict[str, Callable[[list[str], list[str]], list[str]]] = {
    "Another clip's transcript": lambda _, other: other,
    "The last third left out": lambda own, _: own[: len(own) * 2 // 3],
    "Three words left out": lambda own, _: own[: len(own) // 2] + own[len(own) // 2 + 3 :],
}


def pause_f1(found: list[corpora.Labelled], reference: list[corpora.Labelled]) -> float:
    def pauses(sentences: list[corpora.Labelled]) -> dict[tuple[str, ...], np.ndarray]:
        return {tuple(each.sentence.forms): each.pauses_ms for each in sentences}

    ours, theirs = pauses(found), pauses(reference)
    pairs = np.concatenate([np.stack([theirs[key], ours[key]]) for key in ours if key in theirs], 1)
    truth, guesses = pairs[:, ~np.isnan(pairs).any(axis=0)] >= SHORTEST_PAUSE_MS
    return f1(truth, guesses)


def is_refused(recording: Recording, words: list[str]) -> bool:
    try:
        alignment.align(recording.sound.read(), " ".join(words))
    except UnusableError:
        return True
    return False


def rows(root: Path) -> Iterator[list[object]]:
    for name in ("ljspeech", "kathleen"):
        folder = root / "recordings" / name
        recordings = take_inventory([folder]).recordings
        started = time.perf_counter()
        corpus = corpora.load([folder])
        taken = time.perf_counter() - started
        heard = sum(soundfile.info(path).duration for path in recordings)
        yield [f"`{name}`: clips skipped", f"{len(corpus.skipped)} of {len(recordings)}"]
        yield [f"`{name}`: speed", f"{heard / taken:.0f} × real time"]
        if name == "ljspeech":
            reference = corpora.load([root / "ljspeech"]).sentences
            yield [
                "`ljspeech`: pause F1 against its TextGrids",
                pause_f1(corpus.sentences, reference),
            ]
    clips = list(take_inventory([root / "recordings" / "ljspeech"]).recordings.values())
    for fault, spoil in FAULTS.items():
        refused = [
            is_refused(clip, spoil(clip.transcript.split(), clips[at - 1].transcript.split()))
            for at, clip in enumerate(clips)
        ]
        yield [f"{fault}: clips skipped", f"{sum(refused)} of {len(clips)}"]


def main(corpora_folder: Path) -> None:
    harness.table(["Measure", "Result"], rows(corpora_folder))


if __name__ == "__main__":
    typer.run(main)
