"""Cut a phrased text into the pieces that an engine speaks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from phrasebreak import blocks
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.chunks import cut_between
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.render.script import Script
from phrasebreak.results import StreamChunk

_LONG_CHARS, _LONGEST_CHARS = 250, 400
"""A piece with no pause ends at its next break, and then at its next word."""
_MARKUP = re.compile(r"[\[\]\x00-\x08\x0e-\x1f\x7f]|<(?=\S)|(?<=\S)>")
"""Engines take `[[...]]` for phonemes, and `[pause:9s]` or `<break/>` for orders."""
_STRAY_ENDS = re.compile(r"\A(?:[-—–|>/·•→#*=_]+ )+|(?: ?[-—–─|>/·•→]|(?: ?[*=_]){3}){1,40}\Z")
"""Bullets, dashes and separators, for which the pause now stands."""
_ELLIPSIS = re.compile(r"…|\.(?: ?\.){2,}")
_CLOSERS = "\"'”’»)"
_PAUSE_TAG = re.compile(r" \[pause:([\d.e+]+)s\]")


class Piece(NamedTuple):
    text: str
    """Empty for a silence alone."""
    pause_ms: int
    """After it."""
    end: int = 0
    """How far it reaches in the source."""


Utterance = list[Piece]
"""Pieces of one sentence, which an engine may speak in one tune."""


def utterances(phraser: Phraser, text: str, options: Options) -> Iterator[Utterance]:
    for phrased in blocks.phrase(phraser, text, options):
        if leading_ms := phrased.block.document.leading_pause_ms:
            yield [Piece("", leading_ms)]
        utterance: Utterance = []
        for piece, ends_sentence in _pieces(phrased):
            utterance.append(piece)
            if ends_sentence or sum(len(each.text) for each in utterance) > _LONG_CHARS:
                yield utterance
                utterance = []


def of_chunk(chunk: StreamChunk) -> Utterance:
    """From a chunk that was rendered with pause tags at all its pauses."""
    parts = _PAUSE_TAG.split(f" {chunk.rendered}")
    pauses_ms = [round(1000 * float(seconds)) for seconds in parts[1::2]]
    paired = zip(parts[0::2], [*pauses_ms, 0], strict=True)
    spoken = [(text, pause_ms) for text, pause_ms in paired if any(map(str.isalnum, text))]
    if not spoken:
        return []
    *inner, (last, _) = spoken
    pieces = [Piece(_finished(text, ends_sentence=False), pause_ms) for text, pause_ms in inner]
    ending = _finished(last, ends_sentence=chunk.break_ == "sentence")
    return [*pieces, Piece(ending, chunk.pause_ms, chunk.end)]


def as_text(text: str) -> str:
    """With nothing that an engine would take for markup."""
    return _MARKUP.sub(lambda found: "" if found[0] in "[]" else " ", text)


def _pieces(phrased: blocks.Phrased) -> Iterator[tuple[Piece, bool]]:
    block, table = phrased.block, phrased.table()
    source, words = block.document.source, block.words
    script = Script(table, RENDERINGS["text"], at_punctuation=False)
    cursor, text = block.start - block.offset, ""
    for word in range(words.start, words.stop):
        is_last = word == len(table) - 1
        cut = (
            len(source)
            if is_last
            else cut_between(source, table.ends[word], table.starts[word + 1])
        )
        written, cursor = script.body(cursor, cut), cut
        name, pause_ms = table.breaks[word], table.pauses_ms[word]
        # An engine would pause at a comma where we want no break.
        text += re.sub(r",(?=\s+\Z)", "", written) if name == "none" else written
        longest = _LONGEST_CHARS if name == "none" else _LONG_CHARS
        if pause_ms or name == "sentence" or len(text) > longest:
            spoken = _finished(text, ends_sentence=name == "sentence")
            yield Piece(spoken, pause_ms, block.offset + cut), name == "sentence"
            text = ""


def _finished(text: str, *, ends_sentence: bool) -> str:
    """With the mark that gives its end the right tune: a full stop, or a comma to go on."""
    # Engines run the words on both sides of an ellipsis together.
    words = _ELLIPSIS.sub(" ", as_text(text)).split()
    text = _STRAY_ENDS.sub("", " ".join(words))
    bare = text.rstrip(_CLOSERS)
    if bare.endswith(("?", "!", ",", ";", ":") + (".",) * ends_sentence):
        return text
    return text + ("." if ends_sentence else ",")
