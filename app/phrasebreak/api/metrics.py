"""Prometheus metrics.

With several workers, each writes to a shared directory and any of them reports the sum.
"""

import os
from collections.abc import Sequence
from functools import cache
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
_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)
_PREFIX = "phrasebreak"
_SIZES = (1, 2, 4, 8, 16, 32, 64)
_REFUSALS = {401: "key", 408: "timeout", 413: "limit", 503: "overload"}


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        answered = self._counter("requests", "Requests answered.", "route", "status")
        latency = self._histogram("request_seconds", "From arrival to answer.", _SECONDS, "route")
        # Finding a series by its labels costs more than counting in it.
        self._requests, self._latency = cache(answered.labels), cache(latency.labels)
        self._refusals = self._counter("refusals", "Requests turned away.", "reason")
        self.words = self._counter("words", "Words given to a model.", "model")
        self.queue = self._gauge("queue", "Jobs waiting or running.")
        self.queue_chars = self._gauge("queue_chars", "Their work, as max_queue_chars counts it.")
        self.streams = self._gauge("streams", "Open streams.")
        self.speech_jobs = self._gauge("speech_jobs", "Texts being spoken.")
        self.waiting = self._histogram("wait_seconds", "That a job waited for others.", _SECONDS)
        self.batch_size = self._histogram("batch_size", "Requests in a batch.", _SIZES)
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

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(name, meaning, labels, _PREFIX, registry=self._registry)

    def _gauge(self, name: str, meaning: str) -> Gauge:
        return Gauge(
            name, meaning, (), _PREFIX, registry=self._registry, multiprocess_mode="livesum"
        )

    def _histogram(
        self, name: str, meaning: str, edges: Sequence[float], *labels: str
    ) -> Histogram:
        return Histogram(name, meaning, labels, _PREFIX, registry=self._registry, buckets=edges)


def _is_running(process: int) -> bool:
    if os.name != "posix":
        return True
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
