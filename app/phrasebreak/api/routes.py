"""The routes that make a model work."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgspec
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from fastapi.routing import APIRoute

from phrasebreak.api import bodies, responses, schemas
from phrasebreak.api.openapi import documented, operation_id
from phrasebreak.api.queue import SMALL_CHARS, work_of
from phrasebreak.api.service import Service
from phrasebreak.batching import Item
from phrasebreak.options import Options
from phrasebreak.pacing import paced
from phrasebreak.phraser import Phraser
from phrasebreak.results import PhrasedSentence, Prediction

_ITEMS_A_RUN = 8


class _DirectRoute(APIRoute):
    """These endpoints read their own requests, so FastAPI's work in between is only delay."""

    def get_route_handler(self) -> Callable[..., Any]:
        return self.endpoint


class _Order(NamedTuple):
    """A request that is valid and has been admitted."""

    request: Request
    service: Service
    phraser: Phraser
    fields: dict[str, Any]
    is_small: bool
    work: int

    async def run(self, respond: Callable[[], Response]) -> Response:
        with self.service.queue.holding(self.work):
            # The body is read, so the next message can only be that the client has gone.
            return await self.service.scheduler.run(respond, self.request.receive, size=self.work)


router = APIRouter(
    tags=["phrasing"], route_class=_DirectRoute, generate_unique_id_function=operation_id
)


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
    order = await _admit(request, schemas.PredictRequest)
    phraser, fields = order.phraser, order.fields
    write = _text if bodies.prefers_text(request.headers.get("accept", "")) else _prediction
    if not order.is_small:
        return await order.run(lambda: write(phraser.predict(**fields)))
    options = Options.among(fields)
    text, words = fields["text"], fields["words"]
    prepared = phraser.prepare(text, words, options.input_format, options.skip, options)
    with order.service.queue.holding(order.work):
        return write(await order.service.scheduler.batched(phraser.answer, prepared))


@router.post("/predict/batch", **documented(schemas.BatchRequest, responses.Batch))
async def predict_batch(request: Request) -> Response:
    """As `/predict` for many texts, and several times faster than one request each."""
    order = await _admit(request, schemas.BatchRequest)

    def respond() -> Response:
        results = order.phraser.predict_many(**order.fields)
        return _json({"results": _written(results, _laid_out)})

    return await order.run(respond)


@router.post("/nbest", **documented(schemas.NBestRequest, responses.NBest))
async def nbest(request: Request) -> Response:
    """The exact `k` most probable parses of the whole input, best first."""
    order = await _admit(request, schemas.NBestRequest)

    def respond() -> Response:
        fields = order.phraser.nbest(**order.fields).to_dict()
        fields["parses"] = _written(fields["parses"], dict)
        return _json(fields)

    return await order.run(respond)


@router.post("/score", **documented(schemas.ScoreRequest, responses.Score))
async def score(request: Request) -> Response:
    """The probability of one parse."""
    order = await _admit(request, schemas.ScoreRequest)
    return await order.run(lambda: _json(order.phraser.score(**order.fields).to_dict()))


@router.post("/rescore", **documented(schemas.RescoreRequest, responses.Ranking))
async def rescore(request: Request) -> Response:
    """Rank a recogniser's hypotheses by their scores and by how well pauses fit their words."""
    order = await _admit(request, schemas.RescoreRequest)

    def respond() -> Response:
        ranked = [result.to_dict() for result in order.phraser.rescore(**order.fields)]
        return _json({"model": order.phraser.name, "hypotheses": ranked})

    return await order.run(respond)


async def _admit(request: Request, schema: type[schemas.Job]) -> _Order:
    service = Service.of(request)
    service.authorise(request.headers.get("authorization", ""))
    received = await bodies.receive(request, service.settings)
    service.admit()
    job = received.parse(schema, service.settings)
    fields = vars(job).copy()
    tags, chars = fields.get("tags", False), job.chars
    phraser = service.phraser(fields.pop("model"), tags=tags)
    work = work_of(chars, phraser.predictor, tags=tags)
    service.queue.require_room(work)
    is_small = chars + sum(map(len, fields.get("keep_together") or ())) <= SMALL_CHARS and not tags
    return _Order(request, service, phraser, fields, is_small, work)


def _text(result: Prediction) -> Response:
    return PlainTextResponse(result.marked if result.rendered is None else result.rendered)


def _prediction(result: Prediction) -> Response:
    return _json(_laid_out(result))


def _laid_out(result: Prediction) -> dict[str, Any]:
    return result.laid_out(_written(result.sentences, PhrasedSentence.laid_out))


def _written(items: Sequence[Item], lay_out: Callable[[Item], object]) -> list[object]:
    """A list for JSON. A long one is written now, a run at a time, so that it can give way."""
    if len(items) == 1:
        return [lay_out(items[0])]
    runs: list[object] = []
    for at in paced(range(0, len(items), _ITEMS_A_RUN), 1):
        run = msgspec.json.encode(list(map(lay_out, items[at : at + _ITEMS_A_RUN])))
        runs.append(msgspec.Raw(memoryview(run)[1:-1]))  # Without its brackets.
    return runs


def _json(value: object) -> Response:
    return Response(msgspec.json.encode(value), media_type="application/json")
