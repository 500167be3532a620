"""The phrase hierarchy with a learned term for each length of minor and of major phrase.

With no count terms and no questions about a word's place in its phrase, the 1994 hierarchy unrolls
into an automaton that counts the words of the open minor and major phrases. That decodes many times
faster, and needs no cap: past the last listed length, each further word has a fixed cost.
"""

import numpy as np

from phrasebreak.decoding import Automaton
from phrasebreak.levels import LEVELS, MAJOR, MINOR, Floats

LISTED = {MINOR: 6, MAJOR: 8}
"""How many lengths have a term of their own, for each kind of phrase."""
TERMS = sum(LISTED.values()) + len(LISTED)
"""For minor and then major phrases: the listed lengths, then the cost of each word beyond them."""


def _step(words: tuple[int, ...], level: int) -> tuple[int, ...]:
    onward = []
    for count, (phrase, listed) in zip(words, LISTED.items(), strict=True):
        onward.append(1 if level >= phrase else min(count + 1, listed))
    return tuple(onward)


def _term_usage(counter: Automaton) -> Floats:
    usage = np.zeros((len(counter.states), LEVELS, TERMS))
    for state, words in enumerate(counter.states):
        first = 0
        for count, (phrase, listed) in zip(words, LISTED.items(), strict=True):
            usage[state, phrase:, first + count - 1] = 1
            usage[state, :phrase, first + listed] = count == listed
            first += listed + 1
    return usage


_COUNTER = Automaton.explore((1,) * len(LISTED), _step)
USAGE = _term_usage(_COUNTER)
"""`[state, level, term]`: which terms each arc adds."""


def automaton(terms: Floats) -> Automaton:
    return _COUNTER.weighted(USAGE @ terms)
