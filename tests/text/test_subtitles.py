import pytest
from samples import SAVED_AS

from phrasebreak import InputError
from phrasebreak.text import read
from phrasebreak.text.encoding import decode

SUBRIP = """1
00:00:01,000 --> 00:00:03,000
{\\an8}Zoë counted <font color="red">them</font>
and said

2
00:00:03,100 --> 00:00:04,000
42

3
00:00:04,100 --> 00:00:06,000
- Are you sure
- <i>Quite</i> sure

4
00:00:20,000 --> 00:00:21,000
Later on
[door slams]

5
00:00:21,000 --> 00:00:22,000
OLD MAN: 6
"""
WEBVTT = """WEBVTT - a title
Kind: captions

STYLE
::cue { color: red }

intro
00:01.000 --> 00:02.000 line:0
<v.loud Zoë>Salt &amp; <c.x>pepper</c>

NOTE two
lines

00:02.000 --> 00:03.000
<v Zoë>and <00:02.500>oil</v> <v Ben>No

00:03.000 --> 00:04.000
7

00:04.000 --> 00:05.000
&gt;&gt; Yes
"""


def reading(source, skip=None):
    sentences = read(source, "subtitles", skip=skip).sentences
    return " / ".join(" ".join(sentence.words) for sentence in sentences)


@pytest.mark.parametrize("saved", SAVED_AS)
def test_subrip(saved):
    source = decode(SAVED_AS[saved](SUBRIP), "file")
    expected = "Zoë counted them and said 42 / Are you sure / Quite sure / Later on / "
    assert reading(source) == expected + "[door slams] / 6"
    assert reading(source, "actions") == expected + "6"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_webvtt(phraser, line_end):
    source = "\ufeff" + WEBVTT.replace("\n", line_end)
    assert reading(source) == "Salt & pepper and oil / No 7 / Yes"
    words = phraser.predict(source, input_format="subtitles").words
    assert [source[word.start : word.end] for word in words[:3]] == ["Salt", "&amp;", "pepper"]


def test_cues_need_no_blank_line_between_them():
    assert reading(SUBRIP.replace("\n\n", "\n")) == reading(SUBRIP)


@pytest.mark.parametrize(
    ("source", "line"), [("Just prose.", 1), (SUBRIP.replace("100 -->", "100 ->"), 7)]
)
def test_what_is_not_subtitles_is_refused_with_its_line(source, line):
    with pytest.raises(InputError, match=f"line {line} of the subtitles"):
        read(source, "subtitles")


def cues(*lines):
    timed = (f"00:0{at}.000 --> 00:0{at + 1}.000\n{line}" for at, line in enumerate(lines))
    return "WEBVTT\n\n" + "\n\n".join(timed)


def test_without_full_stops_a_capital_opens_a_sentence_unless_it_is_a_name():
    assert reading(cues("We met", "Anna and", "I'm glad", "Then we left")) == (
        "We met Anna and I'm glad / Then we left"
    )


def test_rolling_captions_are_spoken_once_and_real_repeats_twice():
    assert reading(cues("we<00:00.500><c> left</c>", "we left\nat dawn")) == "we left at dawn"
    assert reading(cues("no", "no")) == "no no"
