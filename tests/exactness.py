"""Hold any distribution against brute-force enumeration."""

from collections import Counter
from itertools import product

import numpy as np
import pytest


def all_parses(lengths):
    sentences = [
        [(*inner, 2) for inner in product(range(3), repeat=length - 1)] for length in lengths
    ]
    return np.array([sum(choice, ()) for choice in product(*sentences)])


def enumerate_log_probs(distribution):
    parses = all_parses(distribution.lengths.tolist())
    return parses, np.array([distribution.log_prob(parse).sum() for parse in parses])


def assert_exact(distribution, rng):
    """Check every operation, before and after evidence."""
    parses, log_probs = enumerate_log_probs(distribution)
    assert_agrees(distribution, parses, log_probs)

    evidence = rng.normal(0, 2, (distribution.size, 3))
    inner = np.setdiff1d(np.arange(distribution.size), distribution.stops - 1)
    joint = log_probs + evidence[inner, parses[:, inner]].sum(axis=1)
    posterior = distribution.given(evidence)
    found = (posterior.log_partition - distribution.log_partition).sum()
    assert found == pytest.approx(np.logaddexp.reduce(joint), abs=1e-9)
    assert_agrees(posterior, parses, joint - np.logaddexp.reduce(joint))


def assert_agrees(distribution, parses, log_probs):
    probabilities = np.exp(log_probs)
    index = {tuple(parse): at for at, parse in enumerate(parses)}
    assert probabilities.sum() == pytest.approx(1)
    summed = np.tensordot(probabilities, np.eye(3)[parses], 1)
    np.testing.assert_allclose(distribution.marginals(), summed, atol=1e-9)

    for bias in (0, 1.5, -2):
        biased = log_probs + bias * (parses > 0).sum(axis=1)
        assert biased[index[tuple(distribution.best(bias))]] == pytest.approx(biased.max())

    possible = np.sort(log_probs[np.isfinite(log_probs)])[::-1]
    for k in (1, 7, len(parses) + 1):
        ranked = distribution.topk(k)
        assert len({tuple(parse) for parse, _ in ranked}) == len(ranked)
        np.testing.assert_allclose([log_prob for _, log_prob in ranked], possible[:k], atol=1e-9)
        listed = [log_probs[index[tuple(parse)]] for parse, _ in ranked]
        np.testing.assert_allclose(listed, possible[:k], atol=1e-9)
        assert ranked[0][0].tolist() == distribution.best().tolist()


def assert_samples_follow(distribution, rng, draws=1500):
    parses, log_probs = enumerate_log_probs(distribution)
    drawn = Counter(
        tuple(distribution.sample([rng] * len(distribution.lengths))) for _ in range(draws)
    )
    expected = draws * np.exp(log_probs)
    observed = np.array([drawn[tuple(parse)] for parse in parses])
    assert observed[expected == 0].sum() == 0
    assert (np.abs(observed - expected) <= 4.5 * np.sqrt(expected) + 2).all()
