"""Parses as paths through a finite automaton that takes one step for each word.

All the sentences of a batch take each step together, so the Python loop runs once for each word of
the longest.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any, Self, TypeVar

import numpy as np

from phrasebreak.caching import cached_property
from phrasebreak.decoding import paths
from phrasebreak.decoding.distribution import ParseDistribution, computed_once
from phrasebreak.levels import LEVELS, MAJOR, SENTENCE, Floats, Ints
from phrasebreak.pacing import paced

State = TypeVar("State", bound=Hashable)

_EVERY_LEVEL = np.ones(LEVELS)
STEPS_A_TURN = 200


class Automaton:
    """What a model remembers of earlier breaks. Every sentence starts in state 0."""

    def __init__(self, states: Sequence[Any], successors: Ints, weights: Floats) -> None:
        """`successors` and the finite log `weights` are `[state, level]`."""
        self.states = states
        self.successors = successors
        self.weights = weights
        self.successor_lists: list[list[int]] = successors.tolist()
        self._restarting = [[*targets, 0] for targets in self.successor_lists]
        """With `SENTENCE` as a fourth level, one walk passes through any number of sentences."""
        # The same tables as `[level, state]`, the layout in which the recursions run.
        self.by_level = np.ascontiguousarray(successors.T)
        self.log_factors = np.ascontiguousarray(weights.T)
        self.factors = np.exp(self.log_factors)
        self.arrivals = np.eye(len(states))[self.by_level.ravel()]

    @classmethod
    def explore(cls, start: State, step: Callable[[State, int], State]) -> Self:
        """The unweighted automaton of all the states that `step` reaches from `start`."""
        states, numbers, successors = [start], {start: 0}, []
        for state in states:  # The list grows as it is read, so it is also the queue.
            targets = [step(state, level) for level in range(LEVELS)]
            for target in targets:
                if numbers.setdefault(target, len(states)) == len(states):
                    states.append(target)
            successors.append([numbers[target] for target in targets])
        return cls(states, np.array(successors), np.zeros((len(states), LEVELS)))

    def weighted(self, weights: Floats) -> Self:
        return type(self)(self.states, self.successors, weights)

    @cached_property
    def transitions(self) -> Floats:
        """`[state, next state]`: the summed weight of the arcs between them."""
        arcs = self.arrivals.reshape(LEVELS, len(self.states), -1)
        transitions: Floats = (arcs * self.factors[:, :, None]).sum(axis=0)
        return transitions

    @cached_property
    def entries(self) -> Floats:
        """`[level, state]`: 1 for the level that leads to the state, which must be the only one."""
        entries: Floats = self.arrivals.reshape(LEVELS, len(self.states), -1).max(axis=1)
        if entries.sum(axis=0).max() > 1:
            raise ValueError("A state of this automaton is entered by more than one level.")
        return entries

    def trace(self, breaks: Ints) -> list[int]:
        """The state in which each word is reached. After a `SENTENCE` that is state 0."""
        successors, state, visited = self._restarting, 0, []
        for level in breaks.tolist():
            visited.append(state)
            state = successors[state][level]
        return visited

    def follow(self, choices: Ints, columns: Ints) -> Ints:
        """Take the level `choices[state, column]` at each of the columns in turn."""
        # One look-up for each word is cheaper in Python than one array operation for each step.
        table, successors, state, levels = choices.data, self._restarting, 0, bytearray()
        for column in columns.tolist():
            level = table[state, column]
            levels.append(level)
            state = successors[state][level]
        return np.frombuffer(levels, dtype=np.uint8).astype(np.intp)


MEMORYLESS = Automaton.explore(0, lambda *_: 0)


class Chain(ParseDistribution):
    """Each step of a parse scores `scores[word, state, level] + automaton.weights[state, level]`.

    The state axis may have size 1. Sums run on rescaled probabilities, which is safe as long as a
    level that is ruled out at a word is ruled out in every state.
    """

    def __init__(
        self, lengths: Sequence[int], scores: Floats, automaton: Automaton = MEMORYLESS
    ) -> None:
        super().__init__(lengths, scores)
        self._automaton = automaton
        # Words are packed by step, longest sentence first, so that each step is one slice of rows.
        longest_first = (-self.lengths).argsort(kind="stable")
        steps, ranks = (self.lengths[longest_first] > np.arange(max(lengths))[:, None]).nonzero()
        self._words = self.starts[longest_first][ranks] + steps
        self._rows = np.empty_like(self._words)
        self._rows[self._words] = np.arange(self.size)
        bounds = accumulate(np.bincount(steps).tolist(), initial=0)
        self._steps = [(slice(low, high), high - low) for low, high in pairwise(bounds)]

    @property
    def log_partition(self) -> Floats:
        return self._backward()[1]

    def marginals(self) -> Floats:
        flows = self._flows()
        by_level = flows.reshape(-1, flows.shape[-1]) @ np.ones(flows.shape[-1])
        marginals: Floats = by_level.reshape(-1, LEVELS)[self._rows]
        return marginals

    def arc_counts(self) -> Floats:
        """`[state, level]`: how often each arc is expected to be taken."""
        counts: Floats = self._flows().sum(axis=0).T
        return counts

    @computed_once
    def _forwards(self) -> Iterable[tuple[slice, int]]:
        return paced(self._steps, STEPS_A_TURN)

    def _backwards(self) -> Iterable[tuple[slice, int]]:
        return paced(self._steps[::-1], STEPS_A_TURN)

    def _flows(self) -> Floats:
        """`[row, level, state]`: the probability of taking each arc.

        Rows are words in packed order.
        """
        flows, arrivals = self._backward()[0].copy(), self._automaton.arrivals
        mass = np.zeros((len(self.lengths), flows.shape[-1]))
        mass[:, 0] = 1.0
        for rows, alive in self._forwards():
            arcs = flows[rows]
            arcs *= mass[:alive, None]
            mass = arcs.reshape(alive, -1).dot(arrivals)
        return flows

    @computed_once
    def _backward(self) -> tuple[Floats, Floats]:
        """`[row, level, state]`: each level's probability in each state; and the log partition."""
        scores = self._packed_scores().transpose(2, 0, 1).copy()
        shifts = scores.max(axis=(1, 2))
        choices = np.exp(scores - shifts[:, None, None]) * self._automaton.factors
        by_level = self._automaton.by_level
        totals = np.empty((self.size, 1, by_level.shape[1]))
        ahead = np.ones((len(self.lengths), by_level.shape[1]))
        for rows, alive in self._backwards():
            arcs, values = choices[rows], ahead[:alive]
            arcs *= values.take(by_level, axis=1)
            total = np.matmul(_EVERY_LEVEL, arcs, out=totals[rows, 0])
            np.divide(total, total[:, :1], out=values)
        choices /= totals
        return choices, np.add.reduceat((np.log(totals[:, 0, 0]) + shifts)[self._rows], self.starts)

    @computed_once
    def _viterbi(self) -> Floats:
        """`[level, state, row]`: the score of the best way to finish the sentence with each arc."""
        by_level = self._automaton.by_level
        values: Floats = self._packed_scores() + self._automaton.log_factors[:, :, None]
        best = np.zeros((by_level.shape[1], 0))
        for rows, _ in self._backwards():
            arcs = values[:, :, rows]
            # The sentences that end at this step come last, and have nothing ahead.
            continuing = arcs[:, :, : best.shape[1]]
            continuing += best.take(by_level, axis=0)
            best = np.maximum.reduce(arcs, axis=0)
        return values

    def _packed_scores(self) -> Floats:
        """`[level, state, row]`."""
        return np.asarray(self._scores.T.take(self._words, axis=2))

    def _most_probable(self) -> Ints:
        none, minor, major = self._viterbi()
        # An arg max over the levels, which NumPy is slow to take along so short an axis.
        major_wins = major > np.maximum(none, minor)
        choices = np.maximum(minor > none, major_wins * np.int8(MAJOR))
        choices[:, self._rows[self.stops - 1]] = SENTENCE
        return np.minimum(self._automaton.follow(choices, self._rows), MAJOR)

    def _log_weight(self, breaks: Ints) -> Floats:
        closed = breaks.copy()
        closed[self.stops - 1] = SENTENCE
        states = np.fromiter(self._automaton.trace(closed), np.intp, self.size)
        own = self._scores[np.arange(self.size), states if self._scores.shape[1] > 1 else 0, breaks]
        return np.add.reduceat(own + self._automaton.weights[states, breaks], self.starts)

    def _graph(self, *, summed: bool) -> paths.Graph:
        values = self._backward()[0] if summed else self._viterbi().transpose(2, 0, 1)
        rows, stops = self._rows.tolist(), set(self.stops.tolist())
        successors, restart = self._automaton.successor_lists, [0] * LEVELS

        def arcs(node: paths.Node) -> list[paths.Arc]:
            word, state = node
            own = values[rows[word], :, state].tolist()
            if summed:
                own = [math.log(value) if value else -math.inf for value in own]
            targets = restart if word + 1 in stops else successors[state]
            return [
                (own[level], word, level, (word + 1, targets[level])) for level in range(LEVELS)
            ]

        return paths.Graph(lambda word: (word, 0), arcs)
