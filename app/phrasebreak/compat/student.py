"""A method that `Student` had."""

from typing import Any


def to_onnx(self: Any) -> bytes:
    from phrasebreak.training.neural import export  # It imports the module that this completes.

    return bytes(export.to_onnx(self))
