"""`phrasebreak predict` on training lists and on long texts."""

import json
import random
import textwrap

import pytest
from samples import SAVED_AS, marked_lines, rounded, unmarked
from typer.testing import CliRunner

from phrasebreak import InputError, blocks
from phrasebreak.cli import app

TEXT = "Zoë ran there quite fast, but the old ferry had left."


def predict(data, *flags):
    return CliRunner().invoke(app, ["predict", *map(str, flags)], input=data)


@pytest.mark.parametrize("saved", [name for name in SAVED_AS if name != "blank lines"])
def test_only_the_field_changes(phraser, saved):
    rows = f"clips/é 1.wav| 7 |{TEXT}|x|\nclips/2.wav|7||\n\nclips/3.wav|7|..."
    marked = phraser.predict(TEXT).marked.replace("||", "#2").replace("|", "#1")
    result = predict(SAVED_AS[saved](rows), "--lines", "--field", 3, "--marks", "#1", "#2")
    assert result.stdout_bytes.decode() == rows.replace(TEXT, marked) + "\n"


def test_each_line_gets_one_line_whatever_it_holds(phraser):
    result = predict(f"{TEXT}\n\nTitle\fBody text here.\n", "--lines")
    assert result.stdout.split("\n")[:2] == [phraser.predict(TEXT).marked, ""]
    assert result.stdout.count("\n") == 3
    (line,) = predict(TEXT, "--lines", "--json").stdout.splitlines()
    assert json.loads(line) == phraser.predict(TEXT).to_dict()


def test_a_line_without_the_field_is_named_after_the_lines_before_it():
    result = predict("a\tGo.\nb\n", "--lines", "--field", 2, "--separator", r"\t")
    assert result.stdout == "a\tGo. ||\n"
    assert str(result.exception).startswith("line 2: has no field 2")


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--separator", ",", "--render", "punctuation"],
        ["--separator", "/", "--marks", "/", "x"],
    ],
)
def test_a_clash_is_refused_before_any_output(flags):
    result = predict("a|b,c/d", "--lines", "--field", 2, *flags)
    assert (result.stdout, type(result.exception)) == ("", InputError)
    assert "clash with the separator" in str(result.exception)


@pytest.mark.parametrize("odd", ["", "Odd | bar –  and  1. lists 2. too\nA heading\n"])
def test_blocks_give_the_answer_of_the_whole(phraser, monkeypatch, odd):
    monkeypatch.setattr(blocks, "BLOCK_CHARS", 700)
    rng = random.Random(0)
    sentences = [unmarked(line) for line in marked_lines(150)]
    paragraphs = [" ".join(sentences[at : at + 5]) for at in range(0, 100, 5)]
    paragraphs += [" ".join(sentences[100:]), "and on " * 300 + "it went.", odd + "The End"]
    text = "\n\n".join(textwrap.fill(each, rng.randint(50, 200)) for each in paragraphs) + odd
    whole = phraser.predict(text, render="ssml", render_all_pauses=True)
    flags = ["--render", "ssml", "--render-all-pauses"]
    assert predict(text).stdout == whole.marked + "\n"
    assert predict(text, *flags).stdout == whole.rendered + "\n"
    assert json.loads(predict(text, *flags, "--json").stdout) == rounded(whole.to_dict())


def test_the_quotes_of_a_quoted_list_stay_outside_the_marks():
    result = predict('"1.wav"|"Go."\n \n2.wav|"Go."', "--field", 2, "--marks", "a", "b")
    assert result.stdout == '"1.wav"|"Go. b"\n \n2.wav|"Go." b\n'
