"""What reaches the audio: `speech.py SENTENCES...`, with test sets such as `data/test/*.jsonl`.

Needs espeak-ng and the extras `piper` and `train`, the second for Whisper.
"""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import harness
import numpy as np
import typer
from scipy.signal import resample_poly

from phrasebreak import Phraser
from phrasebreak.options import Options
from phrasebreak.speech import Engine, EngineSettings, Speaker, Voice, open_engine, pieces
from phrasebreak.speech.clips import FRAME_S, Clip
from phrasebreak.training.weights import comparable, edit_distance

_QUIET_DB, _TOLERANCE_MS, _NOTICED_MS = -35, 40, 150
_WHISPER_RATE, _WHISPER_BATCH = 16_000, 8
_PAGE_SENTENCES, _ROUNDS = 20, 3


def phrased(phraser: Phraser, engine: Engine, text: str) -> Iterator[Clip]:
    return Speaker(engine, Voice()).speak(pieces.utterances(phraser, text, Options()))


def joined(clips: Iterator[Clip]) -> Clip:
    parts = list(clips)
    return Clip(np.concatenate([part.samples for part in parts]), parts[0].rate)


def silences_ms(clip: Clip) -> list[float]:
    """Between the first sound and the last, against the loudest frame."""
    levels = clip.levels()
    loud = np.flatnonzero(levels > levels.max() * 10 ** (_QUIET_DB / 20))
    return [1000 * FRAME_S * gap for gap in np.diff(loud) - 1 if gap]


def pauses_row(
    phraser: Phraser, texts: list[str], ours: list[Clip], alone: list[Clip]
) -> list[str]:
    predicted = found = unasked = 0
    for text, clip in zip(texts, ours, strict=True):
        silences = silences_ms(clip)
        for word in phraser.predict(text).words[:-1]:
            if word.pause_ms:
                predicted += 1
                near = [ms for ms in silences if abs(ms - word.pause_ms) <= _TOLERANCE_MS]
                found += bool(near)
                if near:
                    silences.remove(min(near, key=lambda ms: abs(ms - word.pause_ms)))
        unasked += sum(ms >= _NOTICED_MS for ms in silences)
    own = sum(ms >= _NOTICED_MS for clip in alone for ms in silences_ms(clip))
    return [f"{found / predicted:.1%} of {predicted}", str(unasked), str(own)]


def word_error_rate(texts: list[str], clips: list[Clip]) -> float:
    """Both sides go through Whisper's own spelling of numbers and contractions."""
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    processor = WhisperProcessor.from_pretrained("openai/whisper-tiny")
    model = WhisperForConditionalGeneration.from_pretrained("openai/whisper-tiny")
    heard: list[str] = []
    for at in range(0, len(clips), _WHISPER_BATCH):
        batch = clips[at : at + _WHISPER_BATCH]
        sounds = [resample_poly(clip.samples, _WHISPER_RATE, clip.rate) for clip in batch]
        features = processor(sounds, sampling_rate=_WHISPER_RATE, return_tensors="pt")
        tokens = model.generate(features.input_features, language="en", max_new_tokens=80)
        heard += processor.batch_decode(tokens, skip_special_tokens=True)
    truths, guesses = (
        [comparable(processor.tokenizer.normalize(text).split()) for text in side]
        for side in (texts, heard)
    )
    return sum(map(edit_distance, truths, guesses)) / sum(map(len, truths))


def first_and_whole_s(speak: Callable[[], Iterator[Clip]]) -> tuple[float, float]:
    started, clips = time.perf_counter(), speak()
    next(clips)
    first_s = time.perf_counter() - started
    joined(clips)
    return first_s, time.perf_counter() - started


def speed(phraser: Phraser, engine: Engine, texts: list[str]) -> Iterator[list[str]]:
    firsts, wholes = [], []
    for number in range(_ROUNDS):
        page = " ".join(texts[number * _PAGE_SENTENCES :][:_PAGE_SENTENCES])
        ours = first_and_whole_s(lambda page=page: phrased(phraser, engine, page))
        alone = first_and_whole_s(lambda page=page: engine.speak_alone(page, Voice()))
        firsts.append(ours[0] / alone[0])
        wholes.append(ours[1] / alone[1])
    yield ["Time to the first sound of a page, against Piper alone", harness.spread(firsts, 2)]
    yield ["Time for the whole page", harness.spread(wholes, 2)]


def main(sentences: list[Path], each: int = 100, timed: bool = True, listen: bool = True) -> None:
    """Takes the first `each` sentences of every file."""
    texts = [one.text for file in sentences for one in harness.references(file)[:each]]
    phraser = Phraser.load()
    phraser.warm_up()
    rows, measures = [], []
    for name in ("espeak-ng", "piper") if listen else ():
        engine = open_engine(EngineSettings(name))
        ours = [joined(phrased(phraser, engine, text)) for text in texts]
        alone = [joined(engine.speak_alone(text, Voice())) for text in texts]
        rows.append([name, *pauses_row(phraser, texts, ours, alone)])
    harness.table(["Engine", "Pauses within 40 ms", "Other silences", "The engine alone"], rows)
    if listen:
        rates = [word_error_rate(texts, clips) for clips in (ours, alone)]
        measures.append(["Whisper's word error rate", "{:.1%}, against {:.1%}".format(*rates)])
    if timed:
        measures += speed(phraser, open_engine(EngineSettings("piper")), texts)
    harness.table([f"Piper, {len(texts)} sentences", "Result"], measures)


if __name__ == "__main__":
    typer.run(main)
