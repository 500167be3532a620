"""markdown-it, with formulas, and with links that remember how they were written."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING

from phrasebreak.pacing import give_way, paced

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_inline import StateInline
    from markdown_it.token import Token

FORMULA_START = r"(?<![\w$])\$(?![\s$]|\d[\d,.]*+[kKmMbB]?(?![a-z^_(\\$]| ?[-+*/=<>\\^] ?(?!\$)\S))"
"""A dollar sign before a plain number is a price."""

_FORMULA = re.compile(
    r"(?s)(\$\$).{1,1000}?\$\$|(\\\().{1,300}?\\\)|(\\\[)\s.{1,1000}?\\\]"
    rf"|(?={FORMULA_START})(\$)[^$\n]{{1,300}}(?<![\s\\])\$(?!\d)"
)
_InlineRule = Callable[["StateInline", bool], bool]


@cache
def parser(max_nesting: int) -> "MarkdownIt":
    from markdown_it import MarkdownIt, rules_inline

    made = MarkdownIt("commonmark", {"maxNesting": max_nesting})
    made.enable(["table", "strikethrough"]).disable("text_join")
    made.inline.ruler.at("link", _noting_tail(rules_inline.link))
    made.inline.ruler.at("image", _noting_tail(rules_inline.image))
    made.inline.ruler.before("escape", "formula", _formula)
    return made


class _Blocks(list["Token"]):
    def append(self, token: "Token") -> None:
        give_way()
        super().append(token)


def tokens(source: str, max_nesting: int) -> Iterable["Token"]:
    """As `MarkdownIt.parse`, giving way as each block is found."""
    from markdown_it.rules_core import StateCore

    state = StateCore(source, parser(max_nesting), {})
    state.tokens = _Blocks()
    state.md.core.process(state)
    return paced(state.tokens, 50)


def _formula(state: "StateInline", silent: bool) -> bool:
    give_way()  # This rule is tried at each sign in a block, however long that is.
    found = _FORMULA.match(state.src, state.pos, state.posMax)
    if not found:
        return False
    if not silent:
        token = state.push("formula", "", 0)
        token.markup = found[found.lastindex or 0]
        token.content = found[0][len(token.markup) : -len(token.markup)]
        token.meta["tail"] = found[0][-len(token.markup) :]
    state.pos = found.end()
    return True


def _noting_tail(rule: _InlineRule) -> _InlineRule:
    """Keep a link's destination as it was written, so that no word is looked for inside it."""

    def noting(state: "StateInline", silent: bool) -> bool:
        start = state.pos
        matched = rule(state, silent)
        if matched and not silent:
            label_end = state.md.helpers.parseLinkLabel(state, state.src.index("[", start))
            state.tokens[-1].meta["tail"] = state.src[label_end : state.pos]
        return matched

    return noting
