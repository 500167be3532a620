"""Sentences of major phrases, and major phrases of minor ones (Ostendorf and Veilleux 1994, section
3.4).

The recursion has two levels. The inner one fills every possible major phrase with minor phrases,
for all start words at once; the outer one fills each sentence with major phrases. No phrase is
longer than the cap, so time and memory are linear in the number of words.

Axes, by name: `behind` and `left` count the words of a major phrase before and from the start of a
minor one; `count` is how many phrases the unit has closed; `memory` is the length of the previous
minor phrase; and `exit` is the memory with which the major phrase will end.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phrasebreak.decoding import paths
from phrasebreak.decoding.distribution import ParseDistribution, computed_once
from phrasebreak.levels import LEVELS, MAJOR, MINOR, NONE, Floats, Ints

_Reduce = Callable[[Floats, tuple[int, ...]], Floats]


@dataclass(frozen=True)
class PhraseTerms:
    """Lengths and counts index from 0 for 1. A table of counts ends with the cost of each phrase
    beyond it.
    """

    minor_length: Floats
    """`[length]`, equation 3. Its size is the cap on every phrase."""
    minor_count: Floats
    """`[major length, count]`, equation 2."""
    place: Ints
    """`[major length, word in it]`: which of a juncture's scores applies (question 8)."""
    balance: Ints
    """`[words of the minor phrase so far, memory]`: likewise (question 14).

    Memory 0 is no previous phrase.
    """


class _Chart(NamedTuple):
    inner: dict[int, Floats]
    """By `left`, `[behind, count, memory, exit, start]`: the value of finishing a major phrase."""
    majors: Floats
    """`[start, length, memory, exit]`: the value of a whole major phrase."""
    outer: Floats
    """`[start, count, memory]`: the value of finishing the sentence."""


