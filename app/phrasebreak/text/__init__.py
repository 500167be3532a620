"""Characters to sentences of words. spaCy stays behind this package."""

from phrasebreak.text.document import Document, Sentence
from phrasebreak.text.formats import InputFormat
from phrasebreak.text.reader import read, read_words

__all__ = ["Document", "InputFormat", "Sentence", "read", "read_words"]
