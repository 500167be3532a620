"""Renderings and chunks, from a document and loose lists in place of a `WordTable`."""

from collections.abc import Sequence

from phrasebreak.options import Options
from phrasebreak.render import chunks, script
from phrasebreak.render.renderings import RENDERINGS, SURE_ENOUGH_FOR_A_COMMA, Rendering
from phrasebreak.render.table import WordTable
from phrasebreak.text import Document

__all__ = ["SURE_ENOUGH_FOR_A_COMMA", "Rendering", "Script", "check_rendering", "render"]


class Script(script.Script):
    def __init__(
        self,
        document: Document,
        pauses_ms: Sequence[int],
        rendering: Rendering,
        *,
        at_punctuation: bool,
        break_probs: Sequence[float] | None = None,
    ) -> None:
        check_rendering(rendering)
        table = WordTable(document)
        table.pauses_ms = list(pauses_ms)[: len(table)]
        table.break_probs = [1.0] * len(table) if break_probs is None else list(break_probs)
        super().__init__(table, RENDERINGS[rendering], at_punctuation=at_punctuation)


def render(
    document: Document, pauses_ms: Sequence[int], rendering: Rendering, *, at_punctuation: bool
) -> str:
    return Script(document, pauses_ms, rendering, at_punctuation=at_punctuation).whole()


def check_rendering(rendering: Rendering | None) -> None:
    Options(render=rendering)


def chunk_spans(
    document: Document,
    break_probs: Sequence[float],
    limit: int | None,
    max_bytes: int | None = None,
    script: script.Script | None = None,
) -> list[tuple[int, int]]:
    table = WordTable(document)
    table.break_probs = list(break_probs)
    return chunks.within_limits(table, limit, max_bytes, script)
