"""Request bodies. Unknown fields are refused."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, FiniteFloat, create_model

from phrasebreak.api.settings import Limits, comma_separated
from phrasebreak.errors import InputError, LimitError
from phrasebreak.levels import Break
from phrasebreak.options import Option, Use, options_for, require_whole
from phrasebreak.recognition import Hypothesis
from phrasebreak.speech.engines.base import FASTEST, SLOWEST
from phrasebreak.speech.formats import FormatName

_EXAMPLE = "The night train to Lisbon leaves from platform two."
_LONGEST_STREAM_CHUNK = 1000
HeardPause = Annotated[FiniteFloat, Field(ge=0)]
ForEachLevel = Annotated[list[FiniteFloat], Field(min_length=3, max_length=3)]


def _examples(*bodies: Any) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": list(bodies)})


def _timed(words: str) -> list[dict[str, object]]:
    times = [(0.0, 0.2), (0.2, 0.4), (0.4, 0.9), (1.3, 1.4), (1.4, 1.7), (1.7, 2.1)]
    return [
        {"text": word, "start_s": start, "end_s": end}
        for word, (start, end) in zip(words.split(), times, strict=True)
    ]


class Strict(BaseModel, extra="forbid", strict=True):
    pass


class Job(Strict):
    """A request that makes a model work."""

    raw_field: ClassVar[str | None] = None
    """The field that a body which is not JSON fills."""

    model: str | None = Field(
        None, description="A name from /models. By default, the service's default."
    )

    def texts_given(self) -> Iterator[str]:
        yield from ()

    @property
    def chars(self) -> int:
        return sum(map(len, self.texts_given()))

    @property
    def _text_field(self) -> str:
        names = ("texts", "hypotheses", "marked", "words", "input")
        return next((name for name in names if getattr(self, name, None)), "text")

    def check(self, limits: Limits) -> None:
        """Refuse a request that is too large, before any of it is read."""
        if (size := self.chars) > limits.max_chars:
            raise LimitError(
                f"{self._text_field}: {size} characters are more than max_chars, "
                f"{limits.max_chars}. Send it in parts."
            )


def _field(option: Option) -> tuple[Any, Any]:
    """The schema shows the range, and `Options` checks it."""
    kind = option.kind
    if option.is_list:
        kind = list[kind]
    if option.is_list and not option.is_repeated:
        kind = Annotated[kind, BeforeValidator(comma_separated)]
    bounds = {"minimum": option.least, "maximum": option.most}
    shown: dict[str, Any] = {name: bound for name, bound in bounds.items() if bound is not None}
    kind = Annotated[kind, Field(json_schema_extra=shown)]
    kind = kind | None if option.default is None else kind
    return kind, Field(option.default, description=option.help)


def _options(use: Use) -> Any:
    fields: dict[str, Any] = {name: _field(option) for name, option in options_for(use).items()}
    return create_model(f"{use.name}Options", __base__=Strict, **fields)


_TextOptions, _BatchOptions = _options(Use.TEXT), _options(Use.BATCH)
_StreamOptions, _ScoringOptions = _options(Use.STREAM), _options(Use.SCORING)
_SpeechOptions = _options(Use.SPEECH)


class _Input(Job):
    raw_field = "text"

    text: str | None = Field(None, description="Any number of sentences. Give this or `words`.")
    words: list[str] | None = Field(None, description="One sentence, already split.")

    def texts_given(self) -> Iterator[str]:
        yield from (self.text or "", " ".join(self.words or []))


class PredictRequest(_TextOptions, _Input):
    model_config = _examples({"text": _EXAMPLE})


class BatchRequest(_BatchOptions, Job):
    model_config = _examples({"texts": [_EXAMPLE, "When the rain stopped we walked home."]})

    texts: list[str]

    def texts_given(self) -> Iterator[str]:
        yield from self.texts

    def check(self, limits: Limits) -> None:
        if len(self.texts) > limits.max_batch:
            raise LimitError(
                f"texts: {len(self.texts)} are more than max_batch, {limits.max_batch}. Send fewer."
            )
        super().check(limits)


class NBestRequest(_ScoringOptions, _Input):
    model_config = _examples({"text": _EXAMPLE, "k": 3})

    k: int = Field(10, ge=1)
    pauses_ms: list[HeardPause | None] | None = Field(
        None, description="The pause heard after each word, or null if unknown."
    )
    log_likelihoods: list[ForEachLevel | None] | None = Field(
        None, description="In place of `pauses_ms`: log p(audio | none, minor, major), or null."
    )

    def check(self, limits: Limits) -> None:
        if self.k > limits.max_k:
            if "k" in self.model_fields_set:
                raise InputError(
                    f"k: {self.k} is more than max_k, {limits.max_k}. Ask for fewer parses."
                )
            self.k = limits.max_k
        super().check(limits)


class ScoreRequest(_ScoringOptions, _Input):
    model_config = _examples({"marked": "The night train to Lisbon | leaves from platform two. ||"})
    raw_field = "marked"

    breaks: list[Break] | None = Field(None, description="One for each word of `text` or `words`.")
    marked: str | None = Field(
        None, description="A parse as marked text, in place of the other fields."
    )

    def texts_given(self) -> Iterator[str]:
        yield from (*super().texts_given(), self.marked or "")


class RescoreRequest(Job):
    model_config = _examples(
        {
            "hypotheses": [
                {"score": -4.1, "words": _timed("when it's topped the walk home")},
                {"score": -4.6, "words": _timed("when it stopped we walked home")},
            ]
        }
    )

    hypotheses: list[Hypothesis]
    weight: FiniteFloat = Field(1.0, description="`total = score + weight * prosody_score`.")

    def texts_given(self) -> Iterator[str]:
        for hypothesis in self.hypotheses:
            yield " ".join(word["text"] for word in hypothesis["words"])

    def check(self, limits: Limits) -> None:
        if (count := len(self.hypotheses)) > limits.max_hypotheses:
            raise LimitError(
                f"hypotheses: {count} are more than max_hypotheses, {limits.max_hypotheses}. "
                "Send fewer."
            )
        super().check(limits)


class Phrasing(_SpeechOptions):
    model: str | None = Field(None, description="A name from /models.")
    enabled: bool = Field(True, description="False leaves the phrasing to the engine.")


class VoiceId(Strict):
    id: str


class SpeechRequest(Job):
    """OpenAI's request, with `phrasing`."""

    model_config = _examples({"input": _EXAMPLE, "response_format": "wav"})
    raw_field = "input"

    input: str
    model: str | None = Field(None, max_length=100, description="For an OpenAI-style engine.")
    voice: str | VoiceId | None = Field(None, description="OpenAI's names mean the default.")
    instructions: str | None = Field(None, max_length=4096)
    response_format: FormatName | None = Field(None, description="By default, mp3.")
    speed: FiniteFloat | None = Field(
        None, ge=SLOWEST, le=FASTEST, description="Pauses follow it too."
    )
    stream_format: Literal["audio", "sse"] | None = None
    stream: bool | None = Field(None, description="Ignored: the answer always streams.")
    phrasing: Phrasing | None = None

    def texts_given(self) -> Iterator[str]:
        yield self.input


class StreamOptions(_StreamOptions, Job):
    def check(self, limits: Limits) -> None:
        require_whole("max_chunk_chars", self.max_chunk_chars, 1, _LONGEST_STREAM_CHUNK)


class StreamMessage(Strict):
    """Its fields act in this order."""

    reset: bool = False
    text: str = ""
    flush: bool = False
    end: bool = False
