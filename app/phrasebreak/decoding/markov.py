"""A chain whose sums are those of a hidden Markov model, with a third of the work."""

from typing import NamedTuple

import numpy as np

from phrasebreak.decoding.chain import Chain
from phrasebreak.decoding.distribution import computed_once
from phrasebreak.levels import Floats


class _Sums(NamedTuple):
    """Rows are words in packed order, and a state is the one that the word leads to."""

    emissions: Floats
    """`[row, state]`: the word's own weight."""
    onward: Floats
    """`[row, state]`: the weight of the word and of all that follows it."""
    scales: Floats
    """`[row, 1]`: what each step was divided by, to stay in range."""
    shifts: Floats
    """`[row]`: the same for the emissions, as a logarithm."""


class MarkovChain(Chain):
    """For `[word, 1, level]` scores, and an automaton that enters each state by only one level.

    A word's score then belongs to a state and not to an arc, so the scaled forward-backward
    recursion of Rabiner (1989, section V.A) applies.
    """

    @property
    def log_partition(self) -> Floats:
        sums = self._sums()
        by_row = np.log(sums.scales[:, 0]) + sums.shifts
        return np.add.reduceat(by_row[self._rows], self.starts)

    def marginals(self) -> Floats:
        sums, transitions = self._sums(), self._automaton.transitions
        emissions = sums.emissions / sums.scales
        reached = np.empty_like(emissions)
        mass = np.zeros((len(self.lengths), len(transitions)))
        mass[:, 0] = 1.0
        for rows, alive in self._forwards():
            mass[:alive].dot(transitions, out=reached[rows])
            mass = reached[rows] * emissions[rows]
        reached *= sums.onward
        by_level = reached @ self._automaton.entries.T / sums.scales
        marginals: Floats = by_level.take(self._rows, axis=0)
        return marginals

    @computed_once
    def _sums(self) -> _Sums:
        (scores,) = self._packed_scores().swapaxes(0, 1)
        shifts = scores.max(axis=0)
        emissions = np.exp(scores - shifts).T @ self._automaton.entries
        onward, scales = emissions.copy(), np.empty((self.size, 1))
        backwards = self._automaton.transitions.T.copy()
        ahead = np.ones((len(self.lengths), len(backwards)))
        for rows, alive in self._backwards():
            own, values = onward[rows], ahead[:alive]
            own *= values
            totals = own.dot(backwards)
            scale = scales[rows] = totals[:, :1]
            np.divide(totals, scale, out=values)
        return _Sums(emissions, onward, scales, shifts)
