"""Audio formats, through FFmpeg's libraries."""

import io
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np

from phrasebreak.errors import EngineError
from phrasebreak.extras import needing
from phrasebreak.speech.clips import Clip
from phrasebreak.speech.formats import AudioFormat

with needing("speech"):
    import av

_MAKER = "phrasebreak"
_CONTAINERS = {b"RIFF": "wav", b"fLaC": "flac", b"OggS": "ogg", b"ID3": "mp3", b"\xff": "mp3"}
"""By their first bytes. Left to guess, FFmpeg would also open a playlist and fetch from it."""
_RATES = range(8000, 192_001)


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._parts.append(bytes(data))
        return len(data)

    def taken(self) -> bytes:
        parts, self._parts = self._parts, []
        return b"".join(parts)


def encoded(clips: Iterable[Clip], audio_format: AudioFormat) -> Iterator[bytes]:
    """The bytes of each clip as soon as it is made. They may be none."""
    pipe = _Pipe()
    for _ in _write(clips, audio_format, pipe):
        yield pipe.taken()
    yield pipe.taken()


def write(clips: Iterable[Clip], audio_format: AudioFormat, file: IO[bytes]) -> None:
    for _ in _write(clips, audio_format, file):
        pass


def is_ours(path: Path) -> bool:
    """Whether `write` made this file, as its comment says."""
    with path.open("rb") as file:
        return _MAKER.encode() in file.read(1024)


def decoded(data: bytes) -> Clip:
    """Raises `EngineError` unless the data is audio."""
    container = next((name for sign, name in _CONTAINERS.items() if data.startswith(sign)), None)
    if container is None:
        raise EngineError("The speech engine's answer is not audio.")
    try:
        with av.open(io.BytesIO(data), "r", format=container) as source:
            frames = list(source.decode(audio=0))
        return _mono(frames)
    except (av.FFmpegError, IndexError, ValueError):
        raise EngineError("The speech engine's audio is damaged or empty.") from None


def from_pcm(data: bytes, rate: int, width: int, channels: int) -> Clip:
    """Raises `EngineError` unless these describe signed samples."""
    is_sound = rate in _RATES and width in (2, 4) and channels in (1, 2)
    if not is_sound or len(data) % (width * channels):
        raise EngineError("The speech engine's audio is in a form that we cannot read.")
    samples = np.frombuffer(data, f"<i{width}").reshape(-1, channels).mean(axis=1)
    return Clip((samples / 2 ** (8 * width - 1)).astype(np.float32), rate)


def to_pcm(clip: Clip) -> bytes:
    return bytes(np.rint(clip.samples.clip(-1, 1) * 32_767).astype("<i2"))


def at_speed(clip: Clip, speed: float) -> Clip:
    """Faster or slower, at the same pitch."""
    if speed == 1 or not len(clip.samples):
        return clip
    graph = av.filter.Graph()
    time_base = Fraction(1, clip.rate)
    source = graph.add_abuffer(None, clip.rate, "s16", "mono", time_base=time_base)
    # One filter can at most halve the speed.
    steps = [graph.add("atempo", f"{speed**0.5:.6f}") for _ in range(2)]
    graph.link_nodes(source, *steps, graph.add("abuffersink")).configure()
    graph.push(_frame(clip, 0))
    graph.push(None)
    frames: list[Any] = []
    try:
        while True:
            frames.append(graph.pull())
    except av.EOFError:
        return _mono(frames) if frames else clip


def _write(clips: Iterable[Clip], audio_format: AudioFormat, file: Any) -> Iterator[None]:
    clips = iter(clips)
    first = next(clips)
    options = {"flush_packets": "1", "page_duration": "100000"}
    with av.open(file, "w", audio_format.container, container_options=options) as container:
        container.metadata["comment"] = _MAKER
        rate = audio_format.rate or first.rate
        stream: Any = container.add_stream(audio_format.codec, rate=rate, layout="mono")
        stream.bit_rate = audio_format.bit_rate
        position = 0
        for clip in chain([first], clips):
            if len(clip.samples):
                container.mux(stream.encode(_frame(clip, position)))
            position += len(clip.samples)
            yield
        container.mux(stream.encode(None))


def _frame(clip: Clip, position: int) -> av.AudioFrame:
    samples = np.frombuffer(to_pcm(clip), "<i2")[None]
    frame = av.AudioFrame.from_ndarray(samples, format="s16", layout="mono")
    frame.sample_rate, frame.pts, frame.time_base = clip.rate, position, Fraction(1, clip.rate)
    return frame


def _mono(frames: list[av.AudioFrame]) -> Clip:
    rate = frames[0].sample_rate
    if rate not in _RATES:
        raise ValueError(rate)
    resampler = av.AudioResampler("flt", "mono", rate)
    mixed = [
        each.to_ndarray()[0] for frame in [*frames, None] for each in resampler.resample(frame)
    ]
    return Clip(np.nan_to_num(np.concatenate(mixed)).astype(np.float32), rate)
