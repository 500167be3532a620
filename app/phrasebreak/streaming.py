"""Cut a text into chunks while it is still arriving.

Decisions are made only where a white-space-separated token ends, from the text up to there, so they
cannot depend on how the text was cut into pieces, and `$7.` is never judged before `25` has come.
"""

import re
from collections.abc import Callable, Iterator

from phrasebreak.errors import InputError
from phrasebreak.render.chunks import cut_between
from phrasebreak.results import Prediction, StreamChunk, Word
from phrasebreak.text import read
from phrasebreak.text.gaps import EMOJI, PAUSING_MARKS

DEFAULT_MAX_CHUNK_CHARS = 400

_TOKEN = re.compile(r"\s*\S+(?=\s)")
_MAY_END_SENTENCE = re.compile(f"[.!?…。．！？؟‽।॥۔։።\n\r\x0b\x0c\x85\u2028\u2029{EMOJI}]")
_FIRST_CHUNK_WORDS = 2
_LOOKAHEAD_WORDS = 2
"""The model must see this far past an unpunctuated break before it is trusted."""
_SAFE_PROBABILITY = 0.6
_PATIENCE_WORDS = 16
"""After this many words, the first chunk ends at any predicted break."""


class Stream:
    """Feed it pieces and then close it.

    The first chunk comes at an early safe break, later ones by sentence.
    """

    def __init__(
        self, predict: Callable[[str], Prediction], max_chunk_chars: int = DEFAULT_MAX_CHUNK_CHARS
    ) -> None:
        if max_chunk_chars < 1:
            raise InputError("max_chunk_chars: must be 1 or more.")
        self._predict = predict
        self._limit = max_chunk_chars
        self._buffer = ""
        self._emitted = 0
        self._speaking = False
        self._judged = self._last_token = 0

    def feed(self, piece: str) -> list[StreamChunk]:
        """Take more text, and return the chunks that it completes.

        At most one chunk's worth is held back.
        """
        chunks: list[StreamChunk] = []
        for at in range(0, len(piece), self._limit):
            self._buffer += piece[at : at + self._limit]
            chunks += self._drain()
        return chunks

    def close(self) -> list[StreamChunk]:
        """Return what is left."""
        chunks = []
        while self._buffer:
            words = self._predict(self._buffer).words
            ends = [at for at, word in enumerate(words[:-1]) if word.break_ == "sentence"]
            chunks.append(
                self._after(words, ends[0]) if ends else self._emit(len(self._buffer), *words[-1:])
            )
        return chunks

    def _drain(self) -> Iterator[StreamChunk]:
        while True:
            if token := _TOKEN.match(self._buffer, self._judged, self._limit + 1):
                recent = self._buffer[self._last_token : token.end()]
                self._last_token, self._judged = token.span()
                if chunk := self._safe_chunk(self._buffer[: token.end()], recent):
                    yield chunk
            elif len(self._buffer) > self._limit:
                yield self._forced_chunk()
            else:
                return

    def _safe_chunk(self, text: str, recent: str) -> StreamChunk | None:
        if self._speaking and not _MAY_END_SENTENCE.search(recent):
            return None
        sentences = read(text).sentences
        if len(sentences) > 1:
            return self._after(self._predict(text).words, len(sentences[0]) - 1)
        if self._speaking or not sentences or len(sentences[0]) <= _FIRST_CHUNK_WORDS:
            return None
        words, marks = self._predict(text).words, sentences[0].marks
        least = _SAFE_PROBABILITY if len(words) < _PATIENCE_WORDS else 0.0
        safe = [
            at
            for at in range(_FIRST_CHUNK_WORDS - 1, len(words) - 1)
            if words[at].break_ != "none" and 1 - words[at].probs["none"] >= least
            if marks[at] in PAUSING_MARKS or at + _LOOKAHEAD_WORDS < len(words)
        ]
        return (
            self._after(words, min(safe, key=lambda at: words[at].probs["none"])) if safe else None
        )

    def _forced_chunk(self) -> StreamChunk:
        """The buffer is full: cut at its likeliest break, late enough to make progress, or failing
        that anywhere.
        """
        words = self._predict(self._buffer[: self._limit + 1]).words
        if len(words) < 2:
            whole = bool(words) and words[0].end <= self._limit
            return self._emit(self._limit if whole or not words else words[0].start or self._limit)
        return self._after(
            words,
            min(range(len(words) // 3, len(words) - 1), key=lambda at: words[at].probs["none"]),
        )

    def _after(self, words: list[Word], at: int) -> StreamChunk:
        return self._emit(cut_between(self._buffer, words[at].end, words[at + 1].start), words[at])

    def _emit(self, size: int, last: Word | None = None) -> StreamChunk:
        text, self._buffer = self._buffer[:size], self._buffer[size:]
        start, self._emitted = self._emitted, self._emitted + size
        self._speaking = self._speaking or last is not None
        self._judged = self._last_token = 0
        return StreamChunk(
            text,
            start,
            self._emitted,
            last.break_ if last else "none",
            last.pause_ms if last else 0,
        )
