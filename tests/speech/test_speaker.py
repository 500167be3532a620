import subprocess
import sys

import numpy as np
import pytest
from audio import RATE, decoded, needs_espeak, openai_server, silences_ms, tone_wav, wyoming_server
from servers import environment

from phrasebreak.errors import EngineError
from phrasebreak.options import Options
from phrasebreak.speech import EngineSettings, Speaker, Voice, open_engine, pieces
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.joining import Joiner

TEXT = "The Ferry\n\nWhen the storm had passed, we left\nthe harbour. Your code is 4471 9920."


def texts(phraser, text, **options):
    found = pieces.utterances(phraser, text, Options(**options))
    return [piece.text for utterance in found for piece in utterance]


def predicted(phraser, text=TEXT, **options):
    return [word.pause_ms for word in phraser.predict(text, **options).words if word.pause_ms]


def speak(*arguments, text=TEXT):
    command = [sys.executable, "-m", "phrasebreak", "speak", *map(str, arguments)]
    done = subprocess.run(command, input=text, capture_output=True, text=True, env=environment())
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title\n\nGo [pause:1s] to the\nsea", ["Title.", "Go,", "to the sea."]),
        ('Wait— [pause:1s] "Why?" [pause:1s] she said', ["Wait,", '"Why?"', "she said."]),
        ("At 5 p.m. [pause:1s] (or so) [pause:1s] go", ["At 5 p.m.,", "(or so),", "go."]),
        ("Wait... We go", ["Wait.", "We go."]),
        ("Yes, [pause:0s] sir.", ["Yes sir."]),
        ("[pause:1s] Go.\n\n* * *\n\n- Stay", ["", "Go.", "Stay."]),
    ],
)
def test_a_piece_ends_with_the_mark_for_its_tune(phraser, text, expected):
    assert texts(phraser, text, input_format="pause-tags", break_bias=-20) == expected


def test_text_never_becomes_markup_for_an_engine(phraser):
    spoken = " ".join(texts(phraser, "See [[Main Page]] [pause:9s] <break/> \x0150S if 1 < 2."))
    assert not {"[", "]", "\x01", ">"} & set(spoken)
    assert ("Main Page" in spoken, spoken.count("<")) == (True, 1)


def test_a_sentence_with_no_pause_is_still_cut(phraser):
    found = texts(phraser, "word " * 1000, break_bias=-100)
    assert max(map(len, found)) < 420
    assert " ".join(found).count("word") == 1000


def test_a_soft_start_is_kept_inside_the_pause_and_joins_make_no_click():
    loud = np.full(RATE // 5, 0.5, dtype=np.float32)
    clip = Clip(np.concatenate([np.zeros(900, np.float32), loud[:800] / 70, loud]), RATE)
    joiner = Joiner()
    clips = [*joiner.add(clip, 0.3), *joiner.add(clip, 0.2), *joiner.finish(0)]
    samples = np.concatenate([each.samples for each in clips])
    assert silences_ms(np.abs(samples) * np.resize([1, -1], len(samples)), RATE) == pytest.approx(
        [300, 200], abs=12
    )
    assert np.isclose(samples, 0.5 / 70).sum() >= 2 * 700
    assert all(abs(each.samples[[0, -1]]).max() < 1e-6 for each in clips)


@pytest.mark.parametrize("speed", [0.5, 1, 2])
@pytest.mark.parametrize("upstream", [openai_server, wyoming_server])
def test_other_servers_get_our_pauses_in_place_of_their_padding(phraser, upstream, speed):
    with upstream() as server:
        engine = open_engine(EngineSettings(server.url))
        speaker = Speaker(engine, Voice(speed=speed))
        clips = list(speaker.speak(pieces.utterances(phraser, TEXT, Options())))
        assert list(engine.voices()) in (["af_sky"], ["en_a"])
    heard = silences_ms(np.concatenate([clip.samples for clip in clips]), RATE, shortest=50)
    assert heard == pytest.approx([ms / speed for ms in predicted(phraser)], abs=20)


def test_half_an_answer_from_a_wyoming_service_is_an_error():
    with wyoming_server(most_events=2) as server, pytest.raises(EngineError, match="broke off"):
        list(open_engine(EngineSettings(server.url)).speak(["Go."], Voice()))


@needs_espeak
@pytest.mark.parametrize("suffix", ["wav", "mp3", "opus", "flac"])
def test_the_shell_writes_each_format_with_the_pauses(phraser, tmp_path, suffix):
    out = tmp_path / f"out.{suffix}"
    flags = ["--out", out, "--engine", "espeak-ng"]
    assert speak(*flags, text="Go.") == (0, "")
    assert speak(*flags, "--pause-scale", 2) == (0, "")
    heard = silences_ms(*decoded(out.read_bytes()), shortest=250)
    assert heard == pytest.approx(predicted(phraser, pause_scale=2), abs=40)
    assert list(tmp_path.iterdir()) == [out]


def test_a_failed_run_leaves_the_earlier_file_and_no_other(tmp_path):
    out = tmp_path / "out.wav"
    with openai_server(lambda text: (500, b"") if "code" in text else (200, tone_wav())) as server:
        assert speak("--out", out, "--engine", server.url, text="Go.")[0] == 0
        earlier = out.read_bytes()
        status, errors = speak("--out", out, "--engine", server.url)
        assert (status, "status 500" in errors, "Traceback" in errors) == (1, True, False)
        assert (list(tmp_path.iterdir()), out.read_bytes()) == ([out], earlier)

        out.write_bytes(tone_wav())
        assert "--force" in speak("--out", out, "--engine", server.url, text="Go.")[1]
        assert out.read_bytes() == tone_wav()


def test_a_missing_engine_or_extra_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "piper", None)
    with pytest.raises(EngineError, match="apt install espeak-ng"):
        open_engine(EngineSettings("espeak-ng"))
    with pytest.raises(ModuleNotFoundError, match=r"pip install 'phrasebreak\[piper\]'"):
        open_engine(EngineSettings("piper"))
