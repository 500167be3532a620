"""Methods that the classes of training had."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from phrasebreak.text import Sentence

if TYPE_CHECKING:
    from phrasebreak.training.neural.examples import Example

# These complete modules as they are imported, so they import those only when called.


def to_onnx(self: Any) -> bytes:
    from phrasebreak.training.neural import export

    return bytes(export.to_onnx(self))


def forward(self: Any, examples: Sequence["Example"]) -> Any:
    """`[word, COLUMNS]`. The examples must be of one length."""
    import torch

    ids = self.vocabulary.encode_sentences([example.sentence for example in examples])
    by_passage = torch.from_numpy(ids).unflatten(0, (len(examples), -1))
    return self.from_ids(by_passage.transpose(0, 1)).transpose(0, 1).flatten(0, 1)


def bare(self: "Example") -> "Example":
    return type(self)(self.forms, [""] * len(self), self.targets)


def _web_text(self: Any) -> list[Sentence]:
    from phrasebreak.training.recipe_data import read_unlabelled

    return read_unlabelled(self._find("web-text/ewt-sentences.txt*"))


web_text = property(_web_text)
