"""Corpora as aligners and synthesisers leave them."""

import gzip
import shutil
import zipfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from samples import textgrid

from phrasebreak.corpora import files, load
from phrasebreak.corpora.aligned import from_pauses
from phrasebreak.errors import CorpusError
from phrasebreak.levels import UNKNOWN
from phrasebreak.training import commands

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


WRITTEN = "Well, we left, at noon."


@pytest.mark.parametrize(
    ("grid", "name", "content"),
    [
        ("u1", "metadata.csv", f"u1,{WRITTEN}"),
        ("u1", "metadata.csv", f'file_name,speaker,transcription\nwavs/u1.wav,ann,"{WRITTEN}"'),
        ("u1", "metadata.csv", f"text,file_name\n{WRITTEN!r},u1.wav".replace("'", '"')),
        ("u1", "train.json", f'{{"audio_filepath": "/data/u1.wav", "text": "{WRITTEN}"}}'),
        (
            "u1",
            "train.jsonl",
            f'{{"audio_filepath": "u1.wav", "duration": 2, "text": "{WRITTEN}"}}',
        ),
        ("cv_1", "validated.tsv", f"client_id\tpath\tsentence\tage\nab\tcv_1.mp3\t{WRITTEN}\t"),
        ("19-198-0", "19/198/19-198.trans.txt", f"19-198-0 {WRITTEN}\n19-198-1 OTHER"),
        ("p225_001_mic2", "txt/p225/p225_001.txt", WRITTEN),
    ],
)
def test_each_kind_of_list_gives_the_transcript(tmp_path, grid, name, content):
    (tmp_path / f"{grid}.TextGrid").write_text(textgrid("well we left at noon"))
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text(content)
    assert " ".join(only_sentence(tmp_path).sentence.words) == WRITTEN


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("README", b"Columns:\nid | text | speaker\n"),
        ("notes.txt", b"The list has these columns.\nid | text | speaker\n"),
        (
            "SPEAKERS.TXT",
            b"; A comment.\n14 | F | train | 25.03 | Ann Lee\n16 | M | dev | 8.1 | Bo",
        ),
        ("best.pth.tar", b"PK\3\4" + bytes(600)),
        ("events", b"\x80\x02\xff\xfe\x00\x81\x9d"),
        ("log.jsonl", b'{"step": 1, "loss": 0.5}'),
        ("config.json", b'{"rate": 22050}'),
    ],
)
def test_what_is_no_corpus_file_is_skipped_with_a_reason(tmp_path, name, content):
    shutil.copytree(SAMPLES / "clean", tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_bytes(content)
    corpus = load([tmp_path])
    assert (len(corpus.sentences), len(corpus.skipped)) == (1, 1)


def test_words_without_a_transcript_are_reported(capsys):
    commands.read_corpus([SAMPLES / "no-transcript"])
    assert "1 TextGrids have no transcript" in capsys.readouterr().err


@pytest.mark.parametrize("member", ["model.bin", "unlisted.wav", "dump.txt"])
def test_a_member_that_is_not_needed_is_never_unpacked(tmp_path, monkeypatch, member):
    monkeypatch.setattr(files, "LARGEST_FILE_MB", 1)
    with zipfile.ZipFile(tmp_path / "corpus.zip", "w") as archive:
        archive.writestr(member, b"unneeded" * 300_000)
        for path in (SAMPLES / "clean").iterdir():
            archive.write(path, path.name)
    # Unpacking it would now fail its check.
    data = (tmp_path / "corpus.zip").read_bytes()
    (tmp_path / "corpus.zip").write_bytes(data.replace(b"unneeded", b"damaged!", 1))
    assert only_sentence(tmp_path / "corpus.zip").breaks.tolist()[3] == 2


def test_an_endless_line_is_refused_before_its_end(tmp_path):
    cut_short = gzip.compress(b"a" * 9_000_000)[:-20]
    (tmp_path / "endless.txt.gz").write_bytes(cut_short)
    with pytest.raises(CorpusError, match="line longer than the limit of 4 MB"):
        load([tmp_path / "endless.txt.gz"])
