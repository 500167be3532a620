"""The spoken text of Markdown, with offsets into the source.

markdown-it reports lines but not columns, so each token is found again in the source, in order.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from phrasebreak.errors import LimitError
from phrasebreak.text.document import Ending, Extract
from phrasebreak.text.encoding import NEWLINE

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token

_TASK_BOX = re.compile(r"\[[ xX]\] ")
_HTML_TEXT = re.compile(
    r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)|<[^<>]*>|([^<]+|<)", re.DOTALL
)
_LINE_TAG = re.compile(r"<br\b", re.IGNORECASE)
_InlineRule = Callable[["StateInline", bool], bool]


def extract_markdown(source: str, max_nesting: int) -> Extract:
    # Blanks of the same length keep the offsets, where markdown-it would substitute or stumble.
    source = source.replace("\0", " ").replace("\ufeff", " ")
    line_starts = [0, *(found.end() for found in NEWLINE.finditer(source)), len(source)]
    walk = _Walk(source)
    for token in _parser(max_nesting + 2).parse(source):
        # Past its own limit markdown-it drops text without a word, so ours must be met first.
        if token.level >= max_nesting:
            raise LimitError(
                f"text: the Markdown nests deeper than max_nesting, which is {max_nesting}. "
                "Flatten it."
            )
        if token.map:
            first, stop = token.map
            walk.enter(
                line_starts[first + (token.type == "fence")],
                line_starts[min(stop, len(line_starts) - 1)],
            )
        walk.block(token)
    return walk.extract


class _Walk:
    def __init__(self, source: str) -> None:
        self.extract = Extract()
        self._source = source
        self._cursor = 0
        self._limit = len(source)

    def enter(self, start: int, end: int) -> None:
        self._cursor, self._limit = max(self._cursor, start), end

    def block(self, token: "Token") -> None:
        if token.type == "list_item_open":
            self._skip(token.info + token.markup)
        elif token.type == "inline":
            children = token.children or []
            if token.level > 1 and children and _TASK_BOX.match(children[0].content):
                self._skip(children[0].content[:4])
                children[0].content = children[0].content[4:]
            self._inline(children)
            self.extract.end_sentence(
                Ending.PARAGRAPH if token.level <= 1 else Ending.LINE, self._cursor
            )
        elif token.type in ("fence", "code_block"):
            self._lines(token.content)
        elif token.type == "html_block":
            self._lines(
                "\n".join(found[2] for found in _HTML_TEXT.finditer(token.content) if found[2])
            )

    def _lines(self, content: str) -> None:
        for line in content.split("\n"):
            self._say(line.strip())
            self.extract.end_sentence(Ending.LINE, self._cursor)

    def _inline(self, tokens: list["Token"]) -> None:
        for token in tokens:
            if token.type == "text":
                self._say(token.content)
            elif token.type == "text_special":
                self.extract.substitute(token.content, self._skip(token.markup), self._cursor)
            elif token.type == "code_inline":
                self._skip(token.markup)
                self._say(token.content)
                self._skip(token.markup)
            elif token.type == "softbreak":
                self.extract.substitute("\n", self._cursor, self._cursor)
            elif token.type == "hardbreak" or (
                token.type == "html_inline" and _LINE_TAG.match(token.content)
            ):
                self.extract.end_sentence(Ending.LINE, self._cursor)
                self._skip(token.content)
            else:
                self._inline(token.children or [])
                self._skip(
                    token.meta.get("tail")
                    or (token.content if token.type == "html_inline" else token.markup)
                )

    def _say(self, text: str) -> None:
        whole = self._source.find(text, self._cursor, self._limit) >= 0
        # Text that the parser respelled, such as a code span over two lines, is placed piece by
        # piece.
        for piece in [text] if whole else re.findall(r"\w+|\W", text):
            start = self._cursor if piece == " " and not whole else self._skip(piece)
            if self._cursor - start == len(piece):
                self.extract.copy(piece, start)
            else:
                self.extract.substitute(piece, start, self._cursor)

    def _skip(self, written: str) -> int:
        """Move past the next occurrence of `written`, if there is one, and return where
        it starts.
        """
        for line in written.split("\n"):
            start = self._source.find(line, self._cursor, self._limit)
            if start < 0:
                return self._cursor
            self._cursor = start + len(line)
        return start


def _noting_tail(rule: _InlineRule) -> _InlineRule:
    """Make a link or image remember how its destination was written, so that no word is looked for
    inside it.
    """

    def noting(state: "StateInline", silent: bool) -> bool:
        start = state.pos
        matched = rule(state, silent)
        if matched and not silent:
            label_end = state.md.helpers.parseLinkLabel(state, state.src.index("[", start))
            state.tokens[-1].meta["tail"] = state.src[label_end : state.pos]
        return matched

    return noting


@cache
def _parser(max_nesting: int) -> "MarkdownIt":
    from markdown_it import MarkdownIt, rules_inline

    parser = MarkdownIt("commonmark", {"maxNesting": max_nesting}).enable(
        ["table", "strikethrough"]
    )
    parser.disable("text_join")
    parser.inline.ruler.at("link", _noting_tail(rules_inline.link))
    parser.inline.ruler.at("image", _noting_tail(rules_inline.image))
    return parser
