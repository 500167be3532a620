"""A Wyoming text-to-speech service, as Home Assistant calls one."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from typing import Any

from phrasebreak.errors import EngineError, InputError, LimitError, PhrasebreakError
from phrasebreak.extras import needing
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.results import StreamChunk
from phrasebreak.speech import Engine, Speaker, Voice, codecs, pieces
from phrasebreak.speech.clips import Clip
from phrasebreak.streaming import Stream
from phrasebreak.text.reader import refuse_surrogates

with needing("speech"):
    from wyoming import audio, info, tts
    from wyoming.error import Error
    from wyoming.event import Event
    from wyoming.server import AsyncEventHandler, AsyncServer

_logger = logging.getLogger("phrasebreak")
_MOST_CHARS = 100_000
_CHUNK_BYTES = 4096
_ATTRIBUTION = info.Attribution("phrasebreak", "")


async def serve(uri: str, phraser: Phraser, engine: Engine, options: Options) -> None:
    try:
        server = AsyncServer.from_uri(uri)
    except ValueError:
        raise InputError("--uri: must be like tcp://127.0.0.1:10200 or unix://PATH.") from None
    await server.run(partial(_Handler, phraser, engine, options))


class _Handler(AsyncEventHandler):
    """One connection."""

    def __init__(self, phraser: Phraser, engine: Engine, options: Options, *ends: Any) -> None:
        super().__init__(*ends)
        self._phraser, self._engine, self._options = phraser, engine, options
        self._speaker = Speaker(engine, Voice())
        self._stream: Stream | None = None
        self._has_streamed = self._has_started = False
        self._handlers = {
            "describe": self._describe,
            "synthesize": self._synthesize,
            "synthesize-start": self._start,
            "synthesize-chunk": self._chunk,
            "synthesize-stop": self._stop,
        }

    async def handle_event(self, event: Event) -> bool:
        """After an error the connection closes, so that half an answer never looks whole."""
        try:
            if handler := self._handlers.get(event.type):
                await handler(event)
        except ConnectionError:
            return False
        except PhrasebreakError as error:
            if isinstance(error, EngineError):
                _logger.warning("%s", error)
            with suppress(ConnectionError):
                await self.write_event(Error(str(error), type(error).__name__).event())
            return False
        return True

    async def _describe(self, _: Event) -> None:
        names = await asyncio.to_thread(self._engine.voices)
        voices = [
            info.TtsVoice(name, _ATTRIBUTION, True, label, None, ["en", "en-US", "en-GB"])
            for name, label in names.items()
        ]
        label, release = "Speech with natural pauses", version("phrasebreak")
        program = info.TtsProgram("phrasebreak", _ATTRIBUTION, True, label, release, voices, True)
        await self.write_event(info.Info(tts=[program]).event())

    async def _synthesize(self, event: Event) -> None:
        if self._stream:
            # Home Assistant sends a streamed text again, whole, for services that cannot stream.
            if not self._has_streamed:
                await self._chunk(event)
            return
        options = self._begin(event)
        await self._send(
            self._speaker.speak(pieces.utterances(self._phraser, _text(event), options))
        )
        await self._end()

    async def _start(self, event: Event) -> None:
        options = replace(self._begin(event), render="pause-tags", render_all_pauses=True)
        self._stream = self._phraser.open_stream(**options.given())
        self._has_streamed = False

    async def _chunk(self, event: Event) -> None:
        if not self._stream:
            raise InputError("synthesize-chunk: came before synthesize-start.")
        self._has_streamed = True
        await self._send(self._spoken(partial(self._stream.feed, _text(event))))

    async def _stop(self, _: Event) -> None:
        if self._stream:
            stream, self._stream = self._stream, None
            await self._send(self._spoken(stream.close))
            await self._send(self._speaker.finish())
            await self._end()
        await self.write_event(tts.SynthesizeStopped().event())

    def _begin(self, event: Event) -> Options:
        chosen = event.data.get("voice")
        name = chosen.get("name") if isinstance(chosen, dict) else None
        voice = Voice(self._engine.voice_named(None if name is None else str(name)))
        self._speaker = Speaker(self._engine, voice)
        is_ssml = event.data.get("text_format") == "ssml"
        return replace(self._options, input_format="ssml") if is_ssml else self._options

    def _spoken(self, step: Callable[[], list[StreamChunk]]) -> Iterator[Clip]:
        for chunk in step():
            yield from self._speaker.say(pieces.of_chunk(chunk))

    async def _send(self, clips: Iterator[Clip]) -> None:
        while clip := await asyncio.to_thread(next, clips, None):
            if not self._has_started:
                await self.write_event(audio.AudioStart(clip.rate, 2, 1).event())
                self._has_started = True
            data = codecs.to_pcm(clip)
            for at in range(0, len(data), _CHUNK_BYTES):
                chunk = audio.AudioChunk(clip.rate, 2, 1, data[at : at + _CHUNK_BYTES])
                await self.write_event(chunk.event())

    async def _end(self) -> None:
        await self.write_event(audio.AudioStop().event())
        self._has_started = False


def _text(event: Event) -> str:
    text: str = event.data.get("text", "")
    refuse_surrogates(text)
    if len(text) > _MOST_CHARS:
        raise LimitError(f"text: is longer than {_MOST_CHARS} characters. Send it in parts.")
    return text
