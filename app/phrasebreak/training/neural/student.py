"""The student: bidirectional LSTM layers that take one step for each word."""

import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from phrasebreak.levels import Floats
from phrasebreak.predictors.neural.groups import GROUPS
from phrasebreak.predictors.neural.shapes import SHAPES
from phrasebreak.predictors.neural.vocabulary import FIRST, GROUP, LAST, MARK, SHAPE, Vocabulary
from phrasebreak.text.gaps import MARKS
from phrasebreak.training import progress
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import optimise
from phrasebreak.training.neural.lessons import Epoch, Lessons, student_targets, vary

EMBEDDING, WIDTH, FEATURES, LAYERS = 94, 110, 64, 2
"""The export adds two units to the first two, which makes them multiples of a vector register."""
LARGEST_INPUT = 3.0
_PROJECTION_UNITS = 256
_COMMON_PIECES = 6000
_DROPOUT = 0.05
_PRETRAINED_DROPOUT, _OWN_DROPOUT, _WORD_DROPOUT = 0.2, 0.3, 0.03
"""Without these, the embeddings learn the training text's rare words by heart."""
_BATCH_WORDS = 4096
_RATE, _DECAY = 6e-3, 0.1
_LOSS_WEIGHTS = (
    (ex.BREAKS, 1.0),
    (ex.MARKS, 1.0),
    (ex.REVISED, 0.2),
    (ex.PAUSE, 0.5),
    (ex.PAUSE_LENGTH, 0.3),
)


def vocabulary_of(embeddings: dict[str, Tensor]) -> Vocabulary:
    usable = [piece for piece in embeddings if piece.isascii() and not piece.startswith(("[", "<"))]
    return Vocabulary(["", *usable])


