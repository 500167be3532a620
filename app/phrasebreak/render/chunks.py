"""Cut a text into pieces that fit an engine's limit, at the places where a cut is least heard."""

import math
import re
from collections import deque
from collections.abc import Sequence
from itertools import pairwise

from phrasebreak.text import Document

# A cut costs 1 at a sentence end, so chunks are few. Each worse kind of place costs far more than
# the one before.
_SENTENCE_END = 1.0
_INSIDE_SENTENCE = 1e3
_OFF_CENTRE = 0.5
"""For a place between two words other than the natural one."""
_INSIDE_WORD = 1e6
_LEAST_PROBABILITY = 1e-9
_SURPRISAL_WEIGHT = 1e3

_TAG = re.compile(r"<[^<>]*>")
_THROUGH_LINE_END = re.compile(r".*[\r\n]", re.DOTALL)
_THROUGH_SPACE = re.compile(r".*\s", re.DOTALL)


def cut_between(source: str, end: int, start: int) -> int:
    """The natural cut between a word that ends at `end` and the next: after a line end, or else
    after a space.
    """
    gap = _TAG.sub(lambda tag: "_" * len(tag[0]), source[end:start])
    found = _THROUGH_LINE_END.match(gap) or _THROUGH_SPACE.match(gap)
    return end + found.end() if found else start


def chunk_spans(
    document: Document, break_probs: Sequence[float], limit: int
) -> list[tuple[int, int]]:
    """The cheapest cuts that leave no more than `limit` characters between them."""
    size = len(document.source)
    if size <= limit:
        return [(0, size)] if size else []
    costs = _cut_costs(document, break_probs, limit)
    totals, previous = [0.0] * (size + 1), [0] * (size + 1)
    # The cuts within reach, cheapest first: a sliding-window minimum keeps the search linear.
    reachable = deque([0])
    for at in range(1, size + 1):
        if reachable[0] < at - limit:
            reachable.popleft()
        if costs[at] < math.inf:
            previous[at], totals[at] = reachable[0], totals[reachable[0]] + costs[at]
            while totals[reachable[-1]] >= totals[at]:
                reachable.pop()
            reachable.append(at)
    cuts = [size]
    while cuts[-1]:
        cuts.append(previous[cuts[-1]])
    return list(pairwise(reversed(cuts)))


def _cut_costs(document: Document, break_probs: Sequence[float], limit: int) -> list[float]:
    words = [
        (start, end, word == len(sentence) - 1)
        for sentence in document.sentences
        for word, (start, end) in enumerate(zip(*document.source_offsets(sentence), strict=True))
    ]
    costs = [_SENTENCE_END + _OFF_CENTRE] * (len(document.source) + 1)
    for start, end, _ in words:
        costs[start + 1 : end] = [_INSIDE_WORD if end - start > limit else math.inf] * (
            end - start - 1
        )
    for ((_, end, final), (start, _, _)), probability in zip(
        pairwise(words), break_probs, strict=False
    ):
        surprisal = -math.log(max(probability, _LEAST_PROBABILITY))
        cost = _SENTENCE_END if final else _INSIDE_SENTENCE + _SURPRISAL_WEIGHT * surprisal
        costs[end : start + 1] = [cost + _OFF_CENTRE] * (start + 1 - end)
        costs[cut_between(document.source, end, start)] = cost
    return costs
