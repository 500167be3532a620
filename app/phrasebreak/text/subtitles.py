"""The dialogue of a SubRip or WebVTT file, with offsets into the source."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from phrasebreak.errors import MarkupError
from phrasebreak.text import lexicon, skipping
from phrasebreak.text.abbreviations import opens_sentence
from phrasebreak.text.encoding import NEWLINE
from phrasebreak.text.extract import Ending, Extract, Skipped, Span

_LINE = re.compile(r"(?:\A|(?<=[\r\n]))[ \t\ufeff]*+([^\r\n]*[^\s\x1a])")
_TIME = r"(?:(\d{1,4}):)?(\d{1,2}):(\d{1,2})(?:[.,:]\d{1,4})?"
_TIMES = re.compile(rf"{_TIME}[ \t]*-->[ \t]*{_TIME}(?:\s|\Z)")
_BROKEN_TIMES = re.compile(r"\d+:\d+\S*(?<=\d)[ \t]*-+ ?>|\d+:\d\d:\d\d[.,]\d+\s*\Z")
_NOT_A_CUE = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|\Z)")
_PART = re.compile(
    r"(?P<voice><v[ .][^<>]*+>)"
    r"|(?P<unspoken><rt>[^<]*+|</?[a-zA-Z\d][^<>]{0,200}>|\{\\[^{}]*+\}|\{[yYcCfFsS]:[^{}]*+\})"
    r"|(?P<space>\\[Nnh]|\s+)|(?P<sound>\[[^\[\]]*+\]|[♪♫])|(?P<entity>&#?\w{1,32};)"
    r"|[^<{&\\\[♪♫\s]+|."
)
_NEW_SPEAKER = re.compile(r"(?:[-–—](?![-\d])|>>+|(?:&gt;){2,})\s*")
_CAPITALS = r"[A-Z][A-Z\d .'#-]{1,30}(?: ?\([^()]{1,30}\))?"
_LABEL = re.compile(rf"(?:{_CAPITALS}|\[[^\[\]]{{1,30}}\]):(?:\s+|\Z)")
_ASIDE = re.compile(r"\([^()]*+\)(?=(?:</\w+>)*\Z)")
_WORD_END = re.compile(r"[\w\u0300-\u036f]\Z")
_WORD_TIME = re.compile(r"<\d\d:[\d:.]+><c>")
_TAG = re.compile(r"<[^<>]*>")
_LONG_SILENCE_S = 5
"""After this, any capital starts a sentence, although the last one has no full stop."""


class _Line(NamedTuple):
    span: Span
    text: str
    opens_block: bool


def extract_subtitles(source: str, max_nesting: int, skip: skipping.Kinds) -> Extract:
    dialogue = _Dialogue(source, skip)
    # Automatic captions, which time each word, show every line again above the next one.
    rolls = bool(_WORD_TIME.search(source))
    previous = ""
    for line, silence_s in _spoken_lines(source):
        words = _TAG.sub("", line.text).strip() if rolls else ""
        if not (words and words == previous):
            dialogue.say(line.span, silence_s)
        previous = words or previous
    return dialogue.extract


def _spoken_lines(source: str) -> Iterator[tuple[_Line, int | None]]:
    """Each line of dialogue, and the silence before it if it is its cue's first."""
    lines = list(_lines(source))
    is_webvtt = bool(lines) and lines[0].text.startswith("WEBVTT")
    names = _cue_names(lines, is_webvtt=is_webvtt)
    ended_s = silence_s = None
    in_note = False
    for at, line in enumerate(lines):
        if times := _TIMES.match(line.text):
            start_s, end_s = _seconds(times.groups()[:3]), _seconds(times.groups()[3:])
            silence_s = 0 if ended_s is None else start_s - ended_s
            ended_s, in_note = end_s, False
            continue
        in_note |= is_webvtt and line.opens_block and bool(_NOT_A_CUE.match(line.text))
        if at in names or (in_note and not _BROKEN_TIMES.match(line.text)):
            continue
        if ended_s is None or _BROKEN_TIMES.match(line.text):
            raise _no_times(source, line, lines[at + 1 : at + 2])
        yield line, silence_s
        silence_s = None


def _lines(source: str) -> Iterator[_Line]:
    end = 0
    for found in _LINE.finditer(source):
        opens_block = not end or len(NEWLINE.findall(source, end, found.start(1))) > 1
        yield _Line(Span(*found.span(1)), found[1], opens_block)
        end = found.end()


