"""`phrasebreak predict`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from phrasebreak import blocks, console
from phrasebreak.errors import InputError
from phrasebreak.options import Options, Use
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.render.marked import MARKS
from phrasebreak.shell import whole
from phrasebreak.shell.flags import AsJson, Model, Source, require_use
from phrasebreak.shell.lines import LinePhraser


def predict(
    file: Source = None,
    *,
    model: Model = DEFAULT_MODEL,
    as_json: AsJson = False,
    stream: Annotated[bool, typer.Option(help="Print each chunk as it is ready.")] = False,
    lines: Annotated[bool, typer.Option(help="Answer each line with one line.")] = False,
    field: Annotated[
        int | None, typer.Option(min=1, help="Phrase only this field of each line, from 1.")
    ] = None,
    separator: Annotated[str, typer.Option(help=r"Between fields. \t is a tab.")] = "|",
    marks: Annotated[
        tuple[str, str], typer.Option(metavar="MINOR MAJOR", help="To write at breaks.")
    ] = MARKS,
    options: Options,
) -> None:
    """Mark the phrase breaks of a text. Tags and chunks imply --json."""
    by_line = lines or field is not None
    wants_json = as_json or options.tags or options.wants_chunks
    if marks != MARKS and (stream or wants_json or options.render):
        raise InputError("--marks: is for marked text, and not for JSON, streams or --render.")
    if any("\n" in mark or "\r" in mark for mark in marks):
        raise InputError("--marks: cannot hold a line end.")
    if stream and by_line:
        raise InputError("--lines: cannot be used with --stream.")
    phraser = Phraser.load(model)
    if stream:
        _stream(phraser, file, options, as_json=as_json)
    elif by_line:
        require_use(options, Use.BATCH, "cannot be used with --lines")
        separator = separator.replace(r"\t", "\t")
        by_lines = LinePhraser(phraser, options, marks, field, separator, wants_json)
        for answers in by_lines.answers(console.read_lines(file)):
            console.print_text(answers)
    else:
        require_use(options, Use.TEXT, "needs --stream")
        _whole(phraser, console.read_text(file), options, marks, as_json=wants_json)


def _whole(
    phraser: Phraser, text: str, options: Options, marks: tuple[str, str], *, as_json: bool
) -> None:
    if not as_json:
        whole.print_text(phraser, text, options, marks)
    elif blocks.can_be_cut(options):
        whole.print_json(phraser, text, options)
    else:
        console.print_json(phraser.predict(text, **options.given()).to_dict())


def _stream(phraser: Phraser, file: Path | None, options: Options, *, as_json: bool) -> None:
    require_use(options, Use.STREAM, "cannot be used with --stream")
    if not (options.render or as_json):
        options = replace(options, render="text")
    chunks = phraser.stream(console.read_pieces(file), **options.given())
    console.print_chunks(chunks, as_json=as_json)
