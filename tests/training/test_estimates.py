"""Each estimate against a value that is worked out here, apart from the code."""

import json
from math import exp, log

import numpy as np
import pytest

from phrasebreak import Phraser, predictors
from phrasebreak.corpora.lines import read_json_lines, read_marked_lines
from phrasebreak.decoding import Chain
from phrasebreak.predictors import Artifacts, Predictor
from phrasebreak.predictors.folder import Manifest
from phrasebreak.predictors.neural.lengths import TERMS, automaton
from phrasebreak.text import read
from phrasebreak.training import classic, pauses, taylor_black, trees, tuning
from phrasebreak.training.evaluation import evaluate
from phrasebreak.training.labels import as_spoken
from phrasebreak.training.neural import hierarchy


def corpus_of(*lines):
    return list(read_marked_lines("\n".join(lines), "test"))


def fitted(kind, corpus, **options):
    return classic.fit(kind, classic.settings_for(kind, options), corpus)


class Independent(Predictor):
    """Gives a minor break after each word the log odds that the word spells."""

    pauses = Phraser.load("punctuation").predictor.pauses

    def __init__(self):
        super().__init__(Artifacts(Manifest(kind="test")))

    def distribution(self, sentences):
        odds = [-float(core) for sentence in sentences for core in sentence.cores]
        scores = np.array([[[0.0, each, -np.inf]] for each in odds])
        return Chain([len(sentence) for sentence in sentences], scores)


def test_a_rare_window_backs_off_to_its_last_tag():
    # Section 5.3 of Taylor and Black. No count is small enough for Good-Turing to change it.
    counts = np.array([[[40.0, 10], [7, 30]], [[20, 20], [33, 40]]])
    found = taylor_black.backed_off(counts, threshold=8)
    assert found[1, 1, 0] == pytest.approx(33 / 100)
    assert found[0, 1, 0] == pytest.approx((7 + 33) / 100 * (7 + 30) / (7 + 30 + 33 + 40))


def test_the_cost_of_a_miss_moves_a_trees_split():
    # Gini picks the cut after 1 when misses cost 1, and after 0 when they cost 20.
    values = np.repeat([0, 1, 2], 100)
    labels = np.concatenate([np.arange(100) < count for count in (0, 20, 80)]).astype(int)
    every = np.arange(300)
    roots = [
        trees.grow({"x": values}, labels, 2, [(every, every)], cost).nodes[0] for cost in (1, 20)
    ]
    assert [root["at_most"] for root in roots] == [1.5, 0.5]


def test_the_1994_setting_reaches_the_tree(monkeypatch):
    costs, grow = [], trees.grow
    monkeypatch.setattr(trees, "grow", lambda *given: costs.append(given[4]) or grow(*given))
    fitted("ostendorf-veilleux", corpus_of(*["We left | at noon, || alas."] * 9), miss_cost=7)
    assert costs == [7, 7]


def test_the_bias_is_the_one_with_the_best_f1():
    # Breaks have log odds of -1.9 and the rest -2.6, so biases of 2, 2.25 and 2.5 are perfect.
    assert tuning.break_bias(Independent(), corpus_of("2.6 1.9 | 2.6 1.9 | 2.6 9")) == 2.25


def test_a_dearer_wrong_break_lowers_the_bias():
    # After 2.6, three junctures in five are breaks: F1 is 14/16 with them and 8/11 without.
    corpus = corpus_of("0.9 | 0.9 | 0.9 | 0.9 | 2.6 | 2.6 | 2.6 | 2.6 2.6 9")
    assert tuning.break_bias(Independent(), corpus) > 2.6
    assert 0.9 < tuning.break_bias(Independent(), corpus, wrong_cost=3) < 2.6


def test_the_second_order_chain_remembers_two_states():
    # A break follows the second group only if the first began with a conjunction.
    corpus = corpus_of(*["And dogs of war | was here", "The dogs of war was here"] * 30)

    def probability(order, text):
        model = predictors.build(fitted("veilleux-markov", corpus, order=order, levels=2))
        return 1 - model.parses(read(text).sentences).marginals()[3, 0]

    texts = ("And cats of note is gone", "The cats of note is gone")
    first, second = ([probability(order, text) for text in texts] for order in (1, 2))
    assert first == pytest.approx([first[0]] * 2, abs=0.01)
    assert (second[0] > 0.95, second[1] < 0.05) == (True, True)


