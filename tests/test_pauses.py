"""Pauses that can be heard, and that a caller can shape."""

import math

import pytest
from samples import marked_lines, unmarked

from phrasebreak import InputError, LimitError, Phraser

TEXT = "When the storm had passed, the old ferry to York left the quay. We waved.\n\nIt was late."
PROSE = " ".join(map(unmarked, marked_lines(20)))


def pauses(prediction):
    return {word.text: word.pause_ms for word in prediction.words if word.pause_ms}


def test_the_groups_of_a_code_have_silence_between_them(phraser):
    words = phraser.predict("Your reference is 4471 9920 3318 and it ends today.").words
    assert min(word.pause_ms for word in words[3:5]) >= 150


@pytest.mark.parametrize(("render", "sign"), [("ssml", "<break"), ("punctuation", ",")])
def test_a_higher_bias_is_heard(each_phraser, render, sign):
    def count(bias):
        rendered = each_phraser.predict(PROSE, render=render, break_bias=bias).rendered
        return rendered.count(sign) - PROSE.count(sign)

    default = each_phraser.predictor.artifacts.manifest.break_bias
    assert count(default) == count(None)
    if each_phraser.name != "punctuation":
        assert count(default + 5) >= max(1.5 * count(None), 10)


def test_the_scale_leaves_what_an_author_or_an_option_fixed(phraser):
    plain = pauses(phraser.predict(TEXT))
    assert pauses(phraser.predict(TEXT, pause_scale=2)) == {w: 2 * ms for w, ms in plain.items()}
    text = "Wait [pause:300ms] here. Go."
    fixed = phraser.predict(text, input_format="pause-tags", pause_scale=2, sentence_pause_ms=70)
    assert pauses(fixed) == {"Wait": 300, "here.": 70, "Go.": 70}


def test_the_least_pause_holds_at_every_break_but_an_authors(phraser):
    result = phraser.predict(f"So [pause:9ms] {PROSE}", input_format="pause-tags", min_pause_ms=333)
    first, *rest = result.words
    assert first.pause_ms == 9
    assert all((word.pause_ms >= 333) == (word.break_ != "none") for word in rest)


@pytest.mark.parametrize(
    ("input_format", "text", "is_section"),
    [
        ("markdown", "We left.\n\n## The Storm\n\nIt blew.", True),
        ("markdown", "We left.\n\n---\n\nIt blew.", True),
        ("html", "We left.<h2>The Storm</h2>It blew.", True),
        ("plain", "We left.\r\n\r\n* * *\r\n\r\nIt blew.", True),
        ("plain", "We left.\n\nThe Storm\n\nIt blew.", True),
        ("plain", "We left.\n\nChapter 2\n\nThe Storm\n\nIt blew.", True),
        ("plain", "We left.\n\nIt blew.\n\nIt rained.", False),
        ("plain", "We left.\n\n- The tent\n- The map.", False),
        ("plain", "We left.\n\nBest wishes\nAnn", False),
    ],
)
def test_headings_and_scene_breaks_get_the_section_pause(phraser, input_format, text, is_section):
    def pause(**options):
        return pauses(phraser.predict(text, input_format=input_format, **options))["left."]

    assert pause() == (1500 if is_section else 850)
    assert pause(section_pause_ms=2222) == (2222 if is_section else 850)
    assert pause(paragraph_pause_ms=3000) == 3000


def test_a_scene_break_is_rendered_as_its_pause_and_not_as_its_signs(phraser):
    rendered = phraser.predict("It began.\n\n* * *\n\nIt rained.", render="ssml-fragment").rendered
    assert rendered.split() == ["It", "began.<break", 'time="1500ms"/>', "It", "rained."]


def test_a_code_gets_commas_however_unsure_its_grouping(phraser):
    result = phraser.predict("Your code is 4 8 1 5 2 6 7 0 9 3 1.", render="punctuation")
    inside = [word for word in result.words[3:-1] if word.pause_ms]
    assert any(word.probs["none"] > 0.1 for word in inside)
    assert all(f"{word.text}," in result.rendered for word in inside)


