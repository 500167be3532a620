import random
from itertools import pairwise

import pytest


def group_sizes(phraser, frame, characters, **options):
    first = frame.split().index("{}")
    words = phraser.predict(frame.format(" ".join(characters)), **options).words
    inside = words[first : first + len(characters) - 1]
    cuts = [count for count, word in enumerate(inside, start=1) if word.break_ != "none"]
    return [stop - start for start, stop in pairwise([0, *cuts, len(characters)])]


@pytest.mark.parametrize("alphabet", ["0123456789", "BCDEFGHKMPRSTWXZ", "BCDKMPRT0123456789"])
@pytest.mark.parametrize("frame", ["Your code is {} and it ends today.", "Quote {} at the desk."])
def test_a_spelled_code_has_no_lone_character_and_no_long_group(phraser, alphabet, frame):
    rng = random.Random(0)
    for length in range(3, 17):
        sizes = group_sizes(phraser, frame, rng.choices(alphabet, k=length))
        assert 2 <= min(sizes) <= max(sizes) <= 5, sizes


@pytest.mark.parametrize(
    ("code", "sizes"),
    [("4, 8, 1, 5, 2", [1] * 5), ("M, A, C, K", [1] * 4), ("4 8, 1 5, 2 6", [2, 2, 2])],
)
def test_an_authors_commas_group_a_code(phraser, code, sizes):
    assert group_sizes(phraser, "It is {} and it ends today.", code.split()) == sizes


def test_a_word_of_one_letter_after_a_code_stays_out_of_it(phraser):
    marked = phraser.predict("your code is 4 8 1 5 a copy is on its way").marked
    assert "1 5 || a copy" in marked


def test_a_high_bias_still_parts_every_character(phraser):
    assert group_sizes(phraser, "Your code is {} today.", "8812075", break_bias=5) == [1] * 7


def test_each_sentence_of_a_batch_is_grouped_as_it_is_alone(phraser):
    texts = ["Hello there, friend.", "It is 8 8 1 2 0 7 5.", "Spell it M O R R I S O N please."]
    together = [prediction.marked for prediction in phraser.predict_many(texts)]
    assert together == [phraser.predict(text).marked for text in texts]
