"""One worker against Festival, large requests and another commit: `serving.py SENTENCES`.

A shared machine's speed drifts, so each round measures both sides of a ratio. Needs git, wrk,
Festival and two cores.
"""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import cycle
from pathlib import Path

import harness
import typer
from harness import Service, seconds, spread

_ROUNDS = 5
_FESTIVAL_ROUNDS = 15
"""Its two sides are seconds apart, so single rounds scatter more."""
_LOAD_S, _BESIDE_S = 3, 6
_CALLER_GAP_S = 0.007

Row = tuple[str, str]


def one_at_a_time(service: Service, texts: list[str]) -> list[float]:
    bodies = [json.dumps({"text": text}).encode() for text in texts]
    return [seconds(partial(service.request, "/predict", body), 1) for body in bodies]


def in_batches(service: Service, texts: list[str]) -> float:
    batches = [texts[at : at + 256] for at in range(0, len(texts), 256)]
    return seconds(lambda: [service.post("/predict/batch", texts=batch) for batch in batches])


def concurrent(ours: Service, earlier: Service, texts: list[str]) -> Row:
    """Both are loaded at once and share a core, so that the machine's drift cancels."""
    load = partial(harness.wrk, bodies=texts, connections=32, duration_s=_LOAD_S)
    gains = []
    for _ in range(_ROUNDS):
        with ThreadPoolExecutor(2) as pool:
            new, old = pool.map(load, (ours.port, earlier.port))
        gains.append((new.requests - new.failed) / new.seconds / old.rate)
    name = "One-sentence requests a second at 32 connections, against the other commit"
    return name, spread(gains, 2)


def beside(service: Service, texts: list[str], model: str, chars: int) -> Row:
    chapter = " ".join(texts * 10)[:chars]
    slowdowns, busy, answered = [], [], 0
    for _ in range(_ROUNDS):
        idle = statistics.median(one_at_a_time(service, texts[:200]))
        with ThreadPoolExecutor(1) as pool:
            load = pool.submit(
                harness.wrk, service.port, [chapter], 2, _BESIDE_S, f"?model={model}"
            )
            time.sleep(0.5)
            own, sentences, deadline = [], cycle(texts), time.monotonic() + _BESIDE_S - 1
            while time.monotonic() < deadline:
                own += one_at_a_time(service, [next(sentences)])
                time.sleep(_CALLER_GAP_S)
        if load.result().failed:
            raise RuntimeError(f"Large requests failed: {load.result()}")
        answered += load.result().requests
        slowdowns.append(statistics.median(own) / idle)
        busy += own
        time.sleep(0.5)
    tail_ms = 1000 * statistics.quantiles(busy, n=100)[-1]
    name = (
        f"One sentence beside two clients sending {chars:,} characters to `{model}`, against idle"
    )
    found = f"{spread(slowdowns)}, p99 {tail_ms:.0f} ms, {answered} large answers"
    return name, found


def page_behind_chapters(service: Service, texts: list[str]) -> Row:
    text, query = " ".join(texts * 10), "?model=taylor-black"
    page = partial(service.request, f"/predict{query}", text[:9000].encode())
    slowdowns = []
    for _ in range(_ROUNDS):
        idle = seconds(page, 3)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(harness.wrk, service.port, [text[:44_000]], 6, _BESIDE_S, query)
            time.sleep(1)
            slowdowns.append(seconds(page, 3) / idle)
        time.sleep(0.5)
    name = "9,000 characters for `taylor-black` behind six requests of 44,000, against idle"
    return name, spread(slowdowns)


def against_festival(service: Service, texts: list[str]) -> Iterator[Row]:
    batch, alone = [], []
    for _ in range(_FESTIVAL_ROUNDS):
        festival_s = harness.festival_seconds(texts, 1)
        batch_s, alone_s = in_batches(service, texts), sum(one_at_a_time(service, texts))
        batch.append(festival_s / batch_s)
        alone.append(alone_s / festival_s)
    speed = f"{spread(batch)}, {harness.word_count(texts) / batch_s:,.0f} words a second"
    yield "`/predict/batch`, against Festival's speed", speed
    taken = f"{spread(alone, 2)}, {1000 * alone_s / len(texts):.2f} ms"
    yield "One sentence over HTTP, idle, against Festival's time", taken


def rows(ours: Service, commit: str, texts: list[str]) -> Iterator[Row]:
    first, *others = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(ours.process.pid, {first})
    # Festival and the client share the service's core, so the client's time counts against us.
    os.sched_setaffinity(0, {first})
    yield from against_festival(ours, texts)
    os.sched_setaffinity(0, others)
    yield beside(ours, texts, "neural", 95_000)
    yield beside(ours, texts, "ostendorf-veilleux", 28_000)
    yield page_behind_chapters(ours, texts)
    if not commit:
        return
    # Started only now, since a service closes a connection that has long been idle.
    with service_of(commit) as other:
        os.sched_setaffinity(other.process.pid, {first})
        yield "Beside 95,000 characters, for that commit", beside(other, texts, "neural", 95_000)[1]
        yield concurrent(ours, other, texts)


@contextmanager
def service_of(commit: str) -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        with harness.service(Path(scratch)) as service:
            yield service


def main(sentences: Path, earlier_commit: str = "") -> None:
    texts = [reference.text for reference in harness.references(sentences)]
    harness.describe_machine()
    print(f"{len(texts)} sentences, {harness.word_count(texts)} words")
    with harness.service() as ours:
        harness.table(["Measure", "Result"], rows(ours, earlier_commit, texts))


if __name__ == "__main__":
    typer.run(main)
