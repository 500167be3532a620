"""Lexbor, which parses as browsers do, with a way back from its text nodes to the source.

It reports no positions. So each run of text gets a marker with its offset before it is parsed. A
marker that falls inside a comment, a script or an attribute changes nothing.
"""

import re
from typing import TYPE_CHECKING

from phrasebreak.errors import LimitError
from phrasebreak.text.lexicon import word_set

if TYPE_CHECKING:
    from selectolax.lexbor import LexborHTMLParser

DEPTH_FACTOR = 3
"""Real pages nest deeper than other markup, so HTML may go to this many times `max_nesting`."""

_OPEN, _CLOSE = "\ufdd2", "\ufdd3"
MARKER = re.compile(rf"{_OPEN}(\d{{1,12}}){_CLOSE}")
_TAG_START = r"<[a-zA-Z/!?]"
_RUN = re.compile(rf"(?:\A\ufeff?+|(?<=>))[ \t\r\n\f]*+((?:(?!{_TAG_START})[^>])++>*+|>++)")
_TAG = re.compile(
    r"(?is)<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1|\Z)|<(/?)([a-z][^\s/<>]*+)[^<>]*+"
)
_NOSCRIPT = re.compile(r"(?i)(?:(?<=<)|(?<=</))noscript\b")
_NEVER_OPEN = word_set("area base br col embed hr img input link meta source track wbr")
_SELF_ENDING = word_set("p li dt dd tr td th option a")
_CONTAINERS = word_set("ul ol dl table")
_FORMATTING = word_set("b big code em font i nobr s small strike strong tt u")
_SLACK = 4


def parse(source: str, max_nesting: int) -> tuple["LexborHTMLParser", dict[int, int]]:
    """The tree, and the end of the run that starts at each marked offset."""
    from selectolax.lexbor import LexborHTMLParser

    # A browser that runs scripts reads <noscript> as raw text, as this parser reads <noframes>.
    source = _NOSCRIPT.sub("noframes", source.replace(_OPEN, " "))
    _refuse_if_plainly_deep(source, max_nesting)
    ends = dict(run.span(1) for run in _RUN.finditer(source))
    pieces = []
    cursor = int(source.startswith("\ufeff"))
    for start in ends:
        pieces += [source[cursor:start], f"{_OPEN}{start}{_CLOSE}"]
        cursor = start
    return LexborHTMLParser("".join(pieces) + source[cursor:]), ends


def too_deep(max_nesting: int) -> LimitError:
    return LimitError(
        f"text: the HTML nests deeper than {DEPTH_FACTOR} times max_nesting, "
        f"which is {max_nesting}. Flatten it, and close its tags."
    )


def _refuse_if_plainly_deep(source: str, max_nesting: int) -> None:
    """Parsing is quadratic in the depth, and reopens unclosed formatting in every later block."""
    stack: list[str] = []
    formatting: dict[str, list[str]] = {name: [] for name in _FORMATTING}
    for tag in _TAG.finditer(source):
        name = (tag[3] or "br").lower()
        if name in _FORMATTING:
            _track(formatting[name], tag)
            if sum(map(len, formatting.values())) > max_nesting:
                raise too_deep(max_nesting)
        if tag[2] or name in _SELF_ENDING:
            _close(stack, name, only_sibling=not tag[2])
        is_empty = name in _NEVER_OPEN or (tag[0].endswith("/") and "svg" in stack)
        if not (tag[2] or is_empty):
            stack.append(name)
        if len(stack) > _SLACK * DEPTH_FACTOR * max_nesting:
            raise too_deep(max_nesting)


def _track(unclosed: list[str], tag: re.Match[str]) -> None:
    """A browser reopens at most three that are alike."""
    if tag[2]:
        del unclosed[-1:]
    elif unclosed.count(tag[0]) < 3:
        unclosed.append(tag[0])


def _close(stack: list[str], name: str, *, only_sibling: bool) -> None:
    if name not in stack:
        return
    at = len(stack) - 1 - stack[::-1].index(name)
    if not only_sibling or _CONTAINERS.isdisjoint(stack[at:]):
        del stack[at:]
