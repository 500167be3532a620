"""Errors that a caller can act on.

Each message names the cause and, where it can, what to change.
"""


class PhrasebreakError(Exception):
    """The base of every error that phrasebreak raises on purpose."""


class InputError(PhrasebreakError, ValueError):
    """The text, or an option that came with it, cannot be used."""


class EncodingError(InputError):
    """The bytes are not text in a supported encoding."""


class MarkupError(InputError):
    """The text is not well formed in its `input_format`."""


class CountError(InputError):
    """A list that needs one item for each word has another length."""


class LimitError(InputError):
    """The input is larger than a limit allows."""


class CorpusError(PhrasebreakError):
    """A corpus is missing, malformed or too small."""


class ModelError(PhrasebreakError):
    """A model folder is missing, damaged or of a newer format."""


class EngineError(PhrasebreakError):
    """A speech engine is missing, is down, or gave no audio."""


class EngineTimeoutError(EngineError):
    """A speech engine did not answer in time."""


class MissingExtraError(PhrasebreakError, ModuleNotFoundError):
    """An optional package is not installed."""
