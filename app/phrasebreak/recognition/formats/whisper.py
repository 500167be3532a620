"""Whisper, its API, faster-whisper and WhisperX: words in seconds, perhaps inside segments."""

from collections.abc import Iterator, Sequence

from phrasebreak.recognition.formats import common
from phrasebreak.recognition.formats.common import Json, Note, Transcript, Word, first_of

NAME = "Whisper or WhisperX"
FOR_WORD_TIMES = (
    "Run Whisper with --word_timestamps True, ask its API for timestamp_granularities[]=word, "
    "or run WhisperX without --no_align"
)

_PLAIN_FIELDS = {"text", "task", "language", "duration", "usage", "logprobs", "words", "segments"}
_WORD_FIELDS = {"word", "text", "start", "end", "speaker"}
_WORD_FIELDS |= {"probability", "score", "conf", "confidence"}


def recognises(result: Json) -> bool:
    word = common.first_item(result, "words") or common.first_item(result, "word_segments")
    if word:
        return word.keys() <= _WORD_FIELDS or {"word", "probability"} <= word.keys()
    if segment := common.first_item(result, "segments"):
        word = common.first_item(segment, "words")
        is_own = bool(segment.keys() & {"text", "words"})
        return is_own and ({"word", "start"} <= word.keys() or word.keys() <= _WORD_FIELDS)
    is_a_segment = "text" in result and "avg_logprob" in result
    return is_a_segment or (bool(result) and result.keys() <= _PLAIN_FIELDS | {"word_segments"})


def read(results: list[Json], name: str, note: Note) -> Iterator[Transcript]:
    segments = [segment for result in results for segment in _segments(result)]
    written = [fields for segment in segments for fields in segment.get("words") or []]
    words = [word for segment in segments for word in _words(segment)]
    # WhisperX gives a `score`, and times its words with an aligner of its own.
    if any("score" in fields or "conf" in fields for fields in written):
        yield common.single(words, name)
    else:
        yield from_pieces(words, name, note)


def from_pieces(pieces: Sequence[Word], name: str, note: Note) -> Transcript:
    """Join Whisper's pieces into words, and doubt the gaps that it closes by design."""
    words = _joined(pieces)
    closed = [
        at
        for at, word in enumerate(words[:-1])
        if word.end_s is not None and word.end_s == words[at + 1].start_s
        if word.text[-1:].isalnum()
    ]
    for at in closed:
        words[at] = words[at]._replace(pause_known=False)
    if closed:
        note(
            f"{name}: Whisper leaves no gap between words away from punctuation, "
            f"so {len(closed)} pauses are taken as unknown. WhisperX times them."
        )
    return common.single(words, name)


def _joined(pieces: Sequence[Word]) -> list[Word]:
    """Where words start with a space, a piece without one continues a word."""
    if not any(piece.text.startswith(" ") for piece in pieces):
        return list(pieces)
    words: list[Word] = []
    for piece in pieces:
        if not words or piece.text.startswith(" ") or piece.start_s is None:
            words.append(piece)
            continue
        last = words.pop()
        end_s = piece.end_s if any(map(str.isalnum, piece.text)) else last.end_s
        confidence = last.log_confidence + piece.log_confidence
        words.append(Word(last.text + piece.text, last.start_s, end_s, confidence))
    return words


def _segments(result: Json) -> list[Json]:
    if words := result.get("words") or result.get("word_segments"):
        return [{"words": words}]
    return result.get("segments") or [result]


def _words(segment: Json) -> list[Word]:
    return list(map(_word, segment.get("words") or [])) or common.untimed(segment.get("text"))


def _word(fields: Json) -> Word:
    text = fields["word" if "word" in fields else "text"]
    confidence = first_of(fields, "probability", "score", "conf", "confidence")
    return common.word(text, fields.get("start"), fields.get("end"), confidence)
