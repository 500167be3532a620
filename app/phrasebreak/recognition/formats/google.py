"""Google Cloud Speech-to-Text, versions 1 and 2: a result for each stretch of the audio."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of

NAME = "Google Speech-to-Text"
FOR_WORD_TIMES = "Set enableWordTimeOffsets in Google's recognition config"


def recognises(result: Json) -> bool:
    response = result.get("response", result)
    stretches = response.get("results") if isinstance(response, dict) else None
    if not isinstance(stretches, list):
        return False
    return any(isinstance(each, dict) and "alternatives" in each for each in stretches)


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    stretches = [each for result in results for each in result.get("response", result)["results"]]
    stretches = [each for each in stretches if each.get("alternatives")]
    # With speaker labels, a last result without a transcript repeats every word.
    transcribed = [each for each in stretches if each["alternatives"][0].get("transcript")]
    channels = defaultdict(list)
    left_out = 0
    for stretch in transcribed or stretches:
        best, *others = stretch["alternatives"]
        timed = [rival for rival in others if rival.get("words")]
        left_out += len(others) - len(timed)
        channel = first_of(stretch, "channelTag", "channel_tag") or 0
        channels[channel].append([_words(rival) for rival in (best, *timed)])
    if left_out:
        note(f"{name}: {left_out} alternatives have no word times, and are left out.")
    return common.by_channel(channels, name)


def _words(alternative: Json) -> list[Word]:
    timed = list(map(_word, alternative.get("words") or []))
    return timed or common.untimed(alternative.get("transcript"))


def _word(fields: Json) -> Word:
    """Protocol buffers leave out a start of 0, and a confidence of 0 means that none was set."""
    start = _seconds(first_of(fields, "startTime", "startOffset", "start_time", "start_offset"))
    end = _seconds(first_of(fields, "endTime", "endOffset", "end_time", "end_offset"))
    if start is None and end is not None:
        start = 0.0
    return common.word(fields["word"], start, end, fields.get("confidence") or None)


def _seconds(duration: Any) -> float | None:
    if isinstance(duration, dict):
        return float(duration.get("seconds", 0)) + float(duration.get("nanos", 0)) / 1e9
    return None if duration is None else float(str(duration).removesuffix("s"))
