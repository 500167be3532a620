"""Amazon Transcribe's batch output: items with times as strings, and punctuation as items."""

from collections import defaultdict
from collections.abc import Iterator

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word

NAME = "Amazon Transcribe"
FOR_WORD_TIMES = "Save Amazon Transcribe's whole transcript file, with its items"


def recognises(result: Json) -> bool:
    inner = result.get("results")
    return isinstance(inner, dict) and bool(inner.keys() & {"items", "transcripts"})


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    channels = defaultdict(list)
    for job in (result["results"] for result in results):
        if job.get("segments"):
            for segment in job["segments"]:
                channels[0].append([_words(rival["items"]) for rival in segment["alternatives"]])
        elif job.get("channel_labels"):
            for number, channel in enumerate(job["channel_labels"]["channels"]):
                channels[number].append([_words(channel["items"])])
        else:
            text = " ".join(each["transcript"] for each in job.get("transcripts", []))
            channels[0].append([_words(job.get("items") or []) or common.untimed(text)])
    return common.by_channel(channels, name)


def _words(items: list[Json]) -> list[Word]:
    words: list[Word] = []
    for item in items:
        best = item["alternatives"][0] if "alternatives" in item else item
        if item.get("type") != "punctuation":
            start, end = item.get("start_time"), item.get("end_time")
            words.append(common.word(best["content"], start, end, best.get("confidence")))
        else:
            common.with_mark(words, best["content"])
    return words
