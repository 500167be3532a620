"""The shell's input and output."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from io import BufferedReader
from pathlib import Path
from typing import Any, cast

import msgspec
import typer

from phrasebreak.results import StreamChunk
from phrasebreak.text.encoding import decode, decode_pieces


def read_text(file: Path | None) -> str:
    if file is None or str(file) == "-":
        return decode(sys.stdin.buffer.read(), "standard input")
    return decode(file.read_bytes(), str(file))


def read_pieces(file: Path | None) -> Iterator[str]:
    """The text, as soon as each part of it arrives."""
    if file is None or str(file) == "-":
        yield from _arriving(cast("BufferedReader", sys.stdin.buffer), "standard input")
        return
    with file.open("rb") as source:
        yield from _arriving(source, str(file))


def _arriving(source: BufferedReader, name: str) -> Iterator[str]:
    return decode_pieces(iter(partial(source.read1, 4096), b""), name)


def print_chunks(chunks: Iterable[StreamChunk], *, as_json: bool) -> None:
    for chunk in chunks:
        if as_json:
            typer.echo(msgspec.json.encode(chunk.to_dict()))
        elif line := " ".join((chunk.rendered or "").split()):
            print_text(line)


def print_text(text: str) -> None:
    """Always UTF-8, whatever the console's code page can spell."""
    typer.echo(text.encode())


def print_json(value: Any) -> None:
    typer.echo(msgspec.json.format(msgspec.json.encode(value)))
