"""One log line and one set of metrics for each request.

Neither ever holds a user's text or the key.
"""

import logging
import re
import secrets
import time
import traceback
from datetime import UTC, datetime
from http import HTTPMethod, HTTPStatus
from typing import Any

import msgspec
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from phrasebreak.api.metrics import Metrics
from phrasebreak.api.problems import ProblemError

logger = logging.getLogger("phrasebreak")

_REQUEST_ID = re.compile(rb"[\w.:-]{1,64}")
_STARTS = {"http.response.start", "websocket.http.response.start", "websocket.accept"}


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        when = datetime.fromtimestamp(record.created, UTC)
        line = {"time": when, "level": record.levelname.lower(), "event": record.getMessage()}
        line["pid"] = record.process
        line |= getattr(record, "fields", {})
        if record.exc_info and record.exc_info[0]:
            # An exception's message may quote the request, so only its type and frames are kept.
            line |= {
                "error": record.exc_info[0].__name__,
                "frames": traceback.format_tb(record.exc_info[2]),
            }
        return msgspec.json.encode(line).decode()


def log_config(level: str) -> dict[str, Any]:
    """uvicorn's own lines quote query strings below the warning level, so they are left out."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": f"{__name__}.JsonFormatter"}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
        "loggers": {"phrasebreak": {"level": level.upper()}, "uvicorn": {"level": "WARNING"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
    }


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        offered = next((value for name, value in scope["headers"] if name == b"x-request-id"), b"")
        request_id = offered.decode() if _REQUEST_ID.fullmatch(offered) else secrets.token_hex(8)
        started, status, is_http = time.perf_counter(), 0, scope["type"] == "http"

        async def stamped(message: Message) -> None:
            nonlocal status
            if message["type"] in _STARTS:
                status = int(message.get("status", HTTPStatus.SWITCHING_PROTOCOLS))
                own = [
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
                message["headers"] = [*message.get("headers", []), *own]
            await send(message)

        try:
            await self._app(scope, receive, stamped)
        except Exception:
            logger.exception("failure", extra={"fields": {"request_id": request_id}})
            if is_http and not status:
                detail = f"The service failed. Its log has the cause, under the id {request_id}."
                problem = ProblemError(HTTPStatus.INTERNAL_SERVER_ERROR, detail)
                await problem.response(scope["path"])(scope, receive, stamped)
        seconds = time.perf_counter() - started
        # The route's pattern, not the path: a mistyped path may be someone's text.
        route = getattr(scope.get("route"), "path", "other")
        method = scope["method"] if scope.get("method") in HTTPMethod.__members__ else None
        status = scope.get("stream_status", status)
        self._metrics.count(route, status, seconds if is_http else None)
        fields = {"request_id": request_id, "method": method, "route": route, "status": status}
        logger.info("request", extra={"fields": fields | {"ms": round(1000 * seconds, 2)}})
        return None
