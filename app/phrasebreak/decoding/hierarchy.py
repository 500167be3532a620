"""Sentences of major phrases, and major phrases of minor ones.

This is section 3.4 of Ostendorf and Veilleux (1994).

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
from phrasebreak.pacing import give_way, paced

_Reduce = Callable[[Floats, tuple[int, ...]], Floats]


@dataclass(frozen=True)
class PhraseTerms:
    """Lengths and counts index from 0 for 1. Counts end with the cost of each further phrase."""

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


class _Between(NamedTuple):
    """A node of the graph where a major phrase starts."""

    word: int
    closed: int
    """How many major phrases the sentence has so far."""
    memory: int


class _Within(NamedTuple):
    """A node where a minor phrase starts, inside a major phrase whose length is chosen."""

    word: int
    behind: int
    left: int
    closed: int
    """How many minor phrases the major one has so far."""
    memory: int
    resume: _Between
    """Where the major phrase leads."""
    exit: int


class Hierarchy(ParseDistribution):
    """`scores` is `[word, place, balance, level]`. `major_count[sentence, count]` is equation 1."""

    def __init__(
        self, lengths: Sequence[int], scores: Floats, terms: PhraseTerms, major_count: Floats
    ) -> None:
        super().__init__(lengths, scores)
        self._terms, self._major_count = terms, major_count
        self._cap = min(len(terms.minor_length), int(self.lengths.max()))
        self._memories = terms.balance.shape[1]
        self._minor_tail, self._major_tail = _tails(terms.minor_count), _tails(major_count)
        self._next_minor = _successors(self._minor_tail)
        self._next_major = _successors(self._major_tail)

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
            shares = _shares(self._minor_options(chart.inner, left), chart.inner[left])
            flows = (shares * mass).sum(axis=3)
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
            shares = _shares(options, chart.outer[starts, None, :, :, None])
            flows = shares * mass[starts, None, :, :, None]
            spans[starts, :left] = flows.sum(axis=2)
            inside = np.arange(1, min(left, self._cap + 1))
            onward = flows[:, : len(inside)].sum(axis=3)
            mass[starts[:, None] + inside, :] += _advanced(onward, axis=2)
        return spans

    @computed_once
    def _summed(self) -> _Chart:
        return self._fill(_log_sum_exp)

    def _fill(self, reduce: _Reduce) -> _Chart:
        inner: dict[int, Floats] = {}
        for left in range(1, self._cap + 1):
            inner[left] = reduce(self._minor_options(inner, left), (0,))
        majors = np.stack([values[0, 0] for values in inner.values()]).transpose(3, 0, 1, 2).copy()
        # Rows past a sentence's end enter a sum before they are filled, though it is not used.
        chart = _Chart(inner, majors, np.zeros((self.size, len(self._next_major), self._memories)))
        for left in range(1, self.lengths.max() + 1):
            starts, options = self._major_options(chart, left)
            chart.outer[starts] = reduce(options, (1, 4))
        return chart

    @computed_once
    def _minor_phrases(self) -> dict[int, Floats]:
        """By `left`, `[length, behind, memory, start]`: equation 6. The longest ends the major."""
        padded = np.pad(self._scores.transpose(3, 1, 2, 0), [(0, 0)] * 3 + [(0, self._cap)])
        shifted = np.lib.stride_tricks.sliding_window_view(padded, self.size, axis=-1)
        phrases = {}
        for left in range(1, self._cap + 1):
            give_way()
            word = np.arange(left)[:, None, None]
            behind = np.arange(self._cap - left + 1)[:, None]
            place = self._terms.place[behind + left - 1, behind + word]
            balance = self._terms.balance[:left, None]
            level = np.where(word == left - 1, MAJOR, MINOR)
            values = shifted[level, place, balance, behind + word]
            values[1:] += shifted[NONE, place[:-1], balance[:-1], behind + word[:-1]].cumsum(axis=0)
            phrases[left] = values + self._terms.minor_length[:left, None, None, None]
        return phrases

    def _minor_options(self, inner: dict[int, Floats], left: int) -> Floats:
        """`[length, behind, count, memory, exit, start]`: each next minor phrase (equation 5)."""
        give_way()
        majors = slice(left - 1, self._cap)
        shape = (left, self._cap - left + 1, len(self._next_minor), self._memories, self.size)
        after = np.full(shape, -np.inf)
        for length in range(1, left):
            rest = inner[left - length][length:, :, self._remember(length)]
            after[length - 1] = rest[:, self._next_minor]
        after[:-1] += self._minor_tail[majors, :, None, None]
        after[-1, :, :, self._remember(left)] = self._terms.minor_count[majors, :-1, None]
        options: Floats = self._minor_phrases()[left][:, :, None, :, None] + after[:, :, :, None]
        return options

    def _major_options(self, chart: _Chart, left: int) -> tuple[Ints, Floats]:
        """Equation 4, for the words that are `left` from their sentence's end.

        Returns those words, and `[word, length, count, memory, exit]`.
        """
        give_way()
        sentences = np.flatnonzero(self.lengths >= left)
        starts = self.stops[sentences] - left
        lengths = np.arange(1, min(left, self._cap) + 1)
        following = np.minimum(starts[:, None] + lengths, self.size - 1)
        after = chart.outer[following][:, :, self._next_major]
        after += self._major_tail[sentences, None, :, None]
        if left <= self._cap:
            after[:, -1] = self._major_count[sentences, :-1, None]
        return starts, chart.majors[starts, :left, None] + after[:, :, :, None]

    def _remember(self, length: int) -> int:
        return min(length, self._memories - 1)

    def _log_weight(self, breaks: Ints) -> Floats:
        weights = np.empty(len(self.lengths))
        for at in paced(range(len(weights)), 20):
            start, stop = self.starts[at], self.stops[at]
            weights[at] = self._sentence_weight(breaks[start:stop], start, self._major_count[at])
        return weights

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
                phrases = self._minor_phrases()[stop - first - behind]
                total += phrases[length - 1, behind, memory, start + first]
                memory = self._remember(length)
        return total

    def _graph(self, *, summed: bool) -> paths.Graph:
        chart = self._summed() if summed else self._fill(np.max)
        owners = np.repeat(np.arange(len(self.lengths)), self.lengths).tolist()
        stops = self.stops.tolist()

        def arcs(node: paths.Node) -> list[paths.Arc]:
            if isinstance(node, _Within):
                return self._minor_arcs(chart, node)
            sentence = owners[node[0]]
            return self._major_arcs(chart, _Between(*node), sentence, stops[sentence])

        return paths.Graph(lambda word: _Between(word, 0, 0), arcs)

    def _major_arcs(
        self, chart: _Chart, node: _Between, sentence: int, stop: int
    ) -> list[paths.Arc]:
        """Choose the next major phrase's length and exit. That decides no break yet."""
        word, closed, memory = node
        onward = self._next_major[closed]
        phrases = chart.majors[word, : stop - word, memory].tolist()
        rests = chart.outer[word + 1 : word + 1 + len(phrases), onward].tolist()
        tail = self._major_tail.item(sentence, closed)
        arcs: list[paths.Arc] = []
        for length, by_exit in enumerate(phrases, 1):
            for exit_, value in enumerate(by_exit):
                if word + length == stop:
                    value += self._major_count.item(sentence, closed)
                    resume = _Between(stop, 0, 0)
                else:
                    value += tail + rests[length - 1][exit_]
                    resume = _Between(word + length, onward, exit_)
                target = _Within(word, 0, length, 0, memory, resume, exit_)
                arcs.append((value, word - 1, MAJOR, target))
        return arcs

    def _minor_arcs(self, chart: _Chart, node: _Within) -> list[paths.Arc]:
        word, behind, left, closed, memory, resume, exit_ = node
        start, major, onward = word - behind, behind + left - 1, self._next_minor[closed]
        *inside, closing = self._minor_phrases()[left][:, behind, memory, start].tolist()
        tail = self._minor_tail.item(major, closed)
        arcs: list[paths.Arc] = []
        for length, value in enumerate(inside, 1):
            kept, passed = self._remember(length), behind + length
            rest = chart.inner[left - length].item(passed, onward, kept, exit_, start)
            target = _Within(word + length, passed, left - length, onward, kept, resume, exit_)
            arcs.append((value + tail + rest, word + length - 1, MINOR, target))
        if self._remember(left) == exit_:
            closing += self._terms.minor_count.item(major, closed)
            arcs.append((closing, word + left - 1, MAJOR, resume))
        return arcs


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
    logs: Floats = np.log(sums, out=np.full_like(sums, -np.inf), where=sums > 0)
    logs += top.squeeze(axes)
    return logs
