"""A classification tree as plain data: run with NumPy, printed as rules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phrasebreak.levels import Floats, Ints
from phrasebreak.pacing import give_way

Columns = Mapping[str, NDArray[Any]]
"""The answers to each question.

Strings are categories, and the arrays broadcast against each other.
"""

_ADDED_COUNT = 0.5


@dataclass(frozen=True)
class Tree:
    nodes: list[dict[str, Any]]
    """The root comes first.

    A leaf has `counts`; a branch has `question`, `one_of` or `at_most`, `yes` and `no`.
    """

    @property
    def questions(self) -> set[str]:
        return {node["question"] for node in self.nodes if "question" in node}

    def log_probs(self, columns: Columns) -> Floats:
        """The relative frequencies at each case's leaf, smoothed so that no class is impossible."""
        shape = np.broadcast_shapes(*(column.shape for column in columns.values()))
        categories: dict[str, Ints] = {}
        answers: dict[str, NDArray[Any]] = {}
        for question in self.questions:
            column = columns[question]
            if column.dtype.kind == "U":
                categories[question], codes = np.unique(column, return_inverse=True)
                column = codes.reshape(column.shape).astype(np.uint8)
            answers[question] = np.broadcast_to(column, shape).ravel()
        leaves = np.zeros(shape, dtype=np.intp).ravel()
        pending = [(0, np.arange(leaves.size))]
        while pending:
            give_way()
            at, cases = pending.pop()
            node = self.nodes[at]
            if "counts" in node or not len(cases):
                leaves[cases] = at
                continue
            values = answers[node["question"]][cases]
            if "one_of" in node:
                named = categories[node["question"]].tolist()
                yes = np.array([value in node["one_of"] for value in named])[values]
            else:
                yes = values <= node["at_most"]
            pending += [(node["yes"], cases[yes]), (node["no"], cases[~yes])]
        blank = [0] * len(self.nodes[-1]["counts"])
        counts = np.array([node.get("counts", blank) for node in self.nodes]) + _ADDED_COUNT
        table: Floats = np.log(counts / counts.sum(axis=1, keepdims=True))
        return table[leaves.reshape(shape)]

    def alike(self, question: str, values: Floats) -> tuple[Floats, Ints]:
        """Group values that the tree cannot tell apart: one of each group, and each's group."""
        cuts = sorted({node["at_most"] for node in self.nodes if node.get("question") == question})
        intervals = np.searchsorted(cuts, values)
        _, firsts, groups = np.unique(intervals, return_index=True, return_inverse=True)
        return values.ravel()[firsts], groups.reshape(values.shape)

    def rules(self, classes: Sequence[str]) -> str:
        return "\n".join(self._lines(0, classes, ""))

    def _lines(self, at: int, classes: Sequence[str], indent: str) -> Iterator[str]:
        node = self.nodes[at]
        if "counts" in node:
            total = sum(node["counts"])
            counted = zip(classes, node["counts"], strict=True)
            shares = (f"{name} {count / total:.0%}" for name, count in counted)
            yield f"{indent}{', '.join(shares)} (of {total})"
            return
        values = " or ".join(node.get("one_of", []))
        test = f"is {values}" if "one_of" in node else f"<= {node['at_most']:g}"
        yield f"{indent}if {node['question']} {test}:"
        yield from self._lines(node["yes"], classes, indent + "  ")
        yield f"{indent}else:"
        yield from self._lines(node["no"], classes, indent + "  ")


def stacked(rows: Iterable[Mapping[str, Sequence[Any]]]) -> dict[str, NDArray[Any]]:
    """Join the answers of several sentences, which may be worked out as they are taken."""
    answers: dict[str, list[Any]] = defaultdict(list)
    for row in rows:
        give_way()
        for question, values in row.items():
            answers[question].extend(values)
    return {question: np.array(values) for question, values in answers.items()}
