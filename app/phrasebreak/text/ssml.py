"""The spoken text of SSML, with offsets into the source and the author's breaks.

Expat is used directly because it reports positions. A DOCTYPE is refused, so no entity can be
declared or fetched.
"""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from phrasebreak.errors import LimitError, MarkupError
from phrasebreak.levels import MAJOR, MINOR, NONE
from phrasebreak.text import skipping
from phrasebreak.text.extract import Enclosure, Ending, Extract, Fixed, Respelling, Span
from phrasebreak.text.plain import duration_ms

_UNBROKEN = frozenset({"say-as", "sub", "phoneme", "token", "w", "math"})
_UNSPOKEN = frozenset({"desc", "metadata", "meta", "lexicon", "annotation", "annotation-xml"})
_INSIDE_WORDS = frozenset({"emphasis", "prosody", "say-as", "sub", "phoneme"})
"""One tag of these may stand inside a word. Any other tag parts words, and so do two tags."""
_ENDINGS = {"s": Ending.LINE, "p": Ending.PARAGRAPH}
_STRENGTHS = {
    "none": (NONE,),
    "x-weak": (MINOR,),
    "weak": (MINOR,),
    "medium": (MINOR, MAJOR),
    "strong": (MAJOR,),
    "x-strong": (MAJOR,),
}
_BLANK_START = re.compile(r"[\s\ufeff]*")
_ROOT = re.compile(r"(?s)(?:<\?.*?\?>|<!--.*?-->|\s)*+(?:<!DOCTYPE|<(?:\w+:)?speak[\s/>])")
_TAG = r"""<(/?)([^\s<>/!?]+)(?:[^<>"']|"[^<"]*"|'[^<']*')*+>"""
MARKUP = re.compile(rf"(?s)<!--.*?-->|<\?.*?\?>|{_TAG}|&[#\w]+;")
_PART = re.compile(rf"(?s)<!\[CDATA\[.*?(?:\]\]>|\Z)|{MARKUP.pattern[4:]}|[^<&]+|&(?![#\w]*\Z)")
_CDATA_START, _CDATA_END = "<![CDATA[", "]]>"


class _Open(NamedTuple):
    name: str
    tag: Span
    text_start: int
    alias: str | None


def extract_ssml(source: str, max_nesting: int, skip: skipping.Kinds = frozenset()) -> Extract:
    """`source` is a whole document, or a fragment of one with no root element."""
    return _Parse(source, max_nesting, skip).run() if source.strip() else Extract(is_ssml=True)


def break_of(attributes: Mapping[str, str]) -> Fixed:
    """What a `<break/>` asks for. An attribute that makes no sense is passed over."""
    strength = attributes.get("strength", "")
    levels = _STRENGTHS.get(strength, _STRENGTHS["medium"])
    pause_ms = duration_ms(attributes.get("time", ""))
    if strength == "none" and pause_ms:
        return Fixed((MINOR,), pause_ms)
    return Fixed((NONE,) if pause_ms == 0 and not strength else levels, pause_ms)


def completed(beginning: str) -> tuple[int, str]:
    """How much of the start of some SSML is whole, and the tags that would close it there."""
    closing: list[str] = []
    at = 0
    while part := _PART.match(beginning, at):
        at = part.end()
        if part[1]:
            del closing[-1:]
        elif part[2] and not part[0].endswith("/>"):
            closing.append(f"</{part[2]}>")
        elif part[0].startswith(_CDATA_START) and not part[0].endswith(_CDATA_END):
            closing.append(_CDATA_END)
    if re.match(r"<(?![^\W\d]|[/!?]|\Z)", beginning[at : at + 2]):
        return len(beginning), ""  # No more text can make this a tag, so let the parser say so.
    return at, "".join(reversed(closing))


