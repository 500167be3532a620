"""From a document's phrased sentences to all that its options ask for."""

import math
from bisect import bisect_right

from phrasebreak.levels import BREAK_NAMES
from phrasebreak.options import Options
from phrasebreak.render import chunks
from phrasebreak.render.marked import Marker
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.render.script import Script
from phrasebreak.render.table import WordTable
from phrasebreak.results import Chunk, PhrasedSentence, Prediction
from phrasebreak.text import Document

_LEVELS = {name: level for level, name in enumerate(BREAK_NAMES)}


def assemble(
    name: str, document: Document, sentences: list[PhrasedSentence], options: Options
) -> Prediction:
    rendered = pieces = None
    if options.render or options.wants_chunks:
        table = table_of(document, sentences)
        script = script_for(table, options)
        rendered = script.whole() if script else None
        pieces = _chunks(table, options, script) if options.wants_chunks else None
    return Prediction(
        model=name,
        log_prob=math.fsum([sentence.log_prob for sentence in sentences]),
        marked=Marker.of(document).mark(levels_of(sentences)),
        sentences=sentences,
        rendered=rendered,
        chunks=pieces,
        skipped=document.extract.skipped if document.extract else [],
    )


def table_of(document: Document, sentences: list[PhrasedSentence]) -> WordTable:
    return WordTable(document).with_parse(sentence.columns for sentence in sentences)


def levels_of(sentences: list[PhrasedSentence]) -> list[int]:
    return [_LEVELS[name] for sentence in sentences for name in sentence.columns.breaks]


def script_for(table: WordTable, options: Options) -> Script | None:
    if not options.render:
        return None
    return Script(table, RENDERINGS[options.render], at_punctuation=options.render_all_pauses)


def _chunks(table: WordTable, options: Options, script: Script | None) -> list[Chunk]:
    found = []
    limits = options.max_chunk_chars, options.max_chunk_bytes
    for start, end in chunks.within_limits(table, *limits, script):
        last = bisect_right(table.ends, end) - 1
        has_word = last >= 0 and table.ends[last] > start
        break_ = table.breaks[last] if has_word else "none"
        pause_ms = table.pauses_ms[last] if has_word else 0
        rendered = script.part(start, end) if script else None
        found.append(
            Chunk(table.document.source[start:end], start, end, break_, pause_ms, rendered)
        )
    return found
