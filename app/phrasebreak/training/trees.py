"""Grow and prune a classification tree with scikit-learn, and keep it as plain data."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from phrasebreak.levels import Floats, Ints
from phrasebreak.predictors.tree import Columns, Tree

_SMALLEST_LEAF = 10
_COMPLEXITIES = np.geomspace(2e-5, 1e-2, 12)


class _Meaning(NamedTuple):
    """Of one numeric column."""

    question: str
    coding: dict[str, float] | None
    """The number that stands for each category, if the answers are categories."""


def grow(
    columns: Columns,
    labels: Ints,
    classes: int,
    folds: Iterable[tuple[Ints, Ints]],
    cost: float = 1,
) -> Tree:
    """Grow a Gini tree on all the cases, pruned as does best on the `folds`' held-out parts.

    `cost` is that of missing any class but 0. Pruning is judged by likelihood, since the leaves
    serve as probabilities, and the leaves hold plain counts.
    """
    if not columns:
        return Tree([{"counts": np.bincount(labels, minlength=classes).tolist()}])
    matrix, meanings = _encode(columns, labels)
    weights = np.where(labels > 0, cost, 1.0)

    def fitted(cases: Ints, complexity: float) -> tuple[DecisionTreeClassifier, Ints]:
        tree = DecisionTreeClassifier(
            min_samples_leaf=_SMALLEST_LEAF, ccp_alpha=complexity, random_state=0
        )
        tree.fit(matrix[cases], labels[cases], sample_weight=weights[cases])
        counts = np.zeros((tree.tree_.node_count, classes), dtype=np.intp)
        np.add.at(counts, (tree.apply(matrix[cases]), labels[cases]), 1)
        return tree, counts

    fit = np.zeros(len(_COMPLEXITIES))
    for grown_on, held_out in folds:
        for at, complexity in enumerate(_COMPLEXITIES):
            tree, counts = fitted(grown_on, complexity)
            smoothed = counts[tree.apply(matrix[held_out])] + 0.5
            true = smoothed[np.arange(len(held_out)), labels[held_out]]
            fit[at] += np.log(true / smoothed.sum(axis=1)).sum()
    tree, counts = fitted(np.arange(len(labels)), _COMPLEXITIES[fit.argmax()])
    return Tree([_node(tree.tree_, at, counts, meanings) for at in range(len(counts))])


def _encode(columns: Columns, labels: Ints) -> tuple[Floats, list[_Meaning]]:
    """Make categories numeric, so that a threshold on a column is a grouping of values.

    Ranking values by how often a class occurs with them puts the best two-way grouping among the
    thresholds (Breiman et al. 1984). Deeper in the tree the best ranking may differ, so each value
    also gets its own column.
    """
    encoded, meanings = [], []
    for question, column in columns.items():
        if column.dtype.kind != "U":
            encoded.append(column)
            meanings.append(_Meaning(question, None))
            continue
        values, codes = np.unique(column, return_inverse=True)
        rates = [
            np.bincount(codes, labels >= level) / np.bincount(codes)
            for level in range(1, labels.max() + 1)
        ]
        for coding in [*(rate.argsort().argsort() for rate in rates), *(1 - np.eye(len(values)))]:
            encoded.append(coding[codes])
            numbers = dict(zip(values.tolist(), coding.tolist(), strict=True))
            meanings.append(_Meaning(question, numbers))
    return np.column_stack(encoded).astype(np.float32), meanings


def _node(tree: Any, at: int, counts: Ints, meanings: list[_Meaning]) -> dict[str, Any]:
    if tree.children_left[at] < 0:
        return {"counts": counts[at].tolist()}
    question, coding = meanings[tree.feature[at]]
    threshold = float(tree.threshold[at])
    test: dict[str, Any] = {"at_most": round(threshold, 6)}
    if coding:
        test = {"one_of": [value for value, code in coding.items() if code <= threshold]}
    return {
        "question": question,
        **test,
        "yes": int(tree.children_left[at]),
        "no": int(tree.children_right[at]),
    }
