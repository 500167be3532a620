"""Speech engines. A new one is a module with an `Engine`, and a row here."""

from importlib import import_module

from phrasebreak.errors import EngineError
from phrasebreak.speech.engines.base import Engine, EngineSettings

_MODULES = {
    "espeak-ng": "espeak",
    "piper": "piper",
    "http": "openai",
    "https": "openai",
    "tcp": "wyoming",
}
"""By name or by scheme. Each is imported when it is asked for, as it may need an extra."""


def open_engine(settings: EngineSettings) -> Engine:
    """Raises `EngineError` or `MissingExtraError`, which say what to install."""
    module = _MODULES.get(settings.engine.partition("://")[0])
    if module is None:
        raise EngineError(
            "The speech engine is unknown. Use espeak-ng, piper, an OpenAI-style base URL such as "
            "http://HOST:8880/v1, or a Wyoming service such as tcp://HOST:10200."
        )
    engine: Engine = import_module(f"{__name__}.{module}").ENGINE(settings)
    return engine
