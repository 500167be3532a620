import shutil
import subprocess
import wave
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from phrasebreak.render.speech import render
from samples import messy_text

from phrasebreak.render.chunks import chunk_spans
from phrasebreak.render.marked import Marker
from phrasebreak.text import read
from phrasebreak.text.marked import read_marked

TEXT = "Fish & <chips> sell well, they say."
PAUSES = [0, 0, 120, 0, 300, 0, 500]


def rendered(source, pauses, rendering, input_format="plain", at_punctuation=False):
    return render(read(source, input_format), pauses, rendering, at_punctuation=at_punctuation)


def test_ssml_escapes_the_text_and_leaves_punctuation_to_the_engine():
    assert rendered(TEXT, PAUSES, "ssml") == (
        '<speak version="1.1" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en">'
        'Fish &amp; &lt;chips&gt;<break time="120ms"/> sell well, they say.</speak>'
    )
    assert 'well,<break time="300ms"/> they say.</' in rendered(
        TEXT, PAUSES, "ssml", at_punctuation=True
    )


def test_commas_and_pause_tags():
    assert rendered(TEXT, PAUSES, "punctuation") == "Fish & <chips>, sell well, they say."
    expected = "Fish & <chips> [pause:0.12s] sell well, they say."
    assert rendered(TEXT, PAUSES, "pause-tags") == expected
    found = rendered("# Tea\nSay [pause:9s]", [850, 0, 500], "pause-tags", "markdown").split()
    assert found == [*("Tea", "[pause:0.85s]", "Say", "[pause", ":9s]")]


def test_ssml_input_keeps_its_markup_and_gains_tags_only_where_they_are_valid():
    source = '<speak><sub alias="doctor">Dr</sub> Lee<break/> <![CDATA[is in]]> town</speak>'
    assert rendered(source, [100, 200, 300, 0, 500], "ssml", "ssml") == (
        '<speak><sub alias="doctor">Dr</sub><break time="100ms"/> Lee<break/> '
        '<![CDATA[is]]><break time="300ms"/><![CDATA[ in]]> town</speak>'
    )


@given(text=messy_text)
@settings(max_examples=150)
def test_any_text_gives_ssml_that_holds_only_breaks_and_the_text(phraser, text):
    root = ElementTree.fromstring(
        phraser.predict(text, render="ssml", render_all_pauses=True).rendered
    )
    assert all(child.tag.endswith("}break") for child in root)
    assert list(filter(str.isalnum, "".join(root.itertext()))) == list(filter(str.isalnum, text))


@pytest.mark.parametrize(
    "text",
    [
        "Run cat | sort || true, or a|b \\| c.",
        "Notes\neggs\nMilk and bread\n\nWe left—fast. Done 🎉 Bye",
    ],
)
def test_marked_text_reads_back_as_the_same_parse(phraser, text):
    prediction = phraser.predict(text, break_bias=2)
    document, levels = read_marked(prediction.marked)
    assert document.text.replace("— ", "—").split() == text.split()
    assert levels == [{"none": 0, "minor": 1}.get(word.break_, 2) for word in prediction.words]
    assert phraser.score(marked=prediction.marked).log_prob == pytest.approx(prediction.log_prob)


@given(
    text=messy_text, limit=st.integers(1, 30), input_format=st.sampled_from(["plain", "markdown"])
)
@settings(max_examples=200)
def test_chunks_join_back_fit_and_cut_only_words_that_are_too_long(
    phraser, text, limit, input_format
):
    prediction = phraser.predict(text, max_chunk_chars=limit, input_format=input_format)
    assert "".join(chunk.text for chunk in prediction.chunks) == text
    for chunk in prediction.chunks:
        assert 0 < len(chunk.text) <= limit
        assert text[chunk.start : chunk.end] == chunk.text
        assert all(
            word.end - word.start > limit
            for word in prediction.words
            if word.start < chunk.end < word.end
        )


def test_chunks_prefer_sentence_ends_and_then_the_likeliest_break(phraser):
    text = "We waited. Nobody came. When the last bus had gone, we walked home in the rain."
    chunks = [chunk.text for chunk in phraser.predict(text, max_chunk_chars=45).chunks]
    assert chunks == [
        "We waited. Nobody came. ",
        "When the last bus had gone, ",
        "we walked home in the rain.",
    ]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (9, ["A b. ", "Cc d e f"]),
        (6, ["A b. ", "Cc ", "d e f"]),
        (4, ["A b.", " Cc ", "d e ", "f"]),
    ],
)
def test_chunk_cuts_are_the_cheapest(limit, expected):
    document = read("A b. Cc d e f")
    spans = chunk_spans(document, [0.2, 1, 0.6, 0.1, 0.3, 1], limit)
    assert [document.source[start:end] for start, end in spans] == expected


def silences_ms(ssml, path):
    subprocess.run(["espeak-ng", "-m", "-w", path, ssml], check=True)
    with wave.open(str(path)) as audio:
        loud = np.abs(np.frombuffer(audio.readframes(audio.getnframes()), dtype="<i2")) > 200
        gaps = np.diff(np.flatnonzero(loud)) * 1000 / audio.getframerate()
    return gaps[gaps > 140].tolist()


@pytest.mark.skipif(not shutil.which("espeak-ng"), reason="needs espeak-ng")
def test_espeak_is_silent_where_the_ssml_says(phraser, tmp_path):
    text = (
        "when we arrived in the morning nobody was there so we walked along the river "
        "and then we went home"
    )
    prediction = phraser.predict(text, render="ssml")
    asked = [word.pause_ms for word in prediction.words[:-1] if word.pause_ms]
    assert asked
    assert silences_ms(f"<speak>{text}</speak>", tmp_path / "plain.wav") == []
    found = silences_ms(prediction.rendered, tmp_path / "phrased.wav")
    assert found == pytest.approx(asked, abs=120)


def test_a_parse_of_the_wrong_length_is_not_marked():
    with pytest.raises(ValueError, match="one level for each word"):
        Marker(read("We left early.").sentences).mark([0, 3])
