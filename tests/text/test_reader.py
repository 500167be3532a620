import pytest
from hypothesis import given, settings
from samples import SAVED_AS, messy_text

from phrasebreak.errors import EncodingError, InputError
from phrasebreak.text import read, read_words
from phrasebreak.text.encoding import decode


def sentences(text):
    return " / ".join(" ".join(sentence.words) for sentence in read(text).sentences)


# Each is the expected reading. The input is the same without the slashes.
@pytest.mark.parametrize(
    "expected",
    [
        "Dr. Okafor and Ms. Lund met Gen. Tate at Mt. Hood.",
        "we saw dr. lee at 5 p.m. on monday. / she was late.",
        "MR. JONES IS IN THE U.K. TODAY. / CALL HIM.",
        "He lives on Elm St. / His sister lives in St. Paul.",
        "A book by J. R. R. Tolkien and J. A. Baker. / It sold well.",
        "Elizabeth I. Morgan signed. / So did I. / Tom did not.",
        "Take vitamin C. / Doctors agree.",
        "Bring fruit, e.g. Fuji apples, i.e. The best.",
        "Bring pens, paper, etc. and a ruler.",
        "Pens, ink, etc., are free.",
        "We close at 9 p.m. / Doors open at 8 a.m. Monday.",
        "She joined Acme Inc. / The pay was good.",
        "Acme Corp. CEO Ann Roy spoke.",
        "He has a Ph.D. in physics. / She has a B.A. / They met in the U.N. Building.",
        "The U.K. economy grew in the E.U. / But not for long.",
        "See Fig. 3 and No. 12 on p. 40 of vol. 2 by Jan. 5.",
        "The answer was no. / 300 people had voted.",
        "We lay in the sun. / Later we sat. / Nobody spoke.",
        "It weighs 3 lbs. / Shipping is free.",
        "Smith et al. found it. / Roe v. Wade came later.",
        "It is 10 in. long. / Come in. / Vol. II is about Henry V. / He met Theresa M. May.",
        "bring rope, tape, etc. / we leave soon.",
        "The govt. said nothing.",
        "Version 2.0.1 costs €3.50. / Node.js is free. / 42 is the answer.",
        "Mail Jo.Park@example.com. / Or see www.example.com/Docs.Html?a=b,c today.",
        '"Who is there?" she asked. / "Me!" Tom said. / "Go away." / He went.',
        "He left (who knows why?) and came back. / (It rained.) / We stayed.",
        "She works at Yahoo! in the summer. / Really? / Yes!",
        "are you there? / call me! / thanks",
        "Well... maybe not... / Nobody knows… I think.",
        "Wait . . . what was that?",
        "今天下雨。 / 我们不去了。",
    ],
)
def test_punctuation_and_abbreviations(expected):
    text = expected.replace(" / ", " ")
    assert sentences(text) == expected.replace("Wait . . .", "Wait")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It works.Try it!Now,please", "It works. / Try it! / Now, please"),
        ("Born in 1990.She left.I stayed", "Born in 1990. / She left. / I stayed"),
        ("One—two--red–four...five", "One— two-- red– four... five"),
        ("Pages 10–20 of a self-made C++ book", "Pages 10–20 of a self-made C++ book"),
        ("Nice 👍🏽 Thanks 👨‍👩‍👧 for it✨", "Nice / Thanks for it"),
        ("Tea - or coffee | milk & sugar", "Tea or coffee milk & sugar"),
        ("Results\nWe found three things.", "Results / We found three things."),
        ("eggs\nbrown sugar\nmilk", "eggs / brown sugar / milk"),
        ("two cups of plain flour\none cup of milk", "two cups of plain flour / one cup of milk"),
        ("You need:\n- a pan\n- two eggs\n• some salt", "You need: / a pan / two eggs / some salt"),
        ("Steps\n1. Open the lid\n2) pour it in", "Steps / 1. Open the lid / 2) pour it in"),
        ("Dear Sam,\nThanks for writing.", "Dear Sam, / Thanks for writing."),
        ("We went to the\nBritish Museum.", "We went to the British Museum."),
        (
            "Nobody in town expected it\nto snow in May.",
            "Nobody in town expected it to snow in May.",
        ),
        (
            "Late in the evening the committee finally asked\nMaria Santos to take the chair.",
            "Late in the evening the committee finally asked Maria Santos to take the chair.",
        ),
        (
            "How The New Ferry Changed Life On Our Island\nResidents are pleased.",
            "How The New Ferry Changed Life On Our Island / Residents are pleased.",
        ),
        ("... !? 🎉\n", ""),
    ],
)
def test_word_edges_and_layout(text, expected):
    assert sentences(text) == expected


@given(messy_text)
@settings(max_examples=400)
def test_words_are_ordered_slices_that_lose_no_letter(text):
    cursor, between = 0, ""
    for sentence in read(text).sentences:
        for word, start, end in zip(sentence.words, sentence.starts, sentence.ends, strict=True):
            assert cursor <= start < end
            assert text[start:end] == word
            assert len(word.split()) == 1
            between += text[cursor:start]
            cursor = end
    assert not any(character.isalpha() for character in between + text[cursor:])


def test_given_words_are_one_sentence_and_punctuation_joins_its_word():
    (sentence,) = read_words(["(", "Hello", ",", "New York", ".", "it.Your", "!"]).sentences
    assert sentence.words == ["( Hello ,", "New York .", "it.Your !"]
    assert sentence.starts == [0, 10, 21]
    assert sentence.ends == [9, 20, 30]
    assert sentence.marks == [",", ".", "!"]


def test_half_a_surrogate_pair_is_refused():
    with pytest.raises(InputError, match="character 2 is half of a surrogate pair"):
        read("a \ud83c b")


@pytest.mark.parametrize("saved", SAVED_AS)
def test_every_ordinary_encoding_and_line_end_reads_alike(saved):
    text = "Café notes\nZoë said “fine” and then walked all the\nway home. It cost €5.\n"
    assert sentences(decode(SAVED_AS[saved](text), "notes")) == sentences(text)


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0\0", "Привет, мир".encode("cp1251"), "é ".encode() + b"\xff"]
)
def test_what_cannot_be_decoded_is_refused_by_name(data):
    with pytest.raises(EncodingError, match=r"notes\.txt: cannot decode byte"):
        decode(data, "notes.txt")


@pytest.mark.parametrize("sign", ["--", "–", "(", ".", "!", "?", ",", ";", ":", ")"])
def test_each_sign_alone_parts_two_words_that_lack_a_space(sign):
    cores = [core for each in read(f"the rain{sign}Snow fell").sentences for core in each.cores]
    assert cores == ["the", "rain", "Snow", "fell"]


def test_a_last_word_that_may_yet_label_an_item_leaves_its_juncture_open():
    assert read("1. Mix it 2. ").settled_junctures == 2
    assert read("1. Mix it 2 ").settled_junctures == 3
