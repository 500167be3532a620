"""What the routes share: the loaded models, the key, the queue and the scheduler."""

import hmac
import math
from collections.abc import Callable
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from typing import TypeVar

from starlette.requests import HTTPConnection

from phrasebreak import predictors
from phrasebreak.api.metrics import Metrics
from phrasebreak.api.problems import ProblemError
from phrasebreak.api.queue import Queue
from phrasebreak.api.settings import Settings
from phrasebreak.api.synthesis import Synthesis
from phrasebreak.errors import InputError, ModelError
from phrasebreak.phraser import Phraser
from phrasebreak.predictors.folder import SHIPPED, model_folders
from phrasebreak.scheduling import Scheduler

Result = TypeVar("Result")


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
    phrasers = {}
    for name in wanted:
        _, predictor = predictors.load(folders[name])
        max_words = settings.max_words.get(name, predictor.max_words)
        phrasers[name] = Phraser(name, predictor, max_words, settings.max_nesting)
    return phrasers


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.metrics = Metrics()
        self.phrasers = {
            name: replace(phraser, on_words=self.metrics.words.labels(name).inc)
            for name, phraser in load_models(settings).items()
        }
        self.open_streams = 0
        self.queue = Queue(settings, self.metrics)
        self.scheduler = Scheduler(
            on_wait=self.metrics.waiting.observe, on_batch=self.metrics.batch_size.observe
        )
        self.synthesis = Synthesis(settings, self.metrics) if settings.speech_engine else None
        for phraser in self.phrasers.values():
            phraser.warm_up()

    @staticmethod
    def of(connection: HTTPConnection) -> "Service":
        service: Service = connection.app.state.service
        return service

    def phraser(self, name: str | None, *, tags: bool = False) -> Phraser:
        """A name is only ever looked up among the loaded models, never on disk."""
        name = self.settings.default_model if name is None else name
        if name not in self.phrasers:
            known = ", ".join(self.phrasers)
            raise InputError(f"model: {name[:40]!r} is not loaded. Use one of {known}.")
        phraser, most_tagged = self.phrasers[name], self.settings.max_tagged_words
        if tags and most_tagged < (phraser.max_words or math.inf):
            return replace(phraser, max_words=most_tagged, max_words_setting="max_tagged_words")
        return phraser

    def authorise(self, authorization: str) -> None:
        if self.settings.api_key is None:
            return
        scheme, _, offered = authorization.partition(" ")
        key = self.settings.api_key.get_secret_value().encode()
        matches = hmac.compare_digest(offered.strip().encode("latin-1", "replace"), key)
        if not matches or scheme.lower() != "bearer":
            detail = "Authorization: the key is missing or wrong. Send 'Authorization: Bearer KEY'."
            raise ProblemError(HTTPStatus.UNAUTHORIZED, detail, {"WWW-Authenticate": "Bearer"})

    def admit(self) -> None:
        """Raise a 503 if the queue is full."""
        self.queue.require_room()

    async def run(self, work: Callable[[], Result]) -> Result:
        """Do work that needs no admission, such as the next piece of an open stream."""
        with self.queue.holding(0):
            return await self.scheduler.run(work)

    def close(self) -> None:
        self.scheduler.release()
        if self.synthesis:
            self.synthesis.close()
