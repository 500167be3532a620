"""Corpora as aligners and synthesisers leave them."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from samples import textgrid

from phrasebreak.corpora import load
from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.errors import CorpusError
from phrasebreak.levels import UNKNOWN

SAMPLES = Path(__file__).parent.parent / "fixtures" / "samples" / "corpora"
LAYOUTS = sorted({folder.name for folder in SAMPLES.iterdir()} - {"filelist"})


def only_sentence(folder):
    (labelled,) = load([folder]).sentences
    return labelled


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_words_and_breaks(layout):
    labelled = only_sentence(SAMPLES / layout)
    expected = "when the rain stopped we walked to the well-known er"
    assert " ".join(labelled.sentence.forms) == expected
    assert labelled.breaks.tolist() == [0, 0, 0, 2, 0, 0, 0, 0, 0, 2]


def test_a_file_list_without_its_sounds_is_refused_by_name():
    with pytest.raises(CorpusError, match=r"train\.txt is a synthesiser's file list"):
        load([SAMPLES / "filelist"])


@pytest.mark.skipif(bool(find_spec("pocketsphinx")), reason="the extra is installed")
def test_recordings_without_the_extra_say_how_to_install_it(tmp_path):
    (tmp_path / "a.wav").write_bytes(b"RIFF")
    (tmp_path / "a.txt").write_text("Hello there.")
    with pytest.raises(CorpusError, match=r"pip install 'phrasebreak\[align\]'"):
        load([tmp_path])


@pytest.mark.parametrize(
    ("between", "level"), [("{BR}", 2), ("spn", UNKNOWN), ("[laughter]", UNKNOWN)]
)
def test_a_breath_is_a_pause_and_a_noise_is_unknown(tmp_path, between, level):
    (tmp_path / "a.TextGrid").write_text(textgrid(f"we left {between} at noon"))
    (tmp_path / "a.lab").write_text("We left at noon.")
    assert only_sentence(tmp_path).breaks.tolist() == [0, level, 0, 2]


def test_each_speakers_tier_is_read_apart(tmp_path):
    def tier(name, *words):
        intervals = "\n".join(f'{start} {start + 0.3} "{word}"' for start, word in words)
        return f'"IntervalTier" "{name} - words" 0 9 {len(words)}\n{intervals}\n'

    head = 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 9 <exists> 2\n'
    tiers = tier("Ann", (0, "come"), (0.3, "in")) + tier("Bo", (2, "thanks"), (2.8, "friend"))
    (tmp_path / "a.TextGrid").write_text(head + tiers)
    found = [(each.speaker, each.breaks.tolist()) for each in load([tmp_path]).sentences]
    assert found == [("Ann", [0, 2]), ("Bo", [2, 2])]


def test_an_optional_break_is_not_read_as_none(tmp_path):
    (tmp_path / "a.txt").write_text("We left ~ at noon | by train. ||")
    labelled = only_sentence(tmp_path)
    assert labelled.breaks.tolist() == [0, UNKNOWN, 0, 1, 0, 2]
    assert labelled.optional.nonzero()[0].tolist() == [1]


def test_silences_of_50_and_150_ms_are_minor_and_major_breaks():
    assert from_pauses(np.array([49, 50, 149, 150, np.nan])).tolist() == [0, 1, 1, 2, UNKNOWN]


def test_of_two_transcripts_the_one_with_numbers_spelled_out_is_used(tmp_path):
    (tmp_path / "a1.TextGrid").write_text(textgrid("we all waited there until ten"))
    (tmp_path / "metadata.csv").write_text(
        "a1|We all waited there until 10.|We all waited there until ten."
    )
    assert only_sentence(tmp_path).sentence.words[-1] == "ten."
