"""whisper.cpp: segments of tokens, with offsets in milliseconds."""

from collections.abc import Iterator

from phrasebreak.recognition.formats import common, whisper
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word

NAME = "whisper.cpp"
FOR_WORD_TIMES = "Run whisper.cpp with --output-json-full"


def recognises(result: Json) -> bool:
    return isinstance(result.get("transcription"), list)


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    segments = [segment for result in results for segment in result["transcription"]]
    # With --max-len 1, each segment is one token or word.
    one_each = all(len(segment["text"].split()) <= 1 for segment in segments)
    pieces: list[Word] = []
    for segment in segments:
        tokens = segment.get("tokens") or [segment] * one_each
        spoken = [_piece(token) for token in tokens if not token["text"].startswith("[_")]
        pieces += spoken if tokens else common.untimed(segment["text"])
    yield whisper.from_pieces(pieces, name, note)


def _piece(token: Json) -> Word:
    offsets = token.get("offsets") or {}
    start, end = offsets.get("from"), offsets.get("to")
    return common.word(token["text"], start, end, token.get("p"), unit_s=0.001)
