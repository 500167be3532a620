"""The k best paths and random paths through a graph of partial parses, whatever decoder made it."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, count
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from phrasebreak.levels import NONE, Ints
from phrasebreak.pacing import give_way, paced

Node = tuple[Any, ...]
"""The first undecided word, then the decoder's state."""
Arc = tuple[float, int, int, Node]
"""Value, word, level, target: give `word` that level, and the undecided words before it none."""

_first = itemgetter(0)


class _Detour(NamedTuple):
    loss: float
    """Against staying on the best path."""
    start: int
    """The first word that it decides."""
    arc: Arc


class _Offer(NamedTuple):
    """A path not yet listed: its parent's, with one of these detours."""

    loss: float
    order: int
    parent: int
    detours: list[_Detour]
    choice: int


class Graph(NamedTuple):
    entry: Callable[[int], Node]
    """The node of a sentence that starts at the given word."""
    arcs: Callable[[Node], list[Arc]]
    """Values are log scores of whole continuations, and matter only relative to each other."""


def draw(graph: Graph, breaks: Ints, start: int, stop: int, generator: np.random.Generator) -> None:
    """Fill `breaks[start:stop]` by ancestral sampling."""
    node = graph.entry(start)
    while node[0] < stop:
        give_way()
        arcs = graph.arcs(node)
        top = max(map(_first, arcs))
        totals = list(accumulate(math.exp(value - top) for value, *_ in arcs))
        point = generator.random() * totals[-1]
        _, word, level, node = arcs[bisect_right(totals, point)]
        breaks[word] = level


def best_first(graph: Graph, size: int, k: int) -> Iterator[tuple[Ints, float]]:
    """Up to `k` parses, each with its loss against the first. The caller must not change one.

    After Eppstein (1998): any path is the best one with some detours, so paths are listed by adding
    or swapping one detour at a time. Only the nodes on listed paths are ever visited.
    """
    search = _Search(graph, size, k)
    ranked = [(search.best, 0.0)]
    order = count()
    queue: list[_Offer] = []

    def offer(parent: int, detours: list[_Detour], index: int) -> None:
        if index < len(detours):
            loss = ranked[parent][1] + detours[index].loss
            heapq.heappush(queue, _Offer(loss, next(order), parent, detours, index))

    yield ranked[0]
    offer(0, search.detours(graph.entry(0)), 0)
    while queue and len(ranked) < k:
        give_way()
        loss, _, parent, detours, index = heapq.heappop(queue)
        _, start, arc = detours[index]
        onward = search.detours(arc[-1])
        ranked.append((search.branch(ranked[parent][0], start, arc), loss))
        offer(parent, detours, index + 1)
        offer(len(ranked) - 1, onward, 0)
        yield ranked[-1]


class _Search:
    def __init__(self, graph: Graph, size: int, k: int) -> None:
        self._arcs, self._size, self._k = graph.arcs, size, k
        self._best_arc: dict[Node, Arc] = {}
        self._detours: dict[Node, list[_Detour]] = {}
        self.detours(graph.entry(0))
        self._trunk = set(self._best_arc)
        self.best: Ints = np.zeros(size, dtype=np.intp)
        for _, word, level, _ in self._best_arc.values():
            self.best[word] = level

    def detours(self, node: Node) -> list[_Detour]:
        """The cheapest ways to leave the best path from `node`, cheapest first."""
        unexplored = []
        while node[0] < self._size and node not in self._detours:
            give_way()
            arcs = self._arcs(node)
            best = self._best_arc[node] = max(arcs, key=_first)
            unexplored.append((node, best, arcs))
            node = best[-1]
        found = self._detours.get(node, [])
        for node, best, arcs in paced(unexplored[::-1] if self._k > 1 else [], 100):
            worst = found[-1].loss if len(found) == self._k - 1 else math.inf
            own = []
            for arc in arcs:
                loss = best[0] - arc[0]
                if loss < worst and arc is not best:
                    own.append(_Detour(loss, node[0], arc))
            if own:
                found = sorted(found + own, key=_first)[: self._k - 1]
            self._detours[node] = found
        return found

    def branch(self, parent: Ints, start: int, arc: Arc) -> Ints:
        """Follow `parent` up to `start`, take `arc`, and go on by the best path."""
        breaks = parent.copy()
        breaks[start:] = NONE
        while True:
            _, word, level, node = arc
            breaks[word] = level
            if node[0] == self._size or node in self._trunk:
                breaks[node[0] :] = self.best[node[0] :]
                return breaks
            arc = self._best_arc[node]
