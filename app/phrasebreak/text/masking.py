"""Hide what would mislead the reader, in a copy of the text that keeps every offset."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from phrasebreak.text import lexicon, symbols, usage
from phrasebreak.text.extract import Respelling, Span
from phrasebreak.text.gaps import JOINED, MASKED

_NOTE = rf"\^?\d{{1,3}}(?: ?[,–-] ?\d{{1,3}}){{0,9}}|[a-z ]{{2,30}}\?|{lexicon.EDITORS_NOTE}"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
BRACKETED_CITATIONS = rf"(?:\[(?:{_NOTE})\](?:: ?\d{{1,4}}(?:–\d{{1,4}})?\b)?){{1,20}}+"
"""`[1]`, `[2, 3]`, `[a]`, `[note 4]`, `[who?]`, `[citation needed]` and `[5]:12`."""
CLOSING_CITATIONS = (
    rf"""(?<=[.,;:!?)"”’])(?<!\d[.,])[{_RAISED}][{_RAISED},˒⁻–]{{0,20}}+"""
    rf"|(?<=\d[.,])[{_RAISED}]{{1,3}}+|(?<=[a-z]{{4}}\.)\d{{1,3}}+(?=\s+[A-Z])"
)
"""Raised numbers after punctuation, and the plain digits that copying makes of them."""

_CITATION = re.compile(
    rf"""(?:{BRACKETED_CITATIONS}|{CLOSING_CITATIONS})(?=[\s.,;:!?)"”’]*+(?<![^\s.,;:!?)"”’])"""
    r"""(?:(?<=\s)|\Z)|\s|\Z|[A-Z][a-z])"""
)
_MAY_CITE = re.compile(rf"[\[{_RAISED}.](?:(?<!\.)|\d)")
"""It starts with one class of characters, for which a search is several times as fast."""
_BRACKETED_WORDS = re.compile(
    r"""\[(?<![^\s"“‘'].)([^\W\d_][\w'’-]{0,24}(?: [\w'’-]{1,24}){0,5})\](?![(\[])"""
)
_GOES_ON = re.compile(r"['’]?[a-z]| [a-z]")
_CODE_SPAN = re.compile(r"(?<![\w`])`[^`\r\n]{1,200}`")
_TRAILING_PUNCTUATION = re.compile(r"[^\w\s]++(?!\w)")
_LINE_GAP = r"[ \t]{0,8}(?:\r\n|[\r\n])[ \t]{0,40}"
_CUT = re.compile(rf"[-‐]{_LINE_GAP}|[\xad\ufffe](?:{_LINE_GAP}| )?")
_LAST_LETTERS = re.compile(r"[^\W_]{1,40}$")
_LETTERS = re.compile(r"[^\W_]{1,40}")


class Masked(NamedTuple):
    text: str
    joins: Sequence[Respelling] = ()
    """Where a word was cut in two, and what belongs between its halves."""
    citations: Sequence[Span] = ()
    """Those that hold words of their own, since a space stands before or inside them."""
    code: Sequence[Span] = ()


def mask(text: str, literal: Sequence[Span] = ()) -> Masked:
    """Hide citation marks, the brackets of supplied words, code's punctuation and cuts in words."""
    code = list(literal)
    if "`" in text:
        code += [Span(*found.span()) for found in _CODE_SPAN.finditer(text)]
    joins = [] if text.isprintable() else _joins(text)
    cited = list(_CITATION.finditer(text)) if _MAY_CITE.search(text) else []
    supplied = list(filter(_is_supplied, _BRACKETED_WORDS.finditer(text))) if "[" in text else []
    if not (code or joins or cited or supplied):
        return Masked(text)

    letters = list(text)
    for span in code:
        for found in _TRAILING_PUNCTUATION.finditer(text, *span):
            if not _is_operator(found):
                letters[found.start() : found.end()] = MASKED * len(found[0])
    for found in supplied:
        letters[found.start()] = MASKED
        if not text[found.end() : found.end() + 1].isalpha():
            letters[found.end() - 1] = MASKED
    for start, end, hyphen in joins:
        letters[start:end] = hyphen.ljust(end - start, JOINED)
    citations = []
    for found in cited:
        if letters[found.start()] == MASKED:
            continue
        attached = 0 if _stands_apart(text, found.start()) else len(found[0].partition(" ")[0])
        letters[found.start() : found.start() + attached] = MASKED * attached
        if attached < len(found[0]):
            citations.append(Span(found.start() + attached, found.end()))
    return Masked("".join(letters), joins, citations, code)


def _is_operator(found: re.Match[str]) -> bool:
    start, end = found.span()
    return found[0] in symbols.OPERATORS and found.string[start - 1 : end + 1] == f" {found[0]} "


def _is_supplied(found: re.Match[str]) -> bool:
    """Whether the words in brackets are part of the sentence, and no note on it."""
    text, words = found.string, found[1]
    goes_on = bool(_GOES_ON.match(text, found.end()))
    follows_a_word = text[max(found.start() - 2, 0) : found.start()].rstrip(" ").isalpha()
    if len(words) == 1:
        is_a_word = words.lower() in lexicon.FUNCTION_CLASSES and follows_a_word
        return goes_on and (is_a_word or text[found.end()] != " ")
    if re.fullmatch(_NOTE, words) or not lexicon.NOTES.isdisjoint(words.lower().split()):
        return False
    return goes_on or follows_a_word


def _stands_apart(text: str, start: int) -> bool:
    run = text[max(start - 8, 0) : start].rpartition(" ")[2].rpartition("\n")[2]
    return not any(map(str.isalnum, run)) or run[-1].isspace()


def _joins(text: str) -> list[Respelling]:
    joins = []
    for cut in _CUT.finditer(text):
        left = _LAST_LETTERS.search(text, max(cut.start() - 40, 0), cut.start())
        right = _LETTERS.match(text, cut.end())
        if not (left and right and left.end() == cut.start()):
            continue
        if cut[0][0] == "\xad":
            joins.append(Respelling(*cut.span(), ""))
        elif right[0] not in lexicon.SUSPENDING or usage.role_of(left[0] + right[0]):
            joins.append(Respelling(*cut.span(), "-" * _keeps_hyphen(left[0], right[0])))
    return joins


def _keeps_hyphen(left: str, right: str) -> bool:
    if usage.role_of(f"{left}-{right}") or not (left + right).isalpha():
        return True
    if right[0].isupper() and not right.isupper():
        return True
    if usage.role_of(left + right):
        return False
    return all(len(half) > 2 and usage.is_common(half) for half in (left, right))
