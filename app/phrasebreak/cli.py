"""The `phrasebreak` command.

Commands import the service and the training code only when they need them.
"""

from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from phrasebreak import console
from phrasebreak.errors import InputError, PhrasebreakError
from phrasebreak.options import Use
from phrasebreak.phraser import Phraser
from phrasebreak.predictors import DEFAULT_MODEL
from phrasebreak.shell import predict as predicting
from phrasebreak.shell import rescoring
from phrasebreak.shell import speak as speaking
from phrasebreak.shell.flags import AsJson, with_option_flags

if TYPE_CHECKING:
    from phrasebreak.training.evaluation import Report

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Corpus = Annotated[
    list[Path], typer.Argument(help="Recordings, TextGrids, marked text, JSON Lines or Helsinki.")
]
Out = Annotated[Path, typer.Option(help="The model folder to write.")]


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
    speech_engine: Annotated[
        str | None, typer.Option(help="For /v1/audio/speech: piper, espeak-ng or an address.")
    ] = None,
    speech_voice: Annotated[str | None, typer.Option(help="The engine's default voice.")] = None,
) -> None:
    """Run the HTTP service. Every setting is also a PHRASEBREAK_* variable."""
    from phrasebreak.api import server

    speech = {"speech_engine": speech_engine, "speech_voice": speech_voice}
    server.serve(host=host, port=port, workers=workers, models_dir=models_dir, **speech)


app.command()(with_option_flags(predicting.predict, Use.TEXT | Use.STREAM))
app.command()(with_option_flags(speaking.speak, Use.SPEECH))
app.command()(with_option_flags(speaking.wyoming, Use.SPEECH))


app.command()(rescoring.rescore)
app.command()(rescoring.tune_weight)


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

    settings = {}
    for option in options or []:
        name, _, value = option.partition("=")
        settings[name.replace("-", "_")] = value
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
def align(
    recordings: Annotated[list[Path], typer.Argument(help="Sound files with their transcripts.")],
    out: Annotated[Path, typer.Option(help="The folder for the TextGrids.")],
) -> None:
    """Find when each word of some recordings is spoken."""
    from phrasebreak.training import commands

    commands.align(recordings, out)


@app.command()
def evaluate(
    corpus: Corpus,
    models: Annotated[
        list[str] | None, typer.Option("--model", "-m", help="May be repeated.", show_default="all")
    ] = None,
    bare: Annotated[bool, typer.Option(help="Remove case and punctuation first.")] = False,
    as_json: AsJson = False,
) -> None:
    """Score models on a corpus, with the papers' measures."""
    from phrasebreak.training import commands, reports

    found = commands.compare(models or [], corpus, bare=bare)
    if as_json:
        console.print_json(reports.as_json(found))
    else:
        _print_reports(found, brief=False)


@app.command()
def rules(model: Annotated[str, typer.Argument(help="A name or a folder.")]) -> None:
    """Print a model's decision trees as rules."""
    text = Phraser.load(model).predictor.rules()
    if text is None:
        raise InputError(f"{model} has no tree. Try ostendorf-veilleux or wang-hirschberg.")
    console.print_text(text)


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
        cause = f"{error.filename or 'error'}: {error.strerror or error}"
        raise SystemExit(f"phrasebreak: {cause}") from None
