"""Errors as RFC 9457 problem details."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import ValidationError
from starlette.exceptions import HTTPException

from phrasebreak.errors import EncodingError, InputError, LimitError

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 5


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
        return json.dumps(
            {
                "type": "about:blank",
                "title": self.status.phrase,
                "status": self.status,
                "detail": detail,
            }
        )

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
    faults = []
    for fault in error.errors(include_url=False, include_input=False)[:_MOST_FAULTS]:
        path = "".join(
            f"[{part}]" if isinstance(part, int) else f".{part[:40]}" for part in fault["loc"]
        )
        message = {
            "extra_forbidden": "unknown field. "
            + (f"Use {', '.join(known_fields)}" if len(fault["loc"]) == 1 else "Remove it"),
            "string_unicode": "holds half of a surrogate pair. Send valid Unicode",
        }.get(fault["type"], fault["msg"])
        faults.append(f"{path.removeprefix('.') or 'body'}: {message}.")
    more = error.error_count() - len(faults)
    return " ".join(faults) + (f" And {more} more." if more else "")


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

    app.add_exception_handler(ProblemError, known)
    app.add_exception_handler(InputError, known)
    app.add_exception_handler(HTTPException, routing)
