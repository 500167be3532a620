"""The spoken text of Markdown, with offsets into the source."""

import re

from phrasebreak.errors import LimitError
from phrasebreak.pacing import paced
from phrasebreak.text import skipping
from phrasebreak.text.encoding import NEWLINE
from phrasebreak.text.extract import Extract
from phrasebreak.text.markdown.parser import parser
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
    hidden, actions = [], []
    # The parser knows code and tables better than a pattern does.
    wanted = skipping.kinds((skip | {"actions"}) - {"code", "tables"}, "markdown")
    for found in skipping.find(source, wanted):
        if found.kind in skip:
            skipping.leave_out(extract, source, found)
        elif not source[found.end : found.end + 8].strip():
            extract.unsettle(found.start)
        hidden += [found[1:]] * (found.kind == "thinking")
        actions += [found[1:]] * (found.kind == "actions" and found.kind not in skip)
    source = _blanked(source, hidden)
    markup = list(_UNSPOKEN.finditer(source))
    for marker in (each for each in markup if each["marker"]):
        extract.mute(*marker.span())
    source = _blanked(source, [each.span() for each in markup if each["divides"]])

    line_starts = [0, *(found.end() for found in NEWLINE.finditer(source)), len(source)]
    walk = Walk(source, extract, line_starts, skip, {edge for span in actions for edge in span})
    for token in paced(parser(max_nesting + 2).parse(source), 50):
        # Past its own limit markdown-it drops text without a word, so ours must be met first.
        if token.level >= max_nesting:
            raise LimitError(
                f"text: the Markdown nests deeper than max_nesting, which is {max_nesting}. "
                "Flatten it."
            )
        walk.block(token)
    extract.skipped.sort(key=lambda skipped: skipped.start)
    return extract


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
