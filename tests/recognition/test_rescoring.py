import json
from math import inf, nan

import numpy as np
import pytest
from exactness import enumerate_log_probs
from hypothesis import given, settings
from hypothesis import strategies as st
from phrasebreak.transcripts import read_transcripts
from samples import SAVED_AS

from phrasebreak import InputError
from phrasebreak.levels import BREAK_NAMES
from phrasebreak.recognition import hear
from phrasebreak.text import read_words
from phrasebreak.text.encoding import decode

WORDS = ["after", "dinner", "we", "went", "home"]


def timed(words, pauses_ms):
    result, now = [], 0.0
    for word, pause_ms in zip(words, [*pauses_ms, 0], strict=True):
        result.append({"text": word, "start_s": now, "end_s": now + 0.25})
        now += 0.25 + pause_ms / 1000
    return result


@given(pauses=st.lists(st.integers(0, 3000), min_size=4, max_size=4))
@settings(max_examples=4)
def test_posterior_and_prosody_score_match_enumeration(each_phraser, pauses):
    model = each_phraser.predictor
    parses, prior = enumerate_log_probs(model.parses(read_words(WORDS).sentences))
    bins = np.digitize(pauses, model.pauses.edges_ms)
    joint = prior + np.log(model.pauses.given_level[parses[:, :-1], bins]).sum(axis=1)
    likelihood = np.logaddexp.reduce(joint)
    posterior = {
        tuple(parse[:-1]): value - likelihood for parse, value in zip(parses, joint, strict=True)
    }

    ranked = each_phraser.nbest(words=WORDS, k=6, pauses_ms=[*pauses, None]).parses
    best = sorted((value for value in posterior.values() if value > -inf), reverse=True)[:6]
    assert [parse.log_prob for parse in ranked] == pytest.approx(best)
    found = [posterior[tuple(map(BREAK_NAMES.index, parse.breaks[:-1]))] for parse in ranked]
    assert found == pytest.approx(best)
    (result,) = each_phraser.rescore([{"score": -2.0, "words": timed(WORDS, pauses)}], weight=0.5)
    expected = likelihood - np.log(model.pauses.overall[bins]).sum()
    assert result.prosody_score == pytest.approx(expected)
    assert result.total == pytest.approx(-2 + 0.5 * result.prosody_score)
    assert result.marked == ranked[0].marked


def test_unknown_pauses_say_nothing_and_own_likelihoods_are_obeyed(phraser):
    assert phraser.nbest(words=WORDS, pauses_ms=[None] * 5) == phraser.nbest(words=WORDS)
    (best,) = phraser.nbest(
        words=WORDS, k=1, log_likelihoods=[None, None, [-900, 0, -900], None, None]
    ).parses
    assert best.breaks[2] == "minor"


def test_words_that_explain_the_pause_outrank_shifted_ones(phraser):
    words, pauses = ["when", "it", "stopped", "we", "walked", "home"], [0, 0, 400, 0, 0]
    hypotheses = [
        {"words": timed(["and", *words[:-1]], pauses)},
        {"words": []},
        {"words": timed(words, pauses)},
    ]
    ranked = phraser.rescore(hypotheses)
    assert [result.index for result in ranked] == [2, 1, 0]
    assert ranked[0].marked == "when it stopped || we walked home ||"


def test_one_heard_phrasing_tells_two_punctuations_apart(phraser):
    readings = [
        "The teacher, said the student, was late.",
        "The teacher said, the student was late.",
    ]
    heard_aside = ["none", "major", "none", "none", "major", "none", "sentence"]
    heard_report = ["none", "none", "major", "none", "none", "none", "sentence"]
    for heard, expected in zip((heard_aside, heard_report), readings, strict=True):
        assert (
            max(readings, key=lambda text, heard=heard: phraser.score(text, breaks=heard).log_prob)
            == expected
        )


def test_silence_is_a_pause_a_filler_is_not_evidence_and_overlap_is_no_pause():
    heard = hear(
        timed([" So", "<sil>", " we", "uh", "left", ",", "<unk>", "now"], [0, 0, 0, 0, 0, 0, -20]),
        "it",
    )
    assert heard.document.sentences[0].words == ["So", "we", "left ,", "<unk>", "now"]
    np.testing.assert_array_equal(heard.pauses_ms, [250, nan, 250, -20, nan])


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ((0.9, 0.8), "before it starts"),
        ((0.1, 0.9), "before the previous"),
        ((nan, 1), "not finite"),
    ],
)
def test_impossible_times_name_the_hypothesis_and_word(phraser, times, cause):
    words = timed(WORDS, [0] * 4)
    words[2]["start_s"], words[2]["end_s"] = times
    with pytest.raises(InputError, match=rf"hypotheses\[1\].words\[2\] \('we'\).*{cause}"):
        phraser.rescore([{"words": []}, {"words": words}])


SPOKEN = [{"word": "café", "start": 0.0, "end": 0.5}, {"word": "open", "start": 0.75, "end": 1.0}]
FORMATS = {
    "ctm": ";; comment\nutt-1 A 0.0 0.5 café 1.0\nutt-1 A 0.5 0.25 <sil>\nutt-1 A 0.75 0.25 open\n",
    "whisper": {
        "segments": [
            {"words": [word | {"word": f" {word['word']}", "probability": 1}]} for word in SPOKEN
        ]
    },
    "whisper api": {"text": "café open", "words": SPOKEN},
    "vosk": [{"result": [word | {"conf": 1}], "text": word["word"]} for word in SPOKEN]
    + [{"text": ""}],
    "vosk n-best": {"alternatives": [{"confidence": 0, "result": SPOKEN, "text": "café open"}]},
}


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("kind", FORMATS)
def test_every_recognisers_format_gives_the_same_hypothesis(kind, saved):
    text = (
        FORMATS[kind] if kind == "ctm" else json.dumps(FORMATS[kind], indent=1, ensure_ascii=False)
    )
    (transcript,) = read_transcripts(decode(SAVED_AS[saved](text), "f"), "f")
    heard = hear(transcript.hypothesis["words"], "f")
    assert heard.document.text == "café open"
    assert heard.pauses_ms[0] == 250
    assert transcript.hypothesis["score"] == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a 1 0 1 x\na 1 soon 1 y", "f, line 2"),
        ('{"segments": [{"text": "hi"}]}', "word_timestamps"),
        ("[1]", "format is unknown"),
        ('{"words": [{"word": null, "start": 0, "end": 1}]}', "not a string"),
    ],
)
def test_unusable_files_are_refused_with_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_transcripts(text, "f")