class Student(nn.Module):
    """Its embeddings are a learned function of the teacher's, so unseen words get good ones too.

    Only the function's results are exported, so it costs nothing at run time.
    """

    def __init__(self, embeddings: dict[str, Tensor]) -> None:
        super().__init__()
        self.vocabulary = vocabulary_of(embeddings)
        table = torch.stack([embeddings[piece or "[UNK]"] for piece in self.vocabulary.pieces])
        self.register_buffer("pretrained", (table - table.mean(0)) / table.std(), persistent=False)
        self.project = nn.Sequential(
            nn.Linear(table.shape[1], _PROJECTION_UNITS),
            nn.GELU(),
            nn.Linear(_PROJECTION_UNITS, EMBEDDING),
        )
        # A WordPiece vocabulary lists common pieces first. Those get a vector of their own as well.
        self.own = nn.Embedding(_COMMON_PIECES + 1, EMBEDDING, padding_idx=_COMMON_PIECES)
        nn.init.zeros_(self.own.weight)
        self.marks = nn.Parameter(0.3 * torch.randn(len(MARKS), EMBEDDING))
        self.shape_parts = nn.ParameterList(0.1 * torch.randn(size, EMBEDDING) for size in SHAPES)
        self.groups = nn.Embedding(GROUPS, EMBEDDING, padding_idx=0)
        nn.init.zeros_(self.groups.weight)
        inputs = [EMBEDDING] + [2 * WIDTH] * (LAYERS - 1)
        self.layers = nn.ModuleList(nn.LSTM(size, WIDTH, bidirectional=True) for size in inputs)
        self.left = nn.Linear(2 * WIDTH, FEATURES)
        self.right = nn.Linear(2 * WIDTH, FEATURES, bias=False)
        self.output = nn.Linear(FEATURES, ex.COLUMNS)

    def from_ids(self, ids: Tensor) -> Tensor:
        """From `[word, passage, column]` to `[word, passage, COLUMNS]`."""
        outputs: Tensor = self.output(self.features(ids))
        return outputs.float()

    def features(self, ids: Tensor) -> Tensor:
        distinct, pieces = ids[..., [FIRST, LAST]].unique(return_inverse=True)
        words = functional.embedding(pieces, self.piece_vectors(distinct)).sum(dim=2)
        words = self._without_some(words, _WORD_DROPOUT)
        words = words + functional.embedding(ids[..., MARK], self.marks)
        words = words + functional.embedding(ids[..., SHAPE], self.shape_vectors())
        words = words + self.groups(ids[..., GROUP])
        words = words.clamp(-LARGEST_INPUT, LARGEST_INPUT)
        hidden, _ = self.layers[0](functional.dropout(words, _DROPOUT, self.training))
        for layer in self.layers[1:]:
            hidden = hidden + layer(hidden)[0]
        following = functional.pad(self.right(hidden[1:]), (0, 0, 0, 0, 0, 1))
        features: Tensor = (self.left(hidden) + following).relu()
        return features

    def piece_vectors(self, rows: Tensor) -> Tensor:
        pretrained = functional.dropout(self.pretrained[rows], _PRETRAINED_DROPOUT, self.training)
        own = self.own(rows.clamp(max=_COMMON_PIECES))
        vectors: Tensor = self.project(pretrained) + self._without_some(own, _OWN_DROPOUT)
        return vectors * (rows > 0)[:, None]

    def _without_some(self, vectors: Tensor, share: float) -> Tensor:
        """In training, zero whole vectors. The rest stay as they will be served."""
        if not self.training:
            return vectors
        return vectors * (torch.rand(*vectors.shape[:-1], 1) > share)

    def shape_vectors(self) -> Tensor:
        cases, leads, trails = self.shape_parts
        vectors: Tensor = cases[:, None, None] + leads[:, None] + trails
        return vectors.flatten(0, -2)

    def settings(self) -> tuple[object, ...]:
        """What `learn` depends on, apart from its arguments."""
        sizes = [tuple(weights.shape) for weights in self.parameters()]
        dropouts = _DROPOUT, _PRETRAINED_DROPOUT, _OWN_DROPOUT, _WORD_DROPOUT
        return sizes, dropouts, _RATE, _DECAY, _BATCH_WORDS, _LOSS_WEIGHTS

    def learn(self, lessons: Lessons, epochs: int, seed: int, file: Path | None = None) -> None:
        """The state after each epoch is kept in `file`, and a later call goes on from there."""
        targets = student_targets(lessons)
        weights = torch.zeros(ex.COLUMNS)
        for columns, weight in _LOSS_WEIGHTS:
            weights[columns] = weight
        optimisers = self._optimisers()
        descent = optimise.Descent(optimisers)
        self.train()
        for number in optimise.resumed(epochs, [self, *optimisers], file):
            torch.manual_seed(seed + number)
            epoch = vary(lessons, self.vocabulary, np.random.default_rng([seed, number]))
            name = f"Student, epoch {number + 1} of {epochs}"
            for done, ids, wanted in _steps(epoch, targets, random.Random(seed + number), name):
                with optimise.fast_arithmetic():
                    outputs = self.from_ids(ids)
                # The break after a passage's last word is given, not predicted.
                inner_outputs, inner_wanted = outputs[:-1].flatten(0, 1), wanted[:-1].flatten(0, 1)
                total = optimise.weighted_loss(inner_outputs, inner_wanted, weights)
                descent.step(total / _BATCH_WORDS, (number + done) / epochs)
        self.eval()

    def _optimisers(self) -> list[torch.optim.Optimizer]:
        """Muon (Jordan et al. 2024) for the inner matrices, and AdamW for the rest."""
        inner = [*self.layers.parameters(), self.left.weight, self.right.weight]
        matrices = [weight for weight in inner if weight.dim() == 2]
        taken = set(matrices)
        rest = [weight for weight in self.parameters() if weight not in taken]
        return [
            torch.optim.Muon(matrices, _RATE, _DECAY, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(rest, _RATE, weight_decay=_DECAY, fused=True),
        ]


def _steps(
    epoch: Epoch, targets: Floats, rng: random.Random, name: str
) -> Iterator[tuple[float, Tensor, Tensor]]:
    """The share of the epoch that is done, and a batch of passages of one length with targets."""
    groups = ex.by_size(epoch.sizes.tolist(), _BATCH_WORDS, rng, padded=False)
    for step, group in enumerate(progress.track(groups, name)):
        words = epoch.starts[group] + np.arange(epoch.sizes[group[0]])[:, None]
        ids = torch.from_numpy(epoch.ids[words]).long()
        yield (step + 0.5) / len(groups), ids, torch.from_numpy(targets[words]).float()
