import json
from math import log, nan
from pathlib import Path

import numpy as np
import pytest

from phrasebreak import InputError
from phrasebreak.recognition import hear, read_transcripts

SAMPLES = Path(__file__).parent.parent / "fixtures" / "samples" / "recognisers"


def heard(content, notes=None):
    text = content if isinstance(content, str) else json.dumps(content)
    transcripts = read_transcripts(text, "f", (notes if notes is not None else []).append)
    return [hear(transcript.hypothesis["words"], "f") for transcript in transcripts]


def scores(text):
    return [transcript.hypothesis["score"] for transcript in read_transcripts(text, "f")]


@pytest.mark.parametrize("file", sorted(SAMPLES.iterdir()), ids=lambda file: file.name)
def test_each_sample_gives_the_words_and_the_pause(file):
    first, *others = heard(file.read_text())
    assert first.document.text.rstrip(".") == "When the rain stopped we walked to the well-known ER"
    assert np.nan_to_num(first.pauses_ms).tolist() == [0, 0, 0, 400, 0, 0, 0, 0, 0, 0]
    assert len(others) == (file.suffix == ".ctm")


def test_whispers_closed_gaps_are_unknown_and_the_user_is_told():
    notes = []
    (found,) = heard((SAMPLES / "whisper.json").read_text(), notes)
    np.testing.assert_array_equal(found.pauses_ms[:5], [nan, nan, nan, 400, nan])
    assert "8 pauses are taken as unknown" in notes[0]


def test_an_untimed_word_hides_only_the_pauses_beside_it():
    (found,) = heard((SAMPLES / "whisperx-untimed-word.json").read_text())
    np.testing.assert_array_equal(found.pauses_ms[5:9], [0, nan, nan, 0])


def test_amazon_transcribe():
    def item(text, **times):
        kind = "pronunciation" if times else "punctuation"
        return {"type": kind, "alternatives": [{"confidence": "0.5", "content": text}], **times}

    items = [item("Yes", start_time="0.1", end_time="0.4"), item(",")]
    items += [item("go", start_time="0.7", end_time="0.9"), item(".")]
    text = json.dumps({"results": {"transcripts": [{"transcript": "Yes, go."}], "items": items}})
    (found,) = heard(text)
    assert (found.document.sentences[0].marks, found.pauses_ms[0]) == ([",", "."], 300)
    assert scores(text) == pytest.approx([2 * log(0.5)])


@pytest.mark.parametrize(
    "words",
    [
        [{"endTime": "0.400s"}, {"startTime": "0.700s", "endTime": "1s"}],
        [{"endOffset": "0.4s"}, {"startOffset": "0.7s", "endOffset": "1s"}],
        [
            {"start_time": {}, "end_time": {"nanos": 400_000_000}},
            {"start_time": {"nanos": 700_000_000}, "end_time": {"seconds": "1"}},
        ],
    ],
    ids=["v1", "v2", "protobuf"],
)
def test_google(words):
    named = [fields | {"word": word} for fields, word in zip(words, ["yes", "go"], strict=True)]
    (found,) = heard({"results": [{"alternatives": [{"transcript": "yes go", "words": named}]}]})
    assert (found.document.text, found.pauses_ms[0]) == ("yes go", 300)


def test_a_score_is_the_sum_of_log_confidences():
    assert scores("u A 0 1 a 0.5\nu A 1 1 b 0.25") == pytest.approx([log(1 / 8)])
    assert scores("u A 0 1 a -2.5\nu A 1 1 b 0") == [-2.5]
    whisperx = {"word_segments": [{"word": "a", "start": 0, "end": 1, "score": 0.25}]}
    assert scores(json.dumps(whisperx)) == pytest.approx([log(0.25)])


def test_nist_alternations_are_rival_hypotheses():
    lines = ["0 1 we", "* * <ALT_BEGIN>", "1 1 walk", "* * <ALT>", "1 1 woke", "* * <ALT_END>"]
    text = "\n".join(f"u A {line}" for line in [*lines, "2 1 up"])
    assert [each.document.text for each in heard(text)] == ["we walk up", "we woke up"]


