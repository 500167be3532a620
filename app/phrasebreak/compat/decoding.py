"""Functions that the decoder had."""

from phrasebreak.decoding.paths import Graph, best_first
from phrasebreak.levels import Ints


def k_best(graph: Graph, size: int, k: int) -> list[tuple[Ints, float]]:
    return list(best_first(graph, size, k))
