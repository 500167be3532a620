"""Marked sentences drawn from a grammar, for kinds of text that no corpus has much of.

A file holds rules. Each is a line `[name]` and then its alternatives, parted by line ends or by
` / `. In an alternative, `{name}` stands for any one of that rule's. Drawing starts at `sentence`.
"""

import random
import re
from pathlib import Path

from phrasebreak.corpora import Labelled
from phrasebreak.corpora.lines import read_marked_lines
from phrasebreak.errors import CorpusError
from phrasebreak.text.encoding import decode, numbered_lines

_Rules = dict[str, list[str]]

_START = "sentence"
_HEADING = re.compile(r"\[(.+)\]")
_SLOT = re.compile(r"\{([^{}]+)\}")
_COMMA = re.compile(r",(?= )")
_WITHOUT_COMMAS = 0.5
"""The share of sentences that lose them, as the authors of prompts often leave them out."""


def draw(path: Path, count: int, rng: random.Random) -> list[Labelled]:
    """The distinct sentences among `count` draws."""
    rules = _read(path)
    lines = dict.fromkeys(_sentence(rules, rng) for _ in range(count))
    return list(read_marked_lines("\n".join(lines), path.name))


def _read(path: Path) -> _Rules:
    rules: _Rules = {}
    alternatives: list[str] = []
    text = decode(path.read_bytes(), path.name)
    for _, line in numbered_lines(text):
        if heading := _HEADING.fullmatch(line):
            alternatives = rules.setdefault(heading[1], [])
        else:
            alternatives += line.split(" / ")
    for name in (_START, *_SLOT.findall(text)):
        if not rules.get(name):
            raise CorpusError(f"{path} has no rule [{name}].")
    return rules


def _sentence(rules: _Rules, rng: random.Random) -> str:
    def expand(name: str) -> str:
        return _SLOT.sub(lambda slot: expand(slot[1]), rng.choice(rules[name]))

    line = expand(_START).replace("..", ".")
    if rng.random() < _WITHOUT_COMMAS:
        line = _COMMA.sub("", line)
    return re.sub(r"\w", lambda first: first[0].upper(), line, count=1)
