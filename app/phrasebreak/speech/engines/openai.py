"""Any server with OpenAI's speech route, such as Kokoro-FastAPI.

Its address and its answers may hold the key, so no message repeats either.
"""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from phrasebreak.errors import EngineError, EngineTimeoutError
from phrasebreak.extras import needing
from phrasebreak.speech import codecs
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.engines.base import (
    FASTEST,
    SLOWEST,
    STOCK_VOICES,
    Engine,
    EngineSettings,
    Voice,
    refuse_endless,
    unreachable,
)

with needing("speech"):
    import httpx

_DEFAULT_MODEL, _DEFAULT_VOICE = "tts-1", "alloy"
_CAUSES = {
    401: "It refused the key: check speech_key.",
    403: "It refused the key: check speech_key.",
    404: "Check that its URL ends in /v1, and that it has this model and voice.",
    429: "It is busy. Try again shortly.",
    503: "It is busy. Try again shortly.",
}


class _RefusedError(EngineError):
    """The server answered, with an error."""


class OpenAIServer(Engine):
    speeds = (SLOWEST, FASTEST)

    def __init__(self, settings: EngineSettings) -> None:
        super().__init__(settings)
        key = (settings.key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise EngineError("speech_key has characters that a header cannot hold.")
        try:
            self._client = httpx.Client(
                base_url=settings.engine,
                headers={"Authorization": f"Bearer {key}"} if key else {},
                timeout=settings.timeout_s,
                # A proxy for the internet cannot reach a server beside us.
                trust_env=settings.engine.startswith("https"),
            )
        except httpx.InvalidURL:
            raise EngineError("The speech engine's URL is not valid.") from None

    def speak_alone(self, text: str, voice: Voice) -> Iterator[Clip]:
        body: dict[str, Any] = {"input": text, "response_format": "wav", "speed": voice.speed}
        body["model"] = self.settings.model or voice.model or _DEFAULT_MODEL
        body["voice"] = voice.name or _DEFAULT_VOICE
        if voice.instructions:
            body["instructions"] = voice.instructions
        yield codecs.decoded(self._call("POST", "audio/speech", body))

    def voice_named(self, name: str | None) -> str | None:
        return super().voice_named(name) or name or None

    def voices(self) -> dict[str, str]:
        own = [self.settings.voice] if self.settings.voice else sorted(STOCK_VOICES)
        return self._listed("audio/voices", "voices") or {name: name for name in own}

    def models(self) -> list[str]:
        if self.settings.model:
            return [self.settings.model]
        return list(self._listed("audio/models", "models")) or [_DEFAULT_MODEL]

    def _listed(self, path: str, field: str) -> dict[str, str]:
        """Nothing, if the server has no such list. Its items are names, or objects with an id."""
        with suppress(_RefusedError, ValueError, LookupError, TypeError, AttributeError):
            items = json.loads(self._call("GET", path, None))[field]
            named = [{"id": item} if isinstance(item, str) else item for item in items]
            return {str(item["id"]): str(item.get("name") or item["id"]) for item in named}
        return {}

    def _call(self, method: str, path: str, body: dict[str, Any] | None) -> bytes:
        deadline = time.monotonic() + self.settings.timeout_s
        data = bytearray()
        try:
            with self._client.stream(method, path, json=body) as answer:
                _require_success(answer.status_code)
                for part in answer.iter_bytes():
                    data += part
                    if time.monotonic() > deadline:
                        raise self.too_slow()
                    refuse_endless(data)
        except httpx.TimeoutException:
            raise self.too_slow() from None
        except httpx.ConnectError:
            raise unreachable() from None
        except httpx.HTTPError as error:
            cause = type(error).__name__
            raise EngineError(f"The speech engine's answer broke off ({cause}).") from None
        return bytes(data)


def _require_success(status: int) -> None:
    if status in (408, 504):
        raise EngineTimeoutError(f"The speech engine timed out, with status {status}.")
    if status != 200:
        cause = _CAUSES.get(status, "Check the voice and the model, and read its log.")
        raise _RefusedError(f"The speech engine answered with status {status}. {cause}")


ENGINE = OpenAIServer
