"""For LiveKit Agents: `tts.StreamAdapter(tts=engine, sentence_tokenizer=PhraseTokenizer())`."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from enum import Enum, auto

from phrasebreak.extras import needing
from phrasebreak.integrations import streams
from phrasebreak.integrations.replies import Reply
from phrasebreak.options import Options, Skip
from phrasebreak.phraser import Phraser
from phrasebreak.render.renderings import Rendering
from phrasebreak.streaming import Stream
from phrasebreak.text import InputFormat

with needing("livekit"):
    from livekit.agents.tokenize import SentenceStream, SentenceTokenizer, TokenData
    from livekit.agents.utils import shortuuid


class _Signal(Enum):
    FLUSH = auto()
    END = auto()


class PhraseTokenizer(SentenceTokenizer):
    """Gives the synthesiser a reply's first phrase early, and then whole sentences.

    The options are those of `Phraser.open_stream`. Raises `InputError` if one is out of range.
    """

    def __init__(
        self,
        phraser: Phraser | None = None,
        *,
        input_format: InputFormat = "plain",
        skip: Skip = None,
        break_bias: float | None = None,
        render: Rendering = "text",
        render_all_pauses: bool | None = None,
        min_chunk_chars: int = 0,
        max_chunk_chars: int | None = None,
        sentence_pause_ms: int | None = None,
        paragraph_pause_ms: int | None = None,
        section_pause_ms: int | None = None,
        min_pause_ms: int | None = None,
        pause_scale: float | None = None,
        keep_together: Sequence[str] | None = None,
    ) -> None:
        self._open = streams.opener(phraser, Options.among(locals()))

    def tokenize(self, text: str, *, language: str | None = None) -> list[str]:
        stream = self._open()
        return [spoken.strip() for spoken in streams.to_speak(stream.feed(text) + stream.close())]

    def stream(self, *, language: str | None = None) -> "PhraseStream":
        return PhraseStream(self._open())


class PhraseStream(SentenceStream):
    """Text is only queued when it is pushed, and is phrased when the next token is awaited.

    Tokens keep their trailing space, because LiveKit joins them into the transcript.
    """

    def __init__(self, stream: Stream | Reply) -> None:
        super().__init__()
        self._stream = stream
        self._input: asyncio.Queue[str | _Signal] = asyncio.Queue()
        self._tokens = self._phrased()
        self._cancelled = False

    def push_text(self, text: str) -> None:
        self._push(text)

    def flush(self) -> None:
        self._push(_Signal.FLUSH)

    def end_input(self) -> None:
        self._push(_Signal.END)
        self._do_close()

    async def aclose(self) -> None:
        self._cancelled = True
        self._input.put_nowait(_Signal.END)
        self._do_close()

    async def __anext__(self) -> TokenData:
        token = await anext(self._tokens)
        if self._cancelled:
            raise StopAsyncIteration
        return token

    def _push(self, item: str | _Signal) -> None:
        self._check_not_closed()
        self._input.put_nowait(item)

    async def _phrased(self) -> AsyncIterator[TokenData]:
        segment = shortuuid()
        while not self._cancelled:
            item = await self._input.get()
            if isinstance(item, str):
                async for spoken in streams.feed(self._stream, item):
                    yield TokenData(segment_id=segment, token=spoken)
                await asyncio.sleep(0)  # A queue that is never empty would never let others run.
                continue
            finish = self._stream.close if item is _Signal.END else self._stream.flush
            for spoken in streams.to_speak([] if self._cancelled else finish()):
                yield TokenData(segment_id=segment, token=spoken)
            if item is _Signal.END:
                return
            segment = shortuuid()
