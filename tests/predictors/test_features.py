"""What the models are told about words, and what they make of it."""

import numpy as np
import pytest

from phrasebreak.predictors.neural.shapes import SHAPES, Case, Lead, Trail, shapes
from phrasebreak.predictors.neural.vocabulary import Vocabulary
from phrasebreak.predictors.wang_hirschberg import predict_accents
from phrasebreak.text import read


def test_a_word_is_its_first_and_last_pieces_and_digits_are_alike():
    vocabulary = Vocabulary(["", "ferry", "##man", "well", "known", "cafe", "55", "##5"])
    forms = ["ferry", "ferryman", "well-known", "café", "981", "ж"]
    pieces = vocabulary.encode(forms, [""] * 6)[:, :2].tolist()
    assert pieces == [[1, 0], [1, 2], [3, 4], [5, 0], [6, 7], [0, 0]]


def test_a_shape_is_the_case_and_the_symbols_on_either_side():
    found = np.unravel_index(shapes(read('Ann sold "iPods" to IBM for $5').sentences), SHAPES)
    cases, leads, trails = (part.tolist() for part in found)
    assert cases == [Case.CAPITALISED, 0, Case.MIXED, 0, Case.UPPER, 0, 0]
    assert leads == [0, 0, Lead.QUOTE, 0, 0, 0, Lead.CURRENCY]
    assert trails == [0, 0, Trail.QUOTE, 0, 0, 0, 0]
    assert shapes(read("ANN SOLD IT").sentences) == [0, 0, 0]


def test_the_network_is_left_to_judge_marks_but_not_titles(phraser):
    sentences = read("Ask Dr. Lee (the vet) today").sentences
    assert sentences[0].cues == {1: -10, 2: 4, 4: 4}
    assert phraser.predictor.cues(sentences).tolist() == [0, -10, 0, 0, 0, 0]


def test_a_sentence_has_the_same_features_in_any_batch(phraser):
    text = (
        "Go. It cost $5! When the last boat had left, the people who missed it walked to the inn."
    )
    sentences, network = read(text).sentences, phraser.predictor.network
    alone = np.concatenate([network.features([sentence]) for sentence in sentences])
    np.testing.assert_allclose(network.features(sentences), alone, atol=1e-4)


def test_only_the_stronger_breaks_have_a_silence(phraser):
    sentences = read("When the rain stopped, the old ferry left the harbour.").sentences
    at_a_minor_break = phraser.predictor.analyse(sentences).pauses_ms[:-1, 1]
    assert at_a_minor_break.nonzero()[0].tolist() == [3]


@pytest.mark.parametrize(("strength", "pause_ms"), [("weak", 100), ("strong", 200)])
def test_an_authors_break_without_a_time_still_has_a_silence(phraser, strength, pause_ms):
    source = f'<speak>The<break strength="{strength}"/> end</speak>'
    assert phraser.predict(source, input_format="ssml").words[0].pause_ms == pause_ms


def test_accents():
    expected = ["cliticised", "accented", "deaccented", "cliticised", "deaccented"]
    assert predict_accents(["the", "flight", "after", "my", "flight"]) == expected


def test_a_word_has_the_same_pieces_in_any_case_and_with_either_apostrophe():
    vocabulary = Vocabulary(["", "don't", "Ann", "ann", "##a", "b2", "b5"])
    ids = vocabulary.encode(["don't", "DON’T", "Ann", "Anna", "B2", "b3"], [""] * 6)
    assert ids[:, :2].tolist() == [[1, 0], [1, 0], [3, 0], [3, 4], [5, 0], [6, 0]]


def test_weights_are_applied_to_the_features_of_every_window(phraser):
    model = phraser.predictor
    sentences = read("We left. " * 20 + "and so on " * 70).sentences
    expected = model.network.features(sentences) @ model.weights
    np.testing.assert_allclose(
        model.network.features(sentences, model.weights), expected, atol=1e-4
    )
