"""The student: two bidirectional LSTM layers that take one step for each word, and its export to
ONNX.
"""

from collections.abc import Sequence

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn
from torch.nn import functional

from phrasebreak.levels import Floats
from phrasebreak.predictors.neural.vocabulary import Vocabulary
from phrasebreak.text.gaps import MARKS
from phrasebreak.training.neural.examples import COLUMNS, Example

WIDTH, FEATURES, LAYERS = 96, 64, 2
_COMMON_PIECES = 3000
_ONNX_GATE_ORDER = [0, 3, 1, 2]


class Student(nn.Module):
    """Embeddings are a learned function of the teacher's, so words that training never saw still
    get good ones.

    Only the function's results are exported, so it costs nothing at run time.
    """

    def __init__(self, embeddings: dict[str, Tensor]) -> None:
        super().__init__()
        usable = [piece for piece in embeddings if piece.isascii() and not piece.startswith("[")]
        self.vocabulary = Vocabulary(["", *usable])
        table = torch.stack([embeddings[piece] for piece in ["[UNK]", *usable]])
        self.register_buffer("pretrained", (table - table.mean(0)) / table.std(), persistent=False)
        self.project = nn.Sequential(
            nn.Linear(table.shape[1], 256), nn.GELU(), nn.Linear(256, WIDTH)
        )
        # A WordPiece vocabulary lists common pieces first. Those get a vector of their own as well.
        self.own = nn.Embedding(_COMMON_PIECES + 1, WIDTH, padding_idx=_COMMON_PIECES)
        nn.init.zeros_(self.own.weight)
        self.marks = nn.Embedding(len(MARKS), WIDTH)
        nn.init.normal_(self.marks.weight, std=0.3)
        self.lstm = nn.LSTM(WIDTH, WIDTH, LAYERS, bidirectional=True)
        self.left, self.right = (
            nn.Linear(2 * WIDTH, FEATURES),
            nn.Linear(2 * WIDTH, FEATURES, bias=False),
        )
        self.output = nn.Linear(FEATURES, COLUMNS)

    def forward(self, examples: Sequence[Example]) -> Tensor:
        """The examples must be of one length."""
        ids = torch.from_numpy(
            np.stack([self.vocabulary.encode(each.forms, each.marks) for each in examples], axis=1)
        )
        distinct, pieces = ids[..., :2].unique(return_inverse=True)
        words = functional.embedding(pieces, self._embed(distinct)).sum(dim=2) + self.marks(
            ids[..., 2]
        )
        hidden, _ = self.lstm(functional.dropout(words, 0.05, self.training))
        features = (
            self.left(hidden) + functional.pad(self.right(hidden[1:]), (0, 0, 0, 0, 0, 1))
        ).relu()
        outputs: Tensor = self.output(features).transpose(0, 1).flatten(0, 1)
        return outputs

    def _embed(self, rows: Tensor) -> Tensor:
        vectors: Tensor = self.project(self.pretrained[rows]) + self.own(
            rows.clamp(max=_COMMON_PIECES)
        )
        return vectors * (rows > 0)[:, None]

    @torch.no_grad()
    def to_onnx(self) -> bytes:
        """A graph from `ids [word, window, 3]` and `lengths [window]` to `features [word, window,
        FEATURES]`.
        """
        pieces = self._embed(torch.arange(len(self.vocabulary.pieces)))
        constants = {
            "table": torch.cat([pieces, self.marks.weight]).half().numpy(),
            "table_offsets": np.array([0, 0, len(pieces)]),
            "third_axis": np.array([2]),
            "joined": np.array([0, 0, -1]),
            "left_weights": self.left.weight.T.numpy(),
            "right_weights": self.right.weight.T.numpy(),
            "feature_biases": self.left.bias.numpy(),
            "one_step_back": np.array([-1, 0, 0, 1, 0, 0]),
        }
        nodes = [
            helper.make_node("Add", ["ids", "table_offsets"], ["rows"]),
            helper.make_node("Gather", ["table", "rows"], ["halves"]),
            helper.make_node("Cast", ["halves"], ["vectors"], to=TensorProto.FLOAT),
            helper.make_node("ReduceSum", ["vectors", "third_axis"], ["hidden0"], keepdims=0),
        ]
        for layer in range(LAYERS):
            constants |= {
                f"{name}{layer}": values for name, values in self._lstm_weights(layer).items()
            }
            inputs = [f"hidden{layer}", f"W{layer}", f"R{layer}", f"B{layer}", "lengths"]
            nodes += [
                helper.make_node(
                    "LSTM", inputs, [f"both{layer}"], direction="bidirectional", hidden_size=WIDTH
                ),
                helper.make_node(
                    "Transpose", [f"both{layer}"], [f"paired{layer}"], perm=[0, 2, 1, 3]
                ),
                helper.make_node("Reshape", [f"paired{layer}", "joined"], [f"hidden{layer + 1}"]),
            ]
        nodes += [
            helper.make_node("MatMul", [f"hidden{LAYERS}", "left_weights"], ["left"]),
            helper.make_node("MatMul", [f"hidden{LAYERS}", "right_weights"], ["right"]),
            helper.make_node("Pad", ["right", "one_step_back"], ["following"]),
            helper.make_node("Sum", ["left", "following", "feature_biases"], ["summed"]),
            helper.make_node("Relu", ["summed"], ["features"]),
        ]
        graph = helper.make_graph(
            nodes,
            "phrasebreak",
            [
                helper.make_tensor_value_info("ids", TensorProto.INT64, ["word", "window", 3]),
                helper.make_tensor_value_info("lengths", TensorProto.INT32, ["window"]),
            ],
            [
                helper.make_tensor_value_info(
                    "features", TensorProto.FLOAT, ["word", "window", FEATURES]
                )
            ],
            [numpy_helper.from_array(values, name) for name, values in constants.items()],
        )
        model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
        onnx.checker.check_model(model)
        return bytes(model.SerializeToString())

    def _lstm_weights(self, layer: int) -> dict[str, Floats]:
        def stacked(name: str) -> Floats:
            directions = [
                getattr(self.lstm, f"{name}_l{layer}{suffix}") for suffix in ("", "_reverse")
            ]
            reordered = [
                values.unflatten(0, (4, WIDTH))[_ONNX_GATE_ORDER].flatten(0, 1)
                for values in directions
            ]
            return np.stack([values.numpy() for values in reordered])

        biases = np.concatenate([stacked("bias_ih"), stacked("bias_hh")], axis=1)
        return {"W": stacked("weight_ih"), "R": stacked("weight_hh"), "B": biases}
