import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import messy_text

from phrasebreak import InputError
from phrasebreak.streaming import cuts

REPLY = "When you get there, buy a ticket and wait. The boat is slow."
MARKDOWN = (
    "<think>Keep it short, and be kind.</think>Open [the map, or the list](https://a.example/b.c) "
    "and run `make all, then test` today.\n\n- **First** item\n- Second item\n\n---\n\nDone."
)
SSML = (
    '<speak><voice name="a, b">When you get there, <emphasis>buy a ticket. Then wait.</emphasis>'
    '</voice><break time="2s"/> Fish &amp; chips.</speak>'
)
_PIECES = """We saw the boat and it was late "Stop!" he she said. The Dr. Lee etc. 5 p.m. Yes, no.
[1] 1. 2. U.S. re- duce Why? * ***"""
prose = st.lists(
    st.tuples(st.sampled_from(_PIECES.split()), st.sampled_from([" "] * 8 + ["\n", "\n\n"])).map(
        "".join
    ),
    max_size=30,
).map("".join)


def texts(chunks):
    return [chunk.text for chunk in chunks]


def test_flush_sends_what_is_held_and_the_next_chunk_is_early_again(phraser):
    stream = phraser.open_stream()
    stream.feed(f"{REPLY} Let me check")
    assert stream.pending == "Let me check"
    assert texts(stream.flush()) == ["Let me check"]
    assert (stream.pending, stream.flush()) == ("", [])
    (chunk, *_) = stream.feed(f". {REPLY}")
    assert (chunk.text, chunk.start) == (". When you get there, ", len(REPLY) + 13)


def test_reset_drops_what_is_held(phraser):
    stream = phraser.open_stream()
    stream.feed("I was going to")
    stream.reset()
    assert "".join(texts(stream.feed(REPLY) + stream.close())) == REPLY


def test_a_short_opener_does_not_use_up_the_early_cut(phraser):
    assert texts(phraser.stream([f"Sure! {REPLY}"]))[:2] == ["Sure! ", "When you get there, "]


def test_min_chunk_chars_is_kept(phraser):
    chunks = texts(
        phraser.stream([f"Sure! {REPLY} Go. Now. It leaves at ten. Bye."], min_chunk_chars=22)
    )
    assert len(chunks) > 2
    assert all(len(text.strip()) >= 22 for text in chunks[:-1])


def test_the_first_cut_needs_a_sure_break(phraser):
    text = "the people of the town who came to the market on the first day of spring"
    first = next(phraser.stream(text, break_bias=5))
    assert first.text.split()[-1] in ("town", "market", "spring")


@pytest.mark.parametrize(
    ("probs", "marks", "word"),
    [
        ([0.0, 0.99, 0.0], ["", "", ""], 1),
        ([0.0, 0.8, 0.0], ["", "", ""], None),
        ([0.0, 0.8, 0.0], ["", ",", ""], 1),
        ([0.0, 0.4, 0.0], ["", ",", ""], None),
        ([0.0, 0.6, 0.0, 0.0, 0.0, 0.0], [""] * 6, None),
    ],
)
def test_how_sure_an_early_cut_must_be(probs, marks, word):
    class Seen:
        words, settled, break_probs = len(probs), len(probs) - 1, probs
        breaks = tuple("minor" if prob else "none" for prob in probs)
        spoken_chars = cut_after = staticmethod(lambda _: 9)
        is_inside_code = staticmethod(lambda _: False)

    Seen.marks = marks
    assert cuts.early(Seen, 0) == word


def test_chinese_and_japanese_full_stops_end_a_chunk(phraser):
    found = texts(phraser.open_stream().feed("今天下雨。我们不去了！明日"))
    assert found == ["今天下雨。", "我们不去了！"]


def test_a_scene_break_joins_a_neighbour(phraser):
    text = "She left.\n\n* * *\n\nMorning came. ... !\n"
    assert texts(phraser.stream(text)) == ["She left.\n\n* * *\n\n", "Morning came. ... !\n"]


