"""`WS /stream`: pieces of text in, chunks to speak out."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http import HTTPStatus

import msgspec
from fastapi import APIRouter, WebSocket, WebSocketDisconnect, status

from phrasebreak.api import bodies, schemas
from phrasebreak.api.problems import ProblemError, as_problem
from phrasebreak.api.queue import RETRY_SOON
from phrasebreak.api.service import Service
from phrasebreak.api.settings import Limits
from phrasebreak.errors import InputError, LimitError
from phrasebreak.results import StreamChunk
from phrasebreak.streaming import Stream
from phrasebreak.text.encoding import decode
from phrasebreak.text.reader import refuse_surrogates

router = APIRouter()

_KEY_PROTOCOL = "bearer"
_CHARS_A_JOB = 256
"""A long message is fed in parts, so that its first chunk does not wait for its last."""


@router.websocket("/stream")
async def stream(socket: WebSocket) -> None:
    service = Service.of(socket)
    # Browsers cannot set headers on a WebSocket, but they can offer the subprotocols "bearer" and
    # the key.
    protocols = socket.scope.get("subprotocols", [])
    by_protocol = protocols[:1] == [_KEY_PROTOCOL]
    offered = " ".join(protocols) if by_protocol else socket.headers.get("authorization", "")
    try:
        service.authorise(offered)
        chunker = _open(service, socket.scope["query_string"])
    except (ProblemError, InputError) as error:
        await socket.send_denial_response(as_problem(error).response())
        return
    service.open_streams += 1
    try:
        with (
            service.metrics.streams.track_inprogress(),
            suppress(WebSocketDisconnect, TimeoutError),
        ):
            await socket.accept(_KEY_PROTOCOL if by_protocol else None)
            await _converse(socket, service, chunker)
    finally:
        service.open_streams -= 1


def _open(service: Service, query: bytes) -> Stream:
    if service.open_streams >= service.settings.max_streams:
        detail = (
            f"There are already max_streams, {service.settings.max_streams}, open streams. "
            "Try again shortly."
        )
        raise ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, detail, RETRY_SOON)
    service.admit()
    options = dict(bodies.Received(b"", "", query).parse(schemas.StreamOptions, service.settings))
    return service.phraser(options.pop("model")).open_stream(**options)


async def _converse(socket: WebSocket, service: Service, chunker: Stream) -> None:
    async def send(text: str) -> None:
        async with asyncio.timeout(service.settings.stream_idle_s):
            await socket.send_text(text)

    async def send_chunks(step: Callable[[], list[StreamChunk]]) -> None:
        for chunk in await service.run(step):
            await send(msgspec.json.encode(chunk.to_dict()).decode())

    try:
        message = schemas.StreamMessage()
        while not message.end:
            message = await _next_message(socket, service.settings)
            if message.reset:
                chunker.reset()
            for at in range(0, len(message.text), _CHARS_A_JOB):
                await send_chunks(partial(chunker.feed, message.text[at : at + _CHARS_A_JOB]))
            if message.flush and not message.end:
                await send_chunks(chunker.flush)
        await send_chunks(chunker.close)
        await socket.close()
    except (ProblemError, InputError) as error:
        problem = as_problem(error)
        socket.scope["stream_status"] = int(problem.status)
        await send(problem.body)
        too_big = isinstance(error, LimitError)
        code = status.WS_1009_MESSAGE_TOO_BIG if too_big else status.WS_1008_POLICY_VIOLATION
        await socket.close(code)


async def _next_message(socket: WebSocket, limits: Limits) -> schemas.StreamMessage:
    try:
        async with asyncio.timeout(limits.stream_idle_s):
            event = await socket.receive()
    except TimeoutError:
        detail = (
            f"The stream was idle for stream_idle_s, {limits.stream_idle_s:g} seconds. "
            f'End it with {{"end": true}}.'
        )
        raise ProblemError(HTTPStatus.REQUEST_TIMEOUT, detail) from None
    if event["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    data = event.get("bytes") or (event.get("text") or "").encode()
    if len(data) > limits.max_message_bytes:
        raise LimitError(
            f"message: is larger than max_message_bytes, {limits.max_message_bytes}. "
            "Send smaller pieces."
        )
    fields = bodies.json_object(decode(data, "message"), limits)
    message = bodies.validated(schemas.StreamMessage, fields, limits)
    refuse_surrogates(message.text)
    return message