class _Parse:
    def __init__(self, source: str, max_nesting: int, skip: skipping.Kinds) -> None:
        self._source, self._max_nesting = source, max_nesting
        # XML allows nothing before its declaration, but files often start with a blank line.
        start = len(source) - len(_BLANK_START.sub("", source, count=1))
        self._rooted = bool(_ROOT.match(source, start))
        if not self._rooted and not source.startswith("<?xml", start):
            start = 0
        elif not self._rooted:
            start = source.find("?>") + 2
        head, tail = ("", "") if self._rooted else ("<speak>", "</speak>")
        self._xml = (head + source[start:] + tail).encode()
        sizes = (len(character.encode()) for character in source[start:])
        bytes_before = accumulate(sizes, initial=len(head))
        self._positions = {byte: at for at, byte in enumerate(bytes_before, start)}
        self._extract = Extract(is_ssml=True)
        for skipped in skipping.find(source, skip & {"thinking", "citations", "actions"}):
            self._extract.skipped.append(skipped)
            self._extract.mute(skipped.start, skipped.end)
        self._open: list[_Open] = []
        self._tags_passed: list[str] = []
        self._cdata_start: int | None = None
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartDoctypeDeclHandler = lambda *_: self._refuse("a DOCTYPE is not allowed")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.CommentHandler = lambda _: self._note_tag()
        parser.ProcessingInstructionHandler = lambda *_: self._note_tag()
        parser.StartCdataSectionHandler = self._start_cdata
        parser.EndCdataSectionHandler = self._end_cdata

    def run(self) -> Extract:
        try:
            self._parser.Parse(self._xml, True)
        except expat.ExpatError as error:
            raise MarkupError(
                f"text: the SSML is not well formed ({error}). "
                "Close every tag, and write & as &amp; and < as &lt;."
            ) from None
        self._extract.enclosures.sort()
        return self._extract

    @property
    def _here(self) -> int:
        return self._positions.get(self._parser.CurrentByteIndex, 0)

    def _inside(self, names: frozenset[str]) -> bool:
        return any(element.name in names for element in self._open)

    def _refuse(self, cause: str) -> NoReturn:
        raise MarkupError(f"text: SSML line {self._parser.CurrentLineNumber}: {cause}.")

    def _note_tag(self) -> Span:
        found = MARKUP.match(self._source, self._here)
        tag = Span(self._here, found.end() if found else self._here)
        self._extract.note_tag(tag)
        return tag

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        name = qualified.rpartition(":")[2]
        if len(self._open) >= self._max_nesting:
            raise LimitError(
                f"text: the SSML nests deeper than max_nesting, which is {self._max_nesting}. "
                "Flatten it."
            )
        if name == "speak" and self._open and not self._rooted:
            self._refuse("there is text or markup before <speak>. Move it inside")
        extract = self._extract
        tag = self._note_tag() if self._open or self._rooted else Span(0, 0)
        self._tags_passed.append(name)
        if name in _ENDINGS:
            extract.end_sentence(_ENDINGS[name], tag.start)
        elif name == "break" and not extract.is_muted(tag.start):
            extract.fix(self._break(attributes))
        alias = attributes.get("alias") if name == "sub" else None
        self._open.append(_Open(name, tag, extract.size, alias))

    def _end(self, qualified: str) -> None:
        extract, element = self._extract, self._open.pop()
        if not (self._open or self._rooted):
            return
        opening = self._source[element.tag.start : element.tag.end]
        empty = opening.endswith("/>")
        tag = Span(element.tag.end, element.tag.end) if empty else self._note_tag()
        self._tags_passed.append(element.name)
        if not self._open:
            extract.root = Span(element.tag.end, tag.start)
        elif not empty and not extract.is_muted(element.tag.start):
            closing = f"</{qualified}>"
            extract.enclosures.append(Enclosure(element.tag.start, tag.start, opening, closing))
        spoken = Span(element.text_start, extract.size)
        if element.name in _UNBROKEN and spoken.end > spoken.start and not self._inside(_UNBROKEN):
            extract.unbroken.append(spoken)
            extract.seal(element.tag.start, tag.end)
            if element.alias:
                extract.respellings.append(Respelling(*spoken, element.alias))
        if element.name == "s":
            extract.whole_sentences.append(spoken)
        if element.name in _ENDINGS:
            extract.end_sentence(_ENDINGS[element.name], tag.start)

    def _break(self, attributes: dict[str, str]) -> Fixed:
        strength = attributes.get("strength", "medium")
        if strength not in _STRENGTHS:
            known = ", ".join(_STRENGTHS)
            self._refuse(f"the break strength {strength!r} is unknown. Use one of {known}")
        time = attributes.get("time")
        if time is not None and duration_ms(time) is None:
            self._refuse(f"the break time {time!r} is not a duration. Write it as 250ms or 0.25s")
        return break_of(attributes)

    def _characters(self, data: str) -> None:
        start = self._here
        is_entity = self._source[start] == "&" and self._cdata_start is None
        end = self._note_tag().end if is_entity else start + len(data)
        if self._inside(_UNSPOKEN):
            return
        self._part_words(data[0], start)
        # Line ends in XML are white space, not layout.
        spoken = data.replace("\n", " ").replace("\r", " ")
        if is_entity:
            self._extract.substitute(spoken, start, end)
        else:
            self._extract.copy(spoken, start)

    def _part_words(self, following: str, at: int) -> None:
        """Put in the space that tags stand for, unless punctuation clings across them."""
        passed, self._tags_passed = self._tags_passed, []
        if not passed or (len(passed) == 1 and passed[0] in _INSIDE_WORDS):
            return
        last = self._extract.last_character
        opens = following.isalnum() or following in "(“‘$£€"
        if not opens or not last.strip() or last in "([“‘$£€":
            return
        # The space belongs before the elements that have just opened.
        size = self._extract.size
        self._open = [
            each._replace(text_start=size + 1) if each.text_start == size else each
            for each in self._open
        ]
        self._extract.substitute(" ", at, at)

    def _start_cdata(self) -> None:
        self._cdata_start = self._here
        self._extract.tags.append(Span(self._here, self._here + len(_CDATA_START)))

    def _end_cdata(self) -> None:
        start, end = self._cdata_start or 0, self._here + len(_CDATA_END)
        self._extract.tags.append(Span(self._here, end))
        self._extract.cdata.append(Span(start, end))
        self._extract.enclosures.append(Enclosure(start, self._here, _CDATA_START, _CDATA_END))
        self._cdata_start = None
