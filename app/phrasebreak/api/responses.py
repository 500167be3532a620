"""Response bodies, for the OpenAPI document. They are never built: results go straight to JSON."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from phrasebreak.api.problems import Code
from phrasebreak.api.settings import Limits
from phrasebreak.levels import Break
from phrasebreak.text.extract import SkipKind

_RULED_OUT = "Null only if the request gave `breaks` that the model rules out."


class Problem(BaseModel):
    model_config = ConfigDict(json_schema_extra=lambda schema: schema["required"].append("code"))

    type: str
    title: str
    status: int
    detail: str = Field(description="The field, the cause and what to change.")
    code: Code = Field("invalid_value", description="Stable, for programs.")
    field: str | None = Field(None, description="The one at fault, if one is.")


class Probabilities(BaseModel):
    none: float
    minor: float
    major: float


class Span(BaseModel):
    start: int = Field(description="In code points, in the text exactly as it was sent.")
    end: int


class Skipped(Span):
    kind: SkipKind


class Chunk(Span):
    text: str


class _Spoken(Chunk):
    break_: Break = Field(alias="break")
    pause_ms: int = Field(description="The silence to leave after it.")


class SpokenChunk(_Spoken):
    rendered: str | None = Field(None, description="For an engine to take alone.")


class Word(_Spoken):
    probs: Probabilities = Field(description="Exact marginals over all parses.")
    tag: str | None = None


class Sentence(Span):
    log_prob: float | None = Field(description=_RULED_OUT)
    words: list[Word]


class Prediction(BaseModel):
    model: str
    log_prob: float | None = Field(description=_RULED_OUT)
    marked: str
    sentences: list[Sentence]
    skipped: list[Skipped] = Field(default_factory=list, description="What `skip` left out.")
    rendered: str | None = None
    chunks: list[SpokenChunk] | None = None


class Batch(BaseModel):
    results: list[Prediction]


class Parse(BaseModel):
    breaks: list[Break]
    marked: str
    log_prob: float


class NBest(BaseModel):
    model: str
    words: list[str]
    parses: list[Parse]


class Score(BaseModel):
    model: str
    log_prob: float | None
    perplexity: float | None = Field(description="For each juncture inside a sentence.")
    reason: str | None = Field(None, description="Why the model rules the parse out.")


class Rescored(BaseModel):
    index: int
    prosody_score: float = Field(description="log p(pauses | words) - log p(pauses).")
    total: float
    marked: str


class Ranking(BaseModel):
    model: str
    hypotheses: list[Rescored]


class Model(BaseModel):
    name: str
    kind: str
    summary: str
    default: bool
    break_bias: float
    max_words: int
    max_phrase_words: int | None
    settings: dict[str, Any]
    training_data: list[str]
    card: str = Field(description="Markdown.")


class Models(BaseModel):
    default: str
    models: list[Model]


class Choice(BaseModel):
    value: str
    label: str


class Option(BaseModel):
    name: str
    help: str
    type: Literal["number", "integer", "boolean", "choice", "choices", "phrases"]
    minimum: float | None
    maximum: float | None
    choices: list[Choice]


class Info(BaseModel):
    version: str
    model_format: int
    libraries: dict[str, str]
    default_model: str
    workers: int
    key_required: bool
    limits: Limits
    options: list[Option] = Field(default_factory=list, description="Those of /predict.")
    default_skip: dict[str, list[SkipKind]] = Field(default_factory=dict, description="By format.")
    speaks: bool = Field(False, description="Whether a speech engine is set.")


class Status(BaseModel):
    status: str


class Voice(BaseModel):
    id: str
    name: str


class Voices(BaseModel):
    voices: list[Voice]


class AudioModel(BaseModel):
    id: str


class AudioModels(BaseModel):
    models: list[AudioModel]
