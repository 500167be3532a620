"""Recordings that espeak-ng makes here, with a silence of known length at each mark."""

import io
import subprocess

import numpy as np
import pytest
import soundfile
from samples import marked_lines, unmarked
from scipy.signal import resample_poly

from phrasebreak import Phraser, corpora
from phrasebreak.corpora.alignment.spoken import readings
from phrasebreak.training import commands

LINE = "We paid 25 dollars to Brumbleton | and then we went home."


def record(path, marked, rate=22_050, channels=1):
    parts = []
    for phrase in filter(str.strip, marked.split("|")):
        wav = subprocess.check_output(
            ["espeak-ng", "-v", "en-us", "-s", "150", "-z", "--stdout", phrase]
        )
        samples, own_rate = soundfile.read(io.BytesIO(wav))
        parts += [resample_poly(samples, rate, own_rate), np.zeros(rate // 2)]
    sound = np.concatenate([np.zeros(rate // 5), *parts])
    sound += np.random.default_rng(0).normal(0, 0.002, len(sound))
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, np.tile(0.8 * sound[:, None], channels), rate)


@pytest.mark.parametrize(
    ("sound", "listing", "row", "options"),
    [
        ("wavs/a1.wav", "metadata.csv", "a1|{}", {}),
        ("wav/a1.flac", "metadata.csv", "a1|speaker|{}", {"rate": 48_000, "channels": 2}),
        ("wavs/a1.wav", "train.txt", "wavs/a1.wav|{}", {"rate": 16_000}),
        ("a1.flac", "a1.txt", "{}", {}),
    ],
)
def test_the_pause_is_found_in_every_layout(tmp_path, sound, listing, row, options):
    record(tmp_path / sound, LINE, **options)
    (tmp_path / listing).write_text(row.format(unmarked(LINE)))
    (labelled,) = corpora.load([tmp_path]).sentences
    assert labelled.sentence.words == unmarked(LINE).split()
    assert np.flatnonzero(labelled.pauses_ms >= 200).tolist() == [5]
    assert labelled.pauses_ms[5] == pytest.approx(500, abs=100)


def test_a_clip_that_cannot_be_aligned_is_reported(tmp_path):
    for name in ("good", "wrong"):
        record(tmp_path / f"{name}.wav", LINE)
    (tmp_path / "damaged.wav").write_bytes(b"RIFF")
    rows = [f"good|{unmarked(LINE)}", "wrong|Six big fish.", "damaged|Hello."]
    (tmp_path / "metadata.csv").write_text("\n".join(rows))
    corpus = corpora.load([tmp_path])
    reasons = sorted(reason for _, reason in corpus.skipped)
    assert len(corpus.sentences) == 1
    assert reasons == [
        "the sound does not match its transcript",
        "the sound file is damaged, or is not WAV or FLAC",
    ]


def test_align_writes_textgrids_that_read_alike_and_replaces_none(tmp_path):
    record(tmp_path / "voice" / "a.wav", LINE)
    (tmp_path / "voice" / "a.txt").write_text(unmarked(LINE))
    commands.align([tmp_path / "voice"], tmp_path / "grids")
    direct, reread = (corpora.load([tmp_path / name]).sentences[0] for name in ("voice", "grids"))
    np.testing.assert_array_equal(reread.pauses_ms, direct.pauses_ms)
    (tmp_path / "grids" / "a.TextGrid").write_text("corrected")
    commands.align([tmp_path / "voice"], tmp_path / "grids")
    assert (tmp_path / "grids" / "a.TextGrid").read_text() == "corrected"


def test_adapt_learns_a_voices_pauses_from_its_recordings(tmp_path):
    for number, line in enumerate(marked_lines(25)):
        record(tmp_path / "voice" / f"{number}.wav", line)
        (tmp_path / "voice" / f"{number}.txt").write_text(unmarked(line))
    commands.adapt("neural", [tmp_path / "voice"], tmp_path / "model", seed=0)
    words = Phraser.load(tmp_path / "model").predict("The old baker found the key.").words
    assert words[2].pause_ms > 300


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("1984,", "nineteen eighty four"),
        ("$7.25", "seven dollars and twenty five cents"),
        ("3rd", "third"),
        ("St.", "street"),
        ("50%", "fifty percent"),
    ],
)
def test_digits_and_abbreviations_have_spoken_forms(written, spoken):
    assert spoken in readings(written)
