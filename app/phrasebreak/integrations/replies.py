"""A stream for a live reply, which must be spoken whatever it holds."""

import logging
from collections.abc import Callable
from dataclasses import replace

from phrasebreak.errors import InputError
from phrasebreak.integrations.engine_tags import EngineTags
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.results import StreamChunk
from phrasebreak.streaming import Stream
from phrasebreak.text.formats import FORMATS
from phrasebreak.text.lexicon import word_set

_logger = logging.getLogger("phrasebreak")
_THINKING = word_set("think thinking")
_HTML = word_set(
    """a b blockquote br code del details div em h1 h2 h3 h4 h5 h6 hr i img kbd li mark ol p pre s
    script small span strong style sub summary sup table td th tr u ul"""
)


class Reply:
    """As a `Stream`, but an engine's own tags stay whole, and bad markup is read as text."""

    def __init__(self, phraser: Phraser, options: Options) -> None:
        self._phraser, self._options = phraser, options
        self._stream = phraser.open_stream(**options.given())
        self._dialect = RENDERINGS[options.render or "text"]
        ours = _THINKING
        if FORMATS[options.input_format].has_blocks:
            ours |= _HTML | ({"break"} if self._dialect.has_lengths else set())
        self._tags = EngineTags(ours)
        self._keeps_tags = FORMATS[options.input_format].passes_tags
        self._unspoken = ""

    @property
    def pending(self) -> str:
        return self._tags.restore(self._stream.pending) + self._tags.held

    def feed(self, piece: str) -> list[StreamChunk]:
        return self._take(piece, None)

    def flush(self) -> list[StreamChunk]:
        return self._take("", Stream.flush)

    def close(self) -> list[StreamChunk]:
        return self._take("", Stream.close)

    def _take(
        self, piece: str, finish: Callable[[Stream], list[StreamChunk]] | None
    ) -> list[StreamChunk]:
        if self._keeps_tags:
            piece = self._tags.hide(piece, final=finish is not None)
        self._unspoken += piece
        while True:
            try:
                chunks = self._stream.feed(piece) + (finish(self._stream) if finish else [])
                break
            except InputError as error:
                self._fall_back(error)
                piece = self._unspoken
        self._unspoken = self._stream.pending
        return list(map(self._restored, chunks))

    def _fall_back(self, error: InputError) -> None:
        simpler = FORMATS[self._options.input_format].fallback
        if simpler is None:
            raise error
        _logger.warning("The rest of a reply is spoken as plain text. %s", error)
        self._options = replace(self._options, input_format=simpler)
        self._stream = self._phraser.open_stream(**self._options.given())

    def _restored(self, chunk: StreamChunk) -> StreamChunk:
        # A whole SSML document must stay well formed.
        quote = self._dialect.quoted if self._dialect.head else str
        rendered = self._tags.restore(chunk.rendered or "", quote)
        return replace(chunk, text=self._tags.restore(chunk.text), rendered=rendered)
