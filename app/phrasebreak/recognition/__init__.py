"""Recognisers' words, and one reader for each file format."""

from phrasebreak.recognition.files import read_transcripts
from phrasebreak.recognition.formats.common import Transcript
from phrasebreak.recognition.heard import Heard, Hypothesis, TimedWord, hear

__all__ = ["Heard", "Hypothesis", "TimedWord", "Transcript", "hear", "read_transcripts"]
