"""What the readers share."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from phrasebreak.recognition.heard import Hypothesis, TimedWord

Json = dict[str, Any]
Note = Callable[[str], object]

_LEAST_CONFIDENCE = 1e-6


class Transcript(NamedTuple):
    name: str
    utterance: str
    """Shared by rival hypotheses of the same audio, as far as the file tells."""
    hypothesis: Hypothesis


class Word(NamedTuple):
    text: str
    start_s: float | None = None
    end_s: float | None = None
    log_confidence: float = 0.0
    pause_known: bool = True


def word(text: Any, start: Any, end: Any, confidence: Any = None, unit_s: float = 1.0) -> Word:
    """A word from a file's own values, which may be missing or written as strings."""
    if not isinstance(text, str):
        raise TypeError(f"the word at {start} is {text!r}, not a string")
    start_s, end_s = (None if at is None else round(float(at) * unit_s, 6) for at in (start, end))
    return Word(text, start_s, end_s, 0.0 if confidence is None else log_of(float(confidence)))


def log_of(confidence: float) -> float:
    """A negative confidence is a log already."""
    if not math.isfinite(confidence):
        raise ValueError(f"a confidence is {confidence}")
    return confidence if confidence < 0 else math.log(max(confidence, _LEAST_CONFIDENCE))


def untimed(text: str | None) -> list[Word]:
    return [Word(item) for item in (text or "").split()]


def first_of(fields: Json, *names: str) -> Any:
    return next((fields[name] for name in names if fields.get(name) is not None), None)


def hypothesis(words: Sequence[Word], score: float | None = None) -> Hypothesis:
    timed = [TimedWord(text=each.text, start_s=each.start_s, end_s=each.end_s) for each in words]
    for fields, each in zip(timed, words, strict=True):
        if not each.pause_known:
            fields["pause_known"] = False
    total = sum(each.log_confidence for each in words) if score is None else score
    return Hypothesis(words=timed, score=float(total))


def single(words: Sequence[Word], name: str) -> Transcript:
    return Transcript(name, name, hypothesis(words))


def rivals(utterances: Sequence[Iterable[Hypothesis]], name: str) -> Iterator[Transcript]:
    """Name each of the alternatives of each utterance."""
    for number, alternatives in enumerate(utterances):
        for rank, alternative in enumerate(alternatives):
            label = f"{number}.{rank}" if len(utterances) > 1 else rank
            yield Transcript(f"{name}:{label}", f"{name}:{number}", alternative)


def by_channel(channels: dict[Any, list[list[list[Word]]]], name: str) -> Iterator[Transcript]:
    """Read each channel's stretches of audio, which each have one or more alternatives.

    Where no stretch has rivals, the stretches join into one hypothesis.
    """
    for channel, stretches in channels.items():
        own_name = f"{name}:channel-{channel}" if len(channels) > 1 else name
        if any(len(alternatives) > 1 for alternatives in stretches):
            yield from rivals([map(hypothesis, each) for each in stretches], own_name)
        else:
            yield single([word for each in stretches for words in each for word in words], own_name)


def first_item(fields: Json, name: str) -> Json:
    """The first object of a list, or an empty one if the field is anything else."""
    items = fields.get(name)
    return items[0] if isinstance(items, list) and items and isinstance(items[0], dict) else {}


def with_mark(words: list[Word], mark: str) -> None:
    """For formats in which punctuation is an item of its own."""
    if words:
        words[-1] = words[-1]._replace(text=words[-1].text + mark)


def one_for_each_channel(channels: Mapping[Any, list[Word]], name: str) -> Iterator[Transcript]:
    whole = {channel: [[words]] for channel, words in channels.items()}
    return by_channel(whole or {None: []}, name)
