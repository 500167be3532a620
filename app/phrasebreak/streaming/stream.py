"""The state of a stream.

Decisions are made only where a token ends, from the text up to there. So they cannot depend on how
the text was cut into pieces, and `$7.` is never judged before `25` has come.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from phrasebreak.errors import InputError, LimitError, MarkupError
from phrasebreak.options import DEFAULT_MAX_CHUNK_CHARS, require_whole
from phrasebreak.results import Prediction, StreamChunk
from phrasebreak.streaming import cuts
from phrasebreak.streaming.window import Reading, Window
from phrasebreak.text.reader import refuse_surrogates

_TOKEN_END = re.compile(r"(?<=[^\s\xad\ufffe-])\s|(?<=[。！？．」』）])[^\W_]")
"""After a word that no line end can cut, or just into a new Chinese or Japanese sentence."""
_MAY_END_SENTENCE = re.compile(r"[^\w ,'’-]|_")
_TOKENS_WATCHED = 2
_OPENER_WORDS = 3
"""A reply's first chunks leave the early cut unused while they total no more than this."""
_STRETCH_CHARS, _MOST_STRETCH_CHARS = 16, 4000
"""A chunk may pass its limit by this much, in steps, to keep a tag, link or code span whole."""
_MOST_UNSENT_CHARS = 100_000
_FINAL_MARKS = (".", "?", "!", "…")


