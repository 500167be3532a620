"""Piper, in this process.

A sentence is spoken whole, with a comma at each pause, so that it keeps its tune. The voice's own
durations then show where to cut it.
"""

import os
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from phrasebreak.errors import EngineError
from phrasebreak.extras import needing
from phrasebreak.speech.clips import Clip, Samples
from phrasebreak.speech.engines.base import Engine, EngineSettings, Voice, unknown_voice

# ONNX Runtime reports its use to Microsoft unless told otherwise before it is imported.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
with needing("piper"):
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice, SynthesisConfig

DEFAULT_VOICE = "en_US-ljspeech-medium"
_REPOSITORY = "rhasspy/piper-voices"
_HUB_NAME = re.compile(r"(([a-z]{2,3})_[A-Z]{2})-(\w+)-(x_low|low|medium|high)")
_WARM_UP = "When the storm had passed, we all walked down to the harbour."
_USUAL_PEAK, _HIGHEST_PEAK = 0.6, 0.98
_OPENING_IDS, _CLOSING_IDS = 2, 1
"""Around those of the phonemes."""
_JOINT_IDS = 4
"""A comma and a space, each with its padding."""
_MARKS = frozenset(".,;:?!")
_QUIET_FRAMES = 3


class Piper(Engine):
    speeds = (0.6, 1.4)

    def __init__(self, settings: EngineSettings) -> None:
        super().__init__(settings)
        name = settings.voice or DEFAULT_VOICE
        self._name = Path(name).name.removesuffix(".onnx")
        model, config = _files(name)
        try:
            self._voice = PiperVoice.load(model, config, include_alignments=True)
        except Exception as error:  # ONNX, its runtime and JSON each have errors of their own.
            raise EngineError(f"{model} is not a Piper voice ({type(error).__name__}).") from None
        # Piper would set each clip's loudness apart. One gain keeps a soft phrase soft.
        self._gain = 1.0
        (clip,) = self.speak([_WARM_UP], Voice())
        self._gain = _USUAL_PEAK / max(float(np.abs(clip.samples).max()), 0.1)

    def speak_alone(self, text: str, voice: Voice) -> Iterator[Clip]:
        for chunk in self._voice.synthesize(text, self._config(voice)):
            yield self._clip(chunk.audio_float_array)

    def speak(self, pieces: Sequence[str], voice: Voice) -> Iterator[Clip]:
        phonemes = list(map(self._phonemes, pieces))
        ids = self._voice.phonemes_to_ids([each for own in phonemes for each in own])
        audio, sizes = self._voice.phoneme_ids_to_audio(ids, self._config(voice), True)
        if sizes is None and len(pieces) > 1:
            for piece in pieces:
                yield from self.speak([piece], voice)
            return
        whole = self._clip(np.atleast_1d(audio))
        around = _OPENING_IDS + _CLOSING_IDS
        counts = [len(self._voice.phonemes_to_ids(own)) - around for own in phonemes[:-1]]
        joints = list(accumulate(counts, initial=_OPENING_IDS))[1:]
        spans = [(sizes[: at - _JOINT_IDS].sum(), sizes[: at + 1].sum()) for at in joints]
        for start, end in pairwise([0, *_quietest(whole, spans), len(whole.samples)]):
            yield Clip(whole.samples[start:end], whole.rate)

    def voices(self) -> dict[str, str]:
        speakers = self._voice.config.speaker_id_map
        return {self._name: self._name} | {name: f"{self._name}: {name}" for name in speakers}

    def voice_named(self, name: str | None) -> str | None:
        """Only the operator chooses which voice is loaded."""
        name = super().voice_named(name)
        if name not in (None, self.settings.voice, *self.voices()):
            raise unknown_voice(name or "", list(self.voices()))
        return name

    def _phonemes(self, piece: str) -> list[str]:
        phonemes: list[str] = []
        for sentence in self._voice.phonemize(piece):
            phonemes += sentence
            # The comma after an abbreviation is lost on the way.
            phonemes += [","] * (not _MARKS.intersection(sentence[-2:]))
            phonemes += [" "] * (phonemes[-1] != " ")
        return phonemes

    def _config(self, voice: Voice) -> SynthesisConfig:
        return SynthesisConfig(
            speaker_id=self._voice.config.speaker_id_map.get(voice.name),
            length_scale=self._voice.config.length_scale / self.own_speed(voice),
            normalize_audio=False,
        )

    def _clip(self, audio: Samples) -> Clip:
        gain = min(self._gain, _HIGHEST_PEAK / max(float(np.abs(audio).max()), 1e-6))
        return Clip(audio * gain, self._voice.config.sample_rate)


def _quietest(clip: Clip, spans: Sequence[tuple[int, int]]) -> Iterator[int]:
    """The sample at which to cut each span."""
    levels = np.convolve(clip.levels(), np.ones(_QUIET_FRAMES), "same")
    for start, end in spans:
        first = min(start // clip.frame_size, len(levels) - 1)
        frame = first + int(levels[first : end // clip.frame_size + 1].argmin())
        yield int(frame * clip.frame_size + clip.frame_size // 2)


def _files(name: str) -> tuple[str, str]:
    """The network and its configuration."""
    if Path(name).is_file():
        if not Path(f"{name}.json").is_file():
            raise EngineError(f"{name}.json is missing. A Piper voice needs it beside its network.")
        return name, f"{name}.json"
    advice = f"Give an .onnx file, or a name from {_REPOSITORY} such as {DEFAULT_VOICE}."
    if not (parts := _HUB_NAME.fullmatch(name)):
        raise EngineError(f"There is no Piper voice {name!r}. {advice}")
    locale, language, speaker, quality = parts.groups()
    path = f"{language}/{locale}/{speaker}/{quality}/{name}.onnx"
    try:
        return hf_hub_download(_REPOSITORY, path), hf_hub_download(_REPOSITORY, f"{path}.json")
    except Exception as error:  # The hub's errors come from several libraries.
        cause = type(error).__name__
        raise EngineError(
            f"The Piper voice {name} was not downloaded ({cause}). {advice}"
        ) from None


ENGINE = Piper
