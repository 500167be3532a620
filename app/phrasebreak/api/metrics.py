"""Prometheus metrics.

With several workers, each writes to a shared directory and any of them reports the sum.
"""

import os
from pathlib import Path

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
_REFUSALS = {401: "key", 408: "timeout", 413: "limit", 503: "overload"}


class Metrics:
    def __init__(self) -> None:
        self._registry = own = CollectorRegistry()
        self._requests = Counter(
            "phrasebreak_requests", "Requests answered.", ["route", "status"], registry=own
        )
        self._latency = Histogram(
            "phrasebreak_request_seconds",
            "From arrival to answer.",
            ["route"],
            buckets=_LATENCIES_S,
            registry=own,
        )
        self._refusals = Counter(
            "phrasebreak_refusals", "Requests turned away.", ["reason"], registry=own
        )
        self.words = Counter(
            "phrasebreak_words", "Words given to a model.", ["model"], registry=own
        )
        self.queue = Gauge(
            "phrasebreak_queue",
            "Jobs waiting or running.",
            registry=own,
            multiprocess_mode="livesum",
        )
        self.streams = Gauge(
            "phrasebreak_streams", "Open streams.", registry=own, multiprocess_mode="livesum"
        )
        for reason in _REFUSALS.values():
            self._refusals.labels(reason)

    def count(self, route: str, status: int, seconds: float | None) -> None:
        self._requests.labels(route, status).inc()
        if seconds is not None:
            self._latency.labels(route).observe(seconds)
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
