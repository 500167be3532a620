"""AssemblyAI: words with times in milliseconds."""

from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word

NAME = "AssemblyAI"
FOR_WORD_TIMES = "Fetch AssemblyAI's whole transcript, once its status is completed"

_OWN_FIELDS = {"audio_duration", "audio_url", "audio_start", "acoustic_model", "turn_order"}


def recognises(result: Json) -> bool:
    words = result.get("words")
    first = words[0] if isinstance(words, list) and words and isinstance(words[0], dict) else {}
    own_words = {"text", "confidence"} <= first.keys() and isinstance(first.get("end"), int)
    return own_words or bool(result.keys() & _OWN_FIELDS) or {"id", "status"} <= result.keys()


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    # A live session sends each turn again as it grows, so its last version counts.
    finals = {}
    for number, result in enumerate(results):
        if result.get("status", "completed") != "completed":
            raise ValueError(f"its status is {result['status']!r}, not 'completed'")
        if result.get("message_type") != "PartialTranscript":
            finals[result.get("turn_order", number)] = result
    yield common.single([word for result in finals.values() for word in _words(result)], name)


def _words(result: Json) -> list[Word]:
    timed = [
        common.word(each["text"], each["start"], each["end"], each.get("confidence"), unit_s=0.001)
        for each in result.get("words") or []
    ]
    return timed or common.untimed(result.get("text"))
