"""Cut a text into chunks while it is still arriving."""

from phrasebreak.streaming.stream import DEFAULT_MAX_CHUNK_CHARS, Stream

__all__ = ["DEFAULT_MAX_CHUNK_CHARS", "Stream"]
