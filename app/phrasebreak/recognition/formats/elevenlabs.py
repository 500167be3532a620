"""ElevenLabs Scribe: words, spaces and sounds, each with its type and with times in seconds."""

from collections import defaultdict
from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_item

NAME = "ElevenLabs"
FOR_WORD_TIMES = "Ask ElevenLabs for timestamps_granularity=word"

_NOISE = "[noise]"


def recognises(result: Json) -> bool:
    own = first_item(result, "transcripts") or result
    first = first_item(own, "words")
    is_typed = "text" in first and first.get("type") in ("word", "spacing", "audio_event")
    return is_typed or {"language_code", "language_probability", "words"} <= own.keys()


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    channels: dict[int | None, list[Word]] = defaultdict(list)
    for result in results:
        for transcript in result.get("transcripts") or [result]:
            for item in transcript["words"]:
                channel = common.first_of(item, "channel_index") or transcript.get("channel_index")
                if item["type"] != "spacing":
                    channels[channel or 0].append(_word(item))
    return common.one_for_each_channel(channels, name)


def _word(item: Json) -> Word:
    if item["type"] == "audio_event":
        return Word(_NOISE)
    word = common.word(item["text"], item.get("start"), item.get("end"))
    return word._replace(log_confidence=float(item.get("logprob") or 0))
