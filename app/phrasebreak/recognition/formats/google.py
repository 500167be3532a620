"""Google Cloud Speech-to-Text, versions 1 and 2: a result for each stretch of the audio."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of

NAME = "Google Speech-to-Text"
FOR_WORD_TIMES = "Set enableWordTimeOffsets in Google's recognition config"


_ALTERNATIVE_FIELDS = {"transcript", "confidence", "words"}
_FILE_FIELDS = {"transcript", "inlineResult", "inline_result", "cloudStorageResult", "uri", "error"}
_STREAMING_FIELDS = {"isFinal", "is_final", "stability"}


def recognises(result: Json) -> bool:
    response = result.get("response", result)
    stretches = response.get("results") if isinstance(response, dict) else None
    if isinstance(stretches, dict):
        files = [own for uri, own in stretches.items() if "://" in uri and isinstance(own, dict)]
        return any(file.keys() & _FILE_FIELDS for file in files)
    return isinstance(stretches, list) and any(map(_is_a_stretch, stretches))


def _is_a_stretch(fields: Any) -> bool:
    """IBM's differ only in `final`, and in the names of their times."""
    if not isinstance(fields, dict) or "final" in fields or "alternatives" not in fields:
        return False
    return common.first_item(fields, "alternatives").keys() <= _ALTERNATIVE_FIELDS


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    recordings: dict[str, list[Json]] = defaultdict(list)
    for result in results:
        stretches = result.get("response", result)["results"]
        if isinstance(stretches, list):
            recordings[name] += stretches
            continue
        for uri, file in stretches.items():
            recordings[f"{name}:{uri}" if len(stretches) > 1 else name] += _inline(file)
    for own_name, stretches in recordings.items():
        yield from _read_recording(_finals(stretches, own_name, note), own_name, note)


def _inline(file: Json) -> list[Json]:
    """Of one recording in the answer to a batch."""
    transcript = (first_of(file, "inlineResult", "inline_result") or file).get("transcript")
    if transcript is None:
        raise ValueError("a recording failed, or its transcript is a file in Cloud Storage")
    return list(transcript.get("results", []))


def _finals(stretches: list[Json], name: str, note: Note) -> list[Json]:
    """A stream sends each stretch again as it grows."""
    if not any(each.keys() & _STREAMING_FIELDS for each in stretches):
        return stretches
    if not first_of(stretches[-1], "isFinal", "is_final"):
        note(f"{name}: the stream ends with an interim result, whose words are left out.")
    return [each for each in stretches if first_of(each, "isFinal", "is_final")]


def _read_recording(stretches: list[Json], name: str, note: Note) -> Iterator[Transcript]:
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
