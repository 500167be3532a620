"""Write the student as an ONNX graph and an output layer.

Its layers compute in 8-bit integers. ONNX Runtime scales their inputs by the range that
it finds in a batch, which would make an answer depend on its neighbours. So every vector gets two
more units, the anchors, that always lie at the two ends of the possible range.
"""

from functools import partial, reduce
from typing import Any

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn
from torch.nn import functional

from phrasebreak.levels import Floats, Ints
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import Manifest, pack_json
from phrasebreak.predictors.neural.lengths import TERMS
from phrasebreak.predictors.neural.predictor import LOG_PAUSE_MS
from phrasebreak.predictors.neural.vocabulary import FIRST, GROUP, LAST, MARK, SHAPE
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import output_layer
from phrasebreak.training.neural.student import LARGEST_INPUT, Student

_ONNX_GATE_ORDER = [0, 3, 1, 2]
_ANCHORS = np.array([1.0, -1.0], dtype=np.float32)
_SATURATING = 30.0
_LARGEST_WEIGHT = 63
"""Seven bits, because x86 processors without VNNI sum pairs of products in 16."""
_CONTRIBUTED = "com.microsoft"


def export(student: Student) -> Artifacts:
    """The model, which still lacks its length terms, its thresholds and its pauses."""
    files = {
        "network.onnx": to_onnx(student),
        "vocabulary.json": pack_json(student.vocabulary.pieces),
    }
    served = [*range(ex.BREAKS.start, ex.BREAKS.stop), ex.PAUSE, ex.PAUSE_LENGTH]
    weights = student.output.weight.detach().numpy()[served]
    biases = student.output.bias.detach().numpy()[served]
    biases[LOG_PAUSE_MS] += np.log(ex.TYPICAL_PAUSE_MS)
    artifacts = Artifacts(Manifest(kind="neural"), files)
    return output_layer.with_layer(artifacts, weights.T, biases, np.zeros(TERMS))


class _Graph:
    """Collects nodes and constants, naming each value as it is made."""

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[TensorProto] = []

    def constant(self, values: Floats | Ints | list[int]) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(values), name))
        return name

    def apply(self, operator: str, *inputs: str, output: str = "", **attributes: Any) -> str:
        name = output or f"{operator.lower()}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [name], **attributes))
        return name


@torch.no_grad()
def to_onnx(student: Student) -> bytes:
    """From `ids [word, window, column]` and `lengths` to `features [word, window, unit]`."""
    graph = _Graph()
    cells = _first_cells(graph, student.layers[0].hidden_size)
    hidden = _recurrent(graph, student.layers[0], _embedded(graph, student), cells, parts=1)
    for layer in student.layers[1:]:
        hidden = graph.apply("Add", hidden, _recurrent(graph, layer, hidden, cells, parts=2))
    graph.apply("Relu", _junctures(graph, student, hidden), output="features")

    declare = helper.make_tensor_value_info
    inputs = [
        declare("ids", TensorProto.INT64, ["word", "window", GROUP + 1]),
        declare("lengths", TensorProto.INT32, ["window"]),
    ]
    features = declare("features", TensorProto.FLOAT, ["word", "window", student.left.out_features])
    made = helper.make_graph(graph.nodes, "phrasebreak", inputs, [features], graph.constants)
    operators = [helper.make_opsetid("", 17), helper.make_opsetid(_CONTRIBUTED, 1)]
    model = helper.make_model(made, opset_imports=operators, ir_version=8)
    onnx.checker.check_model(model)
    return bytes(model.SerializeToString())


def _embedded(graph: _Graph, student: Student) -> str:
    """Each word as the sum of five rows."""
    pieces = student.piece_vectors(torch.arange(len(student.vocabulary.pieces)))
    pieces, marks, shapes = map(_past_anchors, (pieces, student.marks, student.shape_vectors()))
    shapes[:, -len(_ANCHORS) :] = LARGEST_INPUT * _ANCHORS
    # The large table stays in half precision, so that more of it is in the processor's cache.
    piece = graph.constant(pieces.astype(np.float16))
    tables = {FIRST: piece, LAST: piece, MARK: graph.constant(marks), SHAPE: graph.constant(shapes)}
    tables[GROUP] = graph.constant(_past_anchors(student.groups.weight))
    rows = []
    for column, table in tables.items():
        ids = graph.apply("Gather", "ids", graph.constant(np.array(column)), axis=2)
        rows.append(graph.apply("Cast", graph.apply("Gather", table, ids), to=TensorProto.FLOAT))
    # ONNX Runtime is a little faster with a chain of Add than with Sum.
    total = reduce(partial(graph.apply, "Add"), rows)
    bounds = (graph.constant(np.array(LARGEST_INPUT * end)) for end in sorted(_ANCHORS))
    return graph.apply("Clip", total, *bounds)


