"""What every speech engine has in common."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phrasebreak.errors import EngineError, EngineTimeoutError, InputError
from phrasebreak.speech.clips import Clip
from phrasebreak.text.lexicon import word_set

STOCK_VOICES = word_set(
    "alloy ash ballad cedar coral echo fable marin nova onyx sage shimmer verse"
)
"""OpenAI's. Apps send one whatever the engine, so it stands for the operator's voice."""
SLOWEST, FASTEST = 0.25, 4
"""The speeds that may be asked for, as of OpenAI's route."""
_MOST_BYTES = 64 * 1024 * 1024
"""Of one answer from another server."""
_NAME = re.compile(r"(?!.*\.\.)\w[\w .,+():#-]{0,99}")


@dataclass(frozen=True)
class EngineSettings:
    engine: str
    voice: str | None = None
    model: str | None = None
    key: str | None = field(default=None, repr=False)
    timeout_s: float = 60
    """For each piece."""


class Voice(NamedTuple):
    name: str | None = None
    """By default, the engine's own."""
    speed: float = 1.0
    model: str | None = None
    instructions: str | None = None


class Engine(ABC):
    """Any number of threads may use one."""

    speeds = (1.0, 1.0)
    """The slowest and the fastest that it speaks well. The audio is stretched for the rest."""

    def __init__(self, settings: EngineSettings) -> None:
        self.settings = settings

    @abstractmethod
    def speak_alone(self, text: str, voice: Voice) -> Iterator[Clip]:
        """A text, in the engine's own phrasing."""

    @abstractmethod
    def voices(self) -> dict[str, str]:
        """Ids, and names for people."""

    def models(self) -> list[str]:
        return [self.settings.engine]

    def speak(self, pieces: Sequence[str], voice: Voice) -> Iterator[Clip]:
        """One clip for each piece of a sentence."""
        for piece in pieces:
            (clip,) = self.speak_alone(piece, voice)
            yield clip

    def voice_named(self, name: str | None) -> str | None:
        """The voice for a request's choice. Raises `InputError` unless it is only a name."""
        if not name or name in STOCK_VOICES:
            return self.settings.voice
        if not _NAME.fullmatch(name):
            raise InputError("voice: is not a voice's name. /v1/audio/voices lists them.")
        return name

    def own_speed(self, voice: Voice) -> float:
        slowest, fastest = self.speeds
        return min(max(voice.speed, slowest), fastest)

    def too_slow(self) -> EngineError:
        return EngineTimeoutError(
            f"The speech engine did not answer within {self.settings.timeout_s:g} seconds."
        )


def unreachable() -> EngineError:
    return EngineError("The speech engine cannot be reached. Is it running?")


def refuse_endless(answer: bytearray) -> None:
    if len(answer) > _MOST_BYTES:
        raise EngineError("The speech engine's answer has no end.")


def unknown_voice(name: str, known: Sequence[str]) -> InputError:
    some = ", ".join(known[:12]) + ", …" * (len(known) > 12)
    return InputError(f"voice: {name[:40]!r} is unknown to the engine. Use one of {some}.")
