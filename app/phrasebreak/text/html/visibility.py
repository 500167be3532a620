"""Which elements a reader does not see."""

import re
from typing import TYPE_CHECKING

from phrasebreak.text.html.parser import MARKER
from phrasebreak.text.lexicon import word_set

if TYPE_CHECKING:
    from selectolax.lexbor import LexborHTMLParser, LexborNode

_UNSEEN = word_set(
    """head title script style template noframes noembed iframe object canvas audio video
    svg select datalist textarea rt rp annotation annotation-xml"""
)
_HIDING = re.compile(r"(?i)(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))")
_COMMENT = re.compile(r"(?s)/\*.*?(?:\*/|\Z)")
_SIMPLE_SELECTOR = re.compile(r"[.#][\w-]+")


class Visibility:
    def __init__(self, tree: "LexborHTMLParser") -> None:
        self._hidden: set[str] = set()
        """The classes and ids that the page's own style sheets always hide."""
        for style in tree.css("style:not([media])"):
            self._read_sheet(_COMMENT.sub("", MARKER.sub("", style.text())))

    def hides(self, element: "LexborNode") -> bool:
        attributes = element.attributes
        if element.tag in _UNSEEN or "hidden" in attributes:
            return True
        if element.tag == "dialog" and "open" not in attributes:
            return True
        if attributes.get("aria-hidden") == "true" or _HIDING.search(attributes.get("style") or ""):
            return True
        names = [f".{name}" for name in (attributes.get("class") or "").split()]
        # Pages hide their whole body until a script has run.
        is_whole = element.tag in ("html", "body")
        return not is_whole and not self._hidden.isdisjoint([*names, f"#{attributes.get('id')}"])

    def _read_sheet(self, sheet: str) -> None:
        """A rule inside another, as in `@media`, holds only sometimes."""
        depth, selectors = 0, ""
        for text, brace in re.findall(r"([^{}]*+)([{}]|\Z)", sheet):
            if brace == "{" and not depth:
                selectors = text
            elif brace == "}" and depth == 1 and _HIDING.search(text):
                names = map(str.strip, selectors.split(","))
                self._hidden.update(filter(_SIMPLE_SELECTOR.fullmatch, names))
            depth = max(depth + (brace == "{") - (brace == "}"), 0)
