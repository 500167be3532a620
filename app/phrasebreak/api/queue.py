"""Admission: count the requests and the work that wait, and refuse overload at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from phrasebreak.api.metrics import Metrics
from phrasebreak.api.problems import ProblemError
from phrasebreak.api.settings import Limits
from phrasebreak.predictors import Predictor

RETRY_SOON = {"Retry-After": "1"}
SMALL_CHARS = 1000
"""A request no larger than this joins a batch, and is never refused for others' size."""
_TAGGING_COST = 5


def work_of(chars: int, predictor: Predictor, *, tags: bool = False) -> int:
    """In characters of the fastest models. One that takes fewer words is that much slower."""
    if chars <= SMALL_CHARS:
        return 0
    cost = Predictor.max_words / predictor.max_words
    return round(chars * (cost + _TAGGING_COST * tags))


class Queue:
    def __init__(self, limits: Limits, metrics: Metrics) -> None:
        self._limits, self._metrics = limits, metrics
        self._requests = self._work = 0

    def require_room(self, work: int = 0) -> None:
        """A request that is alone always has room."""
        if self._requests >= self._limits.max_queue:
            raise _full("max_queue", self._limits.max_queue)
        if work and self._work and self._work + work > self._limits.max_queue_chars:
            raise _full("max_queue_chars", self._limits.max_queue_chars)

    @contextmanager
    def holding(self, work: int) -> Iterator[None]:
        self._count(1, work)
        try:
            yield
        finally:
            self._count(-1, -work)

    def _count(self, requests: int, work: int) -> None:
        self._requests += requests
        self._metrics.queue.set(self._requests)
        if work:
            self._work += work
            self._metrics.queue_chars.set(self._work)


def _full(setting: str, limit: int) -> ProblemError:
    detail = f"The queue is full ({setting} is {limit}). Try again shortly."
    return ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)
