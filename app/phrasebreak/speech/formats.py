"""The audio formats of OpenAI's speech route."""

from typing import Literal, NamedTuple

FormatName = Literal["mp3", "opus", "aac", "flac", "wav", "pcm"]


class AudioFormat(NamedTuple):
    media_type: str
    container: str
    codec: str
    suffixes: tuple[str, ...] = ()
    """Of the files that `speak` writes."""
    rate: int | None = None
    """By default, the engine's."""
    bit_rate: int = 0


AUDIO_FORMATS: dict[FormatName, AudioFormat] = {
    "mp3": AudioFormat("audio/mpeg", "mp3", "libmp3lame", (".mp3",), 24_000, 64_000),
    "opus": AudioFormat("audio/ogg", "ogg", "libopus", (".opus", ".ogg"), 48_000, 48_000),
    "aac": AudioFormat("audio/aac", "adts", "aac", (), 24_000, 64_000),
    "flac": AudioFormat("audio/flac", "flac", "flac", (".flac",)),
    "wav": AudioFormat("audio/wav", "wav", "pcm_s16le", (".wav",)),
    "pcm": AudioFormat("audio/pcm", "s16le", "pcm_s16le", (), 24_000),
}
