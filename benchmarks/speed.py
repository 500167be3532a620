"""The default model against Festival on the same sentences, on one core: `make benchmark
CORPORA=...`.
"""

import json
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import harness
import numpy as np
import typer
from harness import seconds

from phrasebreak import Phraser

_ROUNDS = 5


def ratio(rounds: np.ndarray) -> str:
    return f"{np.median(rounds):.2f} × ({rounds.min():.2f} to {rounds.max():.2f})"


def rows(texts: list[str], service: harness.Service) -> Iterator[tuple[str, str, str]]:
    words, phraser = harness.word_count(texts), Phraser.load()
    yield "Ready after start", f"{service.ready_s:.1f} s", "under 5 s"
    batches = [texts[at : at + 256] for at in range(0, len(texts), 256)]
    twenty = [text for text in texts if len(text.split()) == 20] * 8

    def median_request(path: str) -> float:
        return statistics.median(
            seconds(partial(service.post, path, text=text), 1) for text in twenty
        )

    # A shared machine's speed drifts, so each round measures both sides, and the ratios are taken
    # within rounds.
    festival, python, http, festival_one, predict, nbest = np.array(
        [
            (
                harness.festival_seconds(texts, 1),
                seconds(lambda: [phraser.predict_many(each) for each in batches], 3),
                seconds(
                    lambda: [service.post("/predict/batch", texts=each) for each in batches], 3
                ),
                harness.festival_seconds(twenty, 1) / len(twenty),
                median_request("/predict"),
                median_request("/nbest"),
            )
            for _ in range(_ROUNDS)
        ]
    ).T
    yield "Festival", f"{words / np.median(festival):,.0f} words/s", ""
    for name, taken, target in (
        ("`Phraser.predict_many`", python, 5),
        ("`/predict/batch`, one worker", http, 3),
    ):
        yield (
            name,
            f"{ratio(festival / taken)} Festival, {words / np.median(taken):,.0f} words/s",
            f"{target} × or more",
        )
    one = f"{ratio(predict / festival_one)} Festival's time, {1000 * np.median(predict):.1f} ms"
    yield "One 20-word sentence over HTTP", one, "1 × or less"
    yield "`/nbest`, k = 10", f"{ratio(nbest / predict)} `/predict`", "3 × or less"

    everything = " ".join(texts).split()
    bare = [
        word for word in (item.lower().strip(".,;:!?") for item in everything) if word.isalpha()
    ]
    for name, source in (("as prose", everything), ("as one sentence", bare)):
        short, long = (
            seconds(partial(service.post, "/predict", text=" ".join(source[:size])))
            for size in (1500, 15_000)
        )
        yield (
            f"Ten times the text, {name}",
            f"{long / short:.1f} × the time ({15_000 / long:,.0f} words/s)",
            "12 × or less",
        )

    rivals = [bare[at : at + 20] for at in range(0, 2000, 20)]
    times = [
        {"start_s": 0.3 * at + 0.2 * (at // 7), "end_s": 0.3 * (at + 1) + 0.2 * (at // 7)}
        for at in range(20)
    ]
    hypotheses = [
        {"words": [{"text": word} | when for word, when in zip(rival, times, strict=True)]}
        for rival in rivals
    ]
    bodies = {
        "/rescore": {"hypotheses": hypotheses},
        "/predict/batch": {"texts": list(map(" ".join, rivals))},
    }
    rescore, batch = (
        seconds(partial(service.request, path, json.dumps(body).encode()), 15)
        for path, body in bodies.items()
    )
    service.post("/rescore", hypotheses=hypotheses)
    yield (
        "`/rescore`, 100 hypotheses of 20 words",
        f"{rescore / batch:.2f} × `/predict/batch`",
        "2 × or less",
    )
    yield "Memory of the worker after all this", f"{service.megabytes():.0f} MB", "under 500 MB"


def main(corpora: Path) -> None:
    texts = harness.prose(corpora)
    harness.describe_machine()
    print(f"{len(texts)} sentences, {harness.word_count(texts)} words")
    harness.use_one_core()
    with harness.service() as service:
        harness.table(["Measure", "Result", "Target"], rows(texts, service))


if __name__ == "__main__":
    typer.run(main)
