"""Every setting of the service.

Each is also an environment variable: `max_k` is `PHRASEBREAK_MAX_K`.
"""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationError,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from phrasebreak.api.problems import describe
from phrasebreak.errors import InputError
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.text.reader import MAX_NESTING


def comma_separated(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return [item.strip() for item in value.split(",") if item.strip()]


def _as_prefix(path: str) -> str:
    return f"/{path.strip('/')}".rstrip("/")


Names = Annotated[list[str], NoDecode, BeforeValidator(comma_separated)]


class Limits(BaseModel):
    max_body_bytes: PositiveInt = Field(1024 * 1024, description="Of a request body.")
    max_chars: PositiveInt = Field(100_000, description="Of all the text in a request.")
    max_batch: PositiveInt = Field(256, description="Texts in a batch.")
    max_k: PositiveInt = Field(100, description="Parses from /nbest.")
    max_hypotheses: PositiveInt = Field(100, description="Hypotheses for /rescore.")
    max_words: dict[str, PositiveInt] = Field(
        default_factory=dict, description="In a request, by model."
    )
    max_tagged_words: PositiveInt = Field(10_000, description="In a request that asks for tags.")
    max_nesting: int = Field(MAX_NESTING, ge=8, le=100, description="Of JSON, SSML and Markdown.")
    max_queue: PositiveInt = Field(64, description="Requests waiting or running on one worker.")
    max_queue_chars: PositiveInt = Field(
        2_000_000, description="Their text. A character for a slower model counts as several."
    )
    body_timeout_s: PositiveFloat = Field(
        30, description="For a request's head or body to arrive, or for its answer to be read."
    )
    max_streams: PositiveInt = Field(64, description="Open WebSockets on one worker.")
    max_message_bytes: PositiveInt = Field(64 * 1024, description="Of one WebSocket message.")
    max_speech_jobs: PositiveInt = Field(8, description="Texts being spoken on one worker.")
    speech_timeout_s: PositiveFloat = Field(30, description="For the engine to speak one piece.")
    stream_idle_s: PositiveFloat = Field(
        60, description="Before a silent or unread stream is closed."
    )


class Settings(Limits, BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="PHRASEBREAK_", env_ignore_empty=True, hide_input_in_errors=True
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    root_path: Annotated[str, AfterValidator(_as_prefix)] = Field(
        "", pattern=r"^[\w./~-]*$", description="The prefix under which a proxy serves us."
    )
    shutdown_timeout_s: PositiveInt = Field(20, description="For open requests, after SIGTERM.")
    workers: PositiveInt = 1
    models_dir: Path | None = Field(None, description="More model folders, served by their names.")
    models: Names = Field(default_factory=list, description="Load only these. By default, all.")
    default_model: str = DEFAULT_MODEL
    api_key: SecretStr | None = Field(
        None, description="If set, work needs `Authorization: Bearer KEY`."
    )
    speech_engine: str | None = Field(None, description="A name, or another server's address.")
    speech_voice: str | None = None
    speech_model: str | None = None
    speech_key: SecretStr | None = None
    cors_origins: Names = Field(default_factory=list)
    log_level: Literal["info", "warning", "error"] = "info"


def read_settings(**given: Any) -> Settings:
    """From the environment, but for those that are `given` and not `None`."""
    try:
        return Settings(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        raise InputError(f"A PHRASEBREAK_* setting is wrong. {describe(error, [])}") from None
    except ValueError as error:
        raise InputError(f"A PHRASEBREAK_* setting is not valid JSON: {error}.") from None
