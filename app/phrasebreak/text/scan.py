"""The words of a whole text, and what is known of each juncture, before it is cut in sentences."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from phrasebreak.levels import NONE
from phrasebreak.pacing import give_way, paced
from phrasebreak.text import cues, gaps, symbols, together
from phrasebreak.text.boundaries import Boundaries, Juncture
from phrasebreak.text.document import Sentence
from phrasebreak.text.extract import Ending, Extract, Fixed, Respelling, Span
from phrasebreak.text.masking import Masked

_BLANKS = re.compile(f"[{gaps.BLANK}]+")


class Scan:
    def __init__(
        self, text: str, masked: Masked, pieces: list[str], *, join_strays: bool = False
    ) -> None:
        """`pieces` are the gaps and cores of the masked text."""
        give_way()
        boundaries = Boundaries(masked.text, pieces)
        layout = boundaries.layout
        self._text = text
        self._joins = masked.joins
        self._join_strays = join_strays
        self._cores = layout.cores
        self._starts, self._ends = layout.starts.copy(), layout.ends.copy()
        self._last = len(self._cores) - 1
        self._marks = [""] * len(self._cores)
        self._widened: list[int] = []
        """The words that are more than their cores."""
        self._strays_before: dict[int, str] = {}
        self._strays_after: dict[int, str] = {}
        self._cues: dict[int, float] = {}
        self._fixed: dict[int, Fixed] = {}
        self._endings: dict[int, Ending] = {}
        self._doubts = {max(self._last, 0)}
        """The junctures that further text could change."""
        self._unclosed_from = len(self._cores)
        self.inside_lists: list[Span] = []
        self.leading: Fixed | None = None
        """The author's break before the first word."""
        if not self._cores:
            return
        for word in self._cut_words():
            self._cores[word] = self._cores[word].replace(gaps.JOINED, "")
            self._widened.append(word)
        self._judge(boundaries)
        for word in symbols.bound_junctures(layout):
            self._cues.setdefault(word, cues.BINDING)
        for citation in masked.citations:
            self._pass_over(citation)
        for span in masked.code:
            self.keep_whole(span)

    @property
    def settled(self) -> int:
        """How many junctures, from the first, no further text could change."""
        return min(*self._doubts, self._unclosed_from)

    def _judge(self, boundaries: Boundaries) -> None:
        layout = boundaries.layout
        if opening := layout.gaps[0]:
            self._attach(-1, gaps.analyse(opening, first=True))
        for word in paced(boundaries.doubtful(), 250):
            gap = gaps.analyse(layout.gaps[word + 1])
            self._attach(word, gap)
            self._record(word, boundaries.judge(word, gap))
            if layout.wants_more:
                self._doubts.add(word)
            layout.wants_more = False
        gap = gaps.analyse(layout.gaps[-1], last=True)
        self._attach(self._last, gap)
        self._marks[-1] = gap.mark
        self._endings[self._last] = Ending.PUNCTUATION
        self.inside_lists = boundaries.lists.inside

    def _record(self, word: int, juncture: Juncture) -> None:
        self._marks[word] = juncture.mark
        if juncture.ending:
            self._endings[word] = juncture.ending
        if cue := juncture.cue or cues.MARK_CUES.get(juncture.mark):
            self._cues[word] = cue

    def _attach(self, word: int, gap: gaps.Gap) -> None:
        """Share the gap after `word` between it and the next."""
        if gap.trail:
            self._ends[word] += gap.trail
            self._widened.append(word)
        if gap.lead:
            self._starts[word + 1] -= gap.lead
            self._widened.append(word + 1)
        if gap.after:
            end = self._ends[word]
            if self._join_strays:
                self._ends[word] += gap.after_reach
                self._widened.append(word)
            else:
                self._strays_after[word] = self._strays(end, end + gap.after_reach).rstrip()
        if gap.before:
            start = self._starts[word + 1]
            if self._join_strays:
                self._starts[word + 1] -= gap.before_reach
                self._widened.append(word + 1)
            else:
                strays = self._strays(start - gap.before_reach, start)
                self._strays_before[word + 1] = strays.lstrip()

    def _strays(self, start: int, end: int) -> str:
        return _BLANKS.sub(" ", self._text[start:end])

    def _pass_over(self, citation: Span) -> None:
        """Words such as `[1]` belong to what they follow, so its punctuation moves past them."""
        cited = bisect_right(self._ends, citation.start) - 1
        last = self._word_before(citation.end)
        if not 0 <= cited < last or self._marks[cited] in ("", "(", ":"):
            return
        if gaps.LINE_END.search(self._text, self._ends[cited], self._starts[cited + 1]):
            return
        goes_on = last < self._last and self._cores[last + 1][0].islower()
        ending = self._endings.pop(cited, None)
        if self._marks[last] == ")" and not (ending and goes_on):
            self._cues.pop(last, None)
            self._record(last, Juncture(self._marks[cited], self._endings.get(last, ending)))
        for word in range(cited, last):
            self._record(word, Juncture("", binding=True))

    def obey(self, extract: Extract) -> None:
        """Let the markup overrule the punctuation."""
        for span in extract.whole_sentences:
            self.keep_whole(span)
        for position, ending in extract.endings.items():
            if 0 <= (word := self._word_before(position)) < self._last:
                self._endings[word] = max(ending, self._endings.get(word, ending))
                self._doubts.discard(word)
        for position, choice in extract.fixed.items():
            word = self._word_before(position)
            self._fixed[word] = choice.plus(self._fixed.get(word))
        self.leading = self._fixed.pop(-1, None)
        for span in extract.unbroken:
            self._fixed |= dict.fromkeys(self._junctures_in(span), Fixed((NONE,)))
        for word, choice in self._fixed.items():
            if choice.levels == (NONE,) and word != self._last:
                self._endings.pop(word, None)

    def keep_whole(self, span: Span) -> None:
        for word in self._junctures_in(span):
            self._endings.pop(word, None)

    def keep_together(self, phrases: Sequence[str]) -> None:
        """The author's breaks stay, and so does the end of a line or a block."""
        for junctures, is_whole in together.matches(phrases, self._cores):
            if not is_whole:
                self._doubts.add(junctures[0])
                continue
            for word in junctures:
                is_laid_out = self._endings.get(word, Ending.PUNCTUATION) > Ending.PUNCTUATION
                if not is_laid_out and word not in self._fixed:
                    self._fixed[word] = Fixed((NONE,))
                    self._endings.pop(word, None)

    def unsettle(self, position: int) -> None:
        """A juncture is in doubt if the word after it reaches past `position`."""
        word = max(bisect_right(self._ends, position) - 1, 0)
        self._unclosed_from = min(self._unclosed_from, word)

    def _word_before(self, position: int) -> int:
        return bisect_left(self._starts, position) - 1

    def _junctures_in(self, span: Span) -> range:
        return range(bisect_left(self._ends, span.start + 1), self._word_before(span.end))

    def _cut_words(self) -> dict[int, list[Respelling]]:
        by_word = defaultdict(list)
        for join in self._joins:
            by_word[self._word_before(join.start)].append(join)
        return by_word

    def _shown(self, attached: list[str]) -> list[str]:
        if not (self._joins or self._strays_before or self._strays_after):
            return attached
        shown = attached.copy()
        for word, joins in self._cut_words().items():
            cursor, parts = self._starts[word], []
            for join in joins:
                parts += [self._text[cursor : join.start], join.spoken]
                cursor = join.end
            shown[word] = "".join(parts) + self._text[cursor : self._ends[word]]
        for word, strays in self._strays_before.items():
            shown[word] = strays + shown[word]
        for word, strays in self._strays_after.items():
            shown[word] += strays
        return shown

    def sentences(self) -> list[Sentence]:
        attached = self._cores.copy()
        for word in self._widened:
            attached[word] = self._text[self._starts[word] : self._ends[word]]
        shown = self._shown(attached)
        cued = sorted(self._cues, reverse=True)
        sentences = []
        first = 0
        for last, ending in paced(sorted(self._endings.items()), 100):
            part = slice(first, last + 1)
            columns = (attached[part], self._cores[part], self._marks[part], shown[part])
            sentence = Sentence(*columns, self._starts[part], self._ends[part], ending)
            while cued and cued[-1] <= last:
                if (at := cued.pop()) < last:
                    sentence.cues[at - first] = self._cues[at]
            if self._fixed:
                fixed = self._fixed.keys() & range(first, last + 1)
                sentence.fixed = {at - first: self._fixed[at] for at in fixed}
            cues.defer_to_punctuation(sentence)
            sentences.append(sentence)
            first = last + 1
        return sentences