def _first_cells(graph: _Graph, width: int) -> str:
    """`[direction, window, unit]`: the anchors are saturated before the first word."""
    cell = np.append(np.zeros(width, dtype=np.float32), _SATURATING * _ANCHORS)
    windows = graph.apply("Shape", "lengths")
    shape = graph.apply("Concat", graph.constant([2]), windows, graph.constant([1]), axis=0)
    return graph.apply("Expand", graph.constant(cell), shape)


def _recurrent(graph: _Graph, layer: nn.LSTM, inputs: str, cells: str, parts: int) -> str:
    """`parts` is how many vectors, each with its anchors, are joined in `inputs`."""
    anchor_biases = np.full((2, 4, len(_ANCHORS)), _SATURATING, dtype=np.float32)
    anchor_biases[:, -1] *= _ANCHORS
    biases = _by_gate(layer, "bias_ih") + _by_gate(layer, "bias_hh")
    biases = np.concatenate([biases.numpy(), anchor_biases], axis=-1).reshape(2, -1)
    biases = np.concatenate([biases, np.zeros_like(biases)], axis=-1)
    entering, *entering_scale = _quantised(graph, _matrices(layer, "weight_ih", parts))
    looping, *looping_scale = _quantised(graph, _matrices(layer, "weight_hh", parts=1))
    both = graph.apply(
        "DynamicQuantizeLSTM",
        *(inputs, entering, looping, graph.constant(biases), "lengths", "", cells, ""),
        *entering_scale,
        *looping_scale,
        domain=_CONTRIBUTED,
        direction="bidirectional",
        hidden_size=layer.hidden_size + len(_ANCHORS),
    )
    paired = graph.apply("Transpose", both, perm=[0, 2, 1, 3])
    return graph.apply("Reshape", paired, graph.constant([0, 0, -1]))


def _junctures(graph: _Graph, student: Student, hidden: str) -> str:
    """Each word's `left` plus the next word's `right`, from one product."""
    both = torch.cat([student.left.weight, student.right.weight])
    size = student.left.out_features
    biases = graph.constant(functional.pad(student.left.bias, (0, size)).numpy())
    weights = _quantised(graph, _past_anchors(both, parts=2).T)
    sides = graph.apply("DynamicQuantizeMatMul", hidden, *weights, biases, domain=_CONTRIBUTED)
    left = graph.apply("Pad", sides, graph.constant([0, 0, 0, 0, 0, -size]))
    following = graph.apply("Pad", sides, graph.constant([-1, 0, -size, 1, 0, 0]))
    return graph.apply("Add", left, following)


def _by_gate(layer: nn.LSTM, name: str) -> Tensor:
    """`[direction, gate, unit, ...]`."""
    directions = [getattr(layer, f"{name}_l0{suffix}") for suffix in ("", "_reverse")]
    return torch.stack([values.unflatten(0, (4, -1))[_ONNX_GATE_ORDER] for values in directions])


def _past_anchors(weights: Tensor, parts: int = 1) -> Floats:
    """Add zeros for the anchors to each of the last axis's equal `parts`."""
    padded = functional.pad(weights.unflatten(-1, (parts, -1)), (0, len(_ANCHORS)))
    widened: Floats = padded.flatten(-2).numpy()
    return widened


def _matrices(layer: nn.LSTM, name: str, parts: int) -> Floats:
    """`[direction, input, gate and unit]`, with zeros from and to the anchors."""
    weights = _past_anchors(_by_gate(layer, name), parts)
    weights = np.pad(weights, [(0, 0), (0, 0), (0, len(_ANCHORS)), (0, 0)])
    return weights.reshape(2, -1, weights.shape[-1]).swapaxes(1, 2)


def _quantised(graph: _Graph, weights: Floats) -> list[str]:
    """From `[..., input, unit]` to integers, a scale for each unit, and zero points."""
    scales = np.abs(weights).max(axis=-2).clip(min=1e-6) / _LARGEST_WEIGHT
    integers = np.rint(weights / scales[..., None, :]).astype(np.int8)
    return [graph.constant(each) for each in (integers, scales, np.zeros_like(scales, np.int8))]
