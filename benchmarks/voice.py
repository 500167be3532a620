"""Where a neural voice falls silent, with and without phrasebreak: `voice.py VOICE TEST_SET...`.

Needs the `align` extra, and Piper as the command `piper`. VOICE is one of its `.onnx` files.
"""

import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import harness
import numpy as np
import typer
from harness import Reference

from phrasebreak import CorpusError, Phraser, corpora

_SILENCE_MS = 100


def added_commas(sentences: Sequence[Reference], rendered: Sequence[str]) -> list[bool]:
    """For each comma that was added, whether a marking allows a break there."""
    verdicts = []
    for sentence, text in zip(sentences, rendered, strict=True):
        words = zip(sentence.words, text.split(), sentence.allowed, strict=True)
        for word, written, allowed in words:
            if written == f"{word},":
                verdicts.append(bool(allowed))
    return verdicts


def silences(voice: Path, sentences: Sequence[Reference], texts: Sequence[str]) -> list[object]:
    """Speak the texts as the recipe in the docs does, and align the sound with the words."""
    with tempfile.TemporaryDirectory() as scratch:
        command = ["piper", "--model", voice, "--output-dir", scratch]
        subprocess.run(command, input="\n".join(texts), text=True, check=True, capture_output=True)
        clips = sorted(Path(scratch).glob("*.wav"))
        hits = wrong = required = aligned = 0
        for clip, sentence in zip(clips, sentences, strict=True):
            pauses_ms = _pauses(clip, sentence)
            if pauses_ms is not None:
                silent = pauses_ms[:-1] >= _SILENCE_MS
                hits += int((silent & sentence.required[:-1]).sum())
                wrong += int((silent & ~np.array(sentence.allowed[:-1])).sum())
                required += sum(sentence.required[:-1])
                aligned += 1
    return [aligned, f"{hits} of {required}", wrong, 2 * hits / (hits + wrong + required)]


def _pauses(clip: Path, sentence: Reference) -> np.ndarray | None:
    folder = clip.with_suffix("")
    folder.mkdir()
    clip.rename(folder / "clip.wav")
    (folder / "clip.txt").write_text(sentence.text, "utf-8")
    try:
        found = corpora.load([folder]).sentences
    except CorpusError:
        return None
    pauses_ms = np.concatenate([each.pauses_ms for each in found])
    return pauses_ms if len(pauses_ms) == len(sentence.words) else None


def rows(voice: Path, written: list[Reference], spoken: int) -> Iterator[list[object]]:
    phraser = Phraser.load()
    sample = slice(0, None, max(len(written) // spoken, 1))
    for form, sentences in (("Punctuated", written), ("Bare", [each.bare() for each in written])):
        texts = [sentence.text for sentence in sentences]
        results = phraser.predict_many(texts, render="punctuation")
        rendered = [result.rendered or "" for result in results]
        commas = added_commas(sentences, rendered)
        wrong_commas = f"{commas.count(False)} of {len(commas)}"
        yield [form, "", *silences(voice, sentences[sample], texts[sample])]
        phrased = silences(voice, sentences[sample], rendered[sample])
        yield [f"{form}, with phrasebreak", wrong_commas, *phrased]


def main(voice: Path, test_sets: list[Path], spoken: int = 60) -> None:
    """Commas are counted in every sentence, and silences in about `spoken` of them."""
    written = [each for file in test_sets for each in harness.references(file)]
    header = ["Text", "Wrong commas", "Clips", "Required breaks with a silence", "Wrong silences"]
    harness.table([*header, "F1"], rows(voice, written, spoken))


if __name__ == "__main__":
    typer.run(main)
