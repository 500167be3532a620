"""For Pipecat: `LLMTextProcessor(text_aggregator=PhraseAggregator())`."""

from collections.abc import AsyncIterator, Sequence

from phrasebreak.extras import needing
from phrasebreak.integrations import streams
from phrasebreak.options import Options, Skip
from phrasebreak.phraser import Phraser
from phrasebreak.render.renderings import Rendering
from phrasebreak.text import InputFormat

with needing("pipecat"):
    from pipecat.utils.text.base_text_aggregator import Aggregation, BaseTextAggregator, TextType
    from pipecat.utils.text.pattern_pair_aggregator import PatternMatch


class PhraseAggregator(BaseTextAggregator):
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
        super().__init__()
        self._render = render
        self._open = streams.opener(phraser, Options.among(locals()))
        self._stream = self._open()

    @property
    def text(self) -> Aggregation:
        return _aggregation(self._stream.pending, self._stream.pending)

    async def aggregate(self, text: str) -> AsyncIterator[Aggregation]:
        stream = self._stream
        async for chunk in streams.chunks_after(stream, text):
            if stream is not self._stream:  # The user has interrupted meanwhile.
                return
            yield _aggregation(chunk.rendered or "", chunk.text)

    async def flush(self) -> Aggregation | None:
        """The rest of the reply."""
        stream, self._stream = self._stream, self._open()
        chunks = stream.close()
        rest = streams.as_one(streams.to_speak(chunks), self._render)
        return _aggregation(rest, "".join(chunk.text for chunk in chunks)) if rest else None

    async def handle_interruption(self) -> None:
        await self.reset()

    async def reset(self) -> None:
        self._stream = self._open()


def _aggregation(spoken: str, written: str) -> Aggregation:
    """Only for a `PatternMatch` does Pipecat give the language model its own words back."""
    return PatternMatch(spoken.strip(), TextType.SENTENCE, written.strip())
