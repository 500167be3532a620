from itertools import product

import numpy as np
import pytest
from exactness import assert_exact, assert_samples_follow

from phrasebreak import InputError, Phraser
from phrasebreak.decoding import Chain, Hierarchy, PhraseTerms
from phrasebreak.predictors.neural import lengths, network
from phrasebreak.text import read, read_words

SIX_WORDS = "Ferries in winter leave at dawn."


@pytest.mark.parametrize(
    "text", [SIX_WORDS, "Yes, Dr. Lee; we know.", "Go. Anna and Ben left. Why not?"]
)
def test_every_model_matches_enumeration(each_phraser, text):
    assert_exact(each_phraser.predictor.parses(read(text).sentences), np.random.default_rng(0))


def test_every_model_samples_from_its_distribution(each_phraser):
    distribution = each_phraser.predictor.parses(read("Rain fell, and we left.").sentences)
    assert_samples_follow(distribution, np.random.default_rng(0), draws=400)


def test_score_nbest_and_predict_agree(each_phraser):
    parses = [(*inner, "sentence") for inner in product(["none", "minor", "major"], repeat=5)]
    scores = {parse: each_phraser.score(SIX_WORDS, breaks=parse) for parse in parses}
    probs = {
        parse: np.exp(score.log_prob)
        for parse, score in scores.items()
        if score.log_prob is not None
    }
    assert sum(probs.values()) == pytest.approx(1)
    assert all(score.reason for parse, score in scores.items() if parse not in probs)
    ranked = each_phraser.nbest(SIX_WORDS, k=300).parses
    assert {tuple(parse.breaks): np.exp(parse.log_prob) for parse in ranked} == pytest.approx(probs)
    prediction = each_phraser.predict(SIX_WORDS, break_bias=0)
    assert prediction.marked == ranked[0].marked
    assert prediction.log_prob == pytest.approx(ranked[0].log_prob)
    for at, word in enumerate(prediction.words[:-1]):
        summed = {
            level: sum(p for parse, p in probs.items() if parse[at] == level)
            for level in word.probs
        }
        assert word.probs == pytest.approx(summed, abs=1e-9)


def test_a_batch_gives_the_answers_of_single_calls(each_phraser):
    texts = [
        "When the tide turned, the boats came home.",
        "",
        "Stop.",
        "the rain fell all night and we stayed in",
    ]
    for options in ({}, {"seed": 3}):
        for text, batched in zip(texts, each_phraser.predict_many(texts, **options), strict=True):
            alone = each_phraser.predict(text, **options)
            assert batched.marked == alone.marked
            assert batched.log_prob == pytest.approx(alone.log_prob, abs=1e-4)


def test_a_recognisers_endless_sentence_is_phrased_whole(each_phraser):
    words = ("the boats came home late because the tide had turned and " * 60).split()
    prediction = each_phraser.predict(" ".join(words))
    assert [word.text for word in prediction.words] == words
    assert np.isfinite(prediction.log_prob)


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        (
            "Когда дождь кончился, мы пошли домой пешком.",
            "Когда дождь кончился, | мы пошли домой пешком. |",
        ),
        (
            "Le train est parti, mais nous restons sur le quai.",
            "Le train est parti, | mais nous restons sur le quai. |",
        ),
    ],
)
def test_other_languages_break_at_their_punctuation(each_phraser, text, marked):
    assert each_phraser.predict(text).marked.replace("||", "|") == marked


def test_the_bias_changes_the_choice_but_not_the_probabilities(phraser):
    text = "The people of the town gathered in the square to hear the news from the capital."
    few, many = (phraser.predict(text, break_bias=bias) for bias in (-5, 5))
    assert few.marked.count("|") < many.marked.count("|")
    assert [word.probs for word in few.words] == [word.probs for word in many.words]
    assert many.log_prob == pytest.approx(phraser.score(marked=many.marked).log_prob)
    assert all(word.pause_ms == 0 for word in many.words if word.break_ == "none")


def test_seeds_are_repeatable_and_differ(phraser):
    text = "The people of the town gathered in the square to hear the news from the capital."
    drawn = [phraser.predict(text, seed=seed).marked for seed in (*range(60), 0)]
    assert drawn[0] == drawn[-1]
    assert len(set(drawn)) > 2


def test_the_baselines_follow_their_rules():
    text = "The tall man was walking down the street, alone."
    wanted = "The tall man was walking down the street, || alone. ||"
    assert Phraser.load("punctuation").predict(text).marked == wanted
    expected = "The tall man | was walking | down the street, || alone. ||"
    assert Phraser.load("function-word").predict(text).marked == expected


def test_the_markov_model_breaks_only_between_prosodic_groups():
    text = "When a computerized call is made to a former prisoner's home phone"
    words = Phraser.load("veilleux-markov").predict(text).words
    assert [word.text for word in words if word.probs["none"] < 1] == ["call", "made", "phone"]


def test_the_1994_cap_is_named_when_it_rules_a_parse_out():
    model = Phraser.load("ostendorf-veilleux")
    score = model.score(marked="word " * 25)
    assert score.log_prob is None
    assert "25 words, and this model's longest is 20" in score.reason
    with pytest.raises(InputError, match="more than 20 words"):
        model.predict(f"<speak><say-as>{'a ' * 25}</say-as></speak>", input_format="ssml")


def test_the_neural_automaton_is_the_1994_hierarchy_with_length_terms():
    rng, size = np.random.default_rng(0), 18
    terms = rng.normal(size=lengths.TERMS)
    scores = rng.normal(size=(size, 1, 3)) + np.array([3, 0, 0])

    def by_length(table):
        *listed, further = table
        beyond = [listed[-1] + extra * further for extra in range(1, size - len(listed) + 1)]
        return np.array(listed + beyond)

    flat = np.zeros((size, size), dtype=int)
    minor, major = map(by_length, np.split(terms, [lengths.LISTED[1] + 1]))
    phrase_terms = PhraseTerms(minor, np.column_stack([major, np.zeros(size)]), flat, flat[:, :1])
    hierarchy = Hierarchy([size], scores[:, None], phrase_terms, np.zeros((1, 2)))
    np.testing.assert_allclose(
        Chain([size], scores, lengths.automaton(terms)).marginals(), hierarchy.marginals()
    )


def test_windows_barely_change_what_the_network_sees(phraser, monkeypatch):
    text = "when the tide turned the boats came home and the men went to bed " * 40
    sentences = read_words(text.split()).sentences
    windowed = phraser.predictor.parses(sentences).marginals()
    monkeypatch.setattr(network, "WINDOW_WORDS", 10_000)
    whole = phraser.predictor.parses(sentences).marginals()
    np.testing.assert_allclose(windowed[:, 0], whole[:, 0], atol=0.05)
    np.testing.assert_allclose(windowed, whole, atol=0.15)


def test_case_and_curly_quotes_do_not_move_the_default_models_breaks(phraser):
    text = 'She said, "it isn\'t far," and we walked to the old mill by the river.'
    variants = (text, text.upper(), text.replace("'", "’").replace(' "', " “").replace('"', "”"))
    assert (
        len({tuple(word.break_ for word in phraser.predict(variant).words) for variant in variants})
        == 1
    )
