"""`phrasebreak speak` and `phrasebreak wyoming`."""

import asyncio
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from secrets import token_hex
from typing import IO, Annotated

import typer

from phrasebreak import console
from phrasebreak.errors import InputError
from phrasebreak.options import Options, Use
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.shell.flags import Model, Source, require_use
from phrasebreak.speech import Engine, Speaker, Voice, open_engine, pieces
from phrasebreak.speech.engines.base import FASTEST, SLOWEST
from phrasebreak.speech.formats import AUDIO_FORMATS, AudioFormat

EngineName = Annotated[
    str | None,
    typer.Option(
        "--engine",
        help="piper, espeak-ng, http://HOST:PORT/v1 or tcp://HOST:PORT.",
        show_default="piper if it is installed, else espeak-ng",
    ),
]
VoiceName = Annotated[str | None, typer.Option(help="One of the engine's, or a Piper file.")]


def speak(
    file: Source = None,
    *,
    out: Annotated[Path, typer.Option(help="A .wav, .mp3, .opus or .flac file.")],
    engine: EngineName = None,
    voice: VoiceName = None,
    speed: Annotated[
        float, typer.Option(min=SLOWEST, max=FASTEST, help="Pauses follow it too.")
    ] = 1.0,
    force: Annotated[bool, typer.Option(help="Replace a file that we did not write.")] = False,
    model: Model = DEFAULT_MODEL,
    options: Options,
) -> None:
    """Speak a text into an audio file, with its predicted pauses."""
    from phrasebreak.speech import codecs  # It needs an extra.

    audio_format = _format_of(out)
    opened = _open(engine, voice)
    if not force and out.exists() and out.stat().st_size and not codecs.is_ours(out):
        raise InputError(f"{out} was not written by phrasebreak. Choose another, or add --force.")
    text = console.read_text(file)
    utterances = _with_progress(pieces.utterances(Phraser.load(model), text, options), len(text))
    speaker = Speaker(opened, Voice(opened.settings.voice, speed))
    with _replacing(out) as unfinished:
        codecs.write(speaker.speak(utterances), audio_format, unfinished)


def wyoming(
    *,
    uri: Annotated[str, typer.Option(help="Where to listen.")] = "tcp://127.0.0.1:10200",
    engine: EngineName = None,
    voice: VoiceName = None,
    model: Model = DEFAULT_MODEL,
    options: Options,
) -> None:
    """Serve Home Assistant as a Wyoming text-to-speech service."""
    from phrasebreak.speech import wyoming_service  # It needs an extra.

    require_use(options, Use.STREAM, "cannot be used for a service")
    phraser, opened = Phraser.load(model), _open(engine, voice)
    phraser.warm_up()
    typer.echo(f"Listening on {uri}", err=True)
    asyncio.run(wyoming_service.serve(uri, phraser, opened, options))


def _open(engine: str | None, voice: str | None) -> Engine:
    from phrasebreak.api.settings import read_settings
    from phrasebreak.api.synthesis import engine_settings

    settings = read_settings(speech_engine=engine, speech_voice=voice)
    settings.speech_engine = settings.speech_engine or (
        "piper" if find_spec("piper") else "espeak-ng"
    )
    return open_engine(engine_settings(settings))


def _format_of(out: Path) -> AudioFormat:
    by_suffix = {suffix: each for each in AUDIO_FORMATS.values() for suffix in each.suffixes}
    if out.suffix.lower() not in by_suffix:
        raise InputError(f"--out: must end in one of {', '.join(by_suffix)}.")
    if not out.parent.is_dir():
        raise InputError(f"--out: the folder {out.parent} does not exist.")
    return by_suffix[out.suffix.lower()]


def _with_progress(utterances: Iterable[pieces.Utterance], size: int) -> Iterator[pieces.Utterance]:
    with console.progress("Speaking", size) as reach:
        for utterance in utterances:
            yield utterance
            reach(utterance[-1].end)


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole."""
    path = path.resolve()
    unfinished = path.with_name(f".{token_hex(4)}.partial")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        with unfinished.open("xb") as file:
            yield file
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
