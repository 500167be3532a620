"""`phrasebreak predict`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from phrasebreak import console
from phrasebreak.options import Options, Use
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.shell.flags import AsJson, Model, Source, require_use


def predict(
    file: Source = None,
    *,
    model: Model = DEFAULT_MODEL,
    as_json: AsJson = False,
    stream: Annotated[bool, typer.Option(help="Print each chunk as it is ready.")] = False,
    options: Options,
) -> None:
    """Mark the phrase breaks of a text. Tags and chunks imply --json."""
    phraser = Phraser.load(model)
    if stream:
        _stream(phraser, file, options, as_json=as_json)
        return
    require_use(options, Use.TEXT, "needs --stream")
    result = phraser.predict(console.read_text(file), **options.given())
    if as_json or options.tags or result.chunks is not None:
        console.print_json(result.to_dict())
    else:
        console.print_text(result.marked if result.rendered is None else result.rendered)


def _stream(phraser: Phraser, file: Path | None, options: Options, *, as_json: bool) -> None:
    require_use(options, Use.STREAM, "cannot be used with --stream")
    if not (options.render or as_json):
        options = replace(options, render="text")
    chunks = phraser.stream(console.read_pieces(file), **options.given())
    console.print_chunks(chunks, as_json=as_json)
