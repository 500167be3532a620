"""How soon a stream starts, and whether its cuts are spoken breaks: `streaming.py TEST_SETS`."""

import json
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import Phraser


def streamed(phraser: Phraser, words: list[str]) -> tuple[int, list[int]]:
    """The words received before the first chunk, and where the chunks end."""
    stream = phraser.open_stream()
    emitted = [stream.feed(f"{word} ") for word in words]
    waited = next((count for count, chunks in enumerate(emitted, 1) if chunks), len(words))
    return waited, [chunk.end for chunks in [*emitted, stream.close()] for chunk in chunks]


def by_sentence(phraser: Phraser, words: list[str]) -> tuple[int, list[int]]:
    sentences = phraser.predict(" ".join(words)).sentences
    return min(len(sentences[0].words) + 1, len(words)), [
        sentence.end + 1 for sentence in sentences
    ]


def rows(utterances: list[dict]) -> Iterator[list[object]]:
    phraser = Phraser.load()
    for name, cut in (("`/stream`", streamed), ("Sentence ends only", by_sentence)):
        waits, real = [], []
        for utterance in utterances:
            words = utterance["text"].split()
            waited, ends = cut(phraser, words)
            spoken = dict(
                zip(accumulate(len(word) + 1 for word in words), utterance["breaks"], strict=True)
            )
            waits.append(waited)
            real += [spoken[end] > 0 for end in ends[:-1] if spoken.get(end) is not None]
        yield [
            name,
            *(f"{wait:.0f}" for wait in np.quantile(waits, [0.5, 0.9])),
            len(real),
            f"{np.mean(real):.1%}",
        ]


def main(test_sets: Path) -> None:
    utterances = map(json.loads, (test_sets / "helsinki.jsonl").read_text("utf-8").splitlines())
    long = [utterance for utterance in utterances if len(utterance["breaks"]) >= 12]
    print(f"{len(long)} utterances of 12 words or more")
    header = [
        "Cutting",
        "Words waited, median",
        "90th percentile",
        "Cuts inside utterances",
        "On a spoken break",
    ]
    harness.table(header, rows(long))


if __name__ == "__main__":
    typer.run(main)
