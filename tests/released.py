"""The released names: `module:name`, then any parameters, with `=` after the optional ones."""

import inspect
from importlib import import_module
from pathlib import Path

_LINES = (Path(__file__).parent / "fixtures" / "released-names.txt").read_text().splitlines()
_TORCH_MODULES = ("distil", "export", "labelling", "optimise", "speech_only", "student", "teacher")
_NEEDS_TORCH = tuple(f"training.neural.{module}:" for module in _TORCH_MODULES)


def broken_names(*, needing_torch):
    lines = [line for line in _LINES if line.startswith(_NEEDS_TORCH) == needing_torch]
    assert lines
    return [line for line in lines if not _still_works(*line.split())]


def _still_works(path, *parameters):
    module, _, dotted = path.partition(":")
    owner = import_module(f"phrasebreak.{module}".rstrip("."))
    *classes, name = dotted.split(".")
    for each in classes:
        owner = getattr(owner, each, None)
    if hasattr(owner, name):
        return not parameters or _takes(getattr(owner, name), parameters)
    return any(name in inspect.get_annotations(base) for base in getattr(owner, "__mro__", ()))


def _takes(function, parameters):
    signature = inspect.signature(function)
    names = [name.rstrip("=") for name in parameters]
    positional = names[: names.index("*")] if "*" in names else names
    required = [name for name in parameters if name != "*" and not name.endswith("=")]
    try:
        signature.bind_partial(**{name: None for name in names if name != "*"})
        signature.bind(**dict.fromkeys(required))
        by_place = signature.bind_partial(*positional).arguments
    except TypeError:
        return False
    return list(by_place) == positional
