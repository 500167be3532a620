"""The one interface between models and everything that uses them."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from phrasebreak.decoding import paths
from phrasebreak.levels import IS_BREAK, LEVELS, MAJOR, Bools, Floats, Ints

Owner = TypeVar("Owner", bound="ParseDistribution")
Table = TypeVar("Table")
Value = TypeVar("Value", bound=np.generic)

_ONLY_MAJOR = np.array([-np.inf, -np.inf, 0.0])


class ParseDistribution(ABC):
    """A distribution over the parses of one or more independent sentences, laid end to end.

    A parse is one level for each word, and every sentence ends in `MAJOR`. `scores` is `[word, ...,
    level]`; a subclass says what the middle axes mean and how the scores combine.
    """

    def __init__(self, lengths: Sequence[int], scores: Floats) -> None:
        self.lengths = np.asarray(lengths, dtype=np.intp)
        self.stops = self.lengths.cumsum()
        self.starts = self.stops - self.lengths
        self.size = len(scores)
        self._scores: Floats = np.array(scores, dtype=np.float64)
        self._tables: dict[object, Any] = {}
        # A sentence ends in a major break, even where the model had ruled one out.
        closing = self._scores[self.stops - 1, ..., MAJOR:]
        closing[closing == -np.inf] = 0.0
        self._scores[self.stops - 1] = closing + _ONLY_MAJOR

    @property
    @abstractmethod
    def log_partition(self) -> Floats:
        """For each sentence, the log of the summed weight of its parses."""

    @abstractmethod
    def marginals(self) -> Floats:
        """`[word, level]`: the probability of each level, summed over all parses."""

    @abstractmethod
    def _log_weight(self, breaks: Ints) -> Floats:
        """For each sentence, the unnormalised score of a parse."""

    @abstractmethod
    def _graph(self, *, summed: bool) -> paths.Graph:
        """The parses as paths. An arc's value is its best continuation's, or all `summed`."""

    def log_prob(self, breaks: Ints) -> Floats:
        """For each sentence, the log probability of a parse; minus infinity if it is ruled out."""
        log_probs: Floats = self._log_weight(breaks) - self.log_partition
        log_probs[log_probs > 0] = 0.0  # Rounding, when one parse is certain.
        return log_probs

    def best(self, bias: float | Floats = 0.0) -> Ints:
        """The parse with the highest `log_prob + bias * number of breaks`.

        The bias may also be given for each word.
        """
        if isinstance(bias, np.ndarray):
            reward = self._spread(bias[:, None] * IS_BREAK)
        elif bias:
            reward = bias * IS_BREAK
        else:
            return self._most_probable()
        return self._rescored(self._scores + reward)._most_probable()

    def topk(self, k: int) -> list[tuple[Ints, float]]:
        """Up to `k` parses of all the sentences together, best first, with their `log_prob`."""
        return list(self.ranked(k))

    def ranked(self, k: int) -> Iterator[tuple[Ints, float]]:
        """As `topk`, finding each parse when it is asked for."""
        top = None
        for breaks, loss in paths.best_first(self._graph(summed=False), self.size, k):
            top = float(self.log_prob(breaks).sum()) if top is None else top
            yield breaks.copy(), top - float(loss)

    def sample(self, generators: Sequence[np.random.Generator]) -> Ints:
        """Draw a parse, using one generator for each sentence."""
        graph = self._graph(summed=True)
        breaks = np.zeros(self.size, dtype=np.intp)
        sentences = zip(self.starts.tolist(), self.stops.tolist(), generators, strict=True)
        for start, stop, generator in sentences:
            paths.draw(graph, breaks, start, stop, generator)
        return breaks

    def given(self, log_likelihoods: Floats) -> Self:
        """The posterior after `[word, level]` evidence.

        Sentence ends are certain, so theirs is ignored. The rise in `log_partition` is the log
        probability of the evidence.
        """
        evidence = np.array(log_likelihoods, dtype=np.float64)
        evidence[self.stops - 1] = 0.0
        return self._rescored(self._scores + self._spread(evidence))

    def constrained(self, allowed: Bools) -> Self:
        """Keep only the allowed `[word, level]` choices, even ones that the model ruled out."""
        allowed = self._spread(allowed.copy())
        allowed[self.stops - 1] = True
        kept = np.where(allowed, self._scores, -np.inf)
        no_choice = (kept == -np.inf).all(axis=-1, keepdims=True)
        return self._rescored(np.where(allowed & no_choice, 0.0, kept))

    def _most_probable(self) -> Ints:
        breaks, _ = next(paths.best_first(self._graph(summed=False), self.size, 1))
        return breaks

    def _spread(self, values: NDArray[Value]) -> NDArray[Value]:
        return values.reshape(self.size, *[1] * (self._scores.ndim - 2), LEVELS)

    def _rescored(self, scores: Floats) -> Self:
        """The same sentences under other scores, with nothing computed yet."""
        twin = copy.copy(self)
        twin._scores = scores
        twin._tables = {}
        return twin


def computed_once(compute: Callable[[Owner], Table]) -> Callable[[Owner], Table]:
    """Keep the result of a distribution's method for as long as its scores stay the same."""

    @wraps(compute)
    def kept(self: Owner) -> Table:
        if compute not in self._tables:
            self._tables[compute] = compute(self)
        table: Table = self._tables[compute]
        return table

    return kept
