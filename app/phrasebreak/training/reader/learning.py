"""Count the uses of words, and fit the classifiers of line ends and of capitals."""

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from phrasebreak.corpora import files
from phrasebreak.text import gaps, lines, openings, words
from phrasebreak.text.encoding import decode, numbered_lines
from phrasebreak.text.layout import Layout
from phrasebreak.text.usage import Role
from phrasebreak.training.reader.layouts import Page
from phrasebreak.training.recipe_data import RecipeData

PAGES = 30_000
_HELD_OUT_ONE_IN = 10
_WORD = re.compile(r"(?<![\w.'-])([A-Za-z]+(?:['-][A-Za-z]+)*)(?![\w-])(\.(?= ))?")
_FEWEST_USES = 2
_CAPITAL_BY_CHANCE = 0.03
"""The share of a word's uses that would open a sentence, were there enough text to see it."""
_SMALLEST_WEIGHT = 0.2
_CAPITALISED = re.compile(r"(?<!\S)([A-Z][a-z]+)\b(?=(?: (\w+))?)")


class Sentences(NamedTuple):
    train: list[str]
    held_out: list[str]


def read_sentences(corpora: Path) -> Sentences:
    """The lines of the unlabelled corpora, which hold one sentence each."""
    found = Sentences([], [])
    for path in RecipeData(corpora).unlabelled_paths:
        for name, data in files.walk(path):
            for _, line in numbered_lines(decode(data, name)):
                held_out = zlib.crc32(line.encode()) % _HELD_OUT_ONE_IN == 0
                (found.held_out if held_out else found.train).append(line)
    return found


def word_roles(sentences: Iterable[str]) -> dict[Role, str]:
    """The words of each role, joined by spaces."""
    small, opening, named, dotted = (Counter[str]() for _ in range(4))
    for sentence in sentences:
        for at, (word, dot) in enumerate(_WORD.findall(sentence.replace("’", "'"))):
            uses = dotted if dot else small if word[0].islower() else named if at else opening
            uses[word.lower()] += 1
    seen = small + opening + named
    roles: dict[Role, list[str]] = {role: [] for role in Role}
    for word in sorted(seen):
        outnumbered = "-" in word and seen[word] < seen[word.replace("-", "")]
        if seen[word] < max(_FEWEST_USES, dotted[word]) or outnumbered:
            continue
        if 10 * small[word] < named[word] or not small[word]:
            roles[Role.NAME].append(word)
        elif opening[word] + _CAPITAL_BY_CHANCE * small[word] > named[word]:
            roles[Role.OPENER].append(word)
        else:
            roles[Role.COMMON].append(word)
    return {role: " ".join(own) for role, own in roles.items()}


def line_ends(page: Page) -> Iterator[tuple[lines.LineEnd, bool]]:
    """Each line end that has no final punctuation, and whether it is a wrap."""
    layout = Layout(page.text, words.split(page.text))
    for word, between in enumerate(layout.gaps[1:-1]):
        if "\n" in between and (gap := gaps.analyse(between)).mark not in ("?", "!"):
            wraps = layout.ends[word] + between.index("\n") in page.wraps
            # Only an abbreviation's full stop can be seen by the classifier.
            if gap.mark != "." or wraps or len(layout.cores[word]) <= 2:
                blank = gap.line_ends > 1
                yield lines.line_end(layout, word, word + 1, gap.mark, blank=blank), wraps


def line_weights(pages: Sequence[Page]) -> dict[str, float]:
    seen, wraps = zip(*(case for page in pages for case in line_ends(page)), strict=True)
    return _regression(map(lines.features, seen), wraps)


def opening_weights(sentences: Iterable[str]) -> dict[str, float]:
    """From each capitalised word, and whether it is its sentence's first."""
    features, opens = [], []
    for sentence in sentences:
        for found in _CAPITALISED.finditer(sentence):
            # After other punctuation, a capital may open a sentence that the corpus did not part.
            if not found.start() or sentence[found.start() - 2].isalnum():
                features.append(openings.features(found[1], found[2] or ""))
                opens.append(not found.start())
    return _regression(features, opens)


def _regression(cases: Iterable[list[str]], answers: Sequence[bool]) -> dict[str, float]:
    columns = DictVectorizer()
    matrix = columns.fit_transform(dict.fromkeys(features, 1) for features in cases)
    fitted = LogisticRegression(C=0.5, fit_intercept=False, max_iter=500).fit(matrix, answers)
    weights = zip(columns.feature_names_, fitted.coef_[0].tolist(), strict=True)
    return {name: round(weight, 2) for name, weight in weights if abs(weight) >= _SMALLEST_WEIGHT}
