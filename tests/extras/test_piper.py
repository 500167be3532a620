"""Piper itself, with a voice from the hub."""

from pathlib import Path

import numpy as np
import pytest
from audio import run_recipe, silences_ms

from phrasebreak import InputError
from phrasebreak.errors import EngineError
from phrasebreak.options import Options
from phrasebreak.speech import EngineSettings, Speaker, Voice, open_engine, pieces
from phrasebreak.speech.engines import piper

TEXT = "Listen. When the storm had passed, we went home; nobody knew [[Main Page]] by name."


@pytest.fixture(scope="module")
def engine():
    return open_engine(EngineSettings("piper"))


def test_the_pauses_are_in_the_audio(engine, phraser):
    options = {"pause_scale": 2}
    clips = list(
        Speaker(engine, Voice()).speak(pieces.utterances(phraser, TEXT, Options(**options)))
    )
    heard = silences_ms(np.concatenate([clip.samples for clip in clips]), clips[0].rate, 300)
    expected = [word.pause_ms for word in phraser.predict(TEXT, **options).words if word.pause_ms]
    assert heard == pytest.approx(expected, abs=80)


def test_a_sentence_is_cut_where_its_pieces_end(engine):
    short, long = engine.speak(["Well,", "nobody in the whole village knew her by name."], Voice())
    assert 0.15 < len(short.samples) / short.rate < 1.2 < len(long.samples) / long.rate


def test_only_the_operator_names_a_file(engine):
    with pytest.raises(InputError, match="en_US-ljspeech-medium"):
        engine.voice_named("voice.onnx")
    with pytest.raises(EngineError, match="rhasspy/piper-voices"):
        open_engine(EngineSettings("piper", "nobody"))


def test_the_recipe_with_commas_makes_one_clip_of_each_paragraph(tmp_path):
    for path in piper._files(piper.DEFAULT_VOICE):
        (tmp_path / Path(path).name).symlink_to(path)
    run_recipe("Piper", tmp_path)
    assert len(list((tmp_path / "clips").iterdir())) == 2
