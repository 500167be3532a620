"""The shell's input and output."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from io import BufferedReader, IncrementalNewlineDecoder
from pathlib import Path
from typing import Any, cast

import msgspec
import typer
from rich.console import Console
from rich.progress import Progress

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


def read_lines(file: Path | None) -> Iterator[str]:
    """Each line without its end, in flat memory."""
    held: list[str] = []
    for piece in _with_plain_line_ends(read_pieces(file)):
        *whole, unfinished = piece.split("\n")
        for line in whole:
            yield "".join([*held, line])
            held = []
        held.append(unfinished)
    if last := "".join(held):
        yield last


def _with_plain_line_ends(pieces: Iterable[str]) -> Iterator[str]:
    decoder = IncrementalNewlineDecoder(None, translate=True)
    yield from map(decoder.decode, pieces)
    yield decoder.decode("", final=True)


@contextmanager
def progress(label: str, total: float, *, shown: bool = True) -> Iterator[Callable[[float], None]]:
    """A bar on standard error, if that is a terminal. Yields a function to say how far it is."""
    terminal = Console(stderr=True)
    hidden = not (shown and terminal.is_terminal)
    with Progress(console=terminal, transient=True, disable=hidden, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


def _arriving(source: BufferedReader, name: str) -> Iterator[str]:
    return decode_pieces(iter(partial(source.read1, 65_536), b""), name)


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
