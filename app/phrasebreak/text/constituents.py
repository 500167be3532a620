"""The constituent features of the 1992 and 1994 papers, derived from a dependency parse.

Every head projects a phrase over its descendants, named after its tag. A verb with a subject
projects both a sentence and a verb phrase. Lone determiners, auxiliaries and modifiers of a noun
project nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

from phrasebreak.text.nlp import Syntax

_CATEGORIES = {
    prefix: category
    for category, prefixes in {
        "NP": "NN PR CD EX",
        "VP": "VB MD",
        "PP": "IN TO",
        "AP": "JJ RB",
        "WHNP": "WP WD",
    }.items()
    for prefix in prefixes.split()
}


class Edges(NamedTuple):
    """One value for the juncture after each word.

    `same` means that there is no such constituent.
    """

    left: list[str]
    """The largest constituent that holds the word before and not the word after."""
    right: list[str]
    both: list[str]
    """The smallest that holds both."""
    closing: list[int]
    opening: list[int]


def edges(syntax: Syntax) -> Edges:
    size = len(syntax.tags)
    found = Edges(["same"] * size, ["same"] * size, ["S"] * size, [0] * size, [0] * size)
    for first, last, category in sorted(_constituents(syntax), key=lambda span: span[0] - span[1]):
        found.both[first:last] = [category] * (last - first)
        if not found.closing[last]:
            found.left[last] = category
        found.closing[last] += 1
        if first:
            if not found.opening[first - 1]:
                found.right[first - 1] = category
            found.opening[first - 1] += 1
    return found


def _constituents(syntax: Syntax) -> Iterator[tuple[int, int, str]]:
    categories = [_CATEGORIES.get(tag[:2], "O") for tag in syntax.tags]
    firsts, lasts = _extents(syntax.heads)
    subject_ends = {
        head: lasts[word]
        for word, head in enumerate(syntax.heads)
        if word < head and categories[word] in ("NP", "WHNP") and categories[head] == "VP"
    }
    for word, (head, category) in enumerate(zip(syntax.heads, categories, strict=True)):
        first, last = firsts[word], lasts[word]
        modifies = word < head and categories[head] in ("NP", category)
        if word in subject_ends:
            yield first, last, "S"
            yield min(subject_ends[word] + 1, word), last, "VP"
        elif first < last or not (modifies or category in ("O", "PP")):
            yield first, last, category


def _extents(heads: list[int]) -> tuple[list[int], list[int]]:
    firsts, lasts = list(range(len(heads))), list(range(len(heads)))
    for word, above in enumerate(heads):
        # Joining contractions can close a cycle, so the climb remembers where it has been.
        climbed = {word}
        while above not in climbed:
            climbed.add(above)
            firsts[above], lasts[above] = min(firsts[above], word), max(lasts[above], word)
            above = heads[above]
    return firsts, lasts
