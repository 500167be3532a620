"""The function behind `phrasebreak predict`, and the types of its flags."""

from pathlib import Path
from typing import Annotated

import typer

from phrasebreak.options import Options
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.render.renderings import Rendering
from phrasebreak.shell import predict as shell
from phrasebreak.text import InputFormat

Skip = Annotated[str | None, typer.Option(help="What not to speak, with commas.")]
Render = Annotated[Rendering | None, typer.Option(help="Print this in place of marked text.")]
Limit = Annotated[int | None, typer.Option(help="Cut chunks of this size at most.")]


def predict(
    file: Path | None = None,
    model: str = DEFAULT_MODEL,
    input_format: InputFormat = "plain",
    render: Render = None,
    render_all_pauses: bool | None = None,
    break_bias: float | None = None,
    seed: int | None = None,
    tags: bool = False,
    max_chunk_chars: Limit = None,
    as_json: bool = False,
    skip: Skip = None,
    max_chunk_bytes: Limit = None,
    sentence_pause_ms: int | None = None,
    paragraph_pause_ms: int | None = None,
    stream: bool = False,
    min_chunk_chars: int = 0,
) -> None:
    options = Options.among(locals())
    shell.predict(file, model=model, as_json=as_json, stream=stream, options=options)