def test_markdown_is_cut_outside_its_markup_and_rendered_without_it(phraser):
    chunks = list(phraser.stream(MARKDOWN, input_format="markdown", render="text"))
    assert "".join(texts(chunks)) == MARKDOWN
    for whole in ("[the map, or the list](https://a.example/b.c)", "`make all, then test`"):
        assert any(whole in text for text in texts(chunks))
    spoken = " ".join("".join(chunk.rendered for chunk in chunks).split())
    opening = "Open the map, or the list and run make all, then test today."
    assert spoken == f"{opening} First item Second item Done."


def test_each_chunk_of_ssml_can_be_sent_alone(phraser):
    chunks = list(phraser.stream(SSML, input_format="ssml", render="ssml"))
    roots = [ElementTree.fromstring(chunk.rendered) for chunk in chunks]
    spoken = ["".join(root.itertext()).strip() for root in roots]
    assert spoken == ["When you get there,", "buy a ticket.", "Then wait.", "Fish & chips."]
    assert roots[2].find("voice[@name='a, b']/emphasis") is not None
    assert chunks[2].pause_ms == 2000


def test_ssml_that_stops_inside_a_tag_is_refused(phraser):
    with pytest.raises(InputError, match="ends inside a tag"):
        list(phraser.stream(["<speak>Hello <bre"], input_format="ssml"))


@pytest.mark.parametrize(
    ("text", "input_format"),
    [(MARKDOWN, "markdown"), (SSML, "ssml"), ("Wait [pause:2s] now. Go.", "pause-tags")],
)
@given(cuts_at=st.lists(st.integers(0, 180), max_size=6))
@settings(max_examples=10)
def test_the_pieces_sizes_change_nothing_in_markup(phraser, text, input_format, cuts_at):
    options = {"input_format": input_format, "render": "ssml"}
    pieces = [text[start:end] for start, end in pairwise([0, *sorted(cuts_at), None])]
    assert list(phraser.stream(pieces, **options)) == list(phraser.stream(text, **options))


@given(text=prose | messy_text, input_format=st.sampled_from(["plain", "markdown"]))
@settings(max_examples=300)
def test_sentence_ends_are_those_of_the_whole_text_and_chunks_have_words(
    phraser, text, input_format
):
    chunks = list(phraser.stream([text], input_format=input_format))
    words = phraser.predict(text, input_format=input_format).words
    assert "".join(texts(chunks)) == text
    for chunk in chunks if words else []:
        own = [word for word in words if chunk.start <= word.start < chunk.end]
        assert own
        assert chunk.break_ != "sentence" or own[-1].break_ == "sentence"


def test_a_flush_in_mid_sentence_reports_no_sentence_end(phraser):
    stream = phraser.open_stream()
    stream.feed("Let me see")
    assert [chunk.break_ for chunk in stream.flush()] == ["major"]


@pytest.mark.parametrize(
    "text",
    [
        "You will need:\n\n" + "- two red apples\n- **fresh** milk\n" * 12,
        "Steps\n\n" + "".join(f"{number}. open the box\n" for number in range(1, 20)),
        "| Day | Price |\n|---|---|\n" + "| next Monday | ten pounds |\n" * 12,
    ],
)
def test_short_items_are_not_held_back(phraser, text):
    stream = phraser.open_stream(input_format="markdown")
    for character in text:
        stream.feed(character)
        assert len(re.findall(r"\w+", stream.pending)) <= 10


@pytest.mark.parametrize("code", ["(555) 010-4477", "020 7946 0000", "AB 1234 5678", "4, 8, 1, 5"])
def test_the_early_cut_is_not_inside_a_code(phraser, code):
    chunks = phraser.stream(f"Call {code} and ask for the manager of the day.", break_bias=4)
    assert any(code in chunk.text for chunk in chunks)
