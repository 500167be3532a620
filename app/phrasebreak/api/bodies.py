"""Read a request the way curl sends it: JSON, plain text or a form, with options in the query
string.
"""

import asyncio
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import parse_qsl

import orjson
from fastapi import Request
from pydantic import BaseModel, TypeAdapter, ValidationError
from starlette.requests import ClientDisconnect

from phrasebreak.api.problems import ProblemError, describe
from phrasebreak.api.schemas import Job
from phrasebreak.api.settings import Limits
from phrasebreak.errors import InputError, LimitError
from phrasebreak.text.encoding import decode

Schema = TypeVar("Schema", bound=BaseModel)
JobSchema = TypeVar("JobSchema", bound=Job)

_FORM = "application/x-www-form-urlencoded"
_TEXT_FORMATS = {"text/markdown": "markdown", "application/ssml+xml": "ssml"}
_CHARSET = re.compile(r'(?i)charset="?([^";\s]+)')
_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')
_FORM_FIELD = re.compile(rb"(\w+)=")
_QUALITY = re.compile(r";\s*q=([01](?:\.\d*)?)")


@dataclass(frozen=True)
class Received:
    """A request as it arrived.

    Making sense of it can take a while, so that happens off the event loop.
    """

    body: bytes
    content_type: str
    query: bytes

    def parse(self, schema: type[JobSchema], limits: Limits) -> JobSchema:
        fields, options = self._body_fields(schema, limits), form_fields(self.query, schema)
        if clash := [name for name in options if fields.get(name, options[name]) != options[name]]:
            raise InputError(
                f"{clash[0][:40]}: is in both the query string and the body. Give it once."
            )
        fields |= options
        # An empty file is a text with no words.
        if not self.body and self.content_type and schema.raw_field:
            fields.setdefault(schema.raw_field, "")
        if self._media_type in _TEXT_FORMATS and "input_format" in schema.model_fields:
            fields.setdefault("input_format", _TEXT_FORMATS[self._media_type])
        job = validated(schema, fields, limits)
        job.check(limits)
        return job

    @property
    def _media_type(self) -> str:
        return self.content_type.partition(";")[0].strip().lower()

    def _body_fields(self, schema: type[Job], limits: Limits) -> dict[str, Any]:
        media_type = self._media_type
        if not self.body:
            return {}
        if media_type.startswith("multipart/"):
            detail = (
                "body: multipart forms are not read. "
                "Send the file itself, as with curl --data-binary @FILE."
            )
            raise ProblemError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, detail)
        # curl labels every body a form, so it is one only if it starts with one of our fields.
        if (
            media_type == _FORM
            and (first := _FORM_FIELD.match(self.body))
            and first[1].decode() in schema.model_fields
        ):
            return form_fields(self.body, schema)
        charset = _CHARSET.search(self.content_type)
        text = decode(self.body, "body", charset[1] if charset else None)
        undeclared = not media_type.startswith("text/") and _JSON_OBJECT.match(text)
        if media_type.endswith("json") or undeclared or schema.raw_field is None:
            return json_object(text, limits)
        return {schema.raw_field: text}


async def receive(request: Request, limits: Limits) -> Received:
    """Take in the body, stopping as soon as it is known to be too large."""
    too_large = (
        f"body: is larger than max_body_bytes, {limits.max_body_bytes}. Send the text in parts."
    )
    if int(request.headers.get("content-length") or 0) > limits.max_body_bytes:
        raise LimitError(too_large)
    if request.headers.get("content-encoding", "identity") != "identity":
        raise ProblemError(
            HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
            "Content-Encoding: is not supported. Send plain bytes.",
        )
    body = bytearray()
    try:
        async with asyncio.timeout(limits.body_timeout_s):
            async for piece in request.stream():
                body += piece
                if len(body) > limits.max_body_bytes:
                    raise LimitError(too_large)
    except TimeoutError:
        detail = f"body: did not arrive within body_timeout_s, {limits.body_timeout_s:g} seconds."
        raise ProblemError(HTTPStatus.REQUEST_TIMEOUT, detail, {"Connection": "close"}) from None
    except ClientDisconnect:
        raise ProblemError(
            HTTPStatus.BAD_REQUEST, "body: the connection closed before its end."
        ) from None
    return Received(
        bytes(body), request.headers.get("content-type", ""), request.scope["query_string"]
    )


def prefers_text(accept: str) -> bool:
    qualities = {
        item.partition(";")[0].strip().lower(): float(found[1])
        if (found := _QUALITY.search(item))
        else 1.0
        for item in accept.split(",")
    }
    return qualities.get("text/plain", 0) > qualities.get("application/json", 0)


def json_object(text: str, limits: Limits) -> dict[str, Any]:
    try:
        try:
            value = orjson.loads(text)
        except orjson.JSONDecodeError:
            # The standard parser lets NaN and lone surrogates through, so that validation can name
            # their field.
            value = json.loads(text)
    except RecursionError:
        raise _too_deep(limits) from None
    except ValueError as error:
        raise ProblemError(HTTPStatus.BAD_REQUEST, f"body: is not valid JSON ({error}).") from None
    if not isinstance(value, dict):
        _check_depth(value, limits)
        raise InputError('body: must be a JSON object, such as {"text": "Hello."}.')
    return value


def form_fields(encoded: bytes, schema: type[BaseModel]) -> dict[str, Any]:
    """The fields of a query string or form, each converted to its type where that is possible."""
    fields: dict[str, Any] = {}
    for name, raw in parse_qsl(
        encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1"
    ):
        if name in fields:
            raise InputError(f"{name[:40]}: is given twice. Give it once; lists need a JSON body.")
        fields[name] = decode(raw.encode("latin-1"), name[:40])
        if name in schema.model_fields:
            with suppress(ValidationError):
                fields[name] = _converter(schema, name).validate_python(fields[name])
    return fields


def validated(schema: type[Schema], fields: dict[str, Any], limits: Limits) -> Schema:
    try:
        return schema.model_validate(fields, strict=True)
    except ValidationError as error:
        # No valid request is deep, so only invalid ones need measuring.
        _check_depth(fields, limits)
        raise InputError(describe(error, list(schema.model_fields))) from None


@cache
def _converter(schema: type[BaseModel], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(schema.model_fields[name].annotation or str)


def _check_depth(value: Any, limits: Limits) -> None:
    level = [value]
    for _ in range(limits.max_nesting):
        nested = (
            item.values() if isinstance(item, dict) else item
            for item in level
            if isinstance(item, dict | list)
        )
        level = [child for children in nested for child in children]
    if any(isinstance(item, dict | list) for item in level):
        raise _too_deep(limits)


def _too_deep(limits: Limits) -> InputError:
    return InputError(
        f"body: the JSON nests deeper than max_nesting, {limits.max_nesting}. "
        "See /docs for its shape."
    )