class Hierarchy(ParseDistribution):
    """`scores` is `[word, place, balance, level]`, and `major_count` is `[sentence, count]`
    (equation 1).
    """

    def __init__(
        self, lengths: Sequence[int], scores: Floats, terms: PhraseTerms, major_count: Floats
    ) -> None:
        super().__init__(lengths, scores)
        self._terms, self._major_count = terms, major_count
        self._cap = min(len(terms.minor_length), int(self.lengths.max()))
        self._memories = terms.balance.shape[1]
        self._minor_tail, self._major_tail = _tails(terms.minor_count), _tails(major_count)
        self._next_minor, self._next_major = (
            _successors(self._minor_tail),
            _successors(self._major_tail),
        )

    @property
    def log_partition(self) -> Floats:
        return np.asarray(self._summed().outer[self.starts, 0, 0])

    def marginals(self) -> Floats:
        chart = self._summed()
        spans = self._major_marginals(chart)
        found = np.zeros((self.size + 2 * self._cap, LEVELS))
        masses = {left: np.zeros_like(values) for left, values in chart.inner.items()}
        for left in range(self._cap, 0, -1):
            mass = masses.pop(left)
            mass[0, 0] = spans[:, left - 1].transpose(1, 2, 0)
            found[left - 1 : left - 1 + self.size, MAJOR] += mass[0, 0].sum(axis=(0, 1))
            flows = (_shares(self._minor_options(chart.inner, left), chart.inner[left]) * mass).sum(
                axis=3
            )
            for length, flow in enumerate(flows[:-1], 1):
                masses[left - length][length:, :, self._remember(length)] += _advanced(flow, axis=1)
                for last, closed in enumerate(flow.sum(axis=(1, 2)), length - 1):
                    found[last : last + self.size, MINOR] += closed
        found = found[: self.size]
        found[:, NONE] = 1.0 - found.sum(axis=1)
        # Subtraction leaves dust where a level is impossible.
        found[(self._scores == -np.inf).all(axis=(1, 2))] = 0.0
        return found.clip(0.0, 1.0)

    def _major_marginals(self, chart: _Chart) -> Floats:
        spans, mass = np.zeros_like(chart.majors), np.zeros_like(chart.outer)
        mass[self.starts, 0, 0] = 1.0
        for left in range(self.lengths.max(), 0, -1):
            starts, options = self._major_options(chart, left)
            flows = (
                _shares(options, chart.outer[starts, None, :, :, None])
                * mass[starts, None, :, :, None]
            )
            spans[starts, :left] = flows.sum(axis=2)
            inside = np.arange(1, min(left, self._cap + 1))
            mass[starts[:, None] + inside, :] += _advanced(
                flows[:, : len(inside)].sum(axis=3), axis=2
            )
        return spans

    @computed_once
    def _summed(self) -> _Chart:
        return self._fill(_log_sum_exp)

    def _fill(self, reduce: _Reduce) -> _Chart:
        inner: dict[int, Floats] = {}
        for left in range(1, self._cap + 1):
            inner[left] = reduce(self._minor_options(inner, left), (0,))
        majors = np.stack([values[0, 0] for values in inner.values()]).transpose(3, 0, 1, 2).copy()
        chart = _Chart(inner, majors, np.empty((self.size, len(self._next_major), self._memories)))
        for left in range(1, self.lengths.max() + 1):
            starts, options = self._major_options(chart, left)
            chart.outer[starts] = reduce(options, (1, 4))
        return chart

    @computed_once
    def _minor_phrases(self) -> dict[int, Floats]:
        """By `left`, `[length, behind, memory, start]`: equation 6. The longest closes its major
        phrase.
        """
        padded = np.pad(self._scores.transpose(3, 1, 2, 0), [(0, 0)] * 3 + [(0, self._cap)])
        shifted = np.lib.stride_tricks.sliding_window_view(padded, self.size, axis=-1)
        phrases = {}
        for left in range(1, self._cap + 1):
            word, behind = np.arange(left)[:, None, None], np.arange(self._cap - left + 1)[:, None]
            place, balance = (
                self._terms.place[behind + left - 1, behind + word],
                self._terms.balance[:left, None],
            )
            values = shifted[
                np.where(word == left - 1, MAJOR, MINOR), place, balance, behind + word
            ]
            values[1:] += shifted[NONE, place[:-1], balance[:-1], behind + word[:-1]].cumsum(axis=0)
            phrases[left] = values + self._terms.minor_length[:left, None, None, None]
        return phrases

    def _minor_options(self, inner: dict[int, Floats], left: int) -> Floats:
        """`[length, behind, count, memory, exit, start]`: each choice of the next minor phrase
        (equation 5).
        """
        majors = slice(left - 1, self._cap)
        shape = (left, self._cap - left + 1, len(self._next_minor), self._memories, self.size)
        after = np.full(shape, -np.inf)
        for length in range(1, left):
            after[length - 1] = inner[left - length][length:, :, self._remember(length)][
                :, self._next_minor
            ]
        after[:-1] += self._minor_tail[majors, :, None, None]
        after[-1, :, :, self._remember(left)] = self._terms.minor_count[majors, :-1, None]
        options: Floats = self._minor_phrases()[left][:, :, None, :, None] + after[:, :, :, None]
        return options

    def _major_options(self, chart: _Chart, left: int) -> tuple[Ints, Floats]:
        """The words `left` from their sentence's end, and `[word, length, count, memory, exit]`
        (equation 4).
        """
        sentences = np.flatnonzero(self.lengths >= left)
        starts = self.stops[sentences] - left
        following = np.minimum(
            starts[:, None] + np.arange(1, min(left, self._cap) + 1), self.size - 1
        )
        after = (
            chart.outer[following][:, :, self._next_major]
            + self._major_tail[sentences, None, :, None]
        )
        if left <= self._cap:
            after[:, -1] = self._major_count[sentences, :-1, None]
        return starts, chart.majors[starts, :left, None] + after[:, :, :, None]

    def _remember(self, length: int) -> int:
        return min(length, self._memories - 1)

    def _log_weight(self, breaks: Ints) -> Floats:
        bounds = zip(self.starts.tolist(), self.stops.tolist(), self._major_count, strict=True)
        return np.array(
            [
                self._sentence_weight(breaks[start:stop], start, counts)
                for start, stop, counts in bounds
            ]
        )

    def _sentence_weight(self, breaks: Ints, start: int, major_count: Floats) -> float:
        major_stops = (np.flatnonzero(breaks == MAJOR) + 1).tolist()
        if breaks[-1] != MAJOR or np.diff(major_stops, prepend=0).max() > self._cap:
            return -np.inf
        total, memory = _count_term(major_count, len(major_stops)), 0
        for first, stop in zip([0, *major_stops], major_stops, strict=False):
            minor_stops = (np.flatnonzero(breaks[first:stop]) + 1).tolist()
            total += _count_term(self._terms.minor_count[stop - first - 1], len(minor_stops))
            for behind, minor_stop in zip([0, *minor_stops], minor_stops, strict=False):
                length = minor_stop - behind
                total += self._minor_phrases()[stop - first - behind][
                    length - 1, behind, memory, start + first
                ]
                memory = self._remember(length)
        return total

    def _graph(self, *, summed: bool) -> paths.Graph:
        chart = self._summed() if summed else self._fill(np.max)
        owners = np.repeat(np.arange(len(self.lengths)), self.lengths).tolist()
        stops = self.stops.tolist()

        def major_arcs(word: int, count: int, memory: int) -> list[paths.Arc]:
            sentence, onward = owners[word], self._next_major[count]
            arcs: list[paths.Arc] = []
            for length, by_exit in enumerate(
                chart.majors[word, : stops[sentence] - word, memory].tolist(), 1
            ):
                closes = word + length == stops[sentence]
                for exit_, value in enumerate(by_exit):
                    if closes:
                        value += self._major_count[sentence, count]
                    else:
                        value += (
                            self._major_tail[sentence, count]
                            + chart.outer[word + length, onward, exit_]
                        )
                    resume = (0, 0) if closes else (onward, exit_)
                    arcs.append(
                        (value, word - 1, MAJOR, (word, 0, length, 0, memory, exit_, *resume))
                    )
            return arcs

        def minor_arcs(node: paths.Node) -> list[paths.Arc]:
            word, behind, left, count, memory, exit_, *resume = node
            start, major, onward = word - behind, behind + left - 1, self._next_minor[count]
            *inside, closing = self._minor_phrases()[left][:, behind, memory, start].tolist()
            arcs: list[paths.Arc] = []
            for length, value in enumerate(inside, 1):
                state = (behind + length, left - length, onward, self._remember(length), exit_)
                value += (
                    self._minor_tail[major, count]
                    + chart.inner[state[1]][state[0], *state[2:], start]
                )
                arcs.append((value, word + length - 1, MINOR, (word + length, *state, *resume)))
            if self._remember(left) == exit_:
                closing += self._terms.minor_count[major, count]
                arcs.append((closing, word + left - 1, MAJOR, (word + left, *resume)))
            return arcs

        return paths.Graph(
            lambda word: (word, 0, 0),
            lambda at: major_arcs(*at) if len(at) == 3 else minor_arcs(at),
        )


