"""The body of a `/rescore` request."""

from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of
from phrasebreak.recognition.heard import Hypothesis

NAME = "a /rescore request"
FOR_WORD_TIMES = "Give each word a start_s and an end_s"


def recognises(result: Json) -> bool:
    words = result.get("words")
    one_hypothesis = isinstance(words, list) and any("start_s" in str(word) for word in words[:1])
    first = common.first_item(result, "hypotheses")
    return (
        one_hypothesis or result.get("hypotheses") == [] or bool(first.keys() & {"words", "result"})
    )


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    bodies = [result["hypotheses"] for result in results if "hypotheses" in result]
    return common.rivals([map(_hypothesis, body) for body in bodies or [results]], name)


def _hypothesis(fields: Json) -> Hypothesis:
    words = [_word(word) for word in first_of(fields, "words", "result") or []]
    return common.hypothesis(words, first_of(fields, "confidence", "score"))


def _word(fields: Json) -> Word:
    start, end = first_of(fields, "start_s", "start"), first_of(fields, "end_s", "end")
    confidence = first_of(fields, "probability", "conf")
    word = common.word(first_of(fields, "word", "text"), start, end, confidence)
    return word._replace(pause_known=fields.get("pause_known", True))
