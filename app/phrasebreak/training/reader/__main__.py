"""Rebuild the files in `text/learned`: `make reader CORPORA=...`."""

import json
import random
from pathlib import Path

import typer

from phrasebreak.text import lines, openings, usage
from phrasebreak.training.reader import layouts, learning


def main(corpora: Path, seed: int = 0) -> None:
    sentences = learning.read_sentences(corpora).train
    _write(usage.FILE, learning.word_roles(sentences))
    _write(openings.FILE, learning.opening_weights(sentences))
    pages = layouts.Typesetter(sentences, random.Random(seed)).pages(learning.PAGES)
    _write(lines.FILE, learning.line_weights(pages))


def _write(path: Path, value: object) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(value, indent=0, sort_keys=True) + "\n", "utf-8")


if __name__ == "__main__":
    typer.run(main)
