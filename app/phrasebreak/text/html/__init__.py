"""The text that a reader of a web page sees, with offsets into the source. Nothing is fetched."""

import html
import re
from collections.abc import Iterator
from itertools import groupby

from phrasebreak.text import skipping
from phrasebreak.text.extract import Ending, Extract, Skipped, Span
from phrasebreak.text.html.runs import Run, visible_runs

_PART = re.compile(r"(?P<space>[ \t\r\n\f\0]+)|(?P<entity>&#?\w{1,32};?)|[^ \t\r\n\f\0&]+|&")
_WRITTEN_KINDS = frozenset({"citations", "actions"})
"""Those that the text shows, and not its elements."""


def extract_html(source: str, max_nesting: int, skip: skipping.Kinds) -> Extract:
    extract = Extract()
    runs = _in_source_order(visible_runs(source, max_nesting, skip))
    for skipped, own in groupby(runs, key=lambda run: run.skipped):
        first, *others = own
        if skipped:
            end = (others[-1] if others else first).end
            extract.skipped.append(Skipped(skipped, first.start, end))
            _separate(extract, first)
            continue
        for run in (first, *others):
            _separate(extract, run)
            _say(extract, source, run, skip)
    extract.tags = [Span(*tag.span()) for tag in re.finditer(r"<[/a-zA-Z][^<>]*>", source)]
    return extract


def _in_source_order(runs: list[Run]) -> Iterator[Run]:
    """Offsets must rise, though a parser moves stray text out of a table. That stands apart."""
    previous = -1
    for place, run in sorted(enumerate(runs), key=lambda placed: placed[1].start):
        yield run if place == previous + 1 else run._replace(ending=run.ending or Ending.LINE)
        previous = place


def _separate(extract: Extract, run: Run) -> None:
    if run.ending:
        extract.end_sentence(run.ending, run.start)
    elif run.gap and extract.last_character.strip(" " * (run.gap == " ") + "\n"):
        extract.substitute(run.gap, run.start, run.start)


def _say(extract: Extract, source: str, run: Run, skip: skipping.Kinds) -> None:
    for kind, start, end in skipping.find(source[run.start : run.end], skip & _WRITTEN_KINDS):
        extract.skipped.append(Skipped(kind, run.start + start, run.start + end))
        extract.mute(run.start + start, run.start + end)
    first = extract.size
    for part in _PART.finditer(source, run.start, run.end):
        if part["entity"]:
            _say_entity(extract, part)
        elif not part["space"]:
            extract.copy(part[0], part.start())
        elif run.preformatted and ("\n" in part[0] or "\r" in part[0]):
            extract.end_sentence(Ending.LINE, part.start())
        elif extract.last_character.strip():
            extract.substitute(" ", *part.span())
    if run.literal:
        extract.literal.append(Span(first, extract.size))


def _say_entity(extract: Extract, part: re.Match[str]) -> None:
    spoken = html.unescape(part[0])
    if spoken == part[0]:
        extract.copy(spoken, part.start())
    else:
        extract.substitute(spoken, *part.span())
