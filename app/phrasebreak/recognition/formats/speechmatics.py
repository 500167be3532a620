"""Speechmatics, batch or live: a result for each word and each mark, with times in seconds."""

from collections import defaultdict
from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_item

NAME = "Speechmatics"
FOR_WORD_TIMES = "Fetch Speechmatics' transcript as json-v2"


def recognises(result: Json) -> bool:
    if result.get("results") == []:
        return "metadata" in result and bool(result.keys() & {"format", "message"})
    first = first_item(result, "results")
    return {"type", "start_time"} <= first.keys() and "content" in first_item(first, "alternatives")


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    channels: dict[str | None, list[Word]] = defaultdict(list)
    for result in results:
        if result.get("message") == "AddPartialTranscript":
            continue
        for item in result["results"]:
            if item["type"] != "speaker_change":
                _add(item, channels[item.get("channel") or result.get("channel")])
    return common.one_for_each_channel(channels, name)


def _add(item: Json, words: list[Word]) -> None:
    best = item["alternatives"][0]
    if item["type"] != "punctuation":
        times = item["start_time"], item["end_time"]
        words.append(common.word(best["content"], *times, best.get("confidence")))
    elif item.get("attaches_to") != "next":
        common.with_mark(words, best["content"])
