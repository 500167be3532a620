"""Errors as RFC 9457 problem details."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import ValidationError
from pydantic_core import ErrorDetails
from starlette.exceptions import HTTPException

from phrasebreak.errors import EncodingError, InputError, LimitError
from phrasebreak.scheduling import AbandonedError

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 5
_CLIENT_GONE = 499
"""Seen only in logs and metrics. The number is nginx's."""


class ProblemError(Exception):
    def __init__(
        self, status: HTTPStatus, detail: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers = status, detail, headers

    @property
    def body(self) -> str:
        """Always ASCII, because `detail` may quote text that is not valid Unicode."""
        detail = self.detail.encode(errors="backslashreplace").decode()
        fields = {"type": "about:blank", "title": self.status.phrase, "status": self.status}
        return json.dumps(fields | {"detail": detail})

    def response(self) -> Response:
        return Response(self.body, self.status, self.headers, MEDIA_TYPE)


def as_problem(error: ProblemError | InputError) -> ProblemError:
    if isinstance(error, ProblemError):
        return error
    statuses = {
        LimitError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        EncodingError: HTTPStatus.BAD_REQUEST,
    }
    return ProblemError(statuses.get(type(error), HTTPStatus.UNPROCESSABLE_ENTITY), str(error))


def describe(error: ValidationError, known_fields: list[str]) -> str:
    """Name each field and its fault, without echoing values."""
    found = error.errors(include_url=False, include_input=False)
    faults = [_fault(fault, known_fields) for fault in found[:_MOST_FAULTS]]
    more = error.error_count() - len(faults)
    return " ".join(faults) + (f" And {more} more." if more else "")


def _fault(fault: ErrorDetails, known_fields: list[str]) -> str:
    steps = [f"[{part}]" if isinstance(part, int) else f".{part[:40]}" for part in fault["loc"]]
    advice = f"Use {', '.join(known_fields)}" if len(steps) == 1 else "Remove it"
    reworded = {
        "extra_forbidden": f"unknown field. {advice}",
        "string_unicode": "holds half of a surrogate pair. Send valid Unicode",
    }
    path = "".join(steps).removeprefix(".") or "body"
    return f"{path}: {reworded.get(fault['type'], fault['msg'])}."


def install(app: FastAPI) -> None:
    async def known(_: Request, error: Any) -> Response:
        return as_problem(error).response()

    async def routing(request: Request, error: Any) -> Response:
        details = {
            404: "No such route. /docs lists them.",
            405: f"This route does not take {request.method}.",
        }
        detail = details.get(error.status_code, error.detail)
        return ProblemError(HTTPStatus(error.status_code), detail, error.headers).response()

    async def abandoned(*_: object) -> Response:
        return Response(status_code=_CLIENT_GONE)

    app.add_exception_handler(AbandonedError, abandoned)
    app.add_exception_handler(ProblemError, known)
    app.add_exception_handler(InputError, known)
    app.add_exception_handler(HTTPException, routing)