def _cue_names(lines: list[_Line], *, is_webvtt: bool) -> set[int]:
    """The lines that number or name the cue after them. Dialogue can be a number too."""
    timed = [at for at, line in enumerate(lines) if at and _TIMES.match(line.text)]
    numbered = bool(timed) and lines[timed[0] - 1].text.isdigit()
    names = set()
    for at in timed:
        name = lines[at - 1]
        heads_the_block = name.opens_block and not lines[at].opens_block
        is_only_line = _TIMES.match(lines[at - 2].text) and lines[at].opens_block > name.opens_block
        is_number = name.text.isdigit() and numbered and not is_only_line
        if is_number or (heads_the_block and (is_webvtt or name.text.isdigit())):
            names.add(at - 1)
    return names


def _seconds(parts: tuple[str | None, ...]) -> int:
    hours, minutes, seconds = (int(part or 0) for part in parts)
    return 3600 * hours + 60 * minutes + seconds


def _no_times(source: str, line: _Line, following: list[_Line]) -> MarkupError:
    line = following[0] if line.text.isdigit() and following else line
    number = len(NEWLINE.findall(source, 0, line.span.start)) + 1
    return MarkupError(
        f"text: line {number} of the subtitles should be a cue's times, "
        "such as 00:00:01,000 --> 00:00:03,200. Send SubRip or WebVTT."
    )


def _sound_at(part: re.Match[str], *, opens_line: bool) -> re.Match[str] | None:
    """Round brackets hold a sound only if they hold the whole line."""
    if part["sound"]:
        return part
    return _ASIDE.match(part.string, part.start(), part.endpos) if opens_line else None


class _Dialogue:
    def __init__(self, source: str, skip: skipping.Kinds) -> None:
        self._source, self._skip = source, skip
        self._speaker = ""
        self._may_end = False
        self.extract = Extract()

    def say(self, line: Span, silence_s: int | None) -> None:
        extract, source = self.extract, self._source
        self._space(line.start)
        at, opens_line = line.start, True
        while part := _PART.match(source, at, line.end):
            at = part.end()
            if part["voice"]:
                self._spoken_by(part[0].partition(" ")[2], part.start())
            elif part["space"]:
                self._space(part.start())
            elif part["unspoken"]:
                extract.seal(*part.span())
            elif opens_line and (passed := self._pass_speaker(part.start(), line.end)):
                at = passed
            elif sound := _sound_at(part, opens_line=opens_line):
                self._sound(Span(*sound.span()), apart=opens_line)
                at = sound.end()
            else:
                if opens_line and silence_s is not None:
                    self._open_cue(part, silence_s)
                self._words(part)
                opens_line = False

    def _open_cue(self, first: re.Match[str], silence_s: int) -> None:
        """Some subtitles have no full stops, and show a new sentence only by its capital."""
        word = first[0].rstrip(",")
        if silence_s >= _LONG_SILENCE_S and word[:1].isupper():
            self.extract.end_sentence(Ending.PARAGRAPH, first.start())
        elif self._may_end and word[1:2].islower() and opens_sentence(word):
            self.extract.end_sentence(Ending.LINE, first.start())

    def _pass_speaker(self, start: int, end: int) -> int | None:
        if dash := _NEW_SPEAKER.match(self._source, start, end):
            self.extract.end_sentence(Ending.LINE, start)
            return dash.end()
        if label := _LABEL.match(self._source, start, end):
            self._spoken_by(label[0].strip(), start)
            return label.end()
        return None

    def _spoken_by(self, speaker: str, at: int) -> None:
        if speaker != self._speaker:
            self.extract.end_sentence(Ending.LINE, at)
        self._speaker = speaker

    def _sound(self, span: Span, *, apart: bool) -> None:
        """A description such as `[door slams]`, or the sign for music."""
        if span.end - span.start == 1:
            self.extract.end_sentence(Ending.LINE, span.start)
        elif "actions" in self._skip:
            self.extract.skipped.append(Skipped("actions", *span))
        else:
            if apart:
                self.extract.end_sentence(Ending.LINE, span.start)
            self.extract.copy(self._source[span.start : span.end], span.start)
            if apart:
                self.extract.end_sentence(Ending.LINE, span.end)

    def _words(self, part: re.Match[str]) -> None:
        self._may_end = bool(_WORD_END.search(part[0])) and part[0] not in lexicon.NEVER_LAST
        if part["entity"]:
            self.extract.substitute(html.unescape(part[0]).strip("\u200e\u200f"), *part.span())
        else:
            self.extract.copy(part[0], part.start())

    def _space(self, at: int) -> None:
        if self.extract.last_character.strip():
            self.extract.substitute(" ", at, at)
