"""Where sentences end, from punctuation, capitals and layout. No tagger or parser is needed."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from phrasebreak.text import abbreviations, cues, hyphens, lexicon, lines, usage
from phrasebreak.text.abbreviations import Context, Neighbour, Stop
from phrasebreak.text.extract import Ending
from phrasebreak.text.gaps import Gap
from phrasebreak.text.layout import Layout
from phrasebreak.text.lists import Item, Lists

_OPENING_PHRASE_WORDS = 4
_SPEAKER_WORDS = 5
_JOINING_SIGNS = ("&", "+", "=")
"""No sentence starts with one."""
_ONLY_AN_OMISSION = re.compile(r"[^.]*[\[(](?:\. ?\. ?\.|…)[\])][^.]*")
"""An editor's `[...]`, with no full stop beside it."""


class Juncture(NamedTuple):
    mark: str
    ending: Ending | None = None
    binding: bool = False

    @property
    def cue(self) -> float:
        """Log odds of a break that the mark alone does not give."""
        return cues.BINDING if self.binding else 0.0


class _BeforeItem(Juncture):
    @property
    def cue(self) -> float:
        return cues.BEFORE_ITEM


class _AfterVerse(Juncture):
    @property
    def cue(self) -> float:
        return cues.AFTER_VERSE


_PLAIN = {mark: Juncture(mark) for mark in ("", ",")}


