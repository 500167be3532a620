"""Long work of every kind comes often to a place where it can give way."""

import pytest

from phrasebreak import Phraser
from phrasebreak.pacing import on_give_way
from phrasebreak.text import read

SENTENCE = "When you get there, buy a ticket. "


def chances(work):
    found = []
    token = on_give_way.set(lambda: found.append(1))
    try:
        work()
    finally:
        on_give_way.reset(token)
    return len(found)


@pytest.mark.parametrize(
    ("input_format", "part"),
    [
        ("ssml", "<mark name='a'/>"),
        ("markdown", "---\n\n"),
        ("markdown", "[["),
        ("plain", "a(bcd) "),
    ],
)
def test_reading_gives_way_even_where_nothing_is_spoken(input_format, part):
    assert chances(lambda: read(part * 2000, input_format)) >= 2000 / 50


@pytest.mark.parametrize("model", ["neural", "ostendorf-veilleux", "wang-hirschberg"])
def test_each_model_gives_way_inside_a_batch(model):
    phraser = Phraser.load(model)
    assert chances(lambda: phraser.predict(SENTENCE * 140)) >= 5
