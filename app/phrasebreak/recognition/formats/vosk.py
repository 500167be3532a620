"""Vosk, which writes one result after another as the audio goes by, and vosk-transcriber."""

from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of
from phrasebreak.recognition.heard import Hypothesis

NAME = "Vosk"
FOR_WORD_TIMES = (
    "Call SetWords(True) on Vosk's recogniser. If the file is another tool's, ask that for the "
    "time of each word"
)


def recognises(result: Json) -> bool:
    transcribed = "monologues" in result and "schemaVersion" in result
    first = common.first_item(result, "result")
    listed = "word" in first or (result.get("result") == [] and "text" in result)
    listed |= bool(common.first_item(result, "alternatives").keys() & {"text", "result"})
    return transcribed or listed or "partial" in result or result.keys() == {"text"}


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    finals = [result for result in results if "partial" not in result]
    with_rivals = [list(_rivals(result)) for result in finals if "alternatives" in result]
    yield from common.rivals([rivals for rivals in with_rivals if rivals], name)
    words = [word for result in finals if "alternatives" not in result for word in _words(result)]
    if words or (finals and not with_rivals):
        yield common.single(words, name)


def _rivals(result: Json) -> Iterator[Hypothesis]:
    """A stretch of silence has only an empty alternative, which is no hypothesis."""
    alternatives = result["alternatives"]
    if any(map(_words, alternatives)):
        for rival in alternatives:
            yield common.hypothesis(_words(rival), first_of(rival, "confidence", "score"))


def _words(result: Json) -> list[Word]:
    if "monologues" in result:
        return [_word(term) for monologue in result["monologues"] for term in monologue["terms"]]
    timed = first_of(result, "result", "words") or []
    return list(map(_word, timed)) or common.untimed(result.get("text"))


def _word(fields: Json) -> Word:
    start, end = first_of(fields, "start", "start_s"), first_of(fields, "end", "end_s")
    confidence = first_of(fields, "conf", "confidence", "probability")
    return common.word(first_of(fields, "word", "text"), start, end, confidence)
