"""Phrase a long text a block at a time, in flat memory, with the answers that the whole gives."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from phrasebreak import outputs, prediction
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.marked import Marker, Style
from phrasebreak.render.table import WordTable
from phrasebreak.results import PhrasedSentence
from phrasebreak.text import Document, read
from phrasebreak.text.extract import Ending

BLOCK_CHARS = 60_000
_CONTEXT_CHARS = 3000
"""On each side of a block. The reader never looks as far."""
_NEED_THE_WHOLE = frozenset(
    {"skip", "seed", "max_chunk_chars", "max_chunk_bytes", "chunk_at", "breaks"}
)


class Block(NamedTuple):
    document: Document
    """Of the block with its context."""
    offset: int
    """Where that starts in the whole text."""
    own: slice
    """Which of its sentences are the block's."""
    start: int
    end: int
    """The block's share of the whole text."""

    @property
    def words(self) -> slice:
        sizes = [len(sentence) for sentence in self.document.sentences]
        return slice(sum(sizes[: self.own.start]), sum(sizes[: self.own.stop]))


class Phrased(NamedTuple):
    block: Block
    sentences: list[PhrasedSentence]
    """With those of the context."""

    def marked(self, style: Style | None, marks: tuple[str, str]) -> str:
        document = self.block.document
        marker = Marker.of(document) if style is None else Marker.styled(document, style)
        return marker.mark(outputs.levels_of(self.sentences), marks, self.block.words)

    def rendered(self, options: Options) -> str:
        """Without the rendering's head and tail."""
        script = outputs.script_for(self.table(), options)
        offset = self.block.offset
        return script.body(self.block.start - offset, self.block.end - offset) if script else ""

    def table(self) -> WordTable:
        return outputs.table_of(self.block.document, self.sentences)

    def own_sentences(self) -> Iterator[PhrasedSentence]:
        """With offsets in the whole text."""
        offset = self.block.offset
        for sentence in self.sentences[self.block.own]:
            starts = [offset + at for at in sentence.columns.starts]
            ends = [offset + at for at in sentence.columns.ends]
            columns = sentence.columns._replace(starts=starts, ends=ends)
            yield replace(sentence, start=starts[0], end=ends[-1], columns=columns)


def can_be_cut(options: Options) -> bool:
    """Markup, skipped parts, drawn or given parses and chunks all depend on the whole text."""
    return _NEED_THE_WHOLE.isdisjoint(options.given()) and options.input_format == "plain"


def phrase(phraser: Phraser, text: str, options: Options) -> Iterator[Phrased]:
    for block in _blocks(phraser, text, options):
        request = prediction.Request(block.document, options)
        (sentences,) = prediction.phrase(phraser.predictor, [request])
        yield Phrased(block, sentences)


def marking_style(phraser: Phraser, text: str, options: Options) -> Style | None:
    """The tidiest in which every block reads back alike. `None` for a text of one block."""
    if len(text) <= BLOCK_CHARS or not can_be_cut(options):
        return None
    for style in (Style.TIDY, Style.EVERY_LINE):
        documents = (block.document for block in _blocks(phraser, text, options))
        if all(Marker.styled(document, style).reads_as(document) for document in documents):
            return style
    return Style.AS_WRITTEN


def _blocks(phraser: Phraser, text: str, options: Options) -> Iterator[Block]:
    if len(text) <= BLOCK_CHARS or not can_be_cut(options):
        document = phraser.prepare(text, None, options.input_format, options.skip, options).document
        yield Block(document, 0, slice(0, len(document.sentences)), 0, len(text))
        return
    start = offset = 0
    size = BLOCK_CHARS
    while start < len(text):
        stop = start + size + _CONTEXT_CHARS
        document = read(text[offset:stop], keep_together=options.keep_together)
        starts = [offset + sentence.starts[0] for sentence in document.sentences]
        first = sum(at < start for at in starts)
        if stop >= len(text):
            yield Block(document, offset, slice(first, len(starts)), start, len(text))
            return
        following = _next_block(document, first, sum(at < start + size for at in starts))
        if following is None:
            size *= 2
            continue
        # The sentence that the context cuts short is no part of the text.
        del document.sentences[max(following + 1, len(starts) - 1) :]
        yield Block(document, offset, slice(first, following), start, starts[following])
        start, size = starts[following], BLOCK_CHARS
        offset = max((at for at in starts if at <= start - _CONTEXT_CHARS), default=offset)


def _next_block(document: Document, first: int, stop: int) -> int | None:
    """Its first sentence: the last of these that opens a paragraph, or else the last."""
    sentences = document.sentences
    candidates = range(stop - 1, first, -1)
    opening = (at for at in candidates if sentences[at - 1].ending >= Ending.PARAGRAPH)
    return next(opening, candidates[0] if candidates else None)
