"""One reading of what a stream holds, behind enough of what it has sent to read it rightly."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field

from phrasebreak import outputs
from phrasebreak.caching import cached_property
from phrasebreak.levels import Break
from phrasebreak.options import Options
from phrasebreak.render.chunks import natural_cut
from phrasebreak.render.script import Script
from phrasebreak.render.table import WordTable
from phrasebreak.results import Prediction
from phrasebreak.text import InputFormat, codes, read, skipping
from phrasebreak.text.extract import Extract, span_around
from phrasebreak.text.formats import FORMATS, Format
from phrasebreak.text.reader import MAX_NESTING

_CONTEXT_CHARS, _CONTEXT_WORDS = 300, 30
"""At least as far as the reader ever looks back."""
_MOST_CONTEXT_CHARS = 2500
_THROUGH_UNINDENTED_LINE = re.compile(r"(?s).*[\r\n](?= {0,3}\S)")


@dataclass(frozen=True)
class Reading:
    """How a stream reads and renders. It must agree with the stream's `predict`."""

    input_format: InputFormat = "plain"
    skip: skipping.Kinds = frozenset()
    max_nesting: int = MAX_NESTING
    options: Options = field(default_factory=Options)

    @property
    def format(self) -> Format:
        return FORMATS[self.input_format]


class Window:
    """Words count from the first that is held, and positions from the start of the held text."""

    def __init__(
        self, context: str, held: str, reading: Reading, predict: Callable[[str], Prediction]
    ) -> None:
        self._reading, self._predict = reading, predict
        self._offset = len(context)
        source = context + held
        whole, closing = reading.format.completed(source)
        self.size = whole - self._offset
        """Of the held text, without any tag that is only half there."""
        source = source[:whole] + closing
        self._document = read(
            source,
            reading.input_format,
            reading.max_nesting,
            reading.skip,
            keep_together=reading.options.keep_together,
        )
        self._extract = self._document.extract or Extract()
        self._table = table = WordTable(self._document)
        self._starts, self._ends = table.starts, table.ends
        self._first = bisect_right(self._ends, self._offset)
        self.marks = table.marks[self._first :]
        last_words = table.last_words
        self.words = len(self.marks)
        self.sentence_ends = [at - self._first for at in last_words[:-1] if at >= self._first]
        """The held words that end a sentence, but for the last of them all."""
        self.settled = self._document.settled_junctures - self._first
        """How many junctures, from the first, further text cannot change."""

    def start_of(self, word: int) -> int:
        return self._starts[self._first + word] - self._offset

    def spoken_chars(self, word: int) -> int:
        """In a chunk that ends with this word."""
        table = self._table
        return table.spoken_ends[self._first + word] - table.spoken_starts[self._first]

    def cut_after(self, word: int) -> int | None:
        at = self._first + word
        cut = natural_cut(self._document, self._ends[at], self._starts[at + 1])
        return None if cut is None else cut - self._offset

    def words_before(self, position: int) -> int:
        return max(bisect_left(self._starts, self._offset + position) - self._first, 0)

    def is_inside_word(self, position: int) -> bool:
        last = self._first + self.words_before(position) - 1
        return last >= self._first and self._ends[last] > self._offset + position

    def is_inside_code(self, word: int) -> bool:
        at = self._first + word
        return codes.is_inside(*self._table.cores[at : at + 2])

    def is_inside_markup(self, position: int) -> bool:
        """Whether a tag, a link or a code span is open there, or may turn out to be."""
        at = self._offset + position
        doubtful = self._extract.unsettled_from
        opener = self._document.source[doubtful] if doubtful is not None and doubtful < at else ""
        opened = opener not in ("", "*", "_", "~")
        known = span_around(self._extract.sealed, at) or span_around(self._extract.tags, at)
        return position > self.size or opened or bool(known)

    def is_skipped(self, position: int) -> bool:
        at = self._offset + position
        return any(start < at <= end for _, start, end in self._extract.skipped)

    def skipped_until(self, position: int) -> int:
        """Where the last skipped part that ends by `position` ends, or 0."""
        ends = (end - self._offset for _, _, end in self._extract.skipped)
        return max((end for end in ends if 0 < end <= position), default=0)

    @cached_property
    def break_probs(self) -> list[float]:
        return self._parsed.break_probs[self._first :]

    @cached_property
    def breaks(self) -> list[Break]:
        return self._parsed.breaks[self._first :]

    @cached_property
    def pauses_ms(self) -> list[int]:
        return self._parsed.pauses_ms[self._first :]

    def rendered(self, position: int) -> str | None:
        """The held text up to there."""
        return self._script.part(self._offset, self._offset + position) if self._script else None

    def reopening(self, position: int) -> str:
        """The markup that must stand before the text from there on, for that to read the same."""
        return self._reopening(self._offset + position)

    def context(self, position: int) -> str:
        """What to read before the text from there on."""
        source, end = self._document.source, self._offset + position
        word = bisect_right(self._starts, end - _CONTEXT_CHARS) - 1
        word = min(word, bisect_left(self._starts, end) - _CONTEXT_WORDS)
        earliest = end - _MOST_CONTEXT_CHARS
        if word <= 0 and earliest <= 0:
            return source[:end]
        word = max(word, bisect_left(self._starts, earliest))
        if word >= bisect_left(self._starts, end):
            return self._reopening(end)
        for span in reversed(self._document.inside_lists):
            label = bisect_left(self._table.spoken_ends, span.start)
            inside = span.start < self._table.spoken_starts[word] <= span.end
            if inside and self._starts[label] > earliest:
                word = label
        start = self._starts[word]
        if self._reading.format.has_blocks:
            line = _THROUGH_UNINDENTED_LINE.match(source, max(earliest, 0), start + 4)
            start = line.end() if line else start if earliest > 0 else 0
        return self._reopening(start) + source[start:end] if start else source[:end]

    def _reopening(self, at: int) -> str:
        root = self._extract.root
        if root and not root.start <= at <= root.end:
            return self._document.source[:at] if at < root.start else ""
        # Blank lines keep a rule in Markdown from being taken for front matter.
        head = "\n\n" if self._reading.format.has_blocks else ""
        head += self._document.source[: root.start] if root else ""
        return head + "".join(each.opening for each in self._extract.around(at))

    @cached_property
    def _parsed(self) -> WordTable:
        sentences = self._predict(self._document.source).sentences
        return self._table.with_parse(sentences)

    @cached_property
    def _script(self) -> Script | None:
        options = self._reading.options
        return outputs.script_for(self._parsed, options) if options.render else None
