from dataclasses import replace
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st
from samples import messy_text

from phrasebreak.streaming import Stream

TEXT = (
    "When you get there, buy a ticket from Dr. Lee for $7.25 and wait. "
    "The boat is slow, but it comes.\nNotes\nBye"
)


def test_the_first_chunk_is_early_and_the_rest_are_sentences(phraser):
    chunks = list(phraser.stream(TEXT))
    assert [(chunk.text, chunk.break_) for chunk in chunks] == [
        ("When you get there, ", "minor"),
        ("buy a ticket from Dr. Lee for $7.25 and wait. ", "sentence"),
        ("The boat is slow, but it comes.\n", "sentence"),
        ("Notes\n", "sentence"),
        ("Bye", "sentence"),
    ]


def test_a_chunk_comes_as_soon_as_the_next_word_is_whole(phraser):
    stream = phraser.open_stream()
    assert stream.feed("There is one rule: buy") == []
    assert [chunk.text for chunk in stream.feed(" a ticket. The")] == ["There is one rule: "]
    assert [chunk.text for chunk in stream.feed(" ")] == ["buy a ticket. "]


@given(text=messy_text, limit=st.integers(1, 60), cuts=st.lists(st.integers(0, 200), max_size=8))
@settings(max_examples=150)
def test_chunks_join_back_fit_and_do_not_depend_on_the_pieces(phraser, text, limit, cuts):
    whole = list(phraser.stream([text], max_chunk_chars=limit))
    pieces = [text[start:end] for start, end in pairwise([0, *sorted(cuts), None])]
    assert list(phraser.stream(pieces, max_chunk_chars=limit)) == whole
    assert list(phraser.stream(text, max_chunk_chars=limit)) == whole
    assert "".join(chunk.text for chunk in whole) == text
    assert all(
        0 < len(chunk.text) <= limit and text[chunk.start : chunk.end] == chunk.text
        for chunk in whole
    )


def test_the_buffer_is_bounded_and_words_stay_whole(phraser):
    stream, held = phraser.open_stream(max_chunk_chars=80), 0
    for piece in ["it costs $7.", "25 and the price keeps going up "] * 40:
        chunks = stream.feed(piece)
        held += len(piece) - sum(len(chunk.text) for chunk in chunks)
        assert held <= 80
        assert all(chunk.text.endswith(" ") for chunk in chunks)


def test_after_sixteen_words_any_predicted_break_will_do(phraser):
    def doubtful(text):
        """A model that breaks after the fifth word, and is never sure of it."""
        prediction = phraser.predict(text)
        (sentence,) = prediction.sentences
        size = len(sentence.columns.texts)
        breaks = ["minor" if at == 4 else "none" for at in range(size)]
        columns = sentence.columns._replace(breaks=breaks, none=[0.5] * size)
        return replace(prediction, sentences=[replace(sentence, columns=columns)])

    stream = Stream(doubtful)
    assert stream.feed("word " * 15) == []
    assert [chunk.text for chunk in stream.feed("word ")] == ["word " * 5]
