import pytest
from hypothesis import given
from hypothesis import strategies as st

from phrasebreak import InputError, LimitError
from phrasebreak.text import read
from phrasebreak.text.extract import Ending


def reading(source, skip=None):
    sentences = read(source, "html", skip=skip).sentences
    return " / ".join(" ".join(sentence.words) for sentence in sentences)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            "<title>T</title><h2>Walks</h2><p>One<p>Two<ol><li>a<li>b</ol>",
            "Walks / One / Two / a / b",
        ),
        ("<table><tr><th>Day<td>Mon<tr><td>x</table>after", "Day / Mon / x / after"),
        ("un<b>bro</b>ken <i>and</i> <b>apart</b>\n\n too", "unbroken and apart too"),
        ("R&amp;D &copy 2020, caf&eacute;&nbsp;a&b 1 < 2 > 0", "R&D © 2020, café a&b 1 < 2 > 0"),
        ('<a title="a > b">Link</a><!-- x > y --><script>if(a>b)c("</p>")</script>', "Link"),
        ('<p hidden>a<p style="display: none">b<p aria-hidden="true">c<p>d', "d"),
        (
            "<style>.a,#b{display:none}@media print{.c{display:none}}</style>"
            "<p class='x a'>a<p id=b>b<p class=c>c",
            "c",
        ),
        ("<template>a</template><noscript>b</noscript><svg><title>c</title></svg>d", "d"),
        ("<b hidden><p>a</b>b</p>", "b"),
        ("<pre>x = 1\n<b>y</b>\n<b>z</b></pre>", "x = 1 / y / z"),
        ("We left at<br>dawn.<br><br>Next", "We left at dawn. / Next"),
        ("\ufeff<!DOCTYPE html>\r\n<p>One\r\ntwo", "One two"),
        ("<table><tr><td>b</td></tr>a</table>", "b / a"),
    ],
)
def test_what_a_reader_sees(source, expected):
    assert reading(source) == expected


def test_headings_and_rules_start_sections():
    sentences = read("<p>a<h2>B</h2><p>c<hr><ul><li><p>d<li>e</ul>", "html").sentences
    section, paragraph, line = Ending.SECTION, Ending.PARAGRAPH, Ending.LINE
    assert [each.ending for each in sentences[:4]] == [section, paragraph, section, line]


def test_skip_works_by_elements(phraser):
    source = "<p>Go.<sup><a>[1]</a></sup> On[2]<pre>x</pre><table><td>y</table><think>z</think>"
    skip = "citations,code,tables,thinking"
    assert reading(source, skip) == "Go. / On"
    skipped = phraser.predict(source, input_format="html", skip=skip).skipped
    assert [source[start:end] for _, start, end in skipped] == ["[1]", "[2]", "x", "y", "z"]


PIECES = "<p> </p> <b> </b> <td> <table> <li> <!-- --> <script> </script> <a href=' '> > < &amp; \0"


@given(st.lists(st.sampled_from([*PIECES.split(), "cat", "dog.", " ", "\r\n"]), max_size=30))
def test_offsets_rise_and_point_at_their_words(phraser, pieces):
    source = " ".join(pieces)
    result = phraser.predict(source, input_format="html", max_chunk_chars=50)
    assert [word.start for word in result.words] == sorted({word.start for word in result.words})
    for word in result.words:
        if word.text in ("cat", "dog."):
            assert source[word.start : word.end] == word.text
    assert "".join(chunk.text for chunk in result.chunks) == source


@pytest.mark.parametrize(
    "source",
    [
        "<div>" * 100,
        "<div>" * 20_000,
        "<ul><li>" * 9000,
        "".join(f"<p><b id={n}>" for n in range(99)),
    ],
    ids=len,
)
def test_deep_nesting_is_refused(source):
    with pytest.raises(LimitError, match="max_nesting"):
        read(source + "a", "html")


def test_unclosed_tags_are_no_nesting():
    assert len(read("<ul>" + "<li><a><span>item" * 2000, "html").sentences) == 2000


def test_html_is_known_by_its_type_and_cannot_be_streamed(client, phraser):
    answer = client.post("/predict", content="<p>A<p>B", headers={"content-type": "text/html"})
    assert len(answer.json()["sentences"]) == 2
    with pytest.raises(InputError, match="html cannot be streamed"):
        phraser.open_stream(input_format="html")
