"""Pauses to audio: cut a text at its pauses, have an engine speak the pieces, and join them."""

from phrasebreak.speech.engines import open_engine
from phrasebreak.speech.engines.base import Engine, EngineSettings, Voice
from phrasebreak.speech.speaker import Speaker

__all__ = ["Engine", "EngineSettings", "Speaker", "Voice", "open_engine"]
