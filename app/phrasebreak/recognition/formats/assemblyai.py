"""AssemblyAI: words with times in milliseconds."""

from collections import defaultdict
from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word

NAME = "AssemblyAI"
FOR_WORD_TIMES = "Fetch AssemblyAI's whole transcript, once its status is completed"

_OWN_FIELDS = {"acoustic_model", "turn_order"}
_OWN_SETS = (
    {"audio_url", "status"},
    {"audio_duration", "status", "words"},
    {"audio_start", "text"},
)
_WORD_FIELDS = {"text", "start", "end", "confidence"}
_OTHER_WORD_FIELDS = {"speaker", "channel", "word_is_final"}


def recognises(result: Json) -> bool:
    first = common.first_item(result, "words")
    has_own_fields = first.keys() - _OTHER_WORD_FIELDS == _WORD_FIELDS
    if has_own_fields and isinstance(first["end"], int):
        return True
    return bool(result.keys() & _OWN_FIELDS) or any(own <= result.keys() for own in _OWN_SETS)


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    # A live session sends each turn again as it grows, so its last version counts.
    finals = {}
    for number, result in enumerate(results):
        if result.get("status", "completed") != "completed":
            raise ValueError(f"its status is {result['status']!r}, not 'completed'")
        if result.get("message_type") != "PartialTranscript":
            finals[result.get("turn_order", number)] = result
    channels: dict[str | None, list[Word]] = defaultdict(list)
    for result in finals.values():
        for each in result.get("words") or []:
            times = each["start"], each["end"]
            word = common.word(each["text"], *times, each.get("confidence"), unit_s=0.001)
            channels[each.get("channel")].append(word)
        if not result.get("words") and result.get("text"):
            channels[None] += common.untimed(result["text"])
    return common.one_for_each_channel(channels, name)
