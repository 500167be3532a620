"""Cut a text into chunks while it is still arriving."""

from phrasebreak.streaming.stream import Stream

__all__ = ["Stream"]
