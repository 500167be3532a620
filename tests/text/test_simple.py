"""The direct reading of simple sentences is held to the full reader's."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phrasebreak.text import read, reader
from phrasebreak.text.simple import read_simple

WORDS = ["the", "Rain", "Dr", "a", "I", "iv", "1", "20", "U", "la", "de", "Yahoo", "etc", "é"]
GAPS = [" "] * 6 + [", ", ", ", "-", "'", "’", ",", ".", ". ", "  ", " ,", "--", "\n", "? "]
ENDS = ["", ".", "?", "!", ",", ". ", "..", "\n", "'"]


def in_full(text):
    return reader._document(text, "plain", None)


@pytest.mark.parametrize(
    "text",
    [
        "Go",
        "Yes, well, it's done!",
        "Isn’t a well-known fare 1,200.50, or was it 3?",
        "Der Zug ist nicht da, und wir warten.",
    ],
)
def test_a_simple_sentence_does_not_need_the_full_reader(text, monkeypatch):
    expected = in_full(text)
    monkeypatch.delattr(reader, "_document")
    assert read(text) == expected


@given(
    st.lists(st.tuples(st.sampled_from(WORDS), st.sampled_from(GAPS)), max_size=5),
    st.sampled_from(WORDS),
    st.sampled_from(ENDS),
)
@settings(max_examples=1000)
def test_both_readers_agree(pairs, last, end):
    text = "".join(word + gap for word, gap in pairs) + last + end
    assert read(text) == in_full(text)


def test_a_long_sentence_is_left_to_the_reader_that_gives_way():
    assert read_simple("on and " * 100 + "on")
    assert not read_simple("on and " * 200 + "on")
