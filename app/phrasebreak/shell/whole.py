"""Print the answer for a text while its blocks are phrased."""

import math
import shutil
import sys
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

import msgspec
import typer

from phrasebreak import blocks, console
from phrasebreak.options import Options
from phrasebreak.phraser import Phraser
from phrasebreak.render.marked import MARKS
from phrasebreak.render.renderings import RENDERINGS

_IN_MEMORY_BYTES = 1_000_000


def print_text(phraser: Phraser, text: str, options: Options, marks: tuple[str, str]) -> None:
    """The rendering if one is asked for, and else the marked text."""
    if options.render and not blocks.can_be_cut(options):
        parts: Iterable[str] = [phraser.predict(text, **options.given()).rendered or ""]
    elif options.render:
        parts = _rendered(_phrased(phraser, text, options), options)
    else:
        style = blocks.marking_style(phraser, text, options)
        parts = (each.marked(style, marks) for each in _phrased(phraser, text, options))
    for part in parts:
        typer.echo(part.encode(), nl=False)
    typer.echo(b"")


def print_json(phraser: Phraser, text: str, options: Options) -> None:
    """The totals come first, so the long fields wait in temporary files."""
    style = blocks.marking_style(phraser, text, options)
    log_probs: list[float] = []
    with _spool() as marked, _spool() as sentences, _spool() as rendered:
        for each in _phrased(phraser, text, options):
            marked.write(_escaped(each.marked(style, MARKS)))
            rendered.write(_escaped(each.rendered(options)) if options.render else b"")
            for sentence in each.own_sentences():
                sentences.write(b",\n" if log_probs else b"\n")
                sentences.write(_indented(sentence.laid_out()))
                log_probs.append(sentence.log_prob)
        model, total = map(msgspec.json.encode, (phraser.name, math.fsum(log_probs)))
        parts: list[bytes | IO[bytes]] = []
        parts += [b'{\n  "model": %b,\n  "log_prob": %b,\n  "marked": "' % (model, total), marked]
        parts += [b'",\n  "sentences": [', sentences, b"\n  " * bool(log_probs)]
        parts += [b'],\n  "skipped": []']
        if options.render:
            dialect = RENDERINGS[options.render]
            parts += [b',\n  "rendered": "', _escaped(dialect.head), rendered]
            parts += [_escaped(dialect.tail), b'"']
        _print_parts([*parts, b"\n}\n"])


def _phrased(phraser: Phraser, text: str, options: Options) -> Iterator[blocks.Phrased]:
    # Text that is printed on the terminal shows the progress itself.
    shown = len(text) > blocks.BLOCK_CHARS and not sys.stdout.isatty()
    with console.progress("Phrasing", len(text), shown=shown) as reach:
        for each in blocks.phrase(phraser, text, options):
            yield each
            reach(each.block.end)


def _rendered(phrased: Iterable[blocks.Phrased], options: Options) -> Iterator[str]:
    dialect = RENDERINGS[options.render or "text"]
    yield dialect.head
    yield from (each.rendered(options) for each in phrased)
    yield dialect.tail


def _spool() -> IO[bytes]:
    return SpooledTemporaryFile(_IN_MEMORY_BYTES)


def _escaped(text: str) -> bytes:
    return msgspec.json.encode(text)[1:-1]


def _indented(value: object) -> bytes:
    lines = msgspec.json.format(msgspec.json.encode(value))
    return b"    " + lines.replace(b"\n", b"\n    ")


def _print_parts(parts: Iterable[bytes | IO[bytes]]) -> None:
    output = typer.get_binary_stream("stdout")
    for part in parts:
        if isinstance(part, bytes):
            output.write(part)
        else:
            part.seek(0)
            shutil.copyfileobj(part, output)
