"""Deepgram, recorded or live: alternatives for each channel, with words in seconds."""

from collections import defaultdict
from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of

NAME = "Deepgram"
FOR_WORD_TIMES = "Save Deepgram's whole response, with its words"


def recognises(result: Json) -> bool:
    recorded = isinstance(result.get("results"), dict) and "channels" in result["results"]
    return recorded or (
        isinstance(result.get("channel"), dict) and "alternatives" in result["channel"]
    )


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    channels = defaultdict(list)
    for result in results:
        if "results" in result:
            for number, channel in enumerate(result["results"]["channels"]):
                channels[number].append(list(map(_words, channel["alternatives"])))
        elif result.get("is_final", True):
            number = result.get("channel_index", [0])[0]
            channels[number].append(list(map(_words, result["channel"]["alternatives"])))
    return common.by_channel(channels, name)


def _words(alternative: Json) -> list[Word]:
    timed = list(map(_word, alternative.get("words") or []))
    return timed or common.untimed(alternative.get("transcript"))


def _word(fields: Json) -> Word:
    text = first_of(fields, "punctuated_word", "word")
    return common.word(text, fields["start"], fields["end"], fields.get("confidence"))
