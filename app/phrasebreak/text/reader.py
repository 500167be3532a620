"""The way in: a text in any input format, or a list of words, becomes a `Document`."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import Literal

from phrasebreak.errors import InputError
from phrasebreak.levels import NONE
from phrasebreak.text import cues, gaps, words
from phrasebreak.text.boundaries import Boundaries
from phrasebreak.text.document import Document, Ending, Extract, Fixed, Sentence, Span
from phrasebreak.text.markdown import extract_markdown
from phrasebreak.text.ssml import extract_ssml

InputFormat = Literal["plain", "markdown", "ssml"]
MAX_NESTING = 32

_EXTRACTORS = {"markdown": extract_markdown, "ssml": extract_ssml}
_SURROGATE = re.compile("[\ud800-\udfff]")


def read(
    source: str, input_format: InputFormat = "plain", max_nesting: int = MAX_NESTING
) -> Document:
    """Find the sentences and words of a text."""
    refuse_surrogates(source)
    if input_format == "plain":
        return Document(source, source, _Scan(source, words.split(source)).sentences())
    if input_format not in _EXTRACTORS:
        raise InputError(f"input_format: {input_format!r} is unknown. Use plain, markdown or ssml.")
    extract = _EXTRACTORS[input_format](source, max_nesting)
    scan = _Scan(extract.text, words.split(extract.text))
    scan.obey(extract)
    return Document(source, extract.text, scan.sentences(), input_format, extract)


def read_words(items: Sequence[str]) -> Document:
    """Read one sentence that is already split. An item that is only punctuation joins its word."""
    text = " ".join(items)
    refuse_surrogates(text)
    scan = _Scan(text, words.split_items(items), join_strays=True)
    scan.keep_whole(Span(0, len(text)))
    return Document(text, text, scan.sentences())


def refuse_surrogates(text: str) -> None:
    if not text.isascii() and (found := _SURROGATE.search(text)):
        raise InputError(
            f"text: character {found.start()} is half of a surrogate pair. Send the whole pair."
        )


class _Scan:
    """The words of a whole text, and what is known of each juncture, before it is cut into
    sentences.
    """

    def __init__(self, text: str, pieces: list[str], *, join_strays: bool = False) -> None:
        offsets = list(accumulate(map(len, pieces)))
        self._text = text
        self._cores = pieces[1::2]
        self._starts, self._ends = offsets[0:-1:2], offsets[1::2]
        self._marks = [""] * len(self._cores)
        self._strays: dict[int, list[str]] = {}
        self._cues: dict[int, float] = {}
        self._fixed: dict[int, Fixed] = {}
        self._endings: dict[int, Ending] = {}
        if not self._cores:
            return
        last = len(self._cores) - 1
        boundaries = Boundaries(text, pieces, offsets)
        self._attach(-1, gaps.analyse(pieces[0], first=True), join_strays)
        for word in [word for word, between in enumerate(pieces[2:-1:2]) if between != " "]:
            gap = gaps.analyse(pieces[2 * word + 2])
            self._attach(word, gap, join_strays)
            mark, ending, binding = boundaries.judge(word, gap)
            self._marks[word] = mark
            if ending:
                self._endings[word] = ending
            if binding or mark in cues.MARK_CUES:
                self._cues[word] = cues.BINDING if binding else cues.MARK_CUES[mark]
        gap = gaps.analyse(pieces[-1], last=True)
        self._attach(last, gap, join_strays)
        self._marks[last] = gap.mark
        self._endings[last] = Ending.PUNCTUATION

    def _attach(self, word: int, gap: gaps.Gap, join_strays: bool) -> None:
        """Share the gap after `word` between it and the next."""
        if gap.trail:
            self._ends[word] += gap.trail
        if gap.lead:
            self._starts[word + 1] -= gap.lead
        if gap.after and join_strays:
            self._ends[word] += gap.after_reach
        elif gap.after:
            self._strays.setdefault(word, ["", ""])[1] = gap.after
        if gap.before and join_strays:
            self._starts[word + 1] -= gap.before_reach
        elif gap.before:
            self._strays.setdefault(word + 1, ["", ""])[0] = gap.before

    def obey(self, extract: Extract) -> None:
        """Let the markup overrule the punctuation."""
        last = len(self._cores) - 1
        for span in extract.whole_sentences:
            self.keep_whole(span)
        for position, ending in extract.endings.items():
            if 0 <= (word := self._word_before(position)) < last:
                self._endings[word] = max(ending, self._endings.get(word, ending))
        fixed = {self._word_before(position): choice for position, choice in extract.fixed.items()}
        fixed |= {
            word: Fixed((NONE,)) for span in extract.unbroken for word in self._junctures_in(span)
        }
        for word, choice in fixed.items():
            self._fixed[word] = choice
            if choice.levels == (NONE,) and word != last:
                self._endings.pop(word, None)

    def keep_whole(self, span: Span) -> None:
        for word in self._junctures_in(span):
            self._endings.pop(word, None)

    def _word_before(self, position: int) -> int:
        return bisect_left(self._starts, position) - 1

    def _junctures_in(self, span: Span) -> range:
        return range(bisect_left(self._ends, span.start + 1), self._word_before(span.end))

    def sentences(self) -> list[Sentence]:
        text = self._text
        attached = [text[start:end] for start, end in zip(self._starts, self._ends, strict=True)]
        shown = attached.copy()
        for word, (before, after) in self._strays.items():
            shown[word] = before + shown[word] + after
        sentences = []
        first = 0
        for last, ending in sorted(self._endings.items()):
            part = slice(first, last + 1)
            columns = (attached[part], self._cores[part], self._marks[part], shown[part])
            sentence = Sentence(*columns, self._starts[part], self._ends[part], ending)
            if self._cues:
                sentence.cues = {
                    at - first: self._cues[at] for at in self._cues.keys() & range(first, last)
                }
            if self._fixed:
                sentence.fixed = {
                    at - first: self._fixed[at]
                    for at in self._fixed.keys() & range(first, last + 1)
                }
            cues.defer_to_punctuation(sentence)
            sentences.append(sentence)
            first = last + 1
        return sentences