def test_setting_a_length_renders_all_pauses_and_a_zero_too(phraser):
    def rendered(**options):
        return phraser.predict("Go. Stay.", render="ssml-fragment", **options).rendered

    assert rendered() == rendered(sentence_pause_ms=2000, render_all_pauses=False) == "Go. Stay."
    assert rendered(sentence_pause_ms=2000) == 'Go.<break time="2000ms"/> Stay.'
    assert rendered(sentence_pause_ms=0) == 'Go.<break time="0ms"/> Stay.'


def test_a_phrase_is_kept_together_in_any_case_unless_its_author_breaks_it(each_phraser):
    def breaks(text, *phrases):
        options = {"input_format": "pause-tags", "break_bias": 30, "keep_together": phrases}
        return [word.break_ != "none" for word in each_phraser.predict(text, **options).words]

    assert breaks("Salt, Pepper, oil", "salt PEPPER") == [False, True, True]
    assert breaks("Stop! Go’s, here", "stop go", "go her") == [False, True, True]
    assert breaks("Salt [pause] pepper", "salt pepper") == [True, True]


def test_a_stream_waits_for_the_rest_of_a_phrase(phraser):
    text = "When you get there, buy a ticket and wait. Then go home."
    chunks = phraser.stream(text, keep_together=["get there, buy a ticket", "wait. Then go"])
    assert not any(chunk.text.endswith(("there, ", "wait. ")) for chunk in chunks)


def test_the_list_of_phrases_is_bounded(phraser):
    with pytest.raises(LimitError, match="more than 1000"):
        phraser.predict("a", keep_together=["a b"] * 1001)
    with pytest.raises(LimitError, match=r"keep_together\[1\]: is longer than 20 words"):
        phraser.predict("a", keep_together=["a b", "a " * 21])
    with pytest.raises(InputError, match="a list of phrases"):
        phraser.predict("a", keep_together="a b")


@pytest.mark.parametrize("limit", [None, 30])
@pytest.mark.parametrize("chunk_at", ["sentences", "pauses"])
def test_chunks_end_at_each_sentence_or_pause(phraser, chunk_at, limit):
    result = phraser.predict(TEXT, chunk_at=chunk_at, max_chunk_chars=limit)
    words = [word for word in result.words if word.pause_ms]
    if chunk_at == "sentences":
        words = [word for word in words if word.break_ == "sentence"]
    ends = [chunk.start + len(chunk.text.rstrip()) for chunk in result.chunks]
    assert {word.end for word in words} <= set(ends)
    assert max(len(c.text) for c in result.chunks) <= 30 if limit else len(ends) == len(words)
    assert "".join(chunk.text for chunk in result.chunks) == TEXT


def test_a_given_parse_is_used_and_its_new_breaks_are_heard(phraser):
    best = phraser.predict(TEXT)
    breaks = [word.break_ for word in best.words]
    assert phraser.predict(TEXT, breaks=breaks) == best
    breaks[0], breaks[4] = "minor", "none"
    given = phraser.predict(TEXT, breaks=breaks, render="punctuation")
    assert [word.break_ for word in given.words] == breaks
    assert given.words[0].pause_ms > given.words[4].pause_ms == 0
    assert given.rendered.startswith("When, the storm")
    assert given.log_prob == pytest.approx(phraser.score(TEXT, breaks=breaks).log_prob, abs=1e-3)


def test_a_given_parse_must_fit_the_sentences_but_not_the_model(phraser, client):
    with pytest.raises(InputError, match=r"breaks: Word 0 .* does not end a sentence"):
        phraser.predict("We left.", breaks=["sentence", "sentence"])
    ruled_out = {"text": "We left.", "breaks": ["major", "sentence"]}
    assert Phraser.load("punctuation").predict(**ruled_out).log_prob == -math.inf
    answer = client.post("/predict?model=punctuation", json=ruled_out).json()
    assert (answer["marked"], answer["log_prob"]) == ("We || left. ||", None)


def test_phrases_are_repeated_in_a_query(client):
    query = "break_bias=30&keep_together=a,+b&keep_together=c+d"
    marked = client.post(f"/predict?{query}", content="a b c d").json()["marked"]
    assert marked.replace("||", "|") == "a b | c d |"
