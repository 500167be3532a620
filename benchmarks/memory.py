"""The shell's peak memory for a long text against a short one: `memory.py SENTENCES`.

The last rows need espeak-ng.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import harness
import typer

_SENTENCES_A_PARAGRAPH = 5


def write_text(path: Path, sentences: list[str], size: int) -> None:
    with path.open("w", encoding="utf-8") as file:
        for number, sentence in enumerate(cycle(sentences), 1):
            size -= file.write(sentence + (" " if number % _SENTENCES_A_PARAGRAPH else "\n\n"))
            if size <= 0:
                return


def peak_mb(*arguments: object) -> float:
    command = [sys.executable, "-m", "phrasebreak", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed.")
    return usage.ru_maxrss / 1024


def rows(sentences: list[str], folder: Path) -> Iterator[list[str]]:
    speak = ["speak", "--engine", "espeak-ng", "--out", folder / "book.wav"]
    cases = [(["predict"], 10**6), (["predict", "--json"], 10**6), (["predict", "--lines"], 10**6)]
    for command, size in [*cases, (speak, 20_000)]:
        peaks = []
        for factor in (1, 10):
            write_text(folder / "text.txt", sentences, factor * size)
            peaks.append(peak_mb(*command, folder / "text.txt"))
        name = " ".join(command[:3])
        yield [f"`{name}`", f"{size:,}", f"{peaks[0]:.0f} MB", f"{peaks[1] / peaks[0]:.2f} ×"]


def main(sentences: Path) -> None:
    texts = [reference.text for reference in harness.references(sentences)]
    with tempfile.TemporaryDirectory() as folder:
        header = ["Command", "Characters", "Peak memory", "For ten times the text"]
        harness.table(header, rows(texts, Path(folder)))


if __name__ == "__main__":
    typer.run(main)
