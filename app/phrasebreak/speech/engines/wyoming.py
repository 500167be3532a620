"""Any Wyoming text-to-speech service, such as Home Assistant's Piper."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from functools import partial
from typing import TypeVar

from phrasebreak.errors import EngineError
from phrasebreak.extras import needing
from phrasebreak.speech import codecs
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.engines.base import (
    Engine,
    EngineSettings,
    Voice,
    refuse_endless,
    unreachable,
)

with needing("speech"):
    from wyoming.audio import AudioChunk, AudioStop
    from wyoming.client import AsyncClient
    from wyoming.error import Error
    from wyoming.event import Event
    from wyoming.info import Describe, Info
    from wyoming.tts import Synthesize, SynthesizeVoice

Result = TypeVar("Result")


class WyomingService(Engine):
    def __init__(self, settings: EngineSettings) -> None:
        super().__init__(settings)
        try:
            AsyncClient.from_uri(settings.engine)
        except ValueError:
            raise EngineError("A Wyoming service's address is tcp://HOST:PORT.") from None

    def speak_alone(self, text: str, voice: Voice) -> Iterator[Clip]:
        request = Synthesize(text, SynthesizeVoice(voice.name) if voice.name else None)
        yield self._converse(partial(_audio, request))

    def voices(self) -> dict[str, str]:
        return self._converse(_voices)

    def models(self) -> list[str]:
        return ["wyoming"]

    def _converse(self, talk: Callable[[AsyncClient], Awaitable[Result]]) -> Result:
        async def connected() -> Result:
            client = AsyncClient.from_uri(self.settings.engine)
            async with asyncio.timeout(self.settings.timeout_s), client:
                return await talk(client)

        try:
            return asyncio.run(connected())
        except TimeoutError:
            raise self.too_slow() from None
        except OSError:
            raise unreachable() from None
        except (EOFError, LookupError, TypeError, AttributeError, ValueError):
            raise EngineError("The speech engine does not speak the Wyoming protocol.") from None


async def _audio(request: Synthesize, client: AsyncClient) -> Clip:
    await client.write_event(request.event())
    data, chunk = bytearray(), None
    while not AudioStop.is_type((event := await _next_event(client)).type):
        if AudioChunk.is_type(event.type):
            chunk = AudioChunk.from_event(event)
            data += chunk.audio
        refuse_endless(data)
    if chunk is None:
        raise EngineError("The speech engine's audio is damaged or empty.")
    return codecs.from_pcm(bytes(data), chunk.rate, chunk.width, chunk.channels)


async def _voices(client: AsyncClient) -> dict[str, str]:
    await client.write_event(Describe().event())
    while not Info.is_type((event := await _next_event(client)).type):
        pass
    voices = [voice for program in Info.from_event(event).tts for voice in program.voices]
    english = [each for each in voices if any(code.startswith("en") for code in each.languages)]
    return {voice.name: voice.description or voice.name for voice in english}


async def _next_event(client: AsyncClient) -> Event:
    event = await client.read_event()
    if event is None:
        raise EngineError("The speech engine's answer broke off, or is not in Wyoming's protocol.")
    if Error.is_type(event.type):
        raise EngineError("The speech engine reported an error. Check the voice, and read its log.")
    return event


ENGINE = WyomingService
