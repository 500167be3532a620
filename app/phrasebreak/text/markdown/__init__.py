"""The spoken text of Markdown, with offsets into the source."""

import re
from typing import cast

from phrasebreak.errors import LimitError
from phrasebreak.text import skipping
from phrasebreak.text.encoding import NEWLINE
from phrasebreak.text.extract import Extract
from phrasebreak.text.markdown.parser import tokens
from phrasebreak.text.markdown.walk import Walk

_FRONT_MATTER = re.compile(
    r"""\A(---|\+\+\+)[ \t]*[\r\n]+(?:[\w"'-]+ *[:=])"""
    r"(?P<closed>(?s:.*?)[\r\n](?:\1|\.\.\.)[ \t]*(?![^\r\n]))?"
)
_UNSPOKEN = re.compile(
    rf"{skipping.FENCED_CODE}|{skipping.CODE_SPAN}"
    r"|(?P<divides></?(?i:think|thinking)>|(?<![^\r\n])\[\^[^\]\s]{1,40}\]:)"
    r"|(?P<marker>\[\^[^\]\s]{1,40}\]|(?<=>) ?\[![A-Za-z]{3,12}\][+-]?)"
)
"""The tags around spoken thinking, the marks of footnotes, and those of alerts."""
_LONGEST_FRONT_MATTER = 2000


def extract_markdown(
    source: str, max_nesting: int, skip: skipping.Kinds = frozenset({"thinking"})
) -> Extract:
    extract = Extract()
    # Blanks of the same length keep the offsets, where markdown-it would substitute or stumble.
    source = source.replace("\0", " ").replace("\ufeff", "\n" if source[:1] == "\ufeff" else " ")
    source = _without_front_matter(source, extract)
    source, action_edges = _with_parts_skipped(source, extract, skip)
    source = _without_markers(source, extract)
    line_starts = [0, *(found.end() for found in NEWLINE.finditer(source)), len(source)]
    walk = Walk(source, extract, line_starts, skip, action_edges)
    for token in tokens(source, max_nesting + 2):
        # Past its own limit markdown-it drops text without a word, so ours must be met first.
        if token.level >= max_nesting:
            raise LimitError(
                f"text: the Markdown nests deeper than max_nesting, which is {max_nesting}. "
                "Flatten it."
            )
        walk.block(token)
    extract.skipped.sort(key=lambda skipped: skipped.start)
    return extract


def _with_parts_skipped(
    source: str, extract: Extract, skip: skipping.Kinds
) -> tuple[str, set[int]]:
    """The source without its skipped thinking, and the edges of the actions that are spoken."""
    thinking: list[tuple[int, int]] = []
    action_edges: set[int] = set()
    # The parser knows code and tables better than a pattern does.
    wanted = (skip - {"code", "tables"}) | {"actions"}
    for found in skipping.find(source, cast("skipping.Kinds", wanted)):
        if found.kind in skip:
            skipping.leave_out(extract, source, found)
        else:
            action_edges |= {found.start, found.end}
            if not source[found.end : found.end + 8].strip():
                extract.unsettle(found.start)
        if found.kind == "thinking":
            thinking.append((found.start, found.end))
    return _blanked(source, thinking), action_edges


def _without_markers(source: str, extract: Extract) -> str:
    dividers = []
    for found in _UNSPOKEN.finditer(source):
        if found["marker"]:
            extract.mute(*found.span())
        elif found["divides"]:
            dividers.append(found.span())
    return _blanked(source, dividers)


def _without_front_matter(source: str, extract: Extract) -> str:
    start = int(source[:2] in ("\n-", "\n+"))
    found = _FRONT_MATTER.match(source[start:])
    if found and found["closed"]:
        return _blanked(source, [(0, start + found.end())])
    if found and len(source) < _LONGEST_FRONT_MATTER:
        extract.unsettle(0)
    return source


def _blanked(source: str, spans: list[tuple[int, int]]) -> str:
    """Each span becomes a blank line of its own length."""
    parts, cursor = [], 0
    for start, end in spans:
        parts += [source[cursor:start], "\n", " " * (end - start - 2), "\n"]
        cursor = end
    return "".join(parts) + source[cursor:]