@pytest.mark.parametrize(
    ("spoken", "kept"),
    [
        ("a 5 mm gap", "a 5 mm gap"),
        ("mm yes er no", "yes no"),
        ("at the ER um now", "at the ER now"),
    ],
)
def test_a_word_that_is_spelled_like_a_filler_stays(spoken, kept):
    words = [{"text": word, "start_s": at, "end_s": at} for at, word in enumerate(spoken.split())]
    assert hear(words, "f").document.text == kept


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"text": "hi", "segments": [{"text": "hi", "words": None}]}, "word_timestamps"),
        ({"results": [{"alternatives": [{"transcript": "hi"}]}]}, "(?i)word_?time_?offsets"),
        ({"utterance": "hi"}, "the format is unknown"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHi", "the format is unknown"),
        ({"words": [{"word": "hi", "start": 100, "end": 400}]}, "not in seconds"),
    ],
)
def test_a_file_without_usable_times_says_how_to_get_them(content, cause):
    with pytest.raises(InputError, match=cause):
        heard(content)


@pytest.mark.parametrize(
    ("hypothesis", "cause"),
    [
        ({}, r"hypotheses\[0\].words: is missing"),
        ({"words": [{"text": "a", "start_s": 0}]}, r"words\[0\].end_s: is missing"),
        ({"words": [], "score": "high"}, "score: must be a number"),
    ],
)
def test_rescore_names_a_missing_field(phraser, hypothesis, cause):
    with pytest.raises(InputError, match=cause):
        phraser.rescore([hypothesis])


MORE = SAMPLES.parent / "more-recognisers"
TIMED = [
    {"word": "yes", "endOffset": "0.4s"},
    {"word": "go", "startOffset": "0.7s", "endOffset": "1s"},
]
FINAL = {"alternatives": [{"transcript": "yes go", "words": TIMED}]}


@pytest.mark.parametrize(
    "name", ["speechmatics.json", "elevenlabs.json", "transformers.json", "a-step-back.ctm"]
)
def test_files_that_look_like_another_tools(name):
    (found,) = heard((MORE / name).read_text())
    assert found.document.text.rstrip(".") == "When the rain stopped we walked to the well-known ER"
    assert np.nan_to_num(found.pauses_ms).clip(0).tolist() == [0, 0, 0, 400, 0, 0, 0, 0, 0, 0]
    assert np.isnan(found.pauses_ms).sum() == 1 or name == "transformers.json"


@pytest.mark.parametrize(
    "content",
    [
        (MORE / "ibm.json").read_text(),
        {"id": "1", "status": "completed"},
        {"id": "1", "text": "Hi", "tokens": [{"text": "Hi", "start_ms": 0, "end_ms": 90}]},
        {"transcript": "Hi", "words": [{"word": "Hi", "start": 0, "end": 1, "case": "success"}]},
        {"text": "Hi", "segments": [{"text": "Hi", "words": [{"word": "Hi", "start_time": 0}]}]},
        [{"results": [FINAL]}, {"utterance": "lost"}],
    ],
    ids=lambda content: str(content)[:20],
)
def test_an_unknown_format_is_refused_with_the_known_ones_and_the_plain_one(content):
    with pytest.raises(InputError, match=r"is unknown.*Speechmatics.*start_s"):
        heard(content)


def test_two_tools_in_one_file_are_refused():
    with pytest.raises(InputError, match="mixes the formats"):
        heard((MORE / "elevenlabs.json").read_text() + (SAMPLES / "whisper.json").read_text())


@pytest.mark.parametrize(
    "content",
    [
        [{"results": [FINAL | {"stability": 0.1}]}, {"results": [FINAL | {"isFinal": True}]}],
        {"results": {"gs://b/a.wav": {"inlineResult": {"transcript": {"results": [FINAL]}}}}},
        {"response": {"results": {"gs://b/a.wav": {"transcript": {"results": [FINAL]}}}}},
    ],
    ids=["stream", "batch", "operation"],
)
def test_googles_streams_and_batches(content):
    (found,) = heard(content)
    assert (found.document.text, found.pauses_ms[0]) == ("yes go", 300)


def test_assemblyais_channels_are_read_apart():
    spoken = [("yes", 0, "1"), ("right", 300, "2"), ("go", 600, "1")]
    words = [
        {"text": text, "start": at, "end": at + 300, "confidence": 1, "channel": channel}
        for text, at, channel in spoken
    ]
    first, second = heard({"words": words})
    assert (first.document.text, first.pauses_ms[0], second.document.text) == (
        "yes go",
        300,
        "right",
    )


def test_a_hypothesis_with_no_words_gets_a_warning():
    notes = []
    heard({"format": "2.9", "metadata": {}, "results": []}, notes)
    assert notes == ["f: has no words."]


def test_a_long_step_back_is_refused_with_the_limit():
    with pytest.raises(InputError, match=r"at most 0\.1 s"):
        heard("u A 1 1 a\nu A 0.8 1 b")
