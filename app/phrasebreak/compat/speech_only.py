"""The stages of a model that learns from recorded speech alone, for those with no marked text.

Each stage is kept in its `checkpoint`, if given, and is not run again while that file is there.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from phrasebreak.compat.augmentation import augmented, batches
from phrasebreak.compat.training import bare
from phrasebreak.levels import NONE, Floats
from phrasebreak.training import progress
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import optimise
from phrasebreak.training.neural.student import Student
from phrasebreak.training.neural.teacher import Teacher

_BARE_SHARE = 0.4
_PREDICTED_WORDS = 1536
_LONGEST_EXAMPLE = 100


def loss(outputs: Tensor, targets: Tensor, break_weight: float) -> Tensor:
    """As `weighted_loss`, with one weight for all but the first release's labels."""
    weights = torch.full((ex.COLUMNS,), float(break_weight))
    weights[ex.FIRST_RELEASE] = 1.0
    weights[ex.REVISED] = 0.0  # These labels count once, as the served levels.
    return optimise.weighted_loss(outputs, targets, weights)


def train(
    network: nn.Module,
    epoch_examples: Callable[[], Sequence[ex.Example]],
    rng: random.Random,
    *,
    name: str,
    epochs: int,
    rate: float,
    batch_words: int,
    padded: bool = True,
) -> None:
    """Train with AdamW. `network` maps examples to `[word, COLUMNS]`."""
    weights = [weight for weight in network.parameters() if weight.requires_grad]
    descent = optimise.Descent([torch.optim.AdamW(weights, rate, fused=True)])
    network.train()
    for epoch in range(epochs):
        examples = epoch_examples()
        groups = batches(examples, batch_words, rng, padded=padded)
        title = f"{name}, epoch {epoch + 1} of {epochs}"
        for step, group in enumerate(progress.track(groups, title)):
            batch = [examples[at] for at in group]
            targets = torch.from_numpy(np.concatenate([example.targets for example in batch]))
            total = loss(network(batch), targets, break_weight=2.0)
            descent.step(total / batch_words, (epoch + (step + 0.5) / len(groups)) / epochs)
    network.eval()


@torch.no_grad()
def predict(network: nn.Module, examples: Sequence[ex.Example], name: str) -> list[Floats]:
    """Each example's outputs, on the scale of its targets."""
    results: dict[int, Floats] = {}
    for group in progress.track(batches(examples, _PREDICTED_WORDS), name):
        batch = [examples[at] for at in group]
        answers = optimise.probabilities(network(batch)).split(list(map(len, batch)))
        results.update(zip(group, map(Tensor.numpy, answers), strict=True))
    return [results[at] for at in range(len(examples))]


def fine_tune(source: str, gold: list[ex.Example], seed: int, checkpoint: Path | None) -> Teacher:
    torch.manual_seed(seed)
    rng = random.Random(seed)
    teacher = Teacher(source)

    def epoch() -> list[ex.Example]:
        return [bare(each) if rng.random() < _BARE_SHARE else each for each in _varied(gold, rng)]

    def run() -> None:
        train(teacher, epoch, rng, name="Teacher", epochs=3, rate=2e-4, batch_words=640)

    optimise.train_once(teacher, run, checkpoint)
    return teacher


def label(
    teacher: Teacher, text: list[ex.Example], seed: int, checkpoint: Path | None
) -> list[ex.Example]:
    """Every example, punctuated and bare, with the teacher's probabilities as its targets."""
    varied = _varied(text, random.Random(seed))
    punctuated = [at for at, example in enumerate(varied) if any(example.marks)]
    both = varied + [bare(varied[at]) for at in punctuated]
    if checkpoint and checkpoint.exists():
        outputs = np.load(checkpoint)
    else:
        outputs = np.concatenate(predict(teacher, both, "Labelling"))
        if checkpoint:
            optimise.keep(checkpoint, partial(_save, outputs))
    outputs[:, ex.MARKS] = outputs[:, ex.OTHER_PAUSE] = np.nan
    targets = np.split(blended(outputs), np.cumsum(list(map(len, both)))[:-1])
    # The punctuation that was taken out is good evidence, so bare examples learn from both views.
    for copy, at in enumerate(punctuated, len(varied)):
        targets[copy] = (targets[copy] + targets[at]) / 2
    return [replace(example, targets=own) for example, own in zip(both, targets, strict=True)]


def blended(outputs: Floats) -> Floats:
    """Make a break as likely as the mean of the teacher's break and pause outputs.

    Each has its own noise: Helsinki's labels come from a detector, and LJ's pauses from one reader.
    """
    levels = outputs[:, ex.BREAKS]
    broken = (1 - levels[:, NONE] + outputs[:, ex.PAUSE]) / 2
    kinds = levels[:, 1:] / levels[:, 1:].sum(axis=1, keepdims=True)
    mixed = outputs.copy()
    mixed[:, ex.BREAKS] = np.column_stack([1 - broken, broken[:, None] * kinds])
    return mixed


def teach(
    teacher: Teacher, lessons: list[ex.Example], seed: int, checkpoint: Path | None
) -> Student:
    torch.manual_seed(seed)
    rng = random.Random(seed)
    student = Student(teacher.embeddings())

    def run() -> None:
        train(
            student,
            lambda: lessons,
            rng,
            name="Student",
            epochs=8,
            rate=4e-3,
            batch_words=1536,
            padded=False,
        )

    optimise.train_once(student, run, checkpoint)
    return student


def _save(outputs: Floats, path: Path) -> None:
    with path.open("wb") as file:  # Given a path, NumPy would add a suffix.
        np.save(file, outputs)


def _varied(examples: list[ex.Example], rng: random.Random) -> list[ex.Example]:
    return [example for example in augmented(examples, rng) if len(example) <= _LONGEST_EXAMPLE]
