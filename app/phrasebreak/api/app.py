"""The application factory."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from starlette.types import ASGIApp, Receive, Scope, Send

from phrasebreak.api import openapi, problems, routes, speech, status, stream
from phrasebreak.api.observe import Observe, logger
from phrasebreak.api.service import Service
from phrasebreak.api.settings import Settings

_DESCRIPTION = """Tells a speech synthesiser where to breathe: phrase breaks for English text.

Besides these routes, `WS /stream` takes `{"text": piece}` messages and then `{"end": true}`, and
sends one message for each chunk that is ready to speak. Errors are `application/problem+json`.
There is a [playground](./).
"""
_PLAYGROUND_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
"""The Windows registry may name others, and browsers refuse a module of the wrong type."""


def create_app(settings: Settings | None = None) -> FastAPI:
    """Load and warm the models, and return the app.

    By default, settings come from the environment.
    """
    service = Service(settings := settings or Settings())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        address = f"http://{settings.host}:{settings.port}"
        fields = {"address": address, "models": list(service.phrasers)}
        logger.info("ready", extra={"fields": fields})
        yield
        service.close()

    app: FastAPI = FastAPIOffline(
        title="phrasebreak",
        version=version("phrasebreak"),
        description=_DESCRIPTION,
        lifespan=lifespan,
        # First, and not nested, because routes are matched in order.
        routes=list(routes.router.routes),
        redoc_url=None,
        generate_unique_id_function=openapi.operation_id,
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
    )
    app.state.service = service
    for module in (stream, status, speech):
        app.include_router(module.router)
    for extension, media_type in _PLAYGROUND_TYPES.items():
        mimetypes.add_type(media_type, extension)
    app.mount("/playground", StaticFiles(directory=status.PLAYGROUND))
    problems.install(app)
    openapi.install(app)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Request-ID"],
        )
    app.add_middleware(Observe, metrics=service.metrics)
    if settings.root_path:
        app.add_middleware(_UnderPrefix, prefix=settings.root_path)
    return app


class _UnderPrefix:
    """A proxy may strip its prefix or pass it on. Starlette wants it in the path."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if "path" in scope:
            scope["root_path"] = self._prefix
            if not f"{scope['path']}/".startswith(f"{self._prefix}/"):
                scope["path"] = self._prefix + scope["path"]
        await self._app(scope, receive, send)
