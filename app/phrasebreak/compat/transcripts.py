"""Another import path for the readers in `phrasebreak.recognition`."""

from phrasebreak.recognition import Transcript, read_transcripts

__all__ = ["Transcript", "read_transcripts"]
