"""Hypotheses from recognisers' files: CTM, and the word-timed JSON of Whisper and Vosk."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from phrasebreak.errors import InputError
from phrasebreak.recognition import Hypothesis, TimedWord, hear
from phrasebreak.text.encoding import numbered_lines

_LEAST_CONFIDENCE = 1e-6
_NBEST_SUFFIX = re.compile(r"-[1-9]\d{0,2}$")
_SPACE = re.compile(r"\s*")


class Transcript(NamedTuple):
    name: str
    utterance: str
    """Shared by rival hypotheses of the same audio, as far as the file tells."""
    hypothesis: Hypothesis


def read_transcripts(text: str, name: str) -> list[Transcript]:
    """Unless a file gives a hypothesis's score, it is the sum of its words' log confidences, or
    else 0.
    """
    found = list(
        _from_json(text, name) if text.lstrip()[:1] in ("{", "[") else _from_ctm(text, name)
    )
    if not found:
        raise InputError(f"{name}: holds no hypotheses.")
    for transcript in found:
        hear(transcript.hypothesis["words"], transcript.name)
    return found


def _from_ctm(text: str, name: str) -> Iterator[Transcript]:
    """Each recording and channel is one hypothesis.

    Kaldi numbers an utterance's n-best as `utterance-1`, ....
    """
    words: dict[tuple[str, str], list[dict[str, Any]]] = defaultdict(list)
    for number, line in numbered_lines(text):
        if line.startswith((";;", "#")):
            continue
        try:
            recording, channel, start, duration, word, *rest = line.split()
            confidence = float(rest[0]) if rest and rest[0] not in ("NA", "<NA>") else 1.0
            timed = {
                "word": word,
                "start": float(start),
                "end": float(start) + float(duration),
                "conf": confidence,
            }
        except ValueError:
            expected = "recording, channel, start, duration, word and perhaps confidence"
            raise InputError(
                f"{name}, line {number}: expected {expected}, but found {line[:60]!r}."
            ) from None
        words[recording, channel].append(timed)
    for (recording, channel), timed_words in words.items():
        utterance = f"{_NBEST_SUFFIX.sub('', recording)} {channel}"
        yield Transcript(f"{name}:{recording}", utterance, _hypothesis(timed_words))


def _from_json(text: str, name: str) -> Iterator[Transcript]:
    try:
        results = [
            result
            for value in _json_values(text)
            for result in (value if isinstance(value, list) else [value])
        ]
        for number, result in enumerate(results):
            for rank, rival in enumerate(result.get("alternatives", result.get("hypotheses", []))):
                hypothesis = _hypothesis(_words(rival), rival.get("confidence", rival.get("score")))
                label = f"{number}.{rank}" if len(results) > 1 else rank
                yield Transcript(f"{name}:{label}", str(number), hypothesis)
        # Vosk writes one result after another as the audio goes by. Together they are one
        # hypothesis.
        if single := [
            result for result in results if not {"alternatives", "hypotheses"} & set(result)
        ]:
            yield Transcript(
                name, "0", _hypothesis([word for result in single for word in _words(result)])
            )
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: is not valid JSON ({error.msg}).") from None
    except KeyError as error:
        mend = "Run Whisper with --word_timestamps True, or Vosk with SetWords(True)"
        raise InputError(
            f"{name}: {error} is missing, so the words have no times. {mend}."
        ) from None
    except (AttributeError, TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{name}: is not the JSON of Whisper or Vosk ({error}).") from None


def _json_values(text: str) -> Iterator[Any]:
    at = 0
    while (at := _SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        value, at = json.JSONDecoder().raw_decode(text, at)
        yield value


def _words(result: dict[str, Any]) -> list[dict[str, Any]]:
    if "words" in result or "result" in result:
        return list(result.get("words") or result.get("result") or [])
    if "segments" in result:
        return [word for segment in result["segments"] for word in segment["words"]]
    if "partial" in result or not result["text"].strip():
        return []
    raise KeyError("words")


def _hypothesis(words: Iterable[dict[str, Any]], score: float | None = None) -> Hypothesis:
    timed, confidence = [], 0.0
    for word in words:
        start, end = (
            float(word[f"{edge}_s" if f"{edge}_s" in word else edge]) for edge in ("start", "end")
        )
        text = word["word" if "word" in word else "text"]
        if not isinstance(text, str):
            raise TypeError(f"the word at {start} s is {text!r}, not a string")
        timed.append(TimedWord(text=text, start_s=start, end_s=end))
        confidence += math.log(
            max(word.get("probability", word.get("conf", 1.0)), _LEAST_CONFIDENCE)
        )
    return Hypothesis(words=timed, score=confidence if score is None else float(score))
