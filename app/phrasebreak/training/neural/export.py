"""Write the student as an ONNX graph and an output layer."""

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper
from torch import nn

from phrasebreak.levels import Floats
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import Manifest, pack_json
from phrasebreak.predictors.neural.lengths import TERMS
from phrasebreak.predictors.neural.predictor import LOG_PAUSE_MS
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import output_layer
from phrasebreak.training.neural.student import Student

_ONNX_GATE_ORDER = [0, 3, 1, 2]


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

    def constant(self, values: Floats | list[int]) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(values), name))
        return name

    def apply(self, operator: str, *inputs: str, output: str = "", **attributes: object) -> str:
        name = output or f"{operator.lower()}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [name], **attributes))
        return name


@torch.no_grad()
def to_onnx(student: Student) -> bytes:
    """From `ids [word, window, 4]` and `lengths [window]` to `features [word, window, feature]`."""
    graph = _Graph()
    hidden = _recurrent(graph, student.layers[0], _embedded(graph, student))
    for layer in student.layers[1:]:
        hidden = graph.apply("Add", hidden, _recurrent(graph, layer, hidden))
    left = graph.apply("MatMul", hidden, graph.constant(student.left.weight.T.numpy()))
    left = graph.apply("Add", left, graph.constant(student.left.bias.numpy()))
    right = graph.apply("MatMul", hidden, graph.constant(student.right.weight.T.numpy()))
    following = graph.apply("Pad", right, graph.constant([-1, 0, 0, 1, 0, 0]))
    graph.apply("Relu", graph.apply("Add", left, following), output="features")

    declare = helper.make_tensor_value_info
    inputs = [
        declare("ids", TensorProto.INT64, ["word", "window", 4]),
        declare("lengths", TensorProto.INT32, ["window"]),
    ]
    features = declare("features", TensorProto.FLOAT, ["word", "window", student.left.out_features])
    made = helper.make_graph(graph.nodes, "phrasebreak", inputs, [features], graph.constants)
    model = helper.make_model(made, opset_imports=[helper.make_opsetid("", 17)], ir_version=8)
    onnx.checker.check_model(model)
    return bytes(model.SerializeToString())


def _embedded(graph: _Graph, student: Student) -> str:
    """Each word as the sum of four rows of one table, which is stored in half precision."""
    pieces = student.piece_vectors(torch.arange(len(student.vocabulary.pieces)))
    table = torch.cat([pieces, student.marks, student.shape_vectors()]).half().numpy()
    offsets = [0, 0, len(pieces), len(pieces) + len(student.marks)]
    rows = graph.apply("Add", "ids", graph.constant(offsets))
    # ONNX Runtime makes this cast once, when it loads the graph.
    floats = graph.apply("Cast", graph.constant(table), to=TensorProto.FLOAT)
    vectors = graph.apply("Gather", floats, rows)
    return graph.apply("ReduceSum", vectors, graph.constant([2]), keepdims=0)


def _recurrent(graph: _Graph, layer: nn.LSTM, inputs: str) -> str:
    def stacked(name: str) -> Floats:
        directions = [getattr(layer, f"{name}_l0{suffix}") for suffix in ("", "_reverse")]
        gates = [values.unflatten(0, (4, -1))[_ONNX_GATE_ORDER] for values in directions]
        return np.stack([values.flatten(0, 1).numpy() for values in gates])

    biases = np.concatenate([stacked("bias_ih"), stacked("bias_hh")], axis=1)
    weights = map(graph.constant, [stacked("weight_ih"), stacked("weight_hh"), biases])
    both = graph.apply(
        "LSTM",
        inputs,
        *weights,
        "lengths",
        direction="bidirectional",
        hidden_size=layer.hidden_size,
    )
    paired = graph.apply("Transpose", both, perm=[0, 2, 1, 3])
    return graph.apply("Reshape", paired, graph.constant([0, 0, -1]))
