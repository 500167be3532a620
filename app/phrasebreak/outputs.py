"""From a document's phrased sentences to all that its options ask for."""

import math
from bisect import bisect_right
from dataclasses import replace
from itertools import compress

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
    return WordTable(document).with_parse(sentences)


def levels_of(sentences: list[PhrasedSentence]) -> list[int]:
    return [_LEVELS[name] for sentence in sentences for name in sentence.columns.breaks]


def script_for(table: WordTable, options: Options) -> Script | None:
    if not options.render:
        return None
    dialect = RENDERINGS[options.render]
    is_insisted = options.breaks is not None or options.min_pause_ms
    if dialect.least_probability and (is_insisted or table.boldness):
        odds = dialect.least_probability / (1 - dialect.least_probability)
        odds *= 0.0 if is_insisted else math.exp(-table.boldness)
        dialect = replace(dialect, least_probability=odds / (1 + odds))
    return Script(table, dialect, at_punctuation=options.renders_all_pauses)


def _last_words(table: WordTable, options: Options) -> list[int]:
    """Those after which `chunk_at` wants a cut."""
    if options.chunk_at == "pauses":
        return sorted({*table.last_words, *compress(range(len(table)), table.pauses_ms)})
    return table.last_words if options.chunk_at else []


def _chunks(table: WordTable, options: Options, script: Script | None) -> list[Chunk]:
    found = []
    limits = options.max_chunk_chars, options.max_chunk_bytes
    for start, end in chunks.within_limits(table, *limits, script, _last_words(table, options)):
        last = bisect_right(table.ends, end) - 1
        has_word = last >= 0 and table.ends[last] > start
        break_ = table.breaks[last] if has_word else "none"
        pause_ms = table.pauses_ms[last] if has_word else 0
        rendered = script.part(start, end) if script else None
        found.append(
            Chunk(table.document.source[start:end], start, end, break_, pause_ms, rendered)
        )
    return found
