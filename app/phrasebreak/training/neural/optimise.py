"""The loss and the training loop that teacher and student share."""

import random
from collections.abc import Callable, Sequence

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from phrasebreak.levels import Floats
from phrasebreak.training import progress
from phrasebreak.training.neural.examples import (
    BREAKS,
    FIRST_RELEASE,
    PAUSE,
    PAUSE_LENGTH,
    Example,
    batches,
)

_WARM_UP = 0.05


def loss(outputs: Tensor, targets: Tensor, break_weight: float) -> Tensor:
    """The summed loss over every known target, hard or soft."""
    known = ~targets.isnan()
    targets = targets.nan_to_num()
    breaks, first = (
        -(targets[:, c] * outputs[:, c].log_softmax(-1)).sum() for c in (BREAKS, FIRST_RELEASE)
    )
    pause = functional.binary_cross_entropy_with_logits(
        outputs[:, PAUSE], targets[:, PAUSE], reduction="none"
    )
    length = functional.smooth_l1_loss(
        outputs[:, PAUSE_LENGTH], targets[:, PAUSE_LENGTH], reduction="none"
    )
    timing = (pause * known[:, PAUSE] + length * known[:, PAUSE_LENGTH] * targets[:, PAUSE]).sum()
    total: Tensor = break_weight * (breaks + timing) + first
    return total


def train(
    network: nn.Module,
    epoch_examples: Callable[[], Sequence[Example]],
    rng: random.Random,
    *,
    name: str,
    epochs: int,
    rate: float,
    batch_words: int,
    padded: bool = True,
) -> None:
    """AdamW with a linear warm-up and decay. `network` maps examples to `[word, COLUMNS]`."""
    weights = [parameter for parameter in network.parameters() if parameter.requires_grad]
    optimiser = torch.optim.AdamW(weights, lr=rate, weight_decay=0.01, fused=True)
    network.train()
    for epoch in range(epochs):
        examples = epoch_examples()
        groups = batches(examples, batch_words, rng, padded=padded)
        for step, group in enumerate(
            progress.track(groups, f"{name}, epoch {epoch + 1} of {epochs}")
        ):
            done = (epoch + (step + 1) / len(groups)) / epochs
            optimiser.param_groups[0]["lr"] = rate * min(
                done / _WARM_UP, (1 - done) / (1 - _WARM_UP)
            )
            batch = [examples[at] for at in group]
            targets = torch.from_numpy(np.concatenate([example.targets for example in batch]))
            torch.autograd.backward(loss(network(batch), targets, break_weight=2.0) / batch_words)
            nn.utils.clip_grad_norm_(weights, 1.0)
            optimiser.step()
            optimiser.zero_grad()
    network.eval()


@torch.no_grad()
def predict(network: nn.Module, examples: Sequence[Example], name: str) -> list[Floats]:
    """Each example's outputs, as probabilities where the targets are probabilities."""
    results: list[Floats] = [np.empty(0)] * len(examples)
    for group in progress.track(batches(examples, 1536), name):
        outputs = network([examples[at] for at in group])
        for columns in (BREAKS, FIRST_RELEASE):
            outputs[:, columns] = outputs[:, columns].softmax(-1)
        outputs[:, PAUSE] = outputs[:, PAUSE].sigmoid()
        for at, rows in zip(group, outputs.split([len(examples[at]) for at in group]), strict=True):
            results[at] = rows.numpy().copy()
    return results
