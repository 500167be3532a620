"""OpenAI's speech routes, with our pauses."""

import base64
from collections.abc import Iterator
from http import HTTPStatus

import msgspec
from fastapi import APIRouter, Request, Response

from phrasebreak.api import bodies, responses, schemas
from phrasebreak.api.openapi import ENGINE_PROBLEMS, documented, operation_id
from phrasebreak.api.problems import ProblemError
from phrasebreak.api.queue import work_of
from phrasebreak.api.service import Service
from phrasebreak.api.synthesis import Synthesis
from phrasebreak.options import Options
from phrasebreak.speech import Speaker, Voice, pieces
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.formats import AUDIO_FORMATS
from phrasebreak.text import read

router = APIRouter(prefix="/v1/audio", tags=["speech"], generate_unique_id_function=operation_id)


@router.post("/speech", **documented(schemas.SpeechRequest, None))
async def speech(request: Request) -> Response:
    """Speak a text with its predicted pauses. The audio is sent as it is made."""
    service, synthesis = _authorised(request)
    received = await bodies.receive(request, service.settings)
    service.admit()
    job = received.parse(schemas.SpeechRequest, service.settings)
    phrasing = job.phrasing or schemas.Phrasing()
    options = Options.among(vars(phrasing))
    phraser = service.phraser(phrasing.model)
    name = job.voice.id if isinstance(job.voice, schemas.VoiceId) else job.voice
    voice = Voice(synthesis.engine.voice_named(name), job.speed or 1, job.model, job.instructions)
    speaker = Speaker(synthesis.engine, voice)
    work = work_of(job.chars, phraser.predictor)
    service.queue.require_room(work)
    synthesis.require_room()

    def prepare() -> Iterator[Clip]:
        if phrasing.enabled:
            return speaker.speak(list(pieces.utterances(phraser, job.input, options)))
        document = read(job.input, options.input_format, phraser.max_nesting, options.skip)
        return speaker.unphrased(document.text)

    with service.queue.holding(work):
        clips = await service.scheduler.run(prepare, request.receive, size=work)
    audio_format = AUDIO_FORMATS[job.response_format or "mp3"]
    parts = synthesis.encoded(clips, audio_format)
    if job.stream_format == "sse":
        return synthesis.response(_events(parts), "text/event-stream")
    return synthesis.response(parts, audio_format.media_type)


@router.get("/voices", responses=ENGINE_PROBLEMS)
async def audio_voices(request: Request) -> responses.Voices:
    """The engine's voices."""
    _, synthesis = _authorised(request)
    names = await synthesis.ask(synthesis.engine.voices)
    return responses.Voices(voices=[responses.Voice(id=id_, name=names[id_]) for id_ in names])


@router.get("/models", responses=ENGINE_PROBLEMS)
async def audio_models(request: Request) -> responses.AudioModels:
    """The engine's models."""
    _, synthesis = _authorised(request)
    names = await synthesis.ask(synthesis.engine.models)
    return responses.AudioModels(models=[responses.AudioModel(id=name) for name in names])


def _authorised(request: Request) -> tuple[Service, Synthesis]:
    service = Service.of(request)
    service.authorise(request.headers.get("authorization", ""))
    if service.synthesis is None:
        detail = (
            "This service has no speech engine. Start it with --speech-engine, "
            "or set PHRASEBREAK_SPEECH_ENGINE, to piper, espeak-ng or another server's address."
        )
        raise ProblemError(HTTPStatus.NOT_FOUND, detail, code="no_engine")
    return service, service.synthesis


def _events(parts: Iterator[bytes]) -> Iterator[bytes]:
    for part in parts:
        delta = {"type": "speech.audio.delta", "audio": base64.b64encode(part).decode()}
        yield _event(delta) if part else b""
    yield _event({"type": "speech.audio.done"})


def _event(fields: dict[str, str]) -> bytes:
    return b"data: %b\n\n" % msgspec.json.encode(fields)
