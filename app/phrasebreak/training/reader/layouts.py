"""Lay sentences out as people's pages do, keeping a record of which line ends are wraps."""

import random
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from phrasebreak.text import usage
from phrasebreak.text.lexicon import LINKING_WORDS, function_class

_WRAP = "\0"
"""Stands for a line end inside a sentence until the page is finished."""
_NARROWEST = 30
_BEFORE_A_NAME = re.compile(r"(?<=[a-z]) (?=[A-Z][a-z])")
_GREETINGS = ("Dear", "Hi", "Hello", "Best wishes", "Thanks", "Kind regards")


class Page(NamedTuple):
    text: str
    wraps: frozenset[int]
    """The offsets of the line ends that lie inside a sentence."""


class Typesetter:
    def __init__(self, sentences: Sequence[str], rng: random.Random) -> None:
        self._sentences = [each for each in sentences if re.fullmatch(r"[A-Z].{12,240}[.?!]", each)]
        self._short = [each for each in self._sentences if len(each) < 70]
        self._long = [each for each in self._sentences if re.fullmatch(r"[A-Za-z ,']{80,}.", each)]
        self._named = [each for each in self._sentences if _BEFORE_A_NAME.search(each, _NARROWEST)]
        self._opened_by_names = list(filter(_opens_with_a_name, self._sentences))
        self._rng = rng

    def pages(self, count: int) -> list[Page]:
        shares: dict[Callable[[], str], float] = {
            self._prose: 2.5,
            self._prose_with_names: 1.2,
            self._verse: 1,
            self._subtitles: 2.5,
            self._transcript: 0.4,
            self._headed: 3,
            self._list: 2.5,
            self._notes: 1,
            self._letter: 0.4,
        }
        layouts = self._rng.choices(list(shares), list(shares.values()), k=count)
        return [self._finished(layout()) for layout in layouts]

    def _finished(self, draft: str) -> Page:
        if self._rng.random() < 0.04:
            draft = draft.upper()
        wraps = frozenset(found.start() for found in re.finditer(_WRAP, draft))
        return Page(draft.replace(_WRAP, "\n"), wraps)

    def _paragraph(self) -> str:
        return " ".join(self._rng.choices(self._sentences, k=self._rng.randint(1, 3)))

    def _wrapped(self, text: str, width: int) -> str:
        """Proportional type makes lines uneven, and a page break leaves a blank line."""
        lines = []
        while text:
            own_width = round(width * self._rng.uniform(0.92, 1.08))
            line = textwrap.wrap(text[: own_width + 40], own_width, break_on_hyphens=False)[0]
            text = text[len(line) :].lstrip()
            ends_sentence = re.search(r"(?:[a-z]{3}|\d)[.?!]$", line) and text[:1].isupper()
            blank = "\n" * (self._rng.random() < 0.03)
            lines.append(line + ("\n" if ends_sentence or not text else _WRAP + blank))
        return "".join(lines)

    def _prose(self) -> str:
        return self._wrapped(self._paragraph(), self._rng.randint(28, 100))

    def _prose_with_names(self) -> str:
        """A line ends just before a name, which chance alone makes too rare to learn."""
        sentence = self._rng.choice(self._named)
        first = self._rng.choice(list(_BEFORE_A_NAME.finditer(sentence, _NARROWEST))).start()
        width = first + self._rng.randint(0, 4)
        return sentence[:first] + _WRAP + self._wrapped(sentence[first + 1 :], width)

    def _verse(self) -> str:
        """Lines of like length, each with a capital, that mostly end where a phrase does."""
        words = self._rng.choice(self._long).split()
        size = self._rng.randint(5, 9)
        lines = []
        while len(words) > size + 3:
            places = range(size - 1, size + 3)
            cut = max(places, key=lambda at: _fitness(words, at) + self._rng.random())
            lines.append(words[:cut])
            words = words[cut:]
        verse = _WRAP.join(_capitalised(" ".join(line)) for line in [*lines, words])
        return verse + "\n" + self._verse() if self._rng.random() < 0.3 else verse

    def _subtitles(self) -> str:
        cues = []
        for sentence in self._rng.choices(self._short, k=self._rng.randint(1, 3)):
            words = sentence.split()
            cut = max(round(len(words) * self._rng.uniform(0.25, 0.7)), 1)
            cues.append(" ".join(words[:cut]) + _WRAP + " ".join(words[cut:]))
        return self._rng.choice(["\n", "\n\n"]).join(cues)

    def _transcript(self) -> str:
        bare = re.sub(r"[^\w\s'-]", "", self._paragraph().lower())
        return self._wrapped(" ".join(bare.split()), self._rng.randint(42, 90))

    def _phrase(self) -> str:
        """Something like a noun phrase: a run of content words, perhaps linked to a second."""
        words = re.findall(r"[\w'-]+", self._rng.choice(self._sentences))[1:]
        runs = groupby(words, lambda word: function_class(word.lower()) is None)
        phrases = [" ".join(list(run)[-3:]) for content, run in runs if content] or ["notes"]
        # The words that end a sentence are likelier than the rest to end a heading too.
        phrase = phrases[-1] if self._rng.random() < 0.8 else self._rng.choice(phrases)
        if self._rng.random() < 0.35:
            link = self._rng.choice(["of", "of", "and", "for", "in the", "to", "with"])
            phrase = f"{self._rng.choice(phrases)} {link} {phrase}"
        return phrase

    def _heading(self) -> str:
        heading = self._phrase() if self._rng.random() < 0.8 else self._rng.choice(self._short)[:-1]
        if self._rng.random() < 0.5:
            return re.sub(r"\b[a-z](?=\w{3})|^.", lambda letter: letter[0].upper(), heading)
        return heading.upper() if self._rng.random() < 0.15 else _capitalised(heading)

    def _headed(self) -> str:
        body = self._prose() if self._rng.random() < 0.4 else self._paragraph()
        if self._rng.random() < 0.2:
            body = self._rng.choice(self._opened_by_names)
        before = f"{self._paragraph()}\n\n" * (self._rng.random() < 0.3)
        return before + self._heading() + self._rng.choice(["\n", "\n", "\n\n"]) + body

    def _list(self) -> str:
        items = [self._phrase() for _ in range(self._rng.randint(2, 5))]
        style = self._rng.choice([str.lower, _capitalised, _capitalised, str.title, self._counted])
        opening = self._rng.choice(["", "", f"{self._heading()}\n", f"{self._heading()}:\n"])
        closings = ["", "", "", f"\n\n{self._paragraph()}", f"\n{self._paragraph()}"]
        closing = self._rng.choice(closings)
        return opening + self._rng.choice(["\n"] * 6 + ["\n\n"]).join(map(style, items)) + closing

    def _counted(self, item: str) -> str:
        return f"{self._rng.randint(1, 12)} {item.lower()}"

    def _notes(self) -> str:
        """Whole sentences with no full stops, as in chat, or one that leads into the next."""
        if self._rng.random() < 0.3:
            return f"{self._rng.choice(self._short)[:-1]}:\n{self._paragraph()}"
        pool = self._short if self._rng.random() < 0.8 else self._sentences
        notes = "\n".join(each[:-1] for each in self._rng.choices(pool, k=self._rng.randint(2, 4)))
        return notes.lower() if self._rng.random() < 0.25 and pool is self._short else notes

    def _letter(self) -> str:
        name = self._phrase().split()[0].title()
        opening, closing = self._rng.choice(_GREETINGS[:3]), self._rng.choice(_GREETINGS[3:])
        return f"{opening} {name},\n{self._paragraph()}\n{closing},\n{name}"


def _opens_with_a_name(sentence: str) -> bool:
    return usage.role_of(sentence.split()[0]) is usage.Role.NAME


def _fitness(words: Sequence[str], cut: int) -> float:
    after_content = function_class(words[cut - 1].lower()) is None
    return 2 * words[cut - 1].endswith(",") + after_content + (words[cut] in LINKING_WORDS)


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
