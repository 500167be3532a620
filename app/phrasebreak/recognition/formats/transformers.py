"""The speech recognition pipeline of transformers: chunks, each with a pair of times."""

from collections.abc import Iterator

from phrasebreak.recognition.formats import common, whisper
from phrasebreak.recognition.formats.common import Json, Note, Transcript, first_item

NAME = "the transformers pipeline"
FOR_WORD_TIMES = "Call the pipeline with return_timestamps='word'"


def recognises(result: Json) -> bool:
    is_empty = result.keys() == {"text", "chunks"} and not result["chunks"]
    return is_empty or {"text", "timestamp"} <= first_item(result, "chunks").keys()


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    chunks = [chunk for result in results for chunk in result["chunks"]]
    if any(len(chunk["text"].split()) > 1 for chunk in chunks):
        yield common.single(common.untimed(" ".join(chunk["text"] for chunk in chunks)), name)
        return
    words = [common.word(chunk["text"], *chunk["timestamp"][:2]) for chunk in chunks]
    # Only Whisper starts a word with a space. A CTC model's gaps are real.
    is_whisper = any(word.text.startswith(" ") for word in words)
    yield whisper.from_pieces(words, name, note) if is_whisper else common.single(words, name)
