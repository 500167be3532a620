"""Errors as RFC 9457 problem details."""

import json
import re
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any, Literal

from fastapi import FastAPI, Request, Response
from pydantic import ValidationError
from pydantic_core import ErrorDetails
from starlette.exceptions import HTTPException

from phrasebreak.errors import (
    CountError,
    EncodingError,
    EngineError,
    EngineTimeoutError,
    InputError,
    LimitError,
    MarkupError,
    PhrasebreakError,
)
from phrasebreak.scheduling import AbandonedError

MEDIA_TYPE = "application/problem+json"
_MOST_FAULTS = 5
CLIENT_GONE = 499
"""Seen only in logs and metrics. The number is nginx's."""


Code = Literal[
    "invalid_value",
    "unknown_field",
    "missing_field",
    "wrong_count",
    "malformed_markup",
    "invalid_json",
    "bad_encoding",
    "incomplete_body",
    "too_large",
    "unsupported_media_type",
    "unauthorized",
    "not_found",
    "method_not_allowed",
    "timeout",
    "overloaded",
    "internal_error",
    "no_engine",
    "engine_failed",
    "engine_timeout",
]
_CODES: dict[int, Code] = {
    401: "unauthorized",
    404: "not_found",
    405: "method_not_allowed",
    408: "timeout",
    413: "too_large",
    415: "unsupported_media_type",
    500: "internal_error",
    503: "overloaded",
}
"""The code of a status, where nothing gives a closer one."""
_KINDS: dict[type[PhrasebreakError], tuple[HTTPStatus, Code]] = {
    EngineTimeoutError: (HTTPStatus.GATEWAY_TIMEOUT, "engine_timeout"),
    EngineError: (HTTPStatus.BAD_GATEWAY, "engine_failed"),
    LimitError: (HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large"),
    EncodingError: (HTTPStatus.BAD_REQUEST, "bad_encoding"),
    CountError: (HTTPStatus.UNPROCESSABLE_ENTITY, "wrong_count"),
    MarkupError: (HTTPStatus.UNPROCESSABLE_ENTITY, "malformed_markup"),
    InputError: (HTTPStatus.UNPROCESSABLE_ENTITY, "invalid_value"),
}
_VALIDATION_CODES: dict[str, Code] = {
    "extra_forbidden": "unknown_field",
    "missing": "missing_field",
}
_FIELD = re.compile(r"(?!body:|message:)([a-z_][\w.\[\]]*)(?:[:,]| and \w+:| \()")
"""Every message starts with the field that is at fault, if one is."""


class ProblemError(Exception):
    def __init__(
        self,
        status: HTTPStatus,
        detail: str,
        headers: Mapping[str, str] | None = None,
        *,
        code: Code | None = None,
        field: str | None = None,
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers = status, detail, headers
        self.code = code or _CODES.get(status, "invalid_value")
        named = _FIELD.match(detail)
        self.field = field or (named[1] if named else None)

    @property
    def body(self) -> str:
        """Always ASCII, because `detail` may quote text that is not valid Unicode."""
        return json.dumps(self._fields())

    def response(self, path: str = "") -> Response:
        """On OpenAI's routes, the problem is also in the form that its clients show."""
        fields = self._fields()
        if "/v1/" in path:
            kind = "server_error" if self.status >= 500 else "invalid_request_error"
            error = {"message": fields["detail"], "param": fields.get("field"), "code": self.code}
            fields["error"] = error | {"type": kind}
        return Response(json.dumps(fields), self.status, self.headers, MEDIA_TYPE)

    def _fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "type": "about:blank",
            "title": self.status.phrase,
            "status": self.status,
        }
        texts = {"detail": self.detail, "code": self.code, "field": self.field}
        for name, text in texts.items():
            if text:
                fields[name] = text.encode(errors="backslashreplace").decode()
        return fields


class _InvalidError(InputError):
    def __init__(self, detail: str, code: Code, field: str | None) -> None:
        super().__init__(detail)
        self.problem = ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, detail, code=code, field=field)


def as_problem(error: ProblemError | InputError | EngineError) -> ProblemError:
    if isinstance(error, ProblemError):
        return error
    if isinstance(error, _InvalidError):
        return error.problem
    status, code = next(found for kind, found in _KINDS.items() if isinstance(error, kind))
    return ProblemError(status, str(error), code=code)


def invalid(error: ValidationError, known_fields: list[str]) -> InputError:
    """Its code and field are those of the first fault."""
    first = error.errors(include_url=False, include_input=False)[0]
    code = _VALIDATION_CODES.get(first["type"], "invalid_value")
    return _InvalidError(describe(error, known_fields), code, _path(first))


def describe(error: ValidationError, known_fields: list[str]) -> str:
    """Name each field and its fault, without echoing values."""
    found = error.errors(include_url=False, include_input=False)
    faults = [_fault(fault, known_fields) for fault in found[:_MOST_FAULTS]]
    more = error.error_count() - len(faults)
    return " ".join(faults) + (f" And {more} more." if more else "")


def _fault(fault: ErrorDetails, known_fields: list[str]) -> str:
    advice = f"Use {', '.join(known_fields)}" if len(fault["loc"]) == 1 else "Remove it"
    reworded = {
        "extra_forbidden": f"unknown field. {advice}",
        "string_unicode": "holds half of a surrogate pair. Send valid Unicode",
    }
    return f"{_path(fault) or 'body'}: {reworded.get(fault['type'], fault['msg'])}."


def _path(fault: ErrorDetails) -> str:
    steps = [f"[{part}]" if isinstance(part, int) else f".{part[:40]}" for part in fault["loc"]]
    return "".join(steps).removeprefix(".")


def install(app: FastAPI) -> None:
    async def known(request: Request, error: Any) -> Response:
        return as_problem(error).response(request.scope["path"])

    async def routing(request: Request, error: Any) -> Response:
        details = {
            404: "No such route. /docs lists them.",
            405: f"This route does not take {request.method}.",
        }
        detail = details.get(error.status_code, error.detail)
        return await known(
            request, ProblemError(HTTPStatus(error.status_code), detail, error.headers)
        )

    async def abandoned(*_: object) -> Response:
        return Response(status_code=CLIENT_GONE)

    app.add_exception_handler(AbandonedError, abandoned)
    app.add_exception_handler(ProblemError, known)
    app.add_exception_handler(InputError, known)
    app.add_exception_handler(EngineError, known)
    app.add_exception_handler(HTTPException, routing)
