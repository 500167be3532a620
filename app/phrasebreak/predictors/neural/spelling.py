"""One grouping for a code that is spelled out.

Readers say `8 8 1 2 0 7 5` as three and four, or as four and three. The network learns both, and
scores each juncture apart, so alone it would break at both and leave one digit on its own.
"""

import string
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from phrasebreak.levels import MAJOR, MINOR, NONE, Floats
from phrasebreak.text import Sentence, lexicon

_CHARACTERS = frozenset(string.ascii_letters + string.digits) | lexicon.DIGIT_WORDS
_SHORTEST_RUN = 3
_SIZE_SCORES = {1: -4.0, 2: 0.0, 3: 0.0, 4: 0.0, 5: -1.0}
"""Added to the network's log odds for each group of that many characters."""
_COMMA_ODDS = 20.0
"""An author who writes `4, 8, 1` wants each digit apart."""
_MARGIN = 2.0
"""Log odds by which that grouping wins at each juncture. A high bias still adds breaks."""


def regrouped(scores: Floats, sentences: Sequence[Sentence]) -> Floats:
    """Change `[word, level]` scores so that each run of characters has its best grouping."""
    scores = scores.copy()
    for junctures, has_comma in _runs(sentences):
        odds = scores[junctures, MINOR : MAJOR + 1].max(axis=1) - scores[junctures, NONE]
        is_cut = np.zeros(len(odds), dtype=bool)
        is_cut[_best_cuts(np.where(has_comma, _COMMA_ODDS, odds).tolist())] = True
        wanted = np.where(is_cut, odds.clip(min=_MARGIN), odds.clip(max=-_MARGIN))
        scores[junctures, NONE] -= wanted - odds
    return scores


def _runs(sentences: Sequence[Sentence]) -> Iterator[tuple[slice, list[bool]]]:
    """The junctures inside each run, counted through all the sentences, and their commas."""
    start = 0
    for sentence in sentences:
        if sum(map(_CHARACTERS.__contains__, sentence.cores)) >= _SHORTEST_RUN:
            for is_inside, alike in groupby(range(len(sentence) - 1), partial(_joins, sentence)):
                run = list(alike)
                if is_inside and len(run) + 1 >= _SHORTEST_RUN:
                    has_comma = [sentence.marks[at] == "," for at in run]
                    yield slice(start + run[0], start + run[-1] + 1), has_comma
        start += len(sentence.words)


def _joins(sentence: Sentence, at: int) -> bool:
    return sentence.marks[at] in ("", ",") and _CHARACTERS.issuperset(sentence.cores[at : at + 2])


def _best_cuts(odds: list[float]) -> list[int]:
    """The junctures that end a group, given the log odds of a break at each."""
    # For the first `count` characters: their best score, and the size of their last group.
    best = [(0.0, 0)]
    for count, cut in enumerate([*odds, 0.0], start=1):
        sizes = (size for size in _SIZE_SCORES if size <= count)
        best.append(max((best[count - size][0] + _SIZE_SCORES[size] + cut, size) for size in sizes))
    cuts = []
    count = len(odds) + 1
    while count := count - best[count][1]:
        cuts.append(count - 1)
    return cuts
