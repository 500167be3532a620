"""How the routes compare, and how they scale, on one core: `speed.py CORPORA`."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import harness
import typer
from harness import seconds

_ROUNDS = 5
_RIVALS, _RIVAL_WORDS = 100, 20

Row = tuple[str, str]


def interleaved(first: Callable[[], object], second: Callable[[], object]) -> str:
    """The first's time against the second's. Each round takes both, as a machine's speed drifts."""
    return harness.spread([seconds(first) / seconds(second) for _ in range(_ROUNDS)])


def nbest(service: harness.Service, texts: list[str]) -> Row:
    twenty = [text for text in texts if len(text.split()) == 20]

    def each(path: str) -> Callable[[], object]:
        return lambda: [service.post(path, text=text) for text in twenty]

    taken = interleaved(each("/nbest"), each("/predict"))
    return "`/nbest` of 20 words, k = 10, against `/predict`", taken


def scaling(service: harness.Service, name: str, words: list[str]) -> Row:
    long, short = (" ".join(words[:size]) for size in (15_000, 1500))
    post = partial(service.post, "/predict")
    taken = interleaved(partial(post, text=long), partial(post, text=short))
    return f"Ten times the text, {name}", taken


def rescore(service: harness.Service, words: list[str]) -> Row:
    starts = [0.3 * at + 0.2 * (at // 7) for at in range(_RIVAL_WORDS)]
    hypotheses, texts = [], []
    for first in range(0, _RIVALS * _RIVAL_WORDS, _RIVAL_WORDS):
        rival = words[first : first + _RIVAL_WORDS]
        pairs = zip(rival, starts, strict=True)
        timed = [{"text": word, "start_s": at, "end_s": round(at + 0.29, 2)} for word, at in pairs]
        hypotheses.append({"words": timed})
        texts.append(" ".join(rival))
    service.post("/rescore", hypotheses=hypotheses)
    ranking = partial(service.request, "/rescore", json.dumps({"hypotheses": hypotheses}).encode())
    batch = partial(service.request, "/predict/batch", json.dumps({"texts": texts}).encode())
    name = "`/rescore` of 100 hypotheses, against `/predict/batch`"
    return name, interleaved(ranking, batch)


def rows(texts: list[str], service: harness.Service) -> Iterator[Row]:
    written = " ".join(texts).split()
    stripped = (word.lower().strip(".,;:!?") for word in written)
    bare = [word for word in stripped if word.isalpha()]
    yield "Ready after start", f"{service.ready_s:.1f} s"
    yield nbest(service, texts)
    yield scaling(service, "as prose", written)
    yield scaling(service, "as one sentence", bare)
    yield rescore(service, bare)
    yield "Memory of the worker after all this", f"{service.megabytes():.0f} MB"


def main(corpora: Path) -> None:
    texts = harness.prose(corpora)
    harness.describe_machine()
    print(f"{len(texts)} sentences, {harness.word_count(texts)} words")
    harness.use_one_core()
    with harness.service() as service:
        harness.table(["Measure", "Result"], rows(texts, service))


if __name__ == "__main__":
    typer.run(main)
