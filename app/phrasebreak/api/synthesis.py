"""Run the speech engine on threads of its own, so that it never blocks the other routes."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus
from typing import Any, TypeVar

from fastapi import Response
from starlette.types import Receive, Scope, Send

from phrasebreak.api.metrics import Metrics
from phrasebreak.api.observe import logger
from phrasebreak.api.problems import CLIENT_GONE, ProblemError, as_problem
from phrasebreak.api.queue import RETRY_SOON
from phrasebreak.api.settings import Settings
from phrasebreak.errors import EngineError
from phrasebreak.scheduling import AbandonedError, unless
from phrasebreak.speech import EngineSettings, open_engine

Result = TypeVar("Result")

_UNBUFFERED = (b"x-accel-buffering", b"no")
"""For nginx."""


def engine_settings(settings: Settings) -> EngineSettings:
    key = settings.speech_key.get_secret_value() if settings.speech_key else None
    engine, voice, model = settings.speech_engine, settings.speech_voice, settings.speech_model
    return EngineSettings(engine or "", voice, model, key, settings.speech_timeout_s)


class Synthesis:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        from phrasebreak.speech import codecs  # It needs an extra.

        self.encoded = codecs.encoded
        self.engine = open_engine(engine_settings(settings))
        self._most_jobs, self._metrics = settings.max_speech_jobs, metrics
        self._threads = ThreadPoolExecutor(self._most_jobs, "speech")
        self._jobs = 0

    def require_room(self) -> None:
        if self._jobs >= self._most_jobs:
            detail = (
                f"The engine is busy (max_speech_jobs is {self._most_jobs}). Try again shortly."
            )
            raise ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)

    async def ask(self, question: Callable[[], Result]) -> Result:
        with self._job() as run:
            answer: Result = await run(question)
        return answer

    def response(self, parts: Iterator[bytes], media_type: str) -> Response:
        return _Streamed(partial(self._send, parts, media_type))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    @contextmanager
    def _job(self) -> Iterator[Callable[[Callable[[], Any]], Awaitable[Any]]]:
        """A job counts until its thread is free, which may be after its client has gone."""
        self.require_room()
        loop = asyncio.get_running_loop()
        latest: Future[Any] = Future()
        latest.set_result(None)

        def run(work: Callable[[], Any]) -> Awaitable[Any]:
            nonlocal latest
            latest = self._threads.submit(work)
            return asyncio.wrap_future(latest)

        def release(_: object) -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._count, -1)

        self._count(1)
        try:
            yield run
        finally:
            latest.add_done_callback(release)

    def _count(self, change: int) -> None:
        self._jobs += change
        self._metrics.speech_jobs.set(self._jobs)

    async def _send(
        self, parts: Iterator[bytes], media_type: str, scope: Scope, send: Send
    ) -> None:
        """The status waits for the first audio, so that an engine that is down gets its own."""
        has_begun = False
        with self._job() as run:
            try:
                while (part := await run(partial(next, parts, None))) is not None:
                    if not has_begun:
                        headers = [(b"content-type", media_type.encode()), _UNBUFFERED]
                        await send(
                            {"type": "http.response.start", "status": 200, "headers": headers}
                        )
                        has_begun = True
                    await send({"type": "http.response.body", "body": part, "more_body": True})
            except EngineError as error:
                logger.warning("engine", extra={"fields": {"cause": str(error)}})
                if not has_begun:
                    raise
                # With no last chunk the server cuts the connection, which every client notices.
                scope["stream_status"] = int(as_problem(error).status)
                return
        await send({"type": "http.response.body"})


class _Streamed(Response):
    def __init__(self, answer: Callable[[Scope, Send], Awaitable[None]]) -> None:
        super().__init__()
        self._answer = answer

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await unless(receive, self._answer(scope, send))
        except AbandonedError:
            scope["stream_status"] = CLIENT_GONE
