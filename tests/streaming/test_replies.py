"""What the adapters share."""

from xml.etree import ElementTree

import pytest

from phrasebreak.integrations.replies import Reply
from phrasebreak.options import Options


def chunks(phraser, text, step=3, **options):
    reply = Reply(phraser, Options(**{"render": "text"} | options))
    found = [
        chunk for at in range(0, len(text), step) for chunk in reply.feed(text[at : at + step])
    ]
    return found + reply.close()


@pytest.mark.parametrize("input_format", ["plain", "markdown"])
@pytest.mark.parametrize(
    "tag",
    [
        "<spell>AB12, C. D_4_</spell>",
        "<<whisper: Hush now. It is *late*.>>",
        '<emotion value="glad, very"/>',
        '<break time="1.5s"/>',
    ],
)
def test_an_engines_own_tag_stays_whole(phraser, input_format, tag):
    text = f"Your code is {tag} and so on. Bye now."
    found = chunks(phraser, text, input_format=input_format)
    assert any(tag in chunk.rendered for chunk in found)
    assert "".join(chunk.text for chunk in found) == text


def test_other_angle_brackets_are_read_as_ever(phraser):
    text = "<think>Use <spell>a</spell>.</think>So <b>x</b> < y, `List<str>` and a <laugh> too."
    spoken = "".join(chunk.rendered for chunk in chunks(phraser, text, input_format="markdown"))
    assert spoken.strip() == "So x < y, List<str> and a <laugh> too."


def test_a_whole_ssml_document_stays_well_formed(phraser):
    (chunk,) = chunks(phraser, "Say <<this>> now.", render="ssml")
    assert "".join(ElementTree.fromstring(chunk.rendered).itertext()) == "Say <<this>> now."


@pytest.mark.parametrize("step", [1, 500])
@pytest.mark.parametrize("around", ["{}", "<speak>{}</speak>"])
def test_malformed_ssml_is_spoken_as_text_and_logged(phraser, caplog, around, step):
    text = "Hello there. Fish & chips. Bye now."
    found = chunks(phraser, around.format(text), step, input_format="ssml")
    assert "".join(chunk.rendered for chunk in found).split() == text.split()
    assert "not well formed" in caplog.text