class Boundaries:
    """Judges the junctures of one text, in their order. The arguments are those of `Layout`."""

    def __init__(self, text: str, pieces: list[str], offsets: list[int] | None = None) -> None:
        self.layout = Layout(text, pieces, offsets)
        self.lists = Lists(self.layout)
        self._sentence_start = 0
        self._page_break_end = 0
        first = self.lists.item_at(0, opens_sentence=True) if self.layout.cores else None
        self._label = (0, first)

    def doubtful(self) -> list[int]:
        """The words to `judge`, in order. After the others, a plain space settles the matter."""
        cores, gaps = self.layout.cores, self.layout.gaps
        words = []
        for word, gap in enumerate(gaps[1:-1]):
            if gap != " ":
                # A list's label may follow a plain space.
                if gap[0] in ".)" and word and gaps[word] == " " and len(cores[word]) <= 4:
                    words.append(word - 1)
                words.append(word)
        if gaps[-1].startswith((". ", ") ", ".)")) and len(cores) > 1 and gaps[-2] == " ":
            words.append(len(cores) - 2)
        return words

    def judge(self, word: int, gap: Gap) -> Juncture:
        """Judge the gap after any word but the last."""
        juncture = self._judge(word, gap)
        if juncture.ending:
            self._sentence_start = word + 1
        return juncture

    def _judge(self, word: int, gap: Gap) -> Juncture:
        labelled, item = self._label
        if word == labelled and item:
            return Juncture(",") if item is Item.OPENS_LINE else Juncture("", binding=True)
        if word < self._page_break_end:
            return Juncture("")
        juncture = self._by_punctuation(word, gap)
        item = None
        if self.layout.gaps[word + 2][:1] in ".)":
            item = self.lists.item_at(word + 1, opens_sentence=bool(juncture.ending))
            self._label = (word + 1, item)
        if gap.line_ends:
            return self._at_line_end(word, gap, juncture, opens_item=bool(item))
        if not (item or gap.bullet):
            return juncture
        if item is Item.APART or gap.bullet:
            return Juncture(gap.mark.strip("("), Ending.PUNCTUATION)
        if item is Item.EMBEDDED and self.layout.cores[word] not in lexicon.LIST_LINKS:
            return _BeforeItem(juncture.mark.strip("("))
        return Juncture("")

    def _at_line_end(self, word: int, gap: Gap, juncture: Juncture, opens_item: bool) -> Juncture:
        ending = Ending.PARAGRAPH if gap.line_ends > 1 else Ending.LINE
        if juncture.ending:
            return Juncture(juncture.mark, ending if gap.line_ends > 1 else juncture.ending)
        if opens_item:
            return Juncture(gap.mark.strip("("), ending)
        if resumed := lines.after_page_number(self.layout, word, gap.mark):
            self._page_break_end = resumed
            return juncture
        if juncture.binding and gap.line_ends == 1 and not gap.bullet:
            return juncture
        if not lines.wraps(self.layout, word, gap, gap.mark):
            return Juncture(gap.mark, ending)
        if lines.is_verse(self.layout, word, gap.mark):
            return _AfterVerse(juncture.mark)
        return juncture

    def _by_punctuation(self, word: int, gap: Gap) -> Juncture:
        if gap.separates and gap.mark in ("", '"'):
            return self._at_separator(word, gap)
        if gap.text in ("- ", " -"):
            if hyphens.is_dash(self.layout, word):
                return Juncture("—")
            if hyphens.waits_for_its_pair(self.layout, word):
                return Juncture("", binding=True)
        if plain := _PLAIN.get(gap.mark):
            return plain
        if gap.mark == ".":
            return self._after_full_stop(word, gap)
        following = self.layout.cores[word + 1]
        ends = False
        if gap.mark in ("?", "!") and not gap.continues:
            ends = not self._runs_on(word, gap)
            if not ends and gap.text == "! " and self._is_exclaimed_name(word):
                return Juncture("")
        elif (gap.mark == "…" or gap.emoji) and not gap.continues:
            pronoun = following.replace("’", "'").partition("'")[0] == lexicon.FIRST_PERSON
            ends = following[0].isupper() and (not pronoun or gap.text.count(".") > 3)
            ends = ends and not _ONLY_AN_OMISSION.fullmatch(gap.text)
        return Juncture(gap.mark, Ending.PUNCTUATION if ends else None)

    def _at_separator(self, word: int, gap: Gap) -> Juncture:
        """A slash between two function words, as in `and / or`, makes one word of them."""
        sides = self.layout.cores[word : word + 2]
        if "/" in gap.text and all(side in lexicon.FUNCTION_CLASSES for side in sides):
            return Juncture("")
        return _BeforeItem(",")

    def _after_full_stop(self, word: int, gap: Gap) -> Juncture:
        layout = self.layout
        if gap.continues:
            return Juncture(gap.undotted_mark)
        stop = self._stop(word, gap)
        if stop is not Stop.FINAL:
            binds = stop is Stop.BINDING and not gap.undotted_mark
            return Juncture(gap.undotted_mark, binding=binds)
        if gap.closes and layout.cores[word + 1][0].islower() and layout.is_cased(word):
            return Juncture(gap.undotted_mark.strip('"') or ",")
        return Juncture(".", Ending.PUNCTUATION)

    def _stop(self, word: int, gap: Gap) -> Stop:
        core = self.layout.cores[word]
        if gap.text.startswith("°.") and core.isalpha():
            # Typists use the degree sign for an abbreviation's raised letter.
            return abbreviations.judge_stop(self._context(word)._replace(core=core + "º"))
        if not (gap.text.startswith(".") and abbreviations.may_be_shortened(core)):
            return Stop.FINAL
        if self.layout.cores[word + 1] in _JOINING_SIGNS or gap.before.startswith(_JOINING_SIGNS):
            return Stop.INNER
        return abbreviations.judge_stop(self._context(word))

    def _context(self, word: int) -> Context:
        layout = self.layout
        previous = word - 1
        if previous > 0 and layout.cores[previous] in _JOINING_SIGNS:
            previous -= 1
        adjoins = word > 0 and layout.gap_after(previous).strip() in ("", ".")
        opening = layout.cores[self._sentence_start].lower()
        leads_in = opening in lexicon.PREPOSITIONS or opening == lexicon.THE
        so_far = word - self._sentence_start + 1
        return Context(
            previous=self._neighbour(previous) if adjoins else Neighbour(""),
            core=layout.cores[word],
            following=self._neighbour(word + 1),
            look_further=partial(self._neighbour, word + 2),
            in_opening_phrase=so_far == 1 or (leads_in and so_far < _OPENING_PHRASE_WORDS),
            cased=layout.is_cased(word),
            clause=partial(self._clause, word + 1),
            in_address=any(core.isdigit() for core in layout.cores[max(word - 3, 0) : previous]),
            follows_first_word=so_far == 2,
        )

    def _clause(self, word: int) -> Iterator[str]:
        """The words from this one to the next punctuation. A title's full stop is none."""
        layout = self.layout
        while layout.has_word(word):
            core, gap = layout.cores[word], layout.gap_after(word)
            yield core
            is_title = len(core) == 1 or core.lower() in lexicon.PREFIXES | lexicon.TITLES
            if gap.strip() not in ("", "." * is_title):
                return
            word += 1

    def _neighbour(self, word: int) -> Neighbour:
        if not self.layout.has_word(word):
            return Neighbour("")
        return Neighbour(self.layout.cores[word], self.layout.gap_after(word).startswith("."))

    def _runs_on(self, word: int, gap: Gap) -> bool:
        """Whether `?` or `!` closes only a quotation, an aside or a name."""
        following = self.layout.cores[word + 1]
        if following[0].islower():
            return gap.closes or (gap.mark == "!" and self.layout.is_cased(word))
        if not gap.closes:
            return gap.text == "! " and self._is_exclaimed_name(word)
        if gap.lead or following in lexicon.THIRD_PERSONS:
            return False
        return self._names_the_speaker(word + 1)

    def _names_the_speaker(self, word: int) -> bool:
        """A name of a few words, perhaps an adverb, and a verb of speaking."""
        for at, core in enumerate(islice(self._clause(word), _SPEAKER_WORDS)):
            if core in lexicon.SPEECH_VERBS:
                return True
            is_name = core[0].isupper() and not abbreviations.opens_sentence(core)
            is_speaker = is_name or core == lexicon.FIRST_PERSON
            if not (is_speaker or (at and core.endswith(lexicon.ADVERB_ENDING))):
                break
        return False

    def _is_exclaimed_name(self, word: int) -> bool:
        """A word that is part of a name follows a capital inside the sentence."""
        core, following = self.layout.cores[word : word + 2]
        if abbreviations.opens_sentence(following):
            return False
        inside = word > self._sentence_start + 1 and self.layout.gap_before(word) == " "
        in_a_name = following.istitle() and usage.role_of(following) is usage.Role.COMMON
        return inside and core.istitle() and in_a_name
