"""The flags that commands share."""

import inspect
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from phrasebreak.errors import InputError
from phrasebreak.options import OPTIONS, Option, Options, Use

Source = Annotated[Path | None, typer.Argument(help="By default, standard input.")]
Model = Annotated[
    str,
    typer.Option("--model", "-m", envvar="PHRASEBREAK_DEFAULT_MODEL", help="A name or a folder."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON.")]


def with_option_flags(command: Callable[..., None], uses: Use) -> Callable[..., None]:
    """Give a command a flag for each option of these `uses`, in place of its `options`."""
    taken = {name: option for name, option in OPTIONS.items() if option.uses & uses}

    @wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: _value(option, arguments.pop(name)) for name, option in taken.items()}
        command(options=Options(**given), **arguments)

    own = inspect.signature(command).parameters.values()
    parameters = [parameter for parameter in own if parameter.name != "options"]
    parameters += [_flag(name, option) for name, option in taken.items()]
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def require_use(options: Options, use: Use, cause: str) -> None:
    for name in options.given():
        if use not in OPTIONS[name].uses:
            raise InputError(f"--{name.replace('_', '-')}: {cause}.")


def _value(option: Option, given: Any) -> Any:
    return re.findall(r"[^,\s]+", given) if option.is_list and isinstance(given, str) else given


def _flag(name: str, option: Option) -> inspect.Parameter:
    kind, help = option.kind, option.help
    if option.is_repeated:
        kind, help = list[str], f"{help} May be repeated."
    elif option.is_list:
        kind, help = str, f"{help} Any of {', '.join(option.choices)}, with commas."
    annotation = Annotated[kind | None, typer.Option(help=help, rich_help_panel="Phrasing")]
    keyword = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, keyword, default=option.default, annotation=annotation)
