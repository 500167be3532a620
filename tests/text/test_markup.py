import pytest
from hypothesis import given, settings
from samples import messy_text

from phrasebreak.errors import InputError, LimitError
from phrasebreak.text import read


def reading(source, input_format):
    return " / ".join(" ".join(sentence.words) for sentence in read(source, input_format).sentences)


def slices(source, input_format):
    document = read(source, input_format)
    offsets = (
        zip(*document.source_offsets(sentence), strict=True) for sentence in document.sentences
    )
    return [source[start:end] for pairs in offsets for start, end in pairs]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("Title\n=====\n> _quoted_ text\n\n---\nEnd", "Title / quoted text / End"),
        ("- [x] done\n- [ ] ~~not~~ `yet`\n  1. nested", "done / not yet / nested"),
        (
            "See ![a cat](cat.png) and [this][1] <b>too</b>.\n\n[1]: https://example.org",
            "See a cat and this too.",
        ),
        ("| Name | Age |\n|---|---|\n| Ann | 4 |", "Name / Age / Ann / 4"),
        ("Run:\n```sh\nmake all\nmake test\n```", "Run: / make all / make test"),
        ("<div>Kept <!-- not this --></div>", "Kept"),
        ("AT&amp;T costs 5\\*3<br>today", "AT&T costs 5*3 / today"),
    ],
)
def test_markdown_loses_its_markup_and_keeps_its_text(source, expected):
    assert reading(source, "markdown") == expected


def test_markdown_offsets_point_into_the_source():
    source = "1. 1 [go](go.html 'now') now\r\n2. **Zoë**'s `a` &lt;b\r\n"
    assert slices(source, "markdown") == ["1", "go", "now", "Zoë**'s", "a", "&lt;b"]
    found = read(source, "markdown").source_offsets(read(source, "markdown").sentences[0])[0]
    assert found == [3, 6, 25]


@given(messy_text)
@settings(max_examples=300)
def test_markdown_offsets_are_ordered_and_exact_for_plain_words(source):
    document, cursor = read(source, "markdown"), 0
    for sentence in document.sentences:
        for word, start, end in zip(
            sentence.words, *document.source_offsets(sentence), strict=True
        ):
            assert cursor <= start <= end <= len(source)
            assert not word.isalpha() or (source[start], source[end - 1]) == (word[0], word[-1])
            cursor = end


def test_ssml_structure_and_offsets():
    source = """\n<?xml version="1.0" encoding="UTF-16"?><speak><p><s>Zoë won. Twice</s><s>R&amp;D
        <![CDATA[a<b]]></s></p>Go <audio src="x"><desc>a bell</desc></audio><amazon:effect
        >on</amazon:effect></speak>"""
    assert reading(source, "ssml") == "Zoë won. Twice / R&D a<b / Go on"
    assert slices(source, "ssml") == ["Zoë", "won.", "Twice", "R&amp;D", "a<b", "Go", "on"]


def test_the_authors_breaks_bind_every_model(each_phraser):
    source = """<speak>The<break time="1.5s"/>code is <say-as
        interpret-as="characters">A, B. Then C</say-as>,
        so<break strength="weak"/> write it,<break strength="none"/> please.</speak>"""
    words = {
        word.text: word
        for word in each_phraser.predict(source, input_format="ssml", break_bias=9).words
    }
    assert (words["The"].probs["none"], words["The"].pause_ms) == (0, 1500)
    assert words["so"].break_ == "minor"
    assert [words[text].break_ for text in ("A,", "B.", "Then", "it,")] == ["none"] * 4


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('<!DOCTYPE speak [<!ENTITY a "b">]><speak>&a;</speak>', "DOCTYPE"),
        ("<speak>&nbsp;</speak>", "undefined entity"),
        ("<speak>Fish & chips</speak>", "not well formed"),
        ("<p>Hello", "not well formed"),
        ('<speak>a<break time="soon"/></speak>', "not a duration"),
        ('<speak>a<break strength="huge"/></speak>', "strength 'huge'"),
    ],
)
def test_bad_ssml_is_refused_with_its_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read(source, "ssml")


@pytest.mark.parametrize(
    ("source", "kind"), [("> " * 50 + "deep", "markdown"), ("<speak>" + "<p>" * 50, "ssml")]
)
def test_deep_nesting_is_refused_and_not_cut(source, kind):
    with pytest.raises(LimitError, match="max_nesting"):
        read(source, kind)


@pytest.mark.parametrize(
    ("input_format", "text", "pause_ms"),
    [
        ("markdown", '*Stay* here<break time="1.5s"/>until dark.', 1500),
        ("markdown", "<div>Stay here <break time='300ms'> until dark.</div>", 300),
        ("pause-tags", "Stay here [PAUSE] until dark.", 500),
        ("pause-tags", "Stay here[pause:250ms] until dark.", 250),
    ],
)
def test_an_engines_own_pause_is_obeyed(phraser, input_format, text, pause_ms):
    words = phraser.predict(text, input_format=input_format).words
    assert [word.text for word in words] == ["Stay", "here", "until", "dark."]
    assert words[1].pause_ms == pause_ms


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("Keep it *short*.\n</think>\nYes.", "Yes."),
        ("Write `</think>` last. Done.", "Write </think> last. Done."),
        ("Write `<think>` first. Done.", "Write <think> first. Done."),
        ("Hi. <think>Hm.</think> Yes.</think> No.", "Hi. Yes. No."),
    ],
)
def test_thinking_may_start_with_the_text_but_not_in_code(text, spoken):
    assert " ".join(read(text, "markdown").text.split()) == spoken


def test_a_pause_that_is_too_long_is_told_so():
    with pytest.raises(InputError, match=r"too long\. It must be under 1,000,000 ms"):
        read('a <break time="99999999999ms"/> b', "ssml")
