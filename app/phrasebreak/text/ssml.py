"""The spoken text of SSML, with offsets into the source and the author's breaks.

Expat is used directly because it reports positions. A DOCTYPE is refused, so no entity can be
declared or fetched.
"""

import re
from itertools import accumulate
from typing import NoReturn
from xml.parsers import expat

from phrasebreak.errors import InputError, LimitError
from phrasebreak.levels import MAJOR, MINOR, NONE
from phrasebreak.text.document import Ending, Extract, Fixed, Span

_UNBROKEN = frozenset({"say-as", "sub", "phoneme", "token", "w"})
_UNSPOKEN = frozenset({"desc", "metadata", "meta", "lexicon"})
_ENDINGS = {"s": Ending.LINE, "p": Ending.PARAGRAPH}
_STRENGTHS = {
    "none": (NONE,),
    "x-weak": (MINOR,),
    "weak": (MINOR,),
    "medium": (MINOR, MAJOR),
    "strong": (MAJOR,),
    "x-strong": (MAJOR,),
}
_TIME = re.compile(r"\s*\+?(\d{1,6}(?:\.\d*)?|\.\d+)\s*(ms|s)\s*")
_PROLOGUE = re.compile(r"[\s\ufeff]*")


def extract_ssml(source: str, max_nesting: int) -> Extract:
    return _Parse(source, max_nesting).run() if source.strip() else Extract()


class _Parse:
    def __init__(self, source: str, max_nesting: int) -> None:
        self._source, self._max_nesting = source, max_nesting
        # XML allows nothing before its declaration, but files often start with a blank line.
        self._skipped = _PROLOGUE.match(source).end()  # type: ignore[union-attr]
        sizes = (len(character.encode()) for character in source[self._skipped :])
        self._positions = {
            byte: at for at, byte in enumerate(accumulate(sizes, initial=0), self._skipped)
        }
        self._extract = Extract()
        self._open: list[tuple[str, int, int]] = []
        self._cdata_start: int | None = None
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartDoctypeDeclHandler = lambda *_: self._refuse(
            "a DOCTYPE is not allowed. Remove it"
        )
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.StartCdataSectionHandler = self._start_cdata
        parser.EndCdataSectionHandler = self._end_cdata

    def run(self) -> Extract:
        try:
            self._parser.Parse(self._source[self._skipped :].encode(), True)
        except expat.ExpatError as error:
            raise InputError(
                f"text: the SSML is not well formed ({error}). "
                "Wrap it in <speak>, close every tag, and write & as &amp; and < as &lt;."
            ) from None
        return self._extract

    @property
    def _here(self) -> int:
        return self._positions[self._parser.CurrentByteIndex]

    def _inside(self, names: frozenset[str]) -> bool:
        return any(name in names for name, _, _ in self._open)

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"text: SSML line {self._parser.CurrentLineNumber}: {cause}.")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        name = qualified.rpartition(":")[2]
        if not self._open and name != "speak":
            self._refuse(f"the root element is <{name}>. Wrap the text in <speak>")
        if len(self._open) >= self._max_nesting:
            raise LimitError(
                f"text: the SSML nests deeper than max_nesting, which is {self._max_nesting}. "
                "Flatten it."
            )
        if name in _ENDINGS:
            self._extract.end_sentence(_ENDINGS[name], self._here)
        elif name == "break":
            self._extract.fixed[len(self._extract.text)] = self._break(attributes)
            self._extract.substitute(" ", self._here, self._here)
        self._open.append((name, len(self._extract.text), self._here))

    def _end(self, _: str) -> None:
        name, text_start, source_start = self._open.pop()
        spoken = Span(text_start, len(self._extract.text))
        if name in _UNBROKEN and spoken.end > spoken.start and not self._inside(_UNBROKEN):
            self._extract.unbroken.append(spoken)
            self._extract.sealed.append(Span(source_start, self._source.index(">", self._here) + 1))
        if name == "s":
            self._extract.whole_sentences.append(spoken)
        if name in _ENDINGS:
            self._extract.end_sentence(_ENDINGS[name], self._here)

    def _break(self, attributes: dict[str, str]) -> Fixed:
        strength = attributes.get("strength", "medium")
        if strength not in _STRENGTHS:
            self._refuse(
                f"the break strength {strength!r} is unknown. Use one of {', '.join(_STRENGTHS)}"
            )
        if "time" not in attributes:
            return Fixed(_STRENGTHS[strength])
        time = _TIME.fullmatch(attributes["time"])
        if not time:
            self._refuse(
                f"the break time {attributes['time']!r} is not a duration. "
                "Write it as 250ms or 0.25s"
            )
        pause_ms = round(float(time[1]) * (1000 if time[2] == "s" else 1))
        if strength == "none" and pause_ms:
            return Fixed((MINOR,), pause_ms)
        return Fixed(
            _STRENGTHS[strength if pause_ms or "strength" in attributes else "none"], pause_ms
        )

    def _characters(self, data: str) -> None:
        if self._inside(_UNSPOKEN):
            return
        start = self._here
        # Line ends in XML are white space, not layout.
        spoken = data.replace("\n", " ").replace("\r", " ")
        if self._source[start] == "&" and self._cdata_start is None:
            self._extract.substitute(spoken, start, self._source.index(";", start) + 1)
        else:
            self._extract.copy(spoken, start)

    def _start_cdata(self) -> None:
        self._cdata_start = self._here

    def _end_cdata(self) -> None:
        self._extract.cdata.append(Span(self._cdata_start or 0, self._here + len("]]>")))
        self._cdata_start = None
