"""The spoken text of a block of HTML inside Markdown."""

import html
import re

from phrasebreak.text import ssml
from phrasebreak.text.extract import Ending, Extract
from phrasebreak.text.lexicon import word_set

_PART = re.compile(
    r"(?si)(?P<unspoken><!--.*?(?:-->|\Z)|<(?P<raw>script|style)\b.*?(?:</(?P=raw)>|\Z))"
    r"""|(?P<tag></?(?P<name>[a-z!?][\w-]*)(?:[^<>"]|"[^<"]*")*+>)"""
    r"|(?P<entity>&#?\w{1,32};)|(?P<space>\s*[\r\n][\s>]*)"
    r"|(?P<unclosed><[a-z/][^<>]*+\Z)|[^<&\r\n]+|."
)
_BREAK = re.compile(r"<break[\s/>]")
_ATTRIBUTE = re.compile(r"""(time|strength)\s*=\s*["']?([^"'/>]{0,40})""")
_HEADING = re.compile(r"(?i)<h[1-6r]\b")
_PARAGRAPHS = word_set("p h1 h2 h3 h4 h5 h6 div blockquote section article ul ol table details hr")
_LINES = word_set("br li tr td th dt dd summary caption figcaption pre title option")


def ending_of(tag: str) -> Ending | None:
    """How a tag ends the sentence before it, if it does."""
    if _HEADING.match(tag):
        return Ending.SECTION
    found = _PART.match(tag)
    name = (found["name"] or "").lower() if found else ""
    return Ending.PARAGRAPH if name in _PARAGRAPHS else Ending.LINE if name in _LINES else None


def obey_break(extract: Extract, source: str, at: int, end: int) -> None:
    """Language models that write for an engine put its `<break/>` into their Markdown."""
    tag = source[at:end]
    if _BREAK.match(tag) and not extract.is_muted(at):
        extract.fix(ssml.break_of(dict(_ATTRIBUTE.findall(tag))))
        if extract.last_character.strip() and source[end : end + 1].isalnum():
            extract.substitute(" ", at, at)


def say_html(extract: Extract, source: str, start: int, end: int) -> None:
    for part in _PART.finditer(source, start, end):
        if part["tag"] or part["unspoken"]:
            extract.seal(*part.span())
            obey_break(extract, source, *part.span())
            if ending := ending_of(part[0]):
                extract.end_sentence(ending, part.start())
        elif part["entity"]:
            extract.substitute(html.unescape(part[0]), *part.span())
        elif part["space"]:
            extract.substitute(" " * bool(extract.last_character.strip()), *part.span())
        else:
            if part["unclosed"]:
                extract.unsettle(part.start())
            extract.copy(part[0], part.start())
    extract.end_sentence(Ending.LINE, end)