class Stream:
    """Feed it pieces, and then close it.

    The first chunk comes at an early, safe break, and later ones at sentence ends. The chunks join
    back into the text. One stream serves one thread at a time.
    """

    def __init__(
        self,
        predict: Callable[[str], Prediction],
        max_chunk_chars: int = DEFAULT_MAX_CHUNK_CHARS,
        *,
        min_chunk_chars: int = 0,
        reading: Reading | None = None,
    ) -> None:
        require_whole("max_chunk_chars", max_chunk_chars, 1)
        require_whole("min_chunk_chars", min_chunk_chars, 0, max_chunk_chars)
        self._predict = predict
        self._reading = reading or Reading()
        if not self._reading.format.streams:
            raise InputError(
                f"input_format: {self._reading.input_format} cannot be streamed. "
                "Send the whole text to predict."
            )
        self._max_chars, self._min_chars = max_chunk_chars, min_chunk_chars
        self._held = ""
        self._held_from = 0
        self._context = ""
        self._unsent: StreamChunk | None = None
        """Cut off already to bound the work, but waiting to join a neighbour that has words."""
        self._unsent_has_words = False
        self._words_sent = 0
        self._restart_search()

    @property
    def pending(self) -> str:
        """The text that was fed and is in no chunk yet."""
        return (self._unsent.text if self._unsent else "") + self._held

    def feed(self, piece: str) -> list[StreamChunk]:
        """Take more text, and return the chunks that it completes.

        Raises `InputError` if the markup is malformed.
        """
        refuse_surrogates(piece)
        chunks: list[StreamChunk] = []
        for at in range(0, len(piece), self._max_chars):
            self._held += piece[at : at + self._max_chars]
            chunks += self._drain()
        return chunks

    def flush(self) -> list[StreamChunk]:
        """Return what is held, if it has words, and stay open. The next chunk is an early one."""
        chunks = list(self._remaining(closing=False))
        self._words_sent = 0
        return chunks

    def close(self) -> list[StreamChunk]:
        """Return what is left. Any further text is a new one, whose offsets count on."""
        chunks = list(self._remaining(closing=True))
        self.reset()
        return chunks

    def reset(self) -> None:
        """Drop what is held, and any open markup. Offsets still count the text that was dropped."""
        self._held_from += len(self._held)
        self._held = self._context = ""
        self._unsent = None
        self._words_sent = 0
        self._restart_search()

    def _restart_search(self) -> None:
        self._token_ends = [0] * (_TOKENS_WATCHED + 1)
        self._undecided = False
        self._limit = self._max_chars

    def _window(self, size: int) -> Window:
        return Window(self._context, self._held[:size], self._reading, self._predict)

    def _drain(self) -> Iterator[StreamChunk]:
        while True:
            if token := _TOKEN_END.search(self._held, self._token_ends[-1], self._limit + 1):
                self._token_ends = [*self._token_ends[1:], token.end()]
                yield from self._at_token_end()
            elif len(self._held) > self._limit:
                yield from self._at_limit()
            else:
                return

    def _at_token_end(self) -> Iterator[StreamChunk]:
        early = self._words_sent <= _OPENER_WORDS
        recent = self._held[self._token_ends[0] : self._token_ends[-1]]
        if not (early or self._undecided or self._unsent or _MAY_END_SENTENCE.search(recent)):
            return
        window = self._window(self._token_ends[-1])
        if window.words and self._unsent and self._unsent_has_words:
            yield from self._send_unsent()
        self._undecided = window.settled < window.words - 1
        word = cuts.at_sentence_end(window, self._min_chars)
        if word is None and early:
            word = cuts.early(window, self._min_chars)
        if word is not None:
            yield from self._cut_after(window, word, certain=True)

    def _at_limit(self) -> Iterator[StreamChunk]:
        """Too much is held. Skipped text does not count, and markup is kept whole if it can be."""
        window = self._window(self._limit + 1)
        if skipped := self._skipped_size(window):
            yield from self._set_aside(window, skipped)
        elif (word := cuts.forced(window, self._min_chars)) is not None:
            yield from self._cut_after(window, word, certain=word < window.settled - 1)
        elif self._should_stretch(window):
            self._limit += _STRETCH_CHARS
        else:
            size = self._size_without_a_juncture(window)
            yield from self._send(self._take(window, size, window.reopening(size)), has_words=True)

    def _skipped_size(self, window: Window) -> int:
        """How much can go because the limit falls in skipped text, or that text comes first."""
        token_end = self._token_ends[-1]
        if token_end > 1 and window.is_skipped(token_end - 1) and window.is_skipped(self._limit):
            return token_end
        return window.skipped_until(window.start_of(0) if window.words else self._limit)

    def _size_without_a_juncture(self, window: Window) -> int:
        """A word that the limit cuts starts the next chunk, if anything stands before it."""
        size = self._limit
        if window.is_inside_word(size) and not window.is_inside_markup(window.start_of(0)):
            size = window.start_of(0) if window.start_of(0) > 0 else size
        if size > window.size:
            raise LimitError(f"text: a tag is longer than {self._limit} characters. Shorten it.")
        return size

    def _should_stretch(self, window: Window) -> bool:
        if not self._reading.format.has_markup:
            return False
        if self._limit > self._max_chars + _MOST_STRETCH_CHARS:
            return False
        # Markup is no reason to cut a word that would fit by itself.
        fits = not window.words or window.spoken_chars(0) <= self._max_chars
        return fits or window.is_inside_markup(self._limit)

    def _remaining(self, *, closing: bool) -> Iterator[StreamChunk]:
        window = self._window(len(self._held))
        while (word := cuts.at_sentence_end(window, self._min_chars, finished=True)) is not None:
            yield from self._cut_after(window, word, certain=closing or word < window.settled)
            window = self._window(len(self._held))
        if closing and window.size < len(self._held):
            raise MarkupError("text: the SSML ends inside a tag or an entity. Send the rest of it.")
        if window.words:
            chunk = self._take(window, window.size, window.reopening(window.size))
            ended = closing or window.marks[-1] in _FINAL_MARKS
            yield from self._send(_ending(chunk, window, -1, certain=ended), has_words=True)
        elif self._held and (closing or self._unsent):
            yield from self._set_aside(window, window.size)
        if self._unsent and (closing or self._unsent_has_words):
            yield from self._send_unsent()

    def _cut_after(self, window: Window, word: int, *, certain: bool) -> Iterator[StreamChunk]:
        size = window.cut_after(word) or 0
        chunk = self._take(window, size, window.context(size))
        return self._send(_ending(chunk, window, word, certain=certain), has_words=True)

    def _set_aside(self, window: Window, size: int) -> Iterator[StreamChunk]:
        """Cut off text that has no words, or whose last words are followed by skipped text."""
        words = window.words_before(size)
        chunk = self._take(window, size, window.reopening(size))
        if words:
            ends_block = self._reading.format.has_blocks
            ended = ends_block or window.marks[words - 1] in _FINAL_MARKS
            chunk = _ending(chunk, window, words - 1, certain=ended)
        yield from self._send(chunk, has_words=bool(words), wait=True)

    def _take(self, window: Window, size: int, context: str) -> StreamChunk:
        start = self._held_from
        chunk = StreamChunk(self._held[:size], start, start + size, rendered=window.rendered(size))
        self._words_sent += window.words_before(size)
        self._held, self._held_from, self._context = self._held[size:], chunk.end, context
        self._restart_search()
        return chunk

    def _send(
        self, chunk: StreamChunk, *, has_words: bool, wait: bool = False
    ) -> Iterator[StreamChunk]:
        if self._unsent and self._unsent_has_words and has_words:
            yield from self._send_unsent()
        if unsent := self._unsent:
            spoken = chunk if has_words else unsent
            text = unsent.text + chunk.text
            chunk = replace(spoken, text=text, start=unsent.start, end=chunk.end)
            has_words |= self._unsent_has_words
        self._unsent, self._unsent_has_words = chunk, has_words
        if not wait or len(chunk.text) > _MOST_UNSENT_CHARS:
            yield from self._send_unsent()

    def _send_unsent(self) -> Iterator[StreamChunk]:
        chunk, self._unsent = self._unsent, None
        if chunk:
            yield chunk


def _ending(chunk: StreamChunk, window: Window, word: int, *, certain: bool) -> StreamChunk:
    """A sentence end is reported only if it is `certain` that the whole text will have it."""
    name = window.breaks[word]
    doubtful = name == "sentence" and not certain
    return replace(chunk, break_="major" if doubtful else name, pause_ms=window.pauses_ms[word])
