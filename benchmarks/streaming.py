"""How soon a stream's first chunk comes, and whether it is cut well: `streaming.py TEST_SETS`.

Sentences of 14 words or more are fed a word at a time. Needs `pip install stream2sentence`.
"""

import statistics
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import harness
import typer
from stream2sentence import generate_sentences

from phrasebreak import Phraser

_FEWEST_WORDS = 14
_phraser = cache(Phraser.load)


class FirstChunk(NamedTuple):
    waited: int
    """Words that had arrived when it came."""
    words: int


def by_stream(words: list[str]) -> FirstChunk:
    stream = _phraser().open_stream()
    for count, word in enumerate(words, 1):
        if chunks := stream.feed(f"{word} "):
            return FirstChunk(count, len(chunks[0].text.split()))
    return FirstChunk(len(words), len(stream.close()[0].text.split()))


def by_first_comma(words: list[str]) -> FirstChunk:
    marked = [word.rstrip("\"'”’)").endswith(tuple(",;:.?!")) for word in words]
    count = [*marked[:-1], True].index(True) + 1
    return FirstChunk(count, count)


def by_stream2sentence(words: list[str]) -> FirstChunk:
    arrived = []

    def pieces() -> Iterator[str]:
        for word in words:
            arrived.append(word)
            yield f"{word} "

    first = next(iter(generate_sentences(pieces(), quick_yield_single_sentence_fragment=True)))
    return FirstChunk(len(arrived), len(first.split()))


def measure(cut: Callable[[list[str]], FirstChunk], sentences: list[harness.Reference]) -> str:
    """The median wait, and the share of the cuts inside a sentence where no break is allowed."""
    waits, verdicts = [], []
    for sentence in sentences:
        waited, words = cut(sentence.words)
        waits.append(waited)
        # A dash that stands alone belongs to the juncture before it.
        spoken = [at for at in range(words) if any(map(str.isalnum, sentence.words[at]))]
        around = [
            each for each in sentence.allowed[max(spoken, default=0) : words] if each is not None
        ]
        if words < len(sentence.words) and around:
            verdicts.append(any(around))
    wrong = (
        f"{verdicts.count(False) / len(verdicts):.1%} of {len(verdicts)}" if verdicts else "none"
    )
    return f"{statistics.median(waits):g} words, {wrong}"


def rows(test_sets: Path) -> Iterator[list[object]]:
    for name in ("everyday", "news", "helsinki"):
        every = harness.references(test_sets / f"{name}.jsonl")
        written = [each for each in every if len(each.words) >= _FEWEST_WORDS]
        for label, sentences in (("", written), (", bare", [each.bare() for each in written])):
            cuts = (by_stream, by_first_comma, by_stream2sentence)
            yield [f"`{name}`{label}", len(sentences), *(measure(cut, sentences) for cut in cuts)]


def main(test_sets: Path) -> None:
    header = ["Set", "Sentences", "phrasebreak", "First comma", "stream2sentence"]
    harness.table(header, rows(test_sets))


if __name__ == "__main__":
    typer.run(main)
