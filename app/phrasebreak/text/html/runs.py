"""Walk a page's tree, and note for each visible run of text what stands before and around it."""

from typing import TYPE_CHECKING, NamedTuple

from phrasebreak.text import skipping
from phrasebreak.text.extract import Ending, SkipKind
from phrasebreak.text.html import parser
from phrasebreak.text.html.visibility import Visibility
from phrasebreak.text.lexicon import word_set

if TYPE_CHECKING:
    from selectolax.lexbor import LexborNode

_SECTIONS = word_set("h1 h2 h3 h4 h5 h6 hr")
_PARAGRAPHS = _SECTIONS | word_set(
    """p div blockquote pre ul ol dl table section article aside header footer main nav figure
    address form fieldset details dialog center menu hgroup search"""
)
_LINES = word_set("li dt dd tr td th caption figcaption summary legend")
_APART = word_set("img input button label select textarea svg iframe video q")
"""Inline, but never part of a word."""
_LITERAL = word_set("code kbd samp math")
_IMPLIED_ELEMENTS = 10
_SKIPPABLE: dict[str, SkipKind] = {
    "pre": "code",
    "table": "tables",
    "think": "thinking",
    "thinking": "thinking",
}


class Run(NamedTuple):
    start: int = 0
    end: int = 0
    ending: Ending | None = None
    """Of the sentence before it."""
    gap: str = ""
    """The space or line end before it."""
    skipped: SkipKind | None = None
    literal: bool = False
    preformatted: bool = False
    in_item: bool = False


def visible_runs(source: str, max_nesting: int, skip: skipping.Kinds) -> list[Run]:
    walk = _Walk(source, max_nesting, skip)
    if walk.tree.root:
        walk.children(walk.tree.root, Run(), depth=0)
    return walk.runs


class _Walk:
    def __init__(self, source: str, max_nesting: int, skip: skipping.Kinds) -> None:
        self.tree, self._ends = parser.parse(source, max_nesting)
        self._visibility = Visibility(self.tree)
        self._max_nesting, self._skip = max_nesting, skip
        self._ending: Ending | None = None
        self._gap = ""
        self._elements_left = len(source) + _IMPLIED_ELEMENTS
        """Only unclosed formatting, reopened in every block, makes more than that."""
        self.runs: list[Run] = []

    def children(self, parent: "LexborNode", inherited: Run, depth: int) -> None:
        if depth > parser.DEPTH_FACTOR * self._max_nesting:
            raise parser.too_deep(self._max_nesting)
        for node in parent.iter(include_text=True):
            if node.is_text_node:
                self._text(node.text_content or "", inherited)
            elif node.is_element_node:
                self._element(node, inherited, depth)

    def _element(self, element: "LexborNode", inherited: Run, depth: int) -> None:
        name = element.tag or ""
        self._elements_left -= 1
        if self._elements_left < 0:
            raise parser.too_deep(self._max_nesting)
        if name in _APART:
            self._gap = self._gap or " "
        if self._visibility.hides(element):
            return
        if name == "br":
            self._end(Ending.PARAGRAPH if self._gap == "\n" else None)
            self._gap = "\n"
            return
        ending = _ending_of(name, inherited)
        self._end(Ending.SECTION if name in _SECTIONS else ending)
        kind = "citations" if _is_citation(element) else _SKIPPABLE.get(name)
        own = inherited._replace(
            skipped=inherited.skipped or (kind if kind in self._skip else None),
            literal=inherited.literal or name in _LITERAL,
            preformatted=inherited.preformatted or name == "pre",
            in_item=inherited.in_item or name in _LINES,
        )
        self.children(element, own, depth + 1)
        self._end(ending)
        if name in _APART - {"q"}:
            self._gap = self._gap or " "

    def _end(self, ending: Ending | None) -> None:
        self._ending = max(filter(None, (self._ending, ending)), default=None)

    def _text(self, text: str, inherited: Run) -> None:
        """A run has its own spaces after it, but none before."""
        pieces = parser.MARKER.split(text)
        for before, offset in zip(pieces[0::2], [*pieces[1::2], None], strict=True):
            spaces = before[len(before.rstrip(" \t\n\f")) :]
            if inherited.preformatted and "\n" in spaces:
                self._end(Ending.LINE)
            self._gap = self._gap or " " * bool(spaces)
            if offset and (end := self._ends.pop(int(offset), None)):
                placed = inherited._replace(start=int(offset), end=end)
                self.runs.append(placed._replace(ending=self._ending, gap=self._gap))
                self._ending, self._gap = None, ""


def _ending_of(name: str, inherited: Run) -> Ending | None:
    if name in _PARAGRAPHS:
        return Ending.LINE if inherited.in_item else Ending.PARAGRAPH
    return Ending.LINE if name in _LINES else None


def _is_citation(element: "LexborNode") -> bool:
    first = element.first_child if element.tag == "sup" else None
    return first is not None and first.tag in ("a", "i")
