"""What an engine receives."""

from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from phrasebreak.render.speech import Script
from samples import messy_text

from phrasebreak import InputError
from phrasebreak.text import read

SSML = (
    '<speak><voice name="Zoë"><prosody rate="slow">When you get there, buy a café ticket. '
    "Then wait for the boat.</prosody> It is late &amp; slow.</voice></speak>"
)


@pytest.mark.parametrize("limit", [90, 110, 140])
def test_chunks_of_ssml_reopen_their_elements_within_the_byte_limit(phraser, limit):
    chunks = phraser.predict(SSML, input_format="ssml", render="ssml", max_chunk_bytes=limit).chunks
    assert len(chunks) > 1
    assert max(len(chunk.rendered.encode()) for chunk in chunks) <= limit
    roots = [ElementTree.fromstring(chunk.rendered) for chunk in chunks]
    slow = "".join(
        text for root in roots for part in root.iter("prosody") for text in part.itertext()
    )
    assert slow == "When you get there, buy a café ticket. Then wait for the boat."
    assert all(root[0].attrib == {"name": "Zoë"} for root in roots)


@given(
    text=messy_text,
    limit=st.integers(40, 90),
    render=st.sampled_from([None, "ssml-fragment", "pause-tags"]),
)
@settings(max_examples=150)
def test_max_chunk_bytes_bounds_what_is_sent(phraser, text, limit, render):
    chunks = phraser.predict(text, render=render, max_chunk_bytes=limit).chunks
    assert "".join(chunk.text for chunk in chunks) == text
    for chunk in chunks:
        assert len((chunk.rendered if render else chunk.text).encode()) <= limit
        if render == "ssml-fragment":
            ElementTree.fromstring(f"<voice>{chunk.rendered}</voice>")


def test_a_limit_that_the_markup_alone_passes_is_refused(phraser):
    with pytest.raises(InputError, match="max_chunk_bytes: 20 is too few"):
        phraser.predict("Hello.", render="ssml", max_chunk_bytes=20)


def test_pauses_after_sentences_and_paragraphs(phraser):
    def pauses(**options):
        chunks = phraser.predict("Go. Stop.\n\nWait.", max_chunk_chars=7, **options).chunks
        return [(chunk.break_, chunk.pause_ms) for chunk in chunks]

    assert pauses() == [("sentence", 500), ("sentence", 850), ("sentence", 500)]
    assert [ms for _, ms in pauses(sentence_pause_ms=0, paragraph_pause_ms=2000)] == [0, 2000, 0]


def test_the_authors_pause_tags_are_obeyed_only_when_asked(phraser):
    options = {"render": "ssml-fragment", "break_bias": -20}
    obeyed = phraser.predict("The [pause:2s] end", input_format="pause-tags", **options)
    assert obeyed.rendered.split() == ["The<break", 'time="2000ms"/>', "end"]
    assert "<break" not in phraser.predict("The [pause:2s] end", **options).rendered


def test_a_comma_needs_a_surer_break_than_a_silence():
    def written(rendering):
        probs = [0.6, 0.99, 1.0]
        script = Script(
            read("One two three"), [100, 200, 0], rendering, at_punctuation=False, break_probs=probs
        )
        return script.whole()

    assert written("punctuation") == "One two, three"
    assert written("pause-tags") == "One [pause:0.1s] two [pause:0.2s] three"


@pytest.mark.parametrize(
    ("text", "commas"),
    [
        ("one—two", "one—, two"),
        ("one (two)", "one, (two)"),
        ("Wait... We", "Wait. We"),
        ("so… we", "so, we"),
        ("done. then", "done. , then"),
        ("Home | Help", "Home, | Help"),
        ('"Go." Then', '"Go." Then'),
        ("one; two", "one; two"),
    ],
)
def test_a_pause_is_written_where_punctuation_gives_engines_none(text, commas):
    def written(rendering):
        return Script(read(text), [300, 0], rendering, at_punctuation=False).whole()

    assert written("punctuation") == commas
    assert ("<break" in written("ssml")) == (commas != text)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_the_layouts_own_line_ends_are_kept(phraser, line_end):
    text = "Title\n\nWe went to the\n  sea and swam.\nThen we re-\nturned.\n- One.\n- Two."
    rendered = phraser.predict(text.replace("\n", line_end), render="text").rendered
    expected = "Title\n\nWe went to the sea and swam. Then we returned.\n- One.\n- Two."
    assert rendered == expected.replace("\n", line_end)


def test_double_brackets_are_no_phonemes(phraser):
    for rendering in ("ssml", "punctuation", "pause-tags", "text"):
        assert "[[" not in phraser.predict("See [[[Main Page]]].", render=rendering).rendered
