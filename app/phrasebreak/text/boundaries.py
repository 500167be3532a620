"""Where sentences end, from punctuation, capitals and layout. No tagger or parser is needed."""

import re
from typing import NamedTuple

from phrasebreak.text import lexicon
from phrasebreak.text.abbreviations import Stop, full_stop, opens_sentence
from phrasebreak.text.document import Ending
from phrasebreak.text.gaps import LINE_END, Gap

_LEANING = (
    lexicon.DETERMINERS | lexicon.PREPOSITIONS | lexicon.CONJUNCTIONS | lexicon.AUXILIARIES
) - lexicon.GENERAL
_NEVER_LAST = lexicon.word_set("a an the of and or but my your our their its than mr mrs")
_SPEECH_VERBS = lexicon.word_set(
    """said says asked asks cried shouted replied whispered called exclaimed yelled answered
    demanded wondered muttered added screamed snapped inquired"""
)
_LIST_NUMBER = re.compile(r"\(?(?:\d{1,3}|[a-z]|[ivx]{2,4})[.)][ \t]")
_FULL_STOP = re.compile(r"[.!?]")
_LONGEST_LINE = 200
_NARROWEST_WRAP = 36


class Juncture(NamedTuple):
    mark: str
    ending: Ending | None = None
    binding: bool = False


class Boundaries:
    """Judges the juncture after each word of one text."""

    def __init__(self, text: str, pieces: list[str], offsets: list[int]) -> None:
        self._text = text
        self._cores = pieces[1::2]
        self._gaps = pieces[2::2]
        self._starts = offsets[0:-1:2]
        self._ends = offsets[1::2]

    def judge(self, word: int, gap: Gap) -> Juncture:
        """Judge the gap after any word but the last."""
        juncture = self._by_punctuation(word, gap)
        if not gap.line_ends:
            return juncture
        layout = Ending.PARAGRAPH if gap.line_ends > 1 else Ending.LINE
        if juncture.ending:
            return Juncture(juncture.mark, layout if gap.line_ends > 1 else juncture.ending)
        if self._wraps(word, gap, juncture):
            return juncture._replace(binding=juncture.binding or gap.text[: gap.trail] == "-")
        return Juncture(gap.mark, layout)

    def _by_punctuation(self, word: int, gap: Gap) -> Juncture:
        following = self._cores[word + 1]
        if gap.mark == ".":
            return self._after_full_stop(word, gap)
        if gap.continues:
            ends = False
        elif gap.mark in ("?", "!"):
            ends = not self._runs_on(word, gap)
        elif gap.mark == "…" or gap.emoji:
            ends = following[0].isupper() and following.replace("’", "'").partition("'")[0] != "I"
        else:
            ends = False
        return Juncture(gap.mark, Ending.PUNCTUATION if ends else None)

    def _after_full_stop(self, word: int, gap: Gap) -> Juncture:
        core, following = self._cores[word : word + 2]
        if gap.continues:
            return Juncture(gap.undotted_mark)
        stop = Stop.FINAL
        if gap.text.startswith("."):
            if self._numbers_a_list(word):
                return Juncture(",")
            previous = self._cores[word - 1] if word and self._gaps[word - 1] in (" ", ". ") else ""
            stop = full_stop(
                previous, core, following, following_dotted=self._gaps[word + 1].startswith(".")
            )
        if stop is not Stop.FINAL:
            return Juncture(
                gap.undotted_mark, binding=stop is Stop.BINDING and not gap.undotted_mark
            )
        if gap.closes and following[0].islower() and self._is_cased(word):
            return Juncture(gap.undotted_mark.strip('"') or ",")
        return Juncture(".", Ending.PUNCTUATION)

    def _runs_on(self, word: int, gap: Gap) -> bool:
        """Whether `?` or `!` closes only a quotation, an aside or a name."""
        following = self._cores[word + 1 : word + 3]
        if following[0][0].islower():
            return gap.closes or (gap.mark == "!" and self._is_cased(word))
        return (
            gap.closes
            and not gap.lead
            and following[-1] in _SPEECH_VERBS
            and following[0] not in ("He", "She")
        )

    def _is_cased(self, word: int) -> bool:
        """Whether the writer uses capitals, so that a small letter means something."""
        return any(core[0].isupper() for core in self._cores[max(word - 30, 0) : word + 1])

    def _numbers_a_list(self, word: int) -> bool:
        opens_line = word == 0 or bool(LINE_END.search(self._gaps[word - 1]))
        after_colon = self._gaps[word - 1] == ": " and self._cores[word] == "1"
        return (opens_line or after_colon) and bool(
            _LIST_NUMBER.match(self._text, self._starts[word])
        )

    def _wraps(self, word: int, gap: Gap, juncture: Juncture) -> bool:
        """Whether a line ends only because it is full, and not because it is a heading or a list
        item.
        """
        core, following = self._cores[word : word + 2]
        end, start = self._ends[word], self._starts[word + 1]
        if gap.bullet or _LIST_NUMBER.match(self._text, start):
            return False
        line = LINE_END.split(self._text[max(end - _LONGEST_LINE, 0) : end])[-1].strip()
        if line.startswith("#"):
            return False
        leans = juncture.binding or (not juncture.mark and core in _NEVER_LAST)
        ahead = self._text[start : start + 2 * _LONGEST_LINE]
        prose = bool(_FULL_STOP.search(ahead))
        if following[0].islower():
            listed = (
                bool(_LIST_NUMBER.match(line))
                or len(line.split()) < 4
                or juncture.mark == ":"
                or not prose
            )
            return (
                leans
                or core in _LEANING
                or juncture.mark == ","
                or not listed
                or len(line) >= _NARROWEST_WRAP
            )
        if gap.line_ends > 1 or juncture.mark == ":":
            return leans and not opens_sentence(following)
        if leans:
            return True
        width = len(LINE_END.split(ahead, maxsplit=1)[0].rstrip())
        full = len(line) >= _NARROWEST_WRAP and len(line) + 1 + len(following) >= 0.85 * width
        headline = (
            all(item[0].isupper() for item in line.split() if len(item) > 4)
            and not ahead[:width].isupper()
        )
        opens = opens_sentence(following) and following != "I" and not following.isupper()
        return (full or core in _LEANING) and not headline and not opens and prose