def _tails(counts: Floats) -> Floats:
    """The cost of opening one more phrase, by count: nothing until the table runs out."""
    tails = np.zeros_like(counts[:, :-1])
    tails[:, -1] = counts[:, -1]
    return tails


def _successors(tails: Floats) -> list[int]:
    return [min(count + 1, tails.shape[1] - 1) for count in range(tails.shape[1])]


def _count_term(counts: Floats, phrases: int) -> float:
    listed = len(counts) - 1
    return float(counts[min(phrases, listed) - 1] + max(phrases - listed, 0) * counts[-1])


def _advanced(mass: Floats, axis: int) -> Floats:
    """Move mass to the next count; the last count keeps its own."""
    moved = np.zeros_like(mass)
    source, target = mass.swapaxes(0, axis), moved.swapaxes(0, axis)
    target[1:] = source[:-1]
    target[-1] += source[-1]
    return moved


def _shares(options: Floats, totals: Floats) -> Floats:
    differences: Floats = options - np.where(totals == -np.inf, 0.0, totals)
    np.exp(differences, out=differences)
    return differences


def _log_sum_exp(values: Floats, axes: tuple[int, ...]) -> Floats:
    top = values.max(axis=axes, keepdims=True)
    sums = _shares(values, top).sum(axis=axes)
    result: Floats = np.log(sums, out=np.full_like(sums, -np.inf), where=sums > 0) + top.squeeze(
        axes
    )
    return result
