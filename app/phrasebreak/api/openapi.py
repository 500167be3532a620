"""Describe the working routes, which read their own bodies and so hide them from FastAPI."""

import json
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from phrasebreak.api import problems, responses, schemas
from phrasebreak.options import OPTIONS
from phrasebreak.speech.formats import AUDIO_FORMATS

_REFERENCE = "#/components/schemas/{model}"
_SCALARS = ("model", "k", "weight", "response_format", "speed")
"""With the options, these may be given in a query."""
_BODIES = (
    schemas.PredictRequest,
    schemas.BatchRequest,
    schemas.NBestRequest,
    schemas.ScoreRequest,
    schemas.RescoreRequest,
    schemas.SpeechRequest,
    responses.Problem,
)
_PROBLEM = {
    "content": {problems.MEDIA_TYPE: {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
}
ENGINE_PROBLEMS: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "description": "The request is invalid or lacks the key, or no engine is set.",
        **_PROBLEM,
    },
    "5XX": {"description": "The engine failed, is busy, or was too slow.", **_PROBLEM},
}


def documented(
    request: type[schemas.Job], response: type[BaseModel] | None, *, in_query: bool = False
) -> dict[str, Any]:
    """The arguments of a route decorator."""
    answers: dict[int | str, dict[str, Any]] = {
        "4XX": {"description": "The request is invalid, too large or lacks the key.", **_PROBLEM},
        503: {
            "description": "The queue is full. Try again after `Retry-After` seconds.",
            **_PROBLEM,
        },
    }
    if response is None:
        audio = {"schema": {"type": "string", "format": "binary"}}
        media_types = [*(each.media_type for each in AUDIO_FORMATS.values()), "text/event-stream"]
        answers[200] = {"description": "The audio.", "content": dict.fromkeys(media_types, audio)}
        answers |= ENGINE_PROBLEMS
    extra: dict[str, Any] = {"parameters": _parameters(request, with_input=in_query)}
    if not in_query:
        extra["requestBody"] = _body(request)
    return {
        "response_model": response,
        "response_class": JSONResponse if response else Response,
        "responses": answers,
        "openapi_extra": extra | {"security": [{}, {"key": []}]},
    }


def operation_id(route: APIRoute) -> str:
    return route.name


def install(app: FastAPI) -> None:
    generate = app.openapi

    def with_bodies() -> dict[str, Any]:
        document = generate()
        _, found = models_json_schema(
            [(body, "validation") for body in _BODIES], ref_template=_REFERENCE
        )
        for schema in found["$defs"].values():
            for field in schema.get("properties", {}).values():
                _describe_default(field)
        document["components"]["schemas"] |= found["$defs"]
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        return document

    app.openapi = with_bodies  # type: ignore[method-assign]


def _describe_default(field: dict[str, Any]) -> None:
    """Generators of clients take a field that has a `default` for one that is always sent."""
    if (default := field.pop("default", None)) is not None:
        field["description"] = (
            f"{field.get('description', '')} Default: {json.dumps(default)}.".strip()
        )


def _reference(schema: type[BaseModel]) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=schema.__name__)}


def _body(request: type[schemas.Job]) -> dict[str, Any]:
    example = request.model_json_schema()["examples"][0]
    content = {"application/json": {"schema": _reference(request), "example": example}}
    if request.raw_field:
        content["text/plain"] = {
            "schema": {"type": "string"},
            "example": example[request.raw_field],
        }
    return {"required": True, "content": content}


def _parameters(request: type[schemas.Job], *, with_input: bool) -> list[dict[str, Any]]:
    schema = request.model_json_schema()
    example = schema["examples"][0]
    parameters = []
    for name, field in schema["properties"].items():
        is_input = name == request.raw_field
        if name not in (*OPTIONS, *_SCALARS) and not (is_input and with_input):
            continue
        parameter = {"name": name, "in": "query"}
        parameter["description"] = field.get("description", "")
        parameter["schema"] = field.get("anyOf", [field])[0]
        if is_input:
            parameter |= {"required": True, "example": example[name]}
        parameters.append(parameter)
    return parameters
