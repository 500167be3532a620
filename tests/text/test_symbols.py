"""Spoken symbols, separators, ranges, dotted names, dashes and supplied words."""

import pytest

from phrasebreak import InputError
from phrasebreak.recognition import hear
from phrasebreak.text import read, read_words


def words(text):
    return [word for sentence in read(text).sentences for word in sentence.words]


def marks(text):
    (sentence,) = read(text).sentences
    return {core: mark for core, mark in zip(sentence.cores, sentence.marks, strict=True) if mark}


@pytest.mark.parametrize(
    "text",
    [
        "Bread & butter costs 3 £ or 20 % more.",
        "Hold the * key, then press #.",
        "Press # or * now.",
        "We know 6 / 2 = 3 and 2 * 4 + 1 > 8.",
        "Stop if cost > budget or n <= 5.",
        "§ 12 applies.",
        "Use `a + b` here.",
        "Open Tuesday–Saturday, 9am–5pm, for €5–€8 or 10%–20% off, A–Z.",
        "Use System.Text.Json, Console.Read or log.Print(x).",
    ],
)
def test_each_spaced_item_is_one_word(text):
    assert words(text) == text.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# Title #\n* one\n+ two\n\n* * *\n\n= = =\n$ ls\n> said", "Title one two ls said"),
        ("Apples * pears * plums", "Apples pears plums"),
        ("We left–and ran. In Rome–I wept.", "We left– and ran. In Rome– I wept."),
        (
            "Mind it.Your turn in Paris.Tickets cost more",
            "Mind it. Your turn in Paris. Tickets cost more",
        ),
        ("She ran━━then fell, File→Save", "She ran━━ then fell, File→ Save"),
        ("He cried--'Stop it.'", "He cried-- 'Stop it.'"),
    ],
)
def test_look_alikes(text, expected):
    assert words(text) == expected.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Open Tools > Options > Fonts", {"Tools": ",", "Options": ","}),
        ("home > garden > tools", {"home": ",", "garden": ","}),
        ("News | Sport · Weather -> Maps", {"News": ",", "Sport": ",", "Weather": ","}),
        ("Say sing / sang and / or sung", {"sing": ","}),
        ("It was late- far too late -if you ask me", {"late": "—"}),
        ("She was cold- and hungry", {"cold": "—"}),
        ("Both pre- and postwar, short- or long-term", {"postwar": ","}),
        ("Run ls -la for an A- grade at -5", {}),
        ("It [was] what [the mayor] wanted", {}),
        ("It was their [sic] fault", {"their": "(", "sic": ")"}),
    ],
)
def test_what_counts_as_punctuation(text, expected):
    assert marks(text) == expected


def test_a_symbol_stays_with_its_number(each_phraser):
    found = each_phraser.predict("They paid 75 € for § 4 and 12 % more.", break_bias=3).words
    assert [word.break_ for word in found if word.text in ("75", "§", "12")] == ["none"] * 3


def test_given_words_may_be_symbols():
    (sentence,) = read_words(["salt", "&", "pepper", "!"]).sentences
    assert sentence.words == ["salt", "&", "pepper !"]


def test_items_may_still_count_words_as_they_were_released(phraser):
    text = "Salt & pepper, Monday–Friday & more."
    released = ["Salt", "pepper,", "Monday–", "Friday", "more."]
    assert phraser.nbest(text, pauses_ms=[0] * 5).words == released
    assert len(phraser.nbest(text, pauses_ms=[0] * 6).words) == 6
    assert phraser.score(words=["a", "&", "b"], breaks=["none", "sentence"]).log_prob < 0
    with pytest.raises(InputError, match="has 4 items, but there are 6 words"):
        phraser.score(text, breaks=["none"] * 4)


def test_a_heard_symbol_has_a_pause_of_its_own():
    texts = ["5", "%", ",", "or 6 %"]
    heard = hear([{"text": t, "start_s": at, "end_s": at + 0.5} for at, t in enumerate(texts)], "")
    assert heard.document.word_count == 3
    assert heard.pauses_ms[:2] == [500, 1500]


@pytest.mark.parametrize(
    ("text", "bound"),
    [
        ("Stop if y < 3 holds.", ["y", "<"]),
        ("So 5 * 3 = 15.", ["5", "*", "="]),
        ("We sell pre- and post-war prints.", ["pre"]),
    ],
)
def test_a_comparison_a_product_and_a_hanging_hyphen_hold_their_words_together(text, bound):
    (sentence,) = read(text).sentences
    assert [sentence.cores[at] for at, cue in sorted(sentence.cues.items()) if cue < 0] == bound
