"""Forced alignment with PocketSphinx and the American English model that it carries."""

import io
import math
import sys

import numpy as np
import soundfile
from pocketsphinx import Decoder, Segment
from scipy.signal import resample_poly

from phrasebreak.corpora.alignment import espeak, spoken
from phrasebreak.corpora.corpus import UnusableError
from phrasebreak.corpora.textgrid import Interval
from phrasebreak.levels import Ints
from phrasebreak.text import read

_RATE = 16_000
_FRAMES_A_SECOND = 100
_PEAK = 0.9 * 2**15
_SILENCE_PROBABILITY = 0.1
"""Between any two words. The default, made for recognition, misses short pauses."""
_FIT_FRAMES = 50
_WORST_FIT = -0.0045
"""The lowest mean log score over that many frames that right transcripts were seen to have."""
_MOST_UNEXPLAINED_FRAMES = 20
"""Of a silence, that are as loud as speech."""


class Aligner:
    def __init__(self) -> None:
        self._decoder = Decoder(
            samprate=_RATE, lm=None, silprob=_SILENCE_PROBABILITY, bestpath=False, loglevel="FATAL"
        )
        self._entries: dict[tuple[str, ...], str] = {}

    def align(self, sound: bytes, transcript: str) -> list[Interval]:
        sentences = read(" ".join(transcript.split())).sentences
        shown = [word for sentence in sentences for word in sentence.shown]
        cores = [core for sentence in sentences for core in sentence.cores]
        if not shown:
            raise UnusableError("the transcript has no words")
        neighbours = zip(shown, ["", *shown], [*shown[1:], ""], strict=False)
        entries = [self._entry(spoken.readings(*each)) for each in neighbours]
        samples = _samples(sound)

        self._decoder.set_align_text(" ".join(entries))
        # The front end adapts to what it has heard, and one clip must not affect the next.
        self._decoder.reinit_feat()
        self._decoder.start_utt()
        self._decoder.process_raw(samples.tobytes(), full_utt=True)
        self._decoder.end_utt()
        segments = list(self._decoder.seg() or [])
        words = list(filter(_is_word, segments))
        if len(words) != len(cores) or _fits_badly(segments) or _leaves_speech(words, samples):
            raise UnusableError("the sound does not match its transcript")
        intervals = []
        for word, core in zip(words, cores, strict=True):
            start, stop = word.start_frame, word.end_frame + 1
            intervals.append(Interval(start / _FRAMES_A_SECOND, stop / _FRAMES_A_SECOND, core))
        return intervals

    def _entry(self, readings: list[str]) -> str:
        """A word of the decoder's dictionary that may be spoken in any of these ways."""
        if len(readings) == 1 and self._decoder.lookup_word(readings[0]):
            return readings[0]
        key = tuple(readings)
        if key not in self._entries:
            variants = [phones for reading in readings for phones in self._pronunciations(reading)]
            if not variants:
                advice = "" if espeak.installed() else ". Install espeak-ng, which supplies them"
                raise UnusableError(f"a word has no known pronunciation{advice}")
            name = f"entry_{len(self._entries)}"
            for number, phones in enumerate(dict.fromkeys(variants), 1):
                self._decoder.add_word(name if number == 1 else f"{name}({number})", phones, False)
            self._entries[key] = name
        return self._entries[key]

    def _pronunciations(self, reading: str) -> list[str]:
        words = [self._phones(word) for word in reading.split()]
        if not words or not all(words):
            return []
        second = self._decoder.lookup_word(f"{reading}(2)")
        return [" ".join(words)] + ([second] if second else [])

    def _phones(self, word: str) -> str:
        listed: str | None = self._decoder.lookup_word(word)
        return listed or (espeak.pronounce(word) if espeak.installed() else "")


def _is_word(segment: Segment) -> bool:
    return segment.word[0] not in "<[(+"


def _fits_badly(segments: list[Segment]) -> bool:
    """Whether some stretch sounds nothing like the words that were forced onto it."""
    frames = np.array([segment.end_frame - segment.start_frame + 1 for segment in segments])
    scores = np.log([max(segment.ascore, sys.float_info.min) for segment in segments])
    window = min(_FIT_FRAMES, frames.sum())
    fits = np.convolve((scores / frames).repeat(frames), np.ones(window) / window, "valid")
    return bool(fits.min() < _WORST_FIT)


def _leaves_speech(words: list[Segment], samples: Ints) -> bool:
    """Whether something was said where the alignment has a silence."""
    size = _RATE // _FRAMES_A_SECOND
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    energies = np.square(frames, dtype=float).mean(axis=1)
    spoken = np.zeros(len(frames), dtype=bool)
    for word in words:
        spoken[word.start_frame : word.end_frame + 1] = True
    loud = energies > np.median(energies[spoken]) / 2
    silence_numbers = spoken.cumsum()[loud & ~spoken]
    return bool(np.bincount(silence_numbers, minlength=1).max() > _MOST_UNEXPLAINED_FRAMES)


def _samples(sound: bytes) -> Ints:
    """One channel at the model's rate and at a steady level."""
    try:
        channels, rate = soundfile.read(io.BytesIO(sound), dtype="float32", always_2d=True)
    except soundfile.SoundFileError:
        raise UnusableError("the sound file is damaged, or is not WAV or FLAC") from None
    if not channels.any() or not np.isfinite(channels).all():
        raise UnusableError("the sound file is silent")
    # A mix of the channels could cancel out.
    loudest = channels[:, np.square(channels).sum(axis=0).argmax()]
    common = math.gcd(rate, _RATE)
    resampled = resample_poly(loudest, _RATE // common, rate // common)
    return np.asarray(resampled * (_PEAK / np.abs(resampled).max()), dtype=np.int16)
