"""The teacher: a pretrained encoder that reads each juncture from the word pieces on both sides."""

import random
from collections.abc import Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor, nn
from transformers import AutoConfig, AutoModel, AutoTokenizer, PreTrainedModel

from phrasebreak.errors import ModelError
from phrasebreak.predictors.neural.shapes import Case, case_of
from phrasebreak.text import Sentence
from phrasebreak.training import progress
from phrasebreak.training.neural import optimise
from phrasebreak.training.neural.examples import BREAKS, COLUMNS, MARKS, Example, by_size

_MOST_LAYERS = 10
"""An encoder's top layers serve its pretraining, and labelling is faster without them."""
_OUTER_PIECES = 3
"""A long word is read from this many pieces at each end."""
_HEAD_UNITS = 256
_BATCH_PIECES = 900
_ENCODER_RATE, _HEAD_RATE = 7e-5, 5e-4
_PLAIN_TYPOGRAPHY = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "…": "..."})


def word_pieces(source: str) -> dict[str, Tensor]:
    """The vectors of an encoder with an uncased WordPiece vocabulary, for the student."""
    vocabulary = AutoTokenizer.from_pretrained(source).get_vocab()
    if "[UNK]" not in vocabulary:
        raise ModelError(f"{source} has no WordPiece vocabulary. Name one that has in --pieces.")
    return _by_piece(vocabulary, AutoModel.from_pretrained(source))


def _by_piece(vocabulary: dict[str, int], encoder: PreTrainedModel) -> dict[str, Tensor]:
    table = encoder.get_input_embeddings().get_parameter("weight").detach()
    rows = sorted(vocabulary.items(), key=lambda item: item[1])
    return {piece: table[row] for piece, row in rows}


class Teacher(nn.Module):
    def __init__(self, source: str) -> None:
        """`source` is a folder or a hub name."""
        super().__init__()
        self._tokeniser = AutoTokenizer.from_pretrained(source)
        self._pieces = cache(self._cut)
        config = AutoConfig.from_pretrained(source)
        config.num_hidden_layers = min(config.num_hidden_layers, _MOST_LAYERS)
        # One pass over the data does not overfit.
        config.attention_probs_dropout_prob = config.hidden_dropout_prob = 0.0
        self.encoder = AutoModel.from_pretrained(source, config=config, add_pooling_layer=False)
        self.encoder.get_input_embeddings().requires_grad_(False)
        self.cases = nn.Embedding(len(Case), config.hidden_size)
        nn.init.zeros_(self.cases.weight)
        self.head = nn.Sequential(
            nn.Linear(2 * config.hidden_size, _HEAD_UNITS),
            nn.GELU(),
            nn.Linear(_HEAD_UNITS, COLUMNS),
        )

    def embeddings(self) -> dict[str, Tensor]:
        """The pretrained vector of each word piece, in the tokeniser's order."""
        return _by_piece(self._tokeniser.get_vocab(), self.encoder)

    def size(self, sentence: Sentence) -> int:
        """How many word pieces the encoder reads."""
        return 2 + sum(len(self._pieces(word)) for word in sentence.shown)

    def forward(self, examples: Sequence[Example]) -> Tensor:
        """`[word, COLUMNS]`."""
        sentences = [example.sentence for example in examples]
        shape = (len(sentences), max(map(self.size, sentences)))
        ids = np.full(shape, self._tokeniser.pad_token_id)
        cases = np.zeros(shape, dtype=np.int64)
        junctures = []
        for row, sentence in enumerate(sentences):
            ids[row, 0] = self._tokeniser.cls_token_id
            stop = 1
            for core, word in zip(sentence.cores, sentence.shown, strict=True):
                pieces = self._pieces(word)
                start, stop = stop, stop + len(pieces)
                ids[row, start:stop] = pieces
                cases[row, start:stop] = case_of(core)
                junctures.append((row, stop))
            ids[row, stop] = self._tokeniser.sep_token_id
        vectors = self.encoder.get_input_embeddings()(torch.from_numpy(ids))
        vectors = vectors + self.cases(torch.from_numpy(cases))
        present = torch.from_numpy(ids != self._tokeniser.pad_token_id)
        hidden = self.encoder(inputs_embeds=vectors, attention_mask=present).last_hidden_state
        rows, right = torch.tensor(junctures).T
        outputs: Tensor = self.head(torch.cat([hidden[rows, right - 1], hidden[rows, right]], -1))
        return outputs.float()

    def fine_tune(self, examples: Sequence[Example], rng: random.Random) -> None:
        """One pass, in which marked text counts twice as much as each corpus of speech."""
        pretrained = [weight for weight in self.encoder.parameters() if weight.requires_grad]
        groups = [
            {"params": pretrained, "lr": _ENCODER_RATE},
            {"params": [*self.cases.parameters(), *self.head.parameters()], "lr": _HEAD_RATE},
        ]
        descent = optimise.Descent([torch.optim.AdamW(groups, fused=True)])
        weights = torch.ones(COLUMNS)
        weights[MARKS] = 2.0
        weights[BREAKS] = 0.0  # The student derives them from the marks.
        steps = by_size([self.size(example.sentence) for example in examples], _BATCH_PIECES, rng)
        self.train()
        for step, indices in enumerate(progress.track(steps, "Teacher")):
            batch = [examples[at] for at in indices]
            targets = torch.from_numpy(np.concatenate([example.targets for example in batch]))
            with optimise.fast_arithmetic():
                outputs = self(batch)
            total = optimise.weighted_loss(outputs, targets, weights)
            descent.step(total / _BATCH_PIECES, (step + 0.5) / len(steps))
        self.eval()

    def _cut(self, word: str) -> list[int]:
        # A byte-pair tokeniser knows a word's start by the space before it.
        plain = " " + word.translate(_PLAIN_TYPOGRAPHY)
        ids: list[int] = self._tokeniser.encode(plain, add_special_tokens=False)
        if len(ids) > 2 * _OUTER_PIECES:
            return ids[:_OUTER_PIECES] + ids[-_OUTER_PIECES:]
        return ids or [self._tokeniser.unk_token_id]
