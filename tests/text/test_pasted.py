"""Text from encyclopaedias, recipes, PDFs, subtitles and language models."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import messy_text

from phrasebreak import EncodingError, InputError
from phrasebreak.text import read
from phrasebreak.text.encoding import decode, decode_pieces


def reading(text, input_format="plain", skip=None):
    sentences = read(text, input_format, skip=skip).sentences
    return " / ".join(" ".join(sentence.shown) for sentence in sentences)


# Each is the expected reading. The input is the same without the slashes.
@pytest.mark.parametrize(
    "expected",
    [
        "The mill burned in June.[4] / It was never rebuilt.",
        "The mill burned in June. [4] / It was never rebuilt.",
        "Owls hunt by ear.[citation needed] / Hawks do not.",
        "Owls hunt by ear.¹² / Hawks do not.",
        "Send it to 14 E. Harbor Road. / We open at nine.",
        "Whisk in 3 tbsp. Worcestershire sauce. / Serve warm.",
        "Lehman Bros. Holdings failed that autumn.",
        "I saw it on Yahoo! Finance this morning.",
        "Ada Moss (b. 1901 d. 1980) was a poet.",
        "Ada Moss (b. 1962) is a poet. / She lives in Hull.",
        "It ran in J. Appl. Phys. last spring.",
        "Run `ls .` to see them.",
        "1) Peel the pears / 2) Slice them / 3) Bake",
        "1.) Peel the pears / 2.) Slice them",
        "a. The first part / b. The second part",
        "Pack these: 1. boots / 2. socks / 3. maps.",
        "It was drawn by Christopher Wren. / Hawksmoor built it.",
        "Hear concerto N°. 3 and Nº. 4 tonight.",
        "She thanked [...] Ann and Tom. / [...] Then she sat down.",
        "The score was 2. / Nobody cheered.",
    ],
)
def test_sentence_ends(expected):
    assert reading(expected.replace(" / ", " ")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("We met on Elm Ave.\n\nChapter Two", "We met on Elm Ave. / Chapter Two"),
        ("You never said\nit would hurt.", "You never said it would hurt."),
        (
            "The bridge was opened last year by the mayor of\n"
            "the city, together with the chair of Western\n"
            "Rail, who had campaigned for it since the floods.",
            "The bridge was opened last year by the mayor of the city, together with the chair of "
            "Western Rail, who had campaigned for it since the floods.",
        ),
        ("They will im-\nprove a well-\nknown road.", "They will improve a well-known road."),
        ("They will im\xadprove the har\ufffebour.", "They will improve the harbour."),
        (
            "The tide came in over the\n\n17\n\nsands at dusk.",
            "The tide came in over the 17 sands at dusk.",
        ),
    ],
)
def test_lines_and_pages(text, expected):
    assert reading(text) == expected
    assert reading(text.replace("\n", "\r\n")) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<think>Plan it.</think>Yes.", "Yes."),
        ("Yes.\n<thinking>\nStill going", "Yes."),
        ("Write `<think>` first.", "Write <think> first."),
        ("---\nlayout: post\n---\nHello.", "Hello."),
        ("<div>\n<p>Fish &amp; chips.</p>\n</div>", "Fish & chips."),
        ("> [!TIP]\n> Rest it[^a] first.", "Rest it first."),
        ("*nods slowly* Come in.", "nods slowly / Come in."),
        ("It is *very* cold.", "It is very cold."),
        ("It was $5. Now it is $6.", "It was $5. / Now it is $6."),
    ],
)
def test_markdown_from_language_models(source, expected):
    assert reading(source, "markdown") == expected


def test_a_formula_is_not_cut(phraser):
    text = "We know that $f(x), g(y). Z = 1$ holds."
    words = phraser.predict(text, input_format="markdown", break_bias=20).words
    assert [word.break_ for word in words[3:-2]] == ["none"] * 4


@pytest.mark.parametrize(
    ("kind", "part"),
    [
        ("thinking", "<think>Hm.</think>"),
        ("code", "```py\nx = 1\n```"),
        ("tables", "| a | b |\n|---|---|\n| c | d |"),
        ("citations", "[12]"),
        ("actions", "*sighs*"),
    ],
)
@pytest.mark.parametrize("input_format", ["plain", "markdown"])
def test_skip_leaves_out_a_kind_and_says_where(phraser, kind, part, input_format):
    text = f"Before.\n\n{part}\n\nAfter."
    prediction = phraser.predict(text, input_format=input_format, skip=[kind])
    assert [word.text for word in prediction.words] == ["Before.", "After."]
    given_back = [(found, text[start:end].strip()) for found, start, end in prediction.skipped]
    assert given_back == [(kind, part)]
    assert len(phraser.predict(text, input_format=input_format, skip=[]).words) > 2


def test_an_unknown_kind_to_skip_is_refused(phraser):
    with pytest.raises(InputError, match="skip: 'links' is unknown"):
        phraser.predict("a", skip="code,links")


def test_ssml_keeps_what_its_author_meant(phraser):
    def rendered(inner, render):
        options = {"input_format": "ssml", "render": render, "break_bias": -20}
        return phraser.predict(f"<speak>{inner}</speak>", **options).rendered

    assert reading('<voice name="a">Hi</voice><voice name="b">there</voice>', "ssml") == "Hi there"
    found = rendered('Go<break time="1s"/><break time="250ms"/> on', "pause-tags")
    assert found == "Go [pause:1.25s] on"
    assert rendered('<break time="2s"/>Go', "pause-tags") == "[pause:2s] Go"
    assert rendered('Ask <sub alias="the doctor">Dr</sub>', "punctuation") == "Ask the doctor"
    formula = "<math><mi>alpha</mi> <mo>plus</mo> <mi>beta</mi></math>"
    options = {"render": "ssml", "render_all_pauses": True, "break_bias": 20}
    assert formula in phraser.predict(f"Say {formula} now", input_format="ssml", **options).rendered


def test_brackets_inside_a_word_are_no_cue():
    (sentence,) = read("Her 403(b) plan and 501(c)(4) group").sentences
    assert (sentence.words[1], sentence.words[4], sentence.cues) == ("403(b)", "501(c)(4)", {})


def test_english_with_few_function_words_is_left_to_the_model():
    assert read("Pour hot water, pour cold milk, add sugar").sentences[0].cues == {}
    assert read("Der Zug ist nicht da, und wir warten").sentences[0].cues


@given(
    text=messy_text, input_format=st.sampled_from(["plain", "pause-tags"]), bias=st.integers(-3, 5)
)
@settings(max_examples=400)
def test_scoring_the_marked_text_gives_the_predictions_probability(
    phraser, text, input_format, bias
):
    prediction = phraser.predict(
        text.replace("[pause", "["), input_format=input_format, break_bias=bias
    )
    found = phraser.score(marked=prediction.marked).log_prob
    assert found == pytest.approx(prediction.log_prob, abs=1e-4)


def test_an_xml_declaration_names_the_encoding():
    source = '<?xml version="1.0" encoding="KOI8-R"?><speak>Привет</speak>'
    assert decode(source.encode("koi8-r"), "f") == source


@pytest.mark.parametrize("encoding", ["shift_jis", "gbk", "euc_kr"])
def test_an_east_asian_encoding_is_never_read_as_western(encoding):
    with pytest.raises(EncodingError, match="Save it as UTF-8"):
        decode("Say 日本 さくら now".encode(encoding), "f")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("size", [1, 3, 100])
def test_bytes_that_are_still_arriving_decode_alike(encoding, size):
    data = "Then Zoë said “go” é".encode(encoding)
    pieces = [data[at : at + size] for at in range(0, len(data), size)]
    assert "".join(decode_pieces(pieces, "f")) == "Then Zoë said “go” é"


@pytest.mark.parametrize(
    ("text", "foreign"),
    [
        ("Мы пошли домой вечером", True),
        ("Kowalczyk Wisniewski Lewandowski de Zielinski", False),
        ("Kowalczyk de la Zielinski and Wisniewski", False),
        ("Kowalczyk de la Zielinski Wisniewski", True),
    ],
)
def test_a_sentence_is_foreign_only_if_its_signs_outweigh_its_english(text, foreign):
    assert bool(read(text).sentences[0].cues) == foreign


@pytest.mark.parametrize(
    "expected",
    [
        "Dial 9. / 1. / 4. / 1. / Then wait.",
        "Go out by door D. / Visitors wait there.",
        "Fill in form B. / Sign it twice. / Read a J. K. Rowling novel.",
        "It is by the novelist J. Moreau and the poet A. Baker.",
        "We are at 8 Mill St. / Tickets are sold inside.",
        "Visit St. Anne and Mount St. Helens at 5 High St. London.",
        '"Who is it?" Aunt Mary quietly asked. / Nobody spoke.',
        '"Go!" / Tom ran off. / "Why?" / The man asked again.',
        "We start at 9 a.m. New York time. / We stop at 5 p.m. / Omar locks up.",
        "Read Rom. 8:28 and 1 Cor. 13:4 today. / I met Dan. / 5:30 is too late.",
        "See 88 Wash. App. 2d 7 and 12 F. Supp. 3d 45 here. / Stop. / Wait. / 3 things matter.",
    ],
)
def test_a_stop_is_judged_by_the_words_on_both_sides(expected):
    assert reading(expected.replace(" / ", " ")) == expected


def test_verse_runs_over_its_lines_with_a_break_at_each(phraser):
    verse = (
        "I wandered lonely as a cloud\nThat floats on high o'er vales and hills,\n"
        "When all at once I saw a crowd,\nA host, of golden daffodils."
    )
    (sentence,) = phraser.predict(verse, break_bias=-3).sentences
    assert "none" not in [word.break_ for word in sentence.words if verse[word.end :][:1] == "\n"]


def test_even_lines_that_lead_to_a_stop_are_a_stanza_and_uneven_ones_a_list():
    stanza = "Morning comes across the hill\nSlowly as a grazing cow\nLeaving all the valley still."
    assert len(read(stanza).sentences) == 1
    items = (
        "Opening hours and prices\nThe museum is closed on Mondays\n"
        "Tickets can be bought at the door or booked on our website."
    )
    assert len(read(items).sentences) == 3


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("The committee, after a long debate, chose\nHarriet Vane as its chair.", 1),
        (
            "It was late when the boy ran to fetch\nDr. Orr from the inn at the far end of\nit.",
            1,
        ),
        ("A Walk in the Hills\nMartin left at dawn with his dog.", 2),
    ],
)
def test_prose_may_wrap_before_a_name(text, sentences):
    found = read(text).sentences
    assert len(found) == sentences
    assert all(cue <= 0 for sentence in found for cue in sentence.cues.values())
