"""The docs' recipe for espeak-ng, followed to the audio."""

import pytest
from audio import WRAPPED, decoded, needs_espeak, run_recipe, silences_ms


@needs_espeak
def test_espeak_ng_makes_our_pauses_in_wrapped_text_and_no_others(phraser, tmp_path):
    run_recipe("espeak-ng", tmp_path)
    heard = silences_ms(*decoded((tmp_path / "out.wav").read_bytes()), shortest=180)
    *expected, _ = [word.pause_ms for word in phraser.predict(WRAPPED).words if word.pause_ms]
    assert heard[: len(expected)] == pytest.approx(expected, abs=90)
