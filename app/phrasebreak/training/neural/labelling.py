"""Have the teacher label text, which is the longest stage of the recipe."""

import copy
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import torch
from torch import Tensor, nn

from phrasebreak.training import progress
from phrasebreak.training.neural import optimise
from phrasebreak.training.neural.examples import Example, by_size
from phrasebreak.training.neural.teacher import Teacher

_BATCH_PIECES = 512
_LARGEST_INT8 = 127


class _Int8Linear(nn.Module):
    """A linear layer in 8-bit integers, with a scale for each unit and for each word piece."""

    def __init__(self, layer: nn.Linear) -> None:
        super().__init__()
        self._weights, scales = _quantised(layer.weight.detach())
        self._scales = scales.squeeze(1)
        self._biases = layer.bias.detach()

    def forward(self, inputs: Tensor) -> Tensor:
        rows, row_scales = _quantised(inputs.flatten(0, -2))
        products = torch._int_mm(rows, self._weights.T).float().mul_(row_scales)
        outputs = torch.addcmul(self._biases, products, self._scales, out=products)
        return outputs.unflatten(0, inputs.shape[:-1])


def _quantised(rows: Tensor) -> tuple[Tensor, Tensor]:
    largest = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
    scales = largest.clamp(min=1e-6) / _LARGEST_INT8
    return (rows * scales.reciprocal()).round_().to(torch.int8), scales


def quickened(teacher: Teacher) -> Teacher:
    """A copy that computes in integers, if the processor is fast at that."""
    if not torch.cpu.get_capabilities().get("avx512_vnni"):
        return teacher
    quick = copy.deepcopy(teacher)
    for parent in list(quick.encoder.modules()):
        for name, child in parent.named_children():
            if isinstance(child, nn.Linear):
                setattr(parent, name, _Int8Linear(child))
    return quick


def label(teacher: Teacher, examples: Sequence[Example], name: str) -> None:
    """Fill each example's targets with the teacher's answers, averaged with any that it has."""

    @torch.no_grad()
    def fill(indices: list[int]) -> None:
        # A thread for each batch is faster than several threads on one.
        torch.set_num_threads(1)
        batch = [examples[at] for at in indices]
        answers = optimise.probabilities(teacher(batch))
        for example, rows in zip(batch, answers.split(list(map(len, batch))), strict=True):
            own, taught = example.targets, rows.numpy()
            own[:] = np.where(np.isnan(own), taught, (own + taught) / 2)

    groups = by_size([teacher.size(example.sentence) for example in examples], _BATCH_PIECES)
    threads = torch.get_num_threads()
    pool = ThreadPoolExecutor(threads)
    try:
        for job in progress.track([pool.submit(fill, group) for group in groups], name):
            job.result()
    finally:
        pool.shutdown(cancel_futures=True)
        torch.set_num_threads(threads)
