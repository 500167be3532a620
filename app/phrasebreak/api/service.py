"""What the routes share: the loaded models, the key, and the one thread on which models run."""

import asyncio
import hmac
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from typing import TypeVar

from starlette.requests import HTTPConnection

from phrasebreak import predictors
from phrasebreak.api.metrics import Metrics
from phrasebreak.api.problems import ProblemError
from phrasebreak.api.settings import Settings
from phrasebreak.errors import InputError, ModelError
from phrasebreak.phraser import Phraser
from phrasebreak.predictors.folder import SHIPPED, model_folders

Result = TypeVar("Result")

RETRY_SOON = {"Retry-After": "1"}
_WARM_UP = "Once it is *warm*,the first request is as quick as the rest."


def load_models(settings: Settings) -> dict[str, Phraser]:
    """Open the shipped models and the operator's, who may replace one by using its name."""
    folders: dict[str, Path] = {name: SHIPPED / name for name in predictors.KINDS}
    folders |= model_folders(settings.models_dir) if settings.models_dir else {}
    wanted = settings.models or list(folders)
    if unknown := {*wanted, *settings.max_words} - set(folders):
        raise ModelError(
            f"The settings name the model {min(unknown)!r}, "
            f"but the models are {', '.join(folders)}."
        )
    if settings.default_model not in wanted:
        raise ModelError(
            f"default_model: {settings.default_model!r} is not among the "
            f"models {', '.join(wanted)}."
        )
    loaded = {name: predictors.load(folders[name])[1] for name in wanted}
    return {
        name: Phraser(
            name, predictor, settings.max_words.get(name, predictor.max_words), settings.max_nesting
        )
        for name, predictor in loaded.items()
    }


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.phrasers = {
            name: replace(phraser, on_words=self.metrics.words.labels(name).inc)
            for name, phraser in load_models(settings).items()
        }
        self.open_streams = 0
        self._queued = 0
        # A second thread would only contend for the interpreter lock. More cores are used by more
        # workers.
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="inference")
        for phraser in self.phrasers.values():
            Phraser(phraser.name, phraser.predictor).predict(_WARM_UP, input_format="markdown")

    @staticmethod
    def of(connection: HTTPConnection) -> "Service":
        service: Service = connection.app.state.service
        return service

    def phraser(self, name: str | None) -> Phraser:
        """A name is only ever looked up among the loaded models, never on disk."""
        name = self.settings.default_model if name is None else name
        if name not in self.phrasers:
            raise InputError(
                f"model: {name[:40]!r} is not loaded. Use one of {', '.join(self.phrasers)}."
            )
        return self.phrasers[name]

    def authorise(self, authorization: str) -> None:
        if self.settings.api_key is None:
            return
        scheme, _, offered = authorization.partition(" ")
        key = self.settings.api_key.get_secret_value().encode()
        if not (
            hmac.compare_digest(offered.strip().encode("latin-1", "replace"), key)
            and scheme.lower() == "bearer"
        ):
            detail = "Authorization: the key is missing or wrong. Send 'Authorization: Bearer KEY'."
            raise ProblemError(HTTPStatus.UNAUTHORIZED, detail, {"WWW-Authenticate": "Bearer"})

    def admit(self) -> None:
        if self._queued >= self.settings.max_queue:
            detail = (
                f"The queue is full (max_queue is {self.settings.max_queue}). Try again shortly."
            )
            raise ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)

    async def run(self, work: Callable[[], Result]) -> Result:
        """Queue work behind what came before it, leaving the event loop free."""
        self._queued += 1
        self.metrics.queue.inc()
        try:
            return await asyncio.get_running_loop().run_in_executor(self._thread, work)
        finally:
            self._queued -= 1
            self.metrics.queue.dec()

    def close(self) -> None:
        self._thread.shutdown()
