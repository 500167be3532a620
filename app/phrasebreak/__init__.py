"""Prosodic phrase breaks for English text.

>>> from phrasebreak import Phraser
>>> Phraser.load().predict("When the rain stopped, we left.").marked
'When the rain stopped, | we left. ||'
"""

from phrasebreak import compat
from phrasebreak.errors import (
    CorpusError,
    CountError,
    EncodingError,
    InputError,
    LimitError,
    MarkupError,
    ModelError,
    PhrasebreakError,
)
from phrasebreak.levels import Break
from phrasebreak.options import PredictOptions
from phrasebreak.phraser import Phraser
from phrasebreak.recognition import Hypothesis, TimedWord
from phrasebreak.render.renderings import Rendering
from phrasebreak.results import (
    Chunk,
    NBest,
    Parse,
    PhrasedSentence,
    Prediction,
    Rescored,
    Score,
    StreamChunk,
    Word,
)
from phrasebreak.streaming import Stream
from phrasebreak.text import InputFormat
from phrasebreak.text.extract import SkipKind, Skipped

__all__ = [
    "Break",
    "Chunk",
    "CorpusError",
    "CountError",
    "EncodingError",
    "Hypothesis",
    "InputError",
    "InputFormat",
    "LimitError",
    "MarkupError",
    "ModelError",
    "NBest",
    "Parse",
    "PhrasebreakError",
    "PhrasedSentence",
    "Phraser",
    "PredictOptions",
    "Prediction",
    "Rendering",
    "Rescored",
    "Score",
    "SkipKind",
    "Skipped",
    "Stream",
    "StreamChunk",
    "TimedWord",
    "Word",
]

compat.install()
