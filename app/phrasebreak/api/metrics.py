"""Prometheus metrics.

With several workers, each writes to a shared directory and any of them reports the sum.
"""

import os
from functools import cache, partial
from pathlib import Path
from typing import Any

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
    multiprocess,
)

SHARED_DIRECTORY = "PROMETHEUS_MULTIPROC_DIR"
_LATENCIES_S = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)
_SIZES = (1, 2, 4, 8, 16, 32, 64)
_REFUSALS = {401: "key", 408: "timeout", 413: "limit", 503: "overload"}


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ours: dict[str, Any] = {"namespace": "phrasebreak", "registry": self._registry}
        counter = partial(Counter, **ours)
        gauge = partial(Gauge, **ours, multiprocess_mode="livesum")
        timer = partial(Histogram, **ours, buckets=_LATENCIES_S)
        # Finding a series by its labels costs more than counting in it.
        self._requests = cache(
            counter("requests", "Requests answered.", ["route", "status"]).labels
        )
        self._latency = cache(timer("request_seconds", "From arrival to answer.", ["route"]).labels)
        self._refusals = counter("refusals", "Requests turned away.", ["reason"])
        self.words = counter("words", "Words given to a model.", ["model"])
        self.queue = gauge("queue", "Jobs waiting or running.")
        self.queue_chars = gauge("queue_chars", "Their work, as max_queue_chars counts it.")
        self.streams = gauge("streams", "Open streams.")
        self.waiting = timer("wait_seconds", "That a job waited while others ran.")
        self.batch_size = Histogram("batch_size", "Requests in a batch.", **ours, buckets=_SIZES)
        for reason in _REFUSALS.values():
            self._refusals.labels(reason)

    def count(self, route: str, status: int, seconds: float | None) -> None:
        self._requests(route, status).inc()
        if seconds is not None:
            self._latency(route).observe(seconds)
        if status in _REFUSALS:
            self._refusals.labels(_REFUSALS[status]).inc()

    def exposition(self) -> bytes:
        directory = os.environ.get(SHARED_DIRECTORY)
        if not directory:
            return generate_latest(self._registry)
        for gauges in Path(directory).glob("gauge_livesum_*.db"):
            if not _is_running(int(gauges.stem.rpartition("_")[2])):
                gauges.unlink(missing_ok=True)
        shared = CollectorRegistry()
        multiprocess.MultiProcessCollector(shared)  # type: ignore[no-untyped-call]
        return generate_latest(shared)


def _is_running(process: int) -> bool:
    if os.name != "posix":
        return True
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
