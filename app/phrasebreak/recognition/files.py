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
    elevenlabs,
    google,
    request,
    speechmatics,
    transformers,
    vosk,
    whisper,
    whisper_cpp,
)
from phrasebreak.recognition.formats.common import Json, Note, Transcript
from phrasebreak.recognition.heard import hear

_JSON_FORMATS = (
    *(request, whisper_cpp, amazon, deepgram, speechmatics, google),
    *(elevenlabs, assemblyai, transformers, vosk, whisper),
)
"""An object belongs to the first that recognises it."""
_PLAIN_JSON = '{"words": [{"text": "yes", "start_s": 0.1, "end_s": 0.4}]}'
_MESSAGE_FIELDS = {"type", "message", "message_type", "speechEventType", "totalBilledTime"}
"""A live session also sends objects that hold no speech."""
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
        if not hear(transcript.hypothesis["words"], transcript.name).pauses_ms:
            note(f"{transcript.name}: has no words.")
        _refuse_milliseconds(transcript)
    return found


def _from_json(text: str, name: str, note: Note) -> list[Transcript]:
    results = [value for value in _json_values(text, name) if isinstance(value, dict)]
    owners = list(map(_owner, results))
    reader = _only_reader(owners, results, name)
    own = [result for result, owner in zip(results, owners, strict=True) if owner]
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


def _owner(result: Json) -> Any:
    return next((reader for reader in _JSON_FORMATS if reader.recognises(result)), None)


def _only_reader(owners: list[Any], results: list[Json], name: str) -> Any:
    """A file is read whole, as one tool's, or not at all."""
    pairs = list(zip(owners, results, strict=True))
    # Many tools write an object with only a text for a silence.
    telling = {owner for owner, result in pairs if owner and result.keys() != {"text"}}
    readers = [reader for reader in _JSON_FORMATS if reader in (telling or owners)]
    if len(readers) > 1:
        both = f"{readers[0].NAME} and {readers[1].NAME}"
        raise InputError(f"{name}: mixes the formats of {both}. Give each a file of its own.")
    strays = [result for owner, result in pairs if not owner and not _is_a_message(result)]
    if strays or not readers:
        known = "; ".join(reader.NAME for reader in reversed(_JSON_FORMATS[1:]))
        raise InputError(
            f"{name}: the format{' of a part' * bool(readers)} is unknown. We read CTM, and the "
            f"JSON of: {known}. Convert any other to {_PLAIN_JSON}."
        )
    return readers[0]


def _is_a_message(result: Json) -> bool:
    return bool(result.keys() & _MESSAGE_FIELDS) or not any(result.values())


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
