"""The service under load, on loopback: throughput, overload, failover and a memory soak.

Needs wrk and nginx.
"""

import asyncio
import signal
import subprocess
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import harness
import numpy as np
import typer

_HERE = Path(__file__).parent
_SECONDS = 10
_SENTENCE = (
    "When the last ferry of the evening had left, "
    "the passengers who missed it walked to the inn near town. "
)
_ROUNDS = 5


def summary(run: harness.Load) -> list[object]:
    return [f"{run.rate:,.0f}", f"{run.p50_ms:.1f}", f"{run.p99_ms:.1f}", run.failed]


def throughput() -> None:
    """A shared machine's speed drifts, so the cases take turns."""
    with harness.service() as one, harness.service(workers=2) as two:
        cases = [(1, one.port, 1), (1, one.port, 32), (2, two.port, 64)]
        harness.wrk(two.port, [_SENTENCE], 32, 5)
        rounds = []
        for _ in range(_ROUNDS):
            rounds.append([harness.wrk(port, [_SENTENCE], count, 3) for _, port, count in cases])
    rows = []
    for (workers, _, connections), runs in zip(cases, zip(*rounds, strict=True), strict=True):
        middle = sorted(runs, key=lambda run: run.rate)[_ROUNDS // 2]
        rows.append([workers, connections, *summary(middle)])
    header = ["Workers", "Connections", "Requests a second", "p50 ms", "p99 ms", "Failed"]
    harness.table(header, rows)
    gains = [both.rate / alone.rate for _, alone, both in rounds]
    print(f"\nTwo workers against one: {harness.spread(gains)}")


async def _offer(port: int, body: bytes, rate: float) -> dict[object, list[float]]:
    """Send at a fixed rate whatever comes back, which wrk cannot do.

    Returns latencies by outcome.
    """
    head = f"POST /predict HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: {len(body)}"
    request = f"{head}\r\n\r\n".encode() + body
    outcomes: dict[object, list[float]] = defaultdict(list)

    async def one(due: float) -> None:
        await asyncio.sleep(due)
        started = time.perf_counter()
        try:
            async with asyncio.timeout(_SECONDS):
                reader, writer = await asyncio.open_connection("127.0.0.1", port)
                writer.write(request)
                answer = await reader.read()
                writer.close()
            advised = b"retry-after:" in answer[:400]
            outcome = answer[9:12].decode() + " with Retry-After" * advised
        except OSError as error:
            outcome = type(error).__name__
        outcomes[outcome].append(1000 * (time.perf_counter() - started))

    await asyncio.gather(*(one(number / rate) for number in range(int(rate * _SECONDS))))
    return outcomes


def overload() -> None:
    """Requests have 400 words, so that one Python client can offer four times a worker's fill."""
    body = (_SENTENCE * 20).encode()

    def rows(service: harness.Service) -> Iterator[list[object]]:
        capacity = 1 / harness.seconds(lambda: service.request("/predict", body), 200)
        for phase, load in (("Before", 0.5), ("Overload", 4), ("Straight after", 0.5)):
            outcomes = asyncio.run(_offer(service.port, body, load * capacity))
            for outcome, times in sorted(outcomes.items()):
                quantiles = (f"{value:.1f}" for value in np.quantile(times, [0.5, 0.99]))
                yield [phase, f"{load} × {capacity:.0f}", outcome, len(times), *quantiles]

    with harness.service() as service:
        header = ["Phase", "Offered a second", "Outcome", "Count", "p50 ms", "p99 ms"]
        harness.table(header, rows(service))


def failover() -> None:
    def row(stop: signal.Signals) -> list[object]:
        with (
            harness.service() as first,
            harness.service() as second,
            tempfile.TemporaryDirectory() as scratch,
        ):
            port, config = harness.free_port(), (_HERE.parent / "deploy" / "nginx.conf").read_text()
            addresses = {"replica-1:8000": first.port, "replica-2:8000": second.port, "8080": port}
            for shipped, own in addresses.items():
                config = config.replace(f" {shipped}", f" 127.0.0.1:{own}")
            config = config.replace("/tmp/nginx.pid", f"{scratch}/nginx.pid")
            Path(scratch, "nginx.conf").write_text(config)
            nginx = subprocess.Popen(["nginx", "-c", f"{scratch}/nginx.conf", "-g", "daemon off;"])
            try:
                time.sleep(1)
                threading.Timer(_SECONDS / 2, first.process.send_signal, [stop]).start()
                run = harness.wrk(port, [_SENTENCE], 16, _SECONDS)
            finally:
                nginx.terminate()
                nginx.wait(10)
            return [stop.name, run.requests, *summary(run), first.process.poll() is not None]

    header = ["Signal", "Requests", "A second", "p50 ms", "p99 ms", "Failed", "Replica gone"]
    harness.table(header, map(row, (signal.SIGTERM, signal.SIGKILL)))


def soak() -> None:
    """Each request has two new words with no space between, which go through spaCy.

    A short run in each is parsed.
    """

    def rows(service: harness.Service) -> Iterator[list[object]]:
        sent = failed = 0
        for number in range(60):
            for query, duration_s in (("?model=wang-hirschberg", 2), ("", 18)):
                body = _SENTENCE.replace("town. ", f"zq{number}t{duration_s}x#,Vy#k")
                run = harness.wrk(service.port, [body], 8, duration_s, query)
                sent += run.requests
                failed += run.failed
            yield [f"{sent:,}", f"{service.megabytes():.1f}", failed]
            if sent >= 200_000:
                return

    with harness.service() as service:
        harness.table(["Requests", "Resident MB", "Failed"], rows(service))


def main(
    parts: Annotated[list[str] | None, typer.Argument(help="By default, all four.")] = None,
) -> None:
    harness.describe_machine()
    available = {part.__name__: part for part in (throughput, overload, failover, soak)}
    for name in parts or available:
        available[name]()


if __name__ == "__main__":
    typer.run(main)
