"""Read a request the way curl sends it: JSON, plain text or a form, with options in the query."""

import asyncio
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import parse_qsl

import msgspec
from fastapi import Request
from pydantic import BaseModel, TypeAdapter, ValidationError

from phrasebreak.api.problems import ProblemError, invalid
from phrasebreak.api.schemas import Job
from phrasebreak.api.settings import Limits, comma_separated
from phrasebreak.errors import InputError, LimitError
from phrasebreak.options import OPTIONS
from phrasebreak.text.encoding import decode
from phrasebreak.text.formats import FORMATS

Schema = TypeVar("Schema", bound=BaseModel)
JobSchema = TypeVar("JobSchema", bound=Job)

_FORM = "application/x-www-form-urlencoded"
_TEXT_FORMATS = {
    media_type: name for name, each in FORMATS.items() for media_type in each.media_types
}
_LISTS = {name for name, option in OPTIONS.items() if option.is_list}
_CHARSET = re.compile(r'(?i)charset="?([^";\s]+)')
_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')
_FORM_FIELD = re.compile(rb"(\w+)=")
_QUALITY = re.compile(r";\s*q=([01](?:\.\d*)?)")


@dataclass(frozen=True)
class Received:
    """A request as it arrived."""

    body: bytes
    content_type: str
    query: bytes

    def parse(self, schema: type[JobSchema], limits: Limits) -> JobSchema:
        fields, options = self._body_fields(schema, limits), form_fields(self.query, schema)
        for name, value in options.items():
            if fields.setdefault(name, value) != value:
                raise InputError(f"{name[:40]}: is in both the query and the body. Give it once.")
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
        first = _FORM_FIELD.match(self.body) if media_type == _FORM else None
        if first and first[1].decode() in schema.model_fields:
            return form_fields(self.body, schema)
        charset = _CHARSET.search(self.content_type)
        text = decode(self.body, "body", charset[1] if charset else None)
        undeclared = not media_type.startswith("text/") and _JSON_OBJECT.match(text)
        if media_type.endswith("json") or undeclared or schema.raw_field is None:
            return json_object(text, limits)
        return {schema.raw_field: text}


async def receive(request: Request, limits: Limits) -> Received:
    """Take in the body, stopping as soon as it is known to be too large."""
    headers = request.headers
    declared = int(headers.get("content-length") or 0)
    _check_size(declared, limits)
    if headers.get("content-encoding", "identity") != "identity":
        detail = "Content-Encoding: is not supported. Send plain bytes."
        raise ProblemError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, detail)
    try:
        async with asyncio.timeout(limits.body_timeout_s):
            body = await _body(request, limits)
    except TimeoutError:
        detail = f"body: did not arrive within body_timeout_s, {limits.body_timeout_s:g} seconds."
        raise ProblemError(HTTPStatus.REQUEST_TIMEOUT, detail, {"Connection": "close"}) from None
    if len(body) < declared:
        detail = f"body: has {len(body)} of the {declared} bytes that Content-Length gives."
        raise ProblemError(HTTPStatus.BAD_REQUEST, detail, code="incomplete_body")
    return Received(body, headers.get("content-type", ""), request.scope["query_string"])


async def _body(request: Request, limits: Limits) -> bytes:
    body = bytearray()
    while True:
        message = await request.receive()
        if message["type"] == "http.disconnect":
            detail = "body: the connection closed before its end."
            raise ProblemError(HTTPStatus.BAD_REQUEST, detail, code="incomplete_body")
        body += message.get("body", b"")
        _check_size(len(body), limits)
        if not message.get("more_body"):
            return bytes(body)


def _check_size(size: int, limits: Limits) -> None:
    if size > (most := limits.max_body_bytes):
        raise LimitError(f"body: is larger than max_body_bytes, {most}. Send the text in parts.")


def prefers_text(accept: str) -> bool:
    if "text/plain" not in accept.lower():
        return False
    qualities = {}
    for item in accept.lower().split(","):
        quality = _QUALITY.search(item)
        qualities[item.partition(";")[0].strip()] = float(quality[1]) if quality else 1.0
    return qualities.get("text/plain", 0) > qualities.get("application/json", 0)


def json_object(text: str, limits: Limits) -> dict[str, Any]:
    try:
        try:
            value = msgspec.json.decode(text)
        except ValueError:
            # The standard parser lets NaN and lone surrogates through, so that validation can name
            # their field.
            value = json.loads(text)
    except RecursionError:
        raise _too_deep(limits) from None
    except ValueError as error:
        detail = f"body: is not valid JSON ({error})."
        raise ProblemError(HTTPStatus.BAD_REQUEST, detail, code="invalid_json") from None
    if not isinstance(value, dict):
        _check_depth(value, limits)
        raise InputError('body: must be a JSON object, such as {"text": "Hello."}.')
    return value


def form_fields(encoded: bytes, schema: type[BaseModel]) -> dict[str, Any]:
    """The fields of a query string or form, each converted to its type where that is possible."""
    fields: dict[str, Any] = {}
    if not encoded:
        return fields
    pairs = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    for name, raw in pairs:
        if name in _LISTS:
            value = decode(raw.encode("latin-1"), name)
            items = [value] if OPTIONS[name].is_repeated else comma_separated(value)
            fields.setdefault(name, []).extend(items)
            continue
        if name in fields:
            raise InputError(f"{name[:40]}: is given twice. Give it once; long lists need JSON.")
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
        raise invalid(error, list(schema.model_fields)) from None


@cache
def _converter(schema: type[BaseModel], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(schema.model_fields[name].annotation or str)


def _check_depth(value: Any, limits: Limits) -> None:
    level = [value]
    for _ in range(limits.max_nesting):
        level = [child for item in level for child in _children(item)]
    if any(isinstance(item, dict | list) for item in level):
        raise _too_deep(limits)


def _children(value: Any) -> Iterable[Any]:
    if isinstance(value, dict):
        return value.values()
    return value if isinstance(value, list) else ()


def _too_deep(limits: Limits) -> InputError:
    return InputError(
        f"body: the JSON nests deeper than max_nesting, {limits.max_nesting}. "
        "See /docs for its shape."
    )
