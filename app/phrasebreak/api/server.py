"""Run the app in uvicorn, on one process or several."""

import gc
import os
import tempfile
from contextlib import ExitStack
from typing import Any

import uvicorn
from fastapi import FastAPI
from threadpoolctl import threadpool_limits

from phrasebreak.api import metrics
from phrasebreak.api.app import create_app
from phrasebreak.api.connections import Connection
from phrasebreak.api.observe import log_config
from phrasebreak.api.service import load_models
from phrasebreak.api.settings import Settings, read_settings
from phrasebreak.api.synthesis import engine_settings
from phrasebreak.speech import open_engine

_KEEP_ALIVE_S = 75
"""Longer than a proxy keeps an idle connection, so that it never reuses one that we are closing."""
_ALLOCATIONS_A_COLLECTION = 20_000
"""A large answer is many small objects with no cycles, which the default would scan often."""


def serve(**flags: Any) -> None:
    """Flags override the environment, through which they also reach the workers."""
    for name, value in flags.items():
        if value is not None:
            os.environ[f"PHRASEBREAK_{name.upper()}"] = str(value)
    settings = read_settings()
    with ExitStack() as stack:
        app: FastAPI | str = f"{__name__}:worker_app"
        if settings.workers == 1:
            app = worker_app()
        else:
            # A damaged model must stop the service here: a worker would be restarted forever.
            load_models(settings)
            if settings.speech_engine:
                open_engine(engine_settings(settings))
            directory = tempfile.TemporaryDirectory(prefix="phrasebreak-metrics-")
            os.environ[metrics.SHARED_DIRECTORY] = stack.enter_context(directory)
        uvicorn.run(
            app,
            factory=isinstance(app, str),
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            log_config=log_config(settings.log_level),
            http=Connection,
            timeout_graceful_shutdown=settings.shutdown_timeout_s,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_keep_alive=_KEEP_ALIVE_S,
            # A message a little over the limit gets a problem that names it.
            ws_max_size=max(settings.max_body_bytes, settings.max_message_bytes),
            ws_per_message_deflate=False,
        )


def worker_app() -> FastAPI:
    """The app, with the whole process tuned to serve it on one core."""
    settings = Settings()
    app = create_app(settings)
    Connection.timeout_s = settings.body_timeout_s
    threadpool_limits(1)
    # The models never change, so the collector need not walk them again.
    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    return app
