"""The default model against Festival on the same sentences, on one core: `make benchmark CORPORA=...`."""

import json
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import harness
import typer
from harness import seconds

from phrasebreak import Phraser


def rows(texts: list[str], service: harness.Service) -> Iterator[tuple[str, str, str]]:
    words, phraser = harness.word_count(texts), Phraser.load()
    yield "Ready after start", f"{service.ready_s:.1f} s", "under 5 s"
    festival_s = harness.festival_seconds(texts)
    yield "Festival", f"{words / festival_s:,.0f} words/s", ""

    def speed(taken: float) -> str:
        return f"{festival_s / taken:.1f} × Festival ({words / taken:,.0f} words/s)"

    batches = [texts[at : at + 256] for at in range(0, len(texts), 256)]
    yield "`Phraser.predict_many`", speed(seconds(lambda: [phraser.predict_many(each) for each in batches])), "5 ×"
    over_http = seconds(lambda: [service.post("/predict/batch", texts=each) for each in batches])
    yield "`/predict/batch`, one worker", speed(over_http), "3 ×"

    everything = " ".join(texts).split()
    twenty = [text for text in texts if len(text.split()) == 20]
    festival_one = harness.festival_seconds(twenty * 10) / len(twenty * 10)

    def median(path: str) -> float:
        return statistics.median(seconds(partial(service.post, path, text=text), 1) for text in twenty * 10)

    predict, nbest = median("/predict"), median("/nbest")
    yield (
        "One 20-word sentence over HTTP",
        f"{predict / festival_one:.2f} × Festival's time ({1000 * predict:.2f} ms)",
        "1 ×",
    )
    yield "`/nbest`, k = 10", f"{nbest / predict:.2f} × `/predict`", "3 ×"

    bare = [word for word in (item.lower().strip(".,;:!?") for item in everything) if word.isalpha()]
    for name, source in (("as prose", everything), ("as one sentence", bare)):
        short, long = (
            seconds(partial(service.post, "/predict", text=" ".join(source[:size]))) for size in (1500, 15_000)
        )
        yield f"Ten times the text, {name}", f"{long / short:.1f} × the time ({15_000 / long:,.0f} words/s)", "12 ×"

    rivals = [bare[at : at + 20] for at in range(0, 2000, 20)]
    times = [{"start_s": 0.3 * at + 0.2 * (at // 7), "end_s": 0.3 * (at + 1) + 0.2 * (at // 7)} for at in range(20)]
    hypotheses = [
        {"words": [{"text": word} | when for word, when in zip(rival, times, strict=True)]} for rival in rivals
    ]
    bodies = {"/rescore": {"hypotheses": hypotheses}, "/predict/batch": {"texts": list(map(" ".join, rivals))}}
    rescore, batch = (
        seconds(partial(service.request, path, json.dumps(body).encode()), 15) for path, body in bodies.items()
    )
    service.post("/rescore", hypotheses=hypotheses)
    yield "`/rescore`, 100 hypotheses of 20 words", f"{rescore / batch:.2f} × `/predict/batch`", "2 ×"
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
