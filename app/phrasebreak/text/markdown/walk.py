"""Turn markdown-it's tokens into spoken text.

markdown-it reports lines but not columns, so each token is found again in the source, in order.
"""

import re
from typing import TYPE_CHECKING

from phrasebreak.text import skipping
from phrasebreak.text.extract import Enclosure, Ending, Extract, SkipKind, Skipped, Span
from phrasebreak.text.markdown import html
from phrasebreak.text.markdown.parser import FORMULA_START

if TYPE_CHECKING:
    from markdown_it.token import Token

_TASK_BOX = re.compile(r"\[[ xX]\] ")
_DANGLING = re.compile(
    r"(?<![\w*])(?:\*+|_+|~~)(?![\s*_])|`|\[(?![^\]]*\](?![(\[]))|<[A-Za-z/!]"
    rf"|\$\$|{FORMULA_START}|\$[\d.,]+(?: [-+*/=<>^])?\Z|^\|"
)
"""What stays literal text so far, but would be markup if more text closed it."""
_OPEN_FORMULA = ("\\(", "\\[")
_SKIPPABLE: dict[str, SkipKind] = {"fence": "code", "code_block": "code", "table_open": "tables"}


class Walk:
    def __init__(
        self,
        source: str,
        extract: Extract,
        line_starts: list[int],
        skip: skipping.Kinds,
        action_edges: set[int],
    ) -> None:
        self._source = source
        self._extract = extract
        self._line_starts = line_starts
        self._skip_kinds = skip
        self._action_edges = action_edges
        self._written_end = len(source.rstrip())
        self._still_open = source.count("\n", self._written_end) < 2
        self._cursor = 0
        self._limit = len(source)
        self._skipped_until = 0
        self._link_start = 0

    def block(self, token: "Token") -> None:
        if token.map:
            self._enter(token, *token.map)
        if self._limit <= self._skipped_until:
            return
        if token.type in ("heading_open", "hr"):
            self._extract.end_sentence(Ending.SECTION, self._cursor)
        elif token.type == "list_item_open":
            self._pass(token.info + token.markup)
        elif token.type == "inline":
            children = token.children or []
            if token.level > 1 and children and _TASK_BOX.match(children[0].content):
                self._pass(children[0].content[:4])
                children[0].content = children[0].content[4:]
            self._inline(children)
            ending = Ending.PARAGRAPH if token.level <= 1 else Ending.LINE
            self._extract.end_sentence(ending, self._cursor)
        elif token.type in ("fence", "code_block"):
            for line in token.content.split("\n"):
                self._say(line.strip())
                self._extract.end_sentence(Ending.LINE, self._cursor)
        elif token.type == "html_block":
            first_tag = max(self._source.find("<", self._cursor, self._limit), self._cursor)
            html.say_html(self._extract, self._source, first_tag, self._limit)
            self._cursor = self._limit

    def _enter(self, token: "Token", first: int, stop: int) -> None:
        start, self._limit = self._line_start(first), self._line_start(stop)
        self._cursor = max(self._cursor, self._line_start(first + (token.type == "fence")))
        if token.type in ("fence", "table_open"):
            body = self._line_start(first + (1 if token.type == "fence" else 2))
            last_line = self._source[self._line_start(stop - 1) : self._limit]
            closed = token.type == "fence" and stop > first + 1 and token.markup in last_line
            end = self._line_start(stop - 1) if closed else self._limit
            opening = self._source[start:body].lstrip(" ")
            self._extract.enclosures.append(Enclosure(body - 1, end, opening))
        kind = _SKIPPABLE.get(token.type)
        if kind and kind in self._skip_kinds:
            self._extract.skipped.append(Skipped(kind, start, self._limit))
            self._skipped_until = self._limit

    def _line_start(self, line: int) -> int:
        return self._line_starts[min(line, len(self._line_starts) - 1)]

    def _inline(self, tokens: list["Token"]) -> None:
        for token in tokens:
            if token.type == "text":
                self._watch_for_dangling(token.content)
                self._say(token.content)
            elif token.type == "text_special":
                start = self._pass(token.markup)
                self._extract.substitute(token.content, start, self._cursor)
                if token.markup in _OPEN_FORMULA and self._in_last_block:
                    self._extract.unsettle(start)
            elif token.type in ("code_inline", "formula"):
                self._literal(token)
            elif token.type == "softbreak":
                self._extract.substitute("\n", self._cursor, self._cursor)
            elif token.type == "hardbreak":
                self._extract.end_sentence(Ending.LINE, self._cursor)
            elif token.type == "html_inline":
                if html.ending_of(token.content):
                    self._extract.end_sentence(Ending.LINE, self._cursor)
                start = self._pass(token.content)
                self._extract.seal(start, self._cursor)
                html.obey_break(self._extract, self._source, start, self._cursor)
            elif token.type in ("link_open", "link_close", "image"):
                self._link(token)
            else:
                edge = self._pass(token.markup) + (token.type == "em_close")
                if edge in self._action_edges:
                    self._extract.end_sentence(Ending.LINE, self._cursor)

    def _literal(self, token: "Token") -> None:
        extract = self._extract
        start, text_start = self._pass(token.markup), extract.size
        self._say(token.content.strip())
        self._pass(token.meta.get("tail", token.markup))
        extract.literal.append(Span(text_start, extract.size))
        if token.type == "formula":
            extract.unbroken.append(Span(text_start, extract.size))
        extract.seal(start, self._cursor)

    def _link(self, token: "Token") -> None:
        automatic = token.markup == "autolink"
        start = self._link_start
        if token.type != "link_close":
            start = self._pass("<" if automatic else "![" if token.type == "image" else "[")
        if token.type == "link_open":
            self._link_start = start
            return
        self._inline(token.children or [])
        self._pass(">" if automatic else token.meta.get("tail", ""))
        self._extract.seal(start, self._cursor)

    @property
    def _in_last_block(self) -> bool:
        return self._still_open and self._limit >= self._written_end

    def _watch_for_dangling(self, text: str) -> None:
        if self._in_last_block and (dangling := _DANGLING.search(text)):
            start = self._source.find(text, self._cursor, self._limit)
            self._extract.unsettle(start + dangling.start() if start >= 0 else self._cursor)

    def _say(self, text: str) -> None:
        whole = self._source.find(text, self._cursor, self._limit) >= 0
        # Text that the parser respelled, such as a code span over two lines, is placed by pieces.
        for piece in [text] if whole else re.findall(r"\w+|\W", text):
            start = self._cursor if piece == " " and not whole else self._pass(piece)
            if self._cursor - start == len(piece):
                self._extract.copy(piece, start)
            else:
                self._extract.substitute(piece, start, self._cursor)

    def _pass(self, written: str) -> int:
        """Move past the next occurrence of `written`, if there is one, and say where it starts."""
        starts = []
        for line in written.split("\n"):
            start = self._source.find(line, self._cursor, self._limit)
            if start < 0:
                break
            starts.append(start)
            self._cursor = start + len(line)
        return starts[0] if starts else self._cursor
