"""Describe the working routes, which read their own bodies and so hide them from FastAPI."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from phrasebreak.api import problems, responses, schemas

_REFERENCE = "#/components/schemas/{model}"
_BODIES = (
    schemas.PredictRequest,
    schemas.BatchRequest,
    schemas.NBestRequest,
    schemas.ScoreRequest,
    schemas.RescoreRequest,
    responses.Problem,
)


def documented(
    request: type[schemas.Job], response: type[BaseModel], *, in_query: bool = False
) -> dict[str, Any]:
    """The arguments of a route decorator."""
    problem = {"content": {problems.MEDIA_TYPE: {"schema": _reference(responses.Problem)}}}
    answers: dict[int | str, dict[str, Any]] = {
        "4XX": {"description": "The request is invalid, too large or lacks the key.", **problem},
        503: {
            "description": "The queue is full. Try again after `Retry-After` seconds.",
            **problem,
        },
    }
    if response is responses.Prediction:
        answers[200] = {"content": {"text/plain": {"schema": {"type": "string"}}}}
    extra = {"parameters": _parameters(request)} if in_query else {"requestBody": _body(request)}
    return {
        "response_model": response,
        "responses": answers,
        "openapi_extra": extra | {"security": [{}, {"key": []}]},
    }


def install(app: FastAPI) -> None:
    generate = app.openapi

    def with_bodies() -> dict[str, Any]:
        document = generate()
        _, found = models_json_schema(
            [(body, "validation") for body in _BODIES], ref_template=_REFERENCE
        )
        document["components"]["schemas"] |= found["$defs"]
        document["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        return document

    app.openapi = with_bodies  # type: ignore[method-assign]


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


def _parameters(request: type[schemas.Job]) -> list[dict[str, Any]]:
    schema = request.model_json_schema()
    example = schema["examples"][0]
    parameters = []
    for name, field in schema["properties"].items():
        if name == "words":
            continue
        parameter = {"name": name, "in": "query", "explode": False}
        parameter["description"] = field.get("description", "")
        parameter["schema"] = field.get("anyOf", [field])[0]
        if name in example:
            parameter |= {"required": True, "example": example[name]}
        parameters.append(parameter)
    return parameters