def test_balanced_sampling_takes_as_many_others_as_boundaries():
    def totals(balanced):
        corpus = corpus_of(*["We all left | at high noon"] * 12)
        nodes = fitted("wang-hirschberg", corpus, balanced=balanced, levels=2, folds=2).json(
            "tree.json"
        )["nodes"]
        return np.sum([node["counts"] for node in nodes if "counts" in node], axis=0).tolist()

    assert (totals(False), totals(True)) == ([48, 12], [12, 12])


def test_length_terms_learn_the_share_of_each_length():
    # With scores that say nothing, the likeliest fit gives each parse its share of the corpus.
    # Independent junctures could not: here one break makes the other less likely.
    counts = {"a b c": 120, "a | b c": 480, "a b | c": 480, "a | b | c": 120}
    corpus = corpus_of(*(line for line, count in counts.items() for _ in range(count)))
    _, offsets, terms = hierarchy.fit(corpus, np.zeros((3 * 1200, 3)), np.zeros(TERMS))
    chain = Chain([3], np.tile(offsets, (3, 1, 1)), automaton(terms))
    parses = ([0, 0, 2], [1, 0, 2], [0, 1, 2], [1, 1, 2])
    shares = [exp(chain.log_prob(np.array(parse))[0]) for parse in parses]
    assert shares == pytest.approx([0.1, 0.4, 0.4, 0.1], abs=0.02)


def test_perplexity_is_the_inverse_probability_for_each_juncture():
    # Each of the two junctures has a break with probability 1/4.
    line = f"{log(3):.6f} | {log(3):.6f} 9"
    expected = (1 / 4 * 3 / 4) ** -0.5
    report = evaluate(Independent(), corpus_of(line), top=None)
    assert report.measures["perplexity"].value == pytest.approx(expected)
    assert Phraser("test", Independent()).score(marked=line).perplexity == pytest.approx(expected)


def test_wrong_breaks_and_required_recall_over_two_markings():
    # The model breaks at each comma. One is wrong, one optional and one required.
    markings = [
        "One, two, ~ three, || four | five | six.",
        "One, two, three, || four | five ~ six.",
    ]
    report = evaluate(Phraser.load("punctuation").predictor, corpus_of(*markings), top=None)
    expected = {"wrong_breaks": 100, "wrong_pauses": 100, "required_recall": 0.5, "same_level": 1}
    assert {name: report.measures[name].value for name in expected} == expected


@pytest.mark.parametrize("title", ["Dr.", "Mrs.", "J."])
def test_a_title_all_but_rules_out_a_break(title):
    (sentence,) = read(f"We asked {title} Lund today").sentences
    model = Phraser.load("taylor-black").predictor
    cued, plain = (
        each.marginals()[2] for each in (model.parses([sentence]), model.distribution([sentence]))
    )
    assert cued[1] / cued[0] == pytest.approx(exp(-10) * plain[1] / plain[0])


def test_the_grammar_scale_multiplies_the_n_grams_log_odds():
    corpus = corpus_of(*["We all left | at high noon"] * 12)
    sentences = read("We left").sentences

    def log_odds(scale):
        artifacts = fitted("taylor-black", corpus, order=1, levels=2, grammar_scale=scale)
        none, minor, _ = predictors.build(artifacts).parses(sentences).marginals()[0]
        return log(minor / none)

    # Two of each sentence's six junctures are breaks, counting its end.
    assert log_odds(2) - log_odds(0) == pytest.approx(2 * log(2 / 4))


def test_an_optional_break_is_drawn_three_times_in_ten():
    spoken = as_spoken(corpus_of(*["Go ~ on"] * 1000), np.random.default_rng(0))
    assert np.mean([labelled.breaks[0] for labelled in spoken]) == pytest.approx(0.3, abs=0.04)


def test_pauses_are_shared_out_among_the_hidden_levels():
    # Breaks have probabilities of 1/2 and 1/10, and silences are as common: each break has one.
    text = "0 " * 10 + f"{log(9):.4f} " * 10 + "9"
    row = json.dumps({"text": text, "pause_ms": [300, 0] * 5 + [300] + [0] * 9 + [None]})
    timed = list(read_json_lines("\n".join([row] * 100), "test"))
    none, minor, _ = pauses.fit(Independent(), timed).given_level
    assert none[0] > 0.85
    assert minor[4] > 0.85
