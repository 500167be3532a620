import numpy as np
import pytest
from exactness import all_parses, assert_exact, assert_samples_follow
from hypothesis import given
from hypothesis import strategies as st

from phrasebreak.decoding import Automaton, Chain, Hierarchy, MarkovChain, PhraseTerms

seeds = st.integers(0, 2**32 - 1)
batches = st.lists(st.integers(1, 6), min_size=1, max_size=3).filter(
    lambda lengths: sum(lengths) - len(lengths) <= 5
)


def random_chain(lengths, rng):
    states = rng.integers(1, 6)
    automaton = Automaton(
        range(states), rng.integers(states, size=(states, 3)), rng.normal(size=(states, 3))
    )
    scores = rng.normal(0, 2, (sum(lengths), rng.choice([1, states]), 3))
    scores[rng.integers(len(scores)), :, rng.integers(3)] = -np.inf
    return Chain(lengths, scores, automaton)


def random_markov_chain(lengths, rng):
    each = rng.integers(1, 4)
    successors = 3 * rng.integers(each, size=(3 * each, 3)) + rng.permutation(3)
    automaton = Automaton(range(3 * each), successors, rng.normal(size=successors.shape))
    scores = rng.normal(0, 2, (sum(lengths), 1, 3))
    scores[rng.integers(len(scores)), :, rng.integers(3)] = -np.inf
    return MarkovChain(lengths, scores, automaton)


def random_hierarchy_parts(lengths, rng):
    cap, memories = rng.integers(2, 7), rng.integers(1, 4)
    terms = PhraseTerms(
        minor_length=rng.normal(size=cap),
        minor_count=rng.normal(size=(cap, rng.integers(2, 5))),
        place=rng.integers(3, size=(cap, cap)),
        balance=rng.integers(2, size=(cap, memories)),
    )
    return (
        rng.normal(size=(sum(lengths), 3, 2, 3)),
        terms,
        rng.normal(size=(len(lengths), rng.integers(2, 5))),
    )


def random_hierarchy(lengths, rng):
    return Hierarchy(lengths, *random_hierarchy_parts(lengths, rng))


decoders = pytest.mark.parametrize("build", [random_chain, random_markov_chain, random_hierarchy])


@decoders
@given(lengths=batches, seed=seeds)
def test_every_operation_matches_enumeration(build, lengths, seed):
    rng = np.random.default_rng(seed)
    assert_exact(build(lengths, rng), rng)


@decoders
def test_no_sum_reads_memory_that_was_never_written(build, monkeypatch):
    def spoiled(allocate):
        def with_signalling_nans(*arguments, **keywords):
            array = allocate(*arguments, **keywords)
            if array.dtype == np.float64:
                array.view(np.uint64)[...] = 0x7FF0_0000_0000_0001
            return array

        return with_signalling_nans

    for name in ("empty", "empty_like"):
        monkeypatch.setattr(np, name, spoiled(getattr(np, name)))
    rng = np.random.default_rng(0)
    assert_exact(build([3, 4], rng), rng)


@decoders
@pytest.mark.parametrize("seed", range(3))
def test_samples_follow_the_distribution(build, seed):
    rng = np.random.default_rng(seed)
    assert_samples_follow(build([4, 2], rng), rng)


@decoders
def test_constraints_hold_and_the_rest_is_renormalised(build):
    rng = np.random.default_rng(0)
    allowed = np.ones((5, 3), dtype=bool)
    allowed[1], allowed[2] = (False, False, True), (True, False, False)
    constrained = build([5], rng).constrained(allowed)
    assert constrained.marginals()[[1, 2], [2, 0]] == pytest.approx(1)
    assert_exact(constrained, rng)


@decoders
def test_overwhelming_evidence_and_long_sentences_stay_finite(build):
    rng = np.random.default_rng(1)
    posterior = build([1500], rng).given(rng.normal(0, 1000, (1500, 3)))
    assert posterior.marginals().sum(axis=1) == pytest.approx(1)
    assert np.isfinite(posterior.log_prob(posterior.best())).all()


def test_a_markov_chain_refuses_an_automaton_that_forgets_the_last_level():
    with pytest.raises(ValueError, match="more than one level"):
        MarkovChain([2], np.zeros((2, 1, 3))).marginals()


def equations_4_to_6(parse, scores, terms, major_count):
    """The paper's product, written word by word with none of the decoder's tables."""

    def count_term(table, phrases):
        return (
            table[min(phrases, len(table) - 1) - 1] + max(phrases - len(table) + 1, 0) * table[-1]
        )

    majors = np.split(np.arange(len(parse)), np.flatnonzero(parse == 2)[:-1] + 1)
    if max(map(len, majors)) > len(terms.minor_length):
        return -np.inf
    total, previous = count_term(major_count, len(majors)), 0
    for major in majors:
        minors = np.split(major, np.flatnonzero(parse[major])[:-1] + 1)
        total += count_term(terms.minor_count[len(major) - 1], len(minors))
        for minor in minors:
            total += terms.minor_length[len(minor) - 1]
            for word in minor:
                place = terms.place[len(major) - 1, word - major[0]]
                balance = terms.balance[word - minor[0], min(previous, terms.balance.shape[1] - 1)]
                total += scores[word, place, balance, parse[word]]
            previous = len(minor)
    return total


@given(length=st.integers(1, 6), seed=seeds)
def test_the_hierarchy_is_the_papers_product_normalised(length, seed):
    scores, terms, major_count = random_hierarchy_parts([length], np.random.default_rng(seed))
    hierarchy, parses = Hierarchy([length], scores, terms, major_count), all_parses([length])
    weights = np.array([equations_4_to_6(parse, scores, terms, major_count[0]) for parse in parses])
    actual = [hierarchy.log_prob(parse)[0] for parse in parses]
    np.testing.assert_allclose(actual, weights - np.logaddexp.reduce(weights), atol=1e-9)
