"""The service under load, on loopback: throughput, overload, failover and a memory soak.

Needs wrk and nginx.
"""

import asyncio
import json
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
    b"When the last ferry of the evening had left, "
    b"the passengers who missed it walked to the inn near town. "
)


def wrk(
    port: int, connections: int, seconds: int = _SECONDS, fresh: str = "", query: str = ""
) -> dict[str, float]:
    url = f"http://127.0.0.1:{port}/predict{query}"
    command = [
        "wrk",
        "-t1",
        f"-c{connections}",
        f"-d{seconds}s",
        "--timeout=10s",
        "-s",
        str(_HERE / "load.lua"),
        url,
    ]
    output = subprocess.run(
        command + ["--", fresh] * bool(fresh), capture_output=True, text=True, check=True
    ).stdout
    return json.loads(output.splitlines()[-1])


def summary(run: dict[str, float]) -> list[object]:
    return [
        f"{run['requests'] / run['seconds']:,.0f}",
        f"{run['p50_ms']:.1f}",
        f"{run['p99_ms']:.1f}",
        run["failed"],
    ]


def throughput() -> None:
    def rows() -> Iterator[list[object]]:
        for workers, connection_counts in ((1, (1, 16)), (2, (32,))):
            with harness.service(workers=workers) as service:
                wrk(service.port, 32, seconds=3)
                yield from (
                    [workers, count, *summary(wrk(service.port, count))]
                    for count in connection_counts
                )

    harness.table(
        ["Workers", "Connections", "Requests a second", "p50 ms", "p99 ms", "Failed"], rows()
    )


async def _offer(port: int, body: bytes, rate: float) -> dict[object, list[float]]:
    """Send at a fixed rate whatever comes back, which wrk cannot do.

    Returns latencies by outcome.
    """
    request = (
        b"POST /predict HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s"
        % (
            len(body),
            body,
        )
    )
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
            outcome = answer[9:12].decode() + " with Retry-After" * (
                b"retry-after:" in answer[:400]
            )
        except OSError as error:
            outcome = type(error).__name__
        outcomes[outcome].append(1000 * (time.perf_counter() - started))

    await asyncio.gather(*(one(number / rate) for number in range(int(rate * _SECONDS))))
    return outcomes


def overload() -> None:
    """Requests are paragraphs of 200 words, so that one Python client can offer four times what a
    worker takes.
    """
    body = _SENTENCE * 10

    def rows(service: harness.Service) -> Iterator[list[object]]:
        capacity = 1 / harness.seconds(
            lambda: service.request("/predict", json.dumps({"text": body.decode()}).encode()), 200
        )
        for phase, load in (("Before", 0.5), ("Overload", 4), ("Straight after", 0.5)):
            for outcome, times in sorted(
                asyncio.run(_offer(service.port, body, load * capacity)).items()
            ):
                quantiles = (f"{value:.1f}" for value in np.quantile(times, [0.5, 0.99]))
                yield [phase, f"{load} × {capacity:.0f}", outcome, len(times), *quantiles]

    with harness.service() as service:
        harness.table(
            ["Phase", "Offered a second", "Outcome", "Count", "p50 ms", "p99 ms"], rows(service)
        )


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
            Path(scratch, "nginx.conf").write_text(
                config.replace("/tmp/nginx.pid", f"{scratch}/nginx.pid")
            )
            nginx = subprocess.Popen(["nginx", "-c", f"{scratch}/nginx.conf", "-g", "daemon off;"])
            try:
                time.sleep(1)
                threading.Timer(_SECONDS / 2, first.process.send_signal, [stop]).start()
                run = wrk(port, 16)
            finally:
                nginx.terminate()
                nginx.wait(10)
            return [stop.name, run["requests"], *summary(run), first.process.poll() is not None]

    header = ["Signal", "Requests", "A second", "p50 ms", "p99 ms", "Failed", "Replica gone"]
    harness.table(header, map(row, (signal.SIGTERM, signal.SIGKILL)))


def soak() -> None:
    """Each request has two new words with no space between, which go through spaCy.

    A short run in each is parsed.
    """

    def rows(service: harness.Service) -> Iterator[list[object]]:
        sent = failed = 0
        for number in range(60):
            for run in (
                wrk(service.port, 8, 2, f"t{number}", "?model=wang-hirschberg"),
                wrk(service.port, 8, 28, f"n{number}"),
            ):
                sent, failed = sent + run["requests"], failed + run["failed"]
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
