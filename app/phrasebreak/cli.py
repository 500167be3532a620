"""The shell front door.

Commands import the service and the training code only when they need them.
"""

import sys
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import orjson
import typer

from phrasebreak.errors import InputError, PhrasebreakError
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.render.speech import Rendering
from phrasebreak.text import InputFormat
from phrasebreak.text.encoding import decode
from phrasebreak.transcripts import read_transcripts

if TYPE_CHECKING:
    from phrasebreak.training.evaluation import Report

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Model = Annotated[
    str,
    typer.Option("--model", "-m", envvar="PHRASEBREAK_DEFAULT_MODEL", help="A name or a folder."),
]
Corpus = Annotated[
    list[Path],
    typer.Argument(
        help="Helsinki files, TextGrids, marked text or JSON Lines; folders and archives too."
    ),
]
Out = Annotated[Path, typer.Option(help="The model folder to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(version("phrasebreak"))
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Tell a speech synthesiser where to breathe."""


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(show_default="8000")] = None,
    workers: Annotated[
        int | None, typer.Option(show_default="1", help="Processes, one for each core.")
    ] = None,
    models_dir: Annotated[
        Path | None, typer.Option(help="More model folders, served by their names.")
    ] = None,
) -> None:
    """Run the HTTP service. Every setting is also a PHRASEBREAK_* variable."""
    from phrasebreak.api import server

    server.serve(host=host, port=port, workers=workers, models_dir=models_dir)


@app.command()
def predict(
    file: Annotated[Path | None, typer.Argument(help="By default, standard input.")] = None,
    model: Model = DEFAULT_MODEL,
    input_format: InputFormat = "plain",
    render: Annotated[
        Rendering | None, typer.Option(help="Print this in place of marked text.")
    ] = None,
    render_all_pauses: Annotated[bool, typer.Option(help="Write tags at punctuation too.")] = False,
    break_bias: Annotated[float | None, typer.Option(help="Higher gives more breaks.")] = None,
    seed: Annotated[int | None, typer.Option(help="Draw a parse in place of the best one.")] = None,
    tags: Annotated[bool, typer.Option(help="Add part-of-speech tags. Implies --json.")] = False,
    max_chunk_chars: Annotated[
        int | None, typer.Option(help="Add chunks this long at most. Implies --json.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Mark the phrase breaks of a text."""
    result = Phraser.load(model).predict(
        _read(file),
        input_format=input_format,
        render=render,
        render_all_pauses=render_all_pauses,
        break_bias=break_bias,
        seed=seed,
        tags=tags,
        max_chunk_chars=max_chunk_chars,
    )
    if as_json or tags or max_chunk_chars:
        _print_json(result.to_dict())
    else:
        _print(result.marked if result.rendered is None else result.rendered)


@app.command()
def rescore(
    files: Annotated[
        list[Path], typer.Argument(help="CTM, or word-timed JSON from Whisper or Vosk.")
    ],
    model: Model = DEFAULT_MODEL,
    weight: Annotated[
        float, typer.Option(help="Of the prosody score, against the recogniser's.")
    ] = 1.0,
    by_utterance: Annotated[
        bool, typer.Option(help="Rank each utterance's hypotheses apart.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Rank a recogniser's hypotheses by how well their pauses fit their words."""
    transcripts = [
        transcript for file in files for transcript in read_transcripts(_read(file), str(file))
    ]
    ranked = Phraser.load(model).rescore(
        [transcript.hypothesis for transcript in transcripts], weight=weight
    )
    if by_utterance:
        ranked.sort(key=lambda result: transcripts[result.index].utterance)
    if as_json:
        _print_json(
            {
                "hypotheses": [
                    {"name": transcripts[each.index].name, **each.to_dict()} for each in ranked
                ]
            }
        )
        return
    _print("total\tprosody\thypothesis\tparse")
    for each in ranked:
        _print(
            f"{each.total:.2f}\t{each.prosody_score:+.2f}\t{transcripts[each.index].name}\t{each.marked}"
        )


@app.command()
def train(
    corpus: Corpus,
    out: Out,
    model: Annotated[
        str, typer.Option("--model", "-m", help="The kind of model.")
    ] = "ostendorf-veilleux",
    options: Annotated[
        list[str] | None, typer.Option("--set", help="A model setting, as NAME=VALUE.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Fit one of the papers' models to a corpus."""
    from phrasebreak.training import commands

    settings = {
        name.replace("-", "_"): value
        for name, _, value in (each.partition("=") for each in options or [])
    }
    _print_reports(commands.train(model, corpus, out, settings, seed), brief=True)


@app.command()
def adapt(
    corpus: Corpus,
    out: Out,
    base: Annotated[str, typer.Option(help="The neural model to start from.")] = DEFAULT_MODEL,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Fit the neural model to your own voice."""
    from phrasebreak.training import commands

    _print_reports(commands.adapt(base, corpus, out, seed), brief=True)


@app.command()
def evaluate(
    corpus: Corpus,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model", "-m", help="A name or a folder; may be repeated.", show_default="all"
        ),
    ] = None,
    bare: Annotated[bool, typer.Option(help="Remove case and punctuation first.")] = False,
    as_json: AsJson = False,
) -> None:
    """Score models on a corpus, with the papers' measures."""
    from phrasebreak.training import commands, reports

    found = commands.compare(models or [], corpus, bare=bare)
    if as_json:
        _print_json(reports.as_json(found))
    else:
        _print_reports(found, brief=False)


@app.command()
def rules(model: Annotated[str, typer.Argument(help="A name or a folder.")]) -> None:
    """Print a model's decision trees as rules."""
    text = Phraser.load(model).predictor.rules()
    if text is None:
        raise InputError(f"{model} has no tree. Try ostendorf-veilleux or wang-hirschberg.")
    _print(text)


def _read(file: Path | None) -> str:
    if file is None or str(file) == "-":
        return decode(sys.stdin.buffer.read(), "standard input")
    return decode(file.read_bytes(), str(file))


def _print(text: str) -> None:
    """Always UTF-8, whatever the console's code page can spell."""
    typer.echo(text.encode())


def _print_json(value: Any) -> None:
    typer.echo(orjson.dumps(value, option=orjson.OPT_INDENT_2))


def _print_reports(found: dict[str, "Report"], *, brief: bool) -> None:
    from rich import print as show

    from phrasebreak.training import reports

    show(*reports.as_tables(found, reports.HEADLINE if brief else None))


def main() -> None:
    try:
        app()
    except PhrasebreakError as error:
        raise SystemExit(f"phrasebreak: {error}") from None
    except OSError as error:
        raise SystemExit(
            f"phrasebreak: {error.filename or 'error'}: {error.strerror or error}"
        ) from None
