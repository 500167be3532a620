"""The loss and the training steps that the teacher and the student share."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from phrasebreak.training.neural import examples as ex

_WARM_UP = 0.04


def fast_arithmetic() -> AbstractContextManager[None]:
    """Compute in bfloat16 where the processor can, which nearly halves the time."""
    abilities = torch.cpu.get_capabilities()
    supported = any(present for name, present in abilities.items() if "bf16" in name)
    context: AbstractContextManager[None] = torch.autocast("cpu", enabled=supported)
    return context


def weighted_loss(outputs: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    """The summed loss over every known target, hard or soft, with a weight for each column."""
    known = ~targets.isnan()
    targets = targets.nan_to_num()
    losses = torch.zeros_like(outputs)
    for columns in ex.CHOICES:
        losses[:, columns] = -targets[:, columns] * outputs[:, columns].log_softmax(-1)
    losses[:, ex.CHANCES] = functional.binary_cross_entropy_with_logits(
        outputs[:, ex.CHANCES], targets[:, ex.CHANCES], reduction="none"
    )
    length_errors = functional.smooth_l1_loss(
        outputs[:, ex.PAUSE_LENGTH], targets[:, ex.PAUSE_LENGTH], reduction="none"
    )
    losses[:, ex.PAUSE_LENGTH] = length_errors * targets[:, ex.PAUSE]
    return (losses * known * weights).sum()


def probabilities(outputs: Tensor) -> Tensor:
    """A network's outputs on the scale of its targets."""
    scaled = outputs.clone()
    for columns in ex.CHOICES:
        scaled[:, columns] = outputs[:, columns].softmax(-1)
    scaled[:, ex.CHANCES] = outputs[:, ex.CHANCES].sigmoid()
    return scaled


class Descent:
    """Steps its optimisers with a linear warm-up and decay of their learning rates."""

    def __init__(self, optimisers: Sequence[torch.optim.Optimizer]) -> None:
        self._optimisers = optimisers
        self._peak_rates = [group["lr"] for group in self._groups]
        self._weights = [weight for group in self._groups for weight in group["params"]]

    @property
    def _groups(self) -> list[dict[str, Any]]:
        """An optimiser makes new ones when it loads a state."""
        return [group for optimiser in self._optimisers for group in optimiser.param_groups]

    def step(self, mean_loss: Tensor, done: float) -> None:
        """`done` is the share of the training that is over."""
        share = min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        for group, peak in zip(self._groups, self._peak_rates, strict=True):
            group["lr"] = peak * share
        torch.autograd.backward(mean_loss)
        nn.utils.clip_grad_norm_(self._weights, 1.0)
        for optimiser in self._optimisers:
            optimiser.step()
            optimiser.zero_grad()


def train_once(network: nn.Module, train: Callable[[], None], file: Path | None) -> None:
    """Take the network's weights from `file` if it is there. Else train them, and keep them."""
    if file and file.exists():
        network.load_state_dict(torch.load(file, weights_only=True))
    else:
        train()
        if file:
            keep(file, partial(torch.save, network.state_dict()))
    network.eval()


def resumed(
    epochs: int, parts: Sequence[nn.Module | torch.optim.Optimizer], file: Path | None
) -> Iterator[int]:
    """The epochs that are still to do. The state of the `parts` after each is kept in `file`."""
    done = 0
    if file and file.exists():
        done, states = torch.load(file, weights_only=True)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)
    for number in range(done, epochs):
        yield number
        if file:
            keep(file, partial(torch.save, (number + 1, [part.state_dict() for part in parts])))


def keep(file: Path, write: Callable[[Path], object]) -> None:
    """Write aside and rename, so that an interrupted stage is run again and not half read."""
    unfinished = file.with_suffix(".partial")
    write(unfinished)
    unfinished.replace(file)
