"""Tell which recogniser wrote a file, and read its hypotheses."""

import json
import re
import statistics
from collections.abc import Iterator
from typing import Any

from phrasebreak.errors import InputError
from phrasebreak.recognition.formats import (
    amazon,
    assemblyai,
    ctm,
    deepgram,
    google,
    request,
    vosk,
    whisper,
    whisper_cpp,
)
from phrasebreak.recognition.formats.common import Note, Transcript
from phrasebreak.recognition.heard import hear

_JSON_FORMATS = (request, whisper_cpp, amazon, deepgram, google, assemblyai, vosk, whisper)
"""The first that recognises one of a file's objects reads the file."""
_NOT_SPACE = re.compile(r"\S")
_LONGEST_USUAL_WORD_S = 20


def read_transcripts(text: str, name: str, note: Note = lambda _: None) -> list[Transcript]:
    """The hypotheses of a recogniser's file, in its order.

    Unless the file gives a hypothesis's score, that is the sum of its words' log confidences, or 0.
    `note` is told what a user should know of the reading. Raises `InputError`, naming the file.
    """
    if text.lstrip()[:1] in ("{", "["):
        found = _from_json(text, name, note)
    else:
        found = list(ctm.read(text, name))
    if not found:
        raise InputError(f"{name}: holds no hypotheses.")
    for transcript in found:
        hear(transcript.hypothesis["words"], transcript.name)
        _refuse_milliseconds(transcript)
    return found


def _from_json(text: str, name: str, note: Note) -> list[Transcript]:
    results = [value for value in _json_values(text, name) if isinstance(value, dict)]
    for reader in _JSON_FORMATS:
        own = [result for result in results if reader.recognises(result)]
        if not own:
            continue
        try:
            found = list(reader.read(own, name, note))
        except KeyError as error:
            raise InputError(f"{name}: looks like {reader.NAME}, but lacks {error}.") from None
        except (AttributeError, TypeError, ValueError, IndexError, OverflowError) as error:
            raise InputError(f"{name}: looks like {reader.NAME}, but {error}.") from None
        words = [word for transcript in found for word in transcript.hypothesis["words"]]
        if words and all(word["start_s"] is None for word in words):
            raise InputError(f"{name}: the words have no times. {reader.FOR_WORD_TIMES}.")
        return found
    known = "; ".join(reader.NAME for reader in reversed(_JSON_FORMATS))
    raise InputError(f"{name}: the format is unknown. It is not the JSON of any of these: {known}.")


def _json_values(text: str, name: str) -> Iterator[Any]:
    """Recognisers that stream write one value after another, or a list of them."""
    at = 0
    while start := _NOT_SPACE.search(text, at):
        try:
            value, at = json.JSONDecoder().raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            cause = f"the format is unknown, and it is not valid JSON ({error.msg})"
            raise InputError(f"{name}, line {error.lineno}: {cause}.") from None
        except (RecursionError, ValueError):
            raise InputError(f"{name}: the JSON is too deep, or has too long a number.") from None
        yield from value if isinstance(value, list) else [value]


def _refuse_milliseconds(transcript: Transcript) -> None:
    times = ((word["start_s"], word["end_s"]) for word in transcript.hypothesis["words"])
    lengths = [end - start for start, end in times if start is not None and end is not None]
    if lengths and (usual := statistics.median(lengths)) > _LONGEST_USUAL_WORD_S:
        raise InputError(
            f"{transcript.name}: its words last {usual:g} s each, so the times are not in seconds. "
            "Convert them to seconds."
        )
