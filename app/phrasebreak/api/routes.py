"""The routes that make a model work."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from fastapi.routing import APIRoute

from phrasebreak.api import bodies, responses, schemas
from phrasebreak.api.openapi import documented
from phrasebreak.api.service import Service
from phrasebreak.phraser import Phraser


class _DirectRoute(APIRoute):
    """These endpoints take the request and return the response, so FastAPI's own work between is
    only delay.
    """

    def get_route_handler(self) -> Callable[..., Any]:
        return self.endpoint


router = APIRouter(tags=["phrasing"], route_class=_DirectRoute)


@router.post("/predict", **documented(schemas.PredictRequest, responses.Prediction))
@router.get(
    "/predict",
    **documented(schemas.PredictRequest, responses.Prediction, in_query=True),
    name="predict_query",
)
async def predict(request: Request) -> Response:
    """Choose the breaks and pauses of a text.

    The body is JSON, or the text itself with options as query parameters. With `Accept: text/plain`
    the answer is just the marked text, or the rendered text if `render` is given.
    """
    as_text = bodies.prefers_text(request.headers.get("accept", ""))

    def work(phraser: Phraser, **fields: Any) -> dict[str, Any] | str:
        result = phraser.predict(**fields)
        return (
            (result.marked if result.rendered is None else result.rendered)
            if as_text
            else result.to_dict()
        )

    return await _answer(request, schemas.PredictRequest, work)


@router.post("/predict/batch", **documented(schemas.BatchRequest, responses.Batch))
async def predict_batch(request: Request) -> Response:
    """As `/predict` for many texts, and several times faster than one request each."""

    def work(phraser: Phraser, **fields: Any) -> dict[str, Any]:
        return {"results": [result.to_dict() for result in phraser.predict_many(**fields)]}

    return await _answer(request, schemas.BatchRequest, work)


@router.post("/nbest", **documented(schemas.NBestRequest, responses.NBest))
async def nbest(request: Request) -> Response:
    """The exact `k` most probable parses of the whole input, best first; with evidence, the
    posterior's.
    """
    return await _answer(
        request, schemas.NBestRequest, lambda phraser, **fields: phraser.nbest(**fields).to_dict()
    )


@router.post("/score", **documented(schemas.ScoreRequest, responses.Score))
async def score(request: Request) -> Response:
    """The probability of one parse."""
    return await _answer(
        request, schemas.ScoreRequest, lambda phraser, **fields: phraser.score(**fields).to_dict()
    )


@router.post("/rescore", **documented(schemas.RescoreRequest, responses.Ranking))
async def rescore(request: Request) -> Response:
    """Rank a recogniser's hypotheses by their own scores and by how well their pauses fit their
    words.
    """

    def work(phraser: Phraser, **fields: Any) -> dict[str, Any]:
        return {
            "model": phraser.name,
            "hypotheses": [result.to_dict() for result in phraser.rescore(**fields)],
        }

    return await _answer(request, schemas.RescoreRequest, work)


async def _answer(
    request: Request, schema: type[schemas.Job], work: Callable[..., dict[str, Any] | str]
) -> Response:
    service = Service.of(request)
    service.authorise(request.headers.get("authorization", ""))
    received = await bodies.receive(request, service.settings)
    service.admit()

    def respond() -> Response:
        fields = dict(received.parse(schema, service.settings))
        phraser = service.phraser(fields.pop("model"))
        if fields.get("tags"):
            phraser = replace(
                phraser, max_words=min(phraser.max_words or 0, service.settings.max_tagged_words)
            )
        result = work(phraser, **fields)
        if isinstance(result, str):
            return PlainTextResponse(result)
        return Response(orjson.dumps(result), media_type="application/json")

    return await service.run(respond)
