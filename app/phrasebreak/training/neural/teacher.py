"""The teacher: a pretrained BERT-style encoder that reads each juncture from the word pieces on
both sides.
"""

from collections.abc import Sequence
from functools import cache

import torch
from torch import Tensor, nn
from transformers import AutoModel, AutoTokenizer

from phrasebreak.training.neural.examples import COLUMNS, Example

_SPELLINGS = {"—": "-", "…": "..."}
_MOST_PIECES_A_WORD = 4
_HEAD_UNITS = 256


class Teacher(nn.Module):
    def __init__(self, source: str) -> None:
        """`source` is a folder or a hub name. Its tokeniser must be an uncased WordPiece one."""
        super().__init__()
        self._tokeniser = AutoTokenizer.from_pretrained(source)
        self._pieces = cache(self._cut)
        self.encoder = AutoModel.from_pretrained(
            source, attention_probs_dropout_prob=0.0, add_pooling_layer=False
        )
        self.encoder.get_input_embeddings().requires_grad_(False)
        width = self.encoder.config.hidden_size
        self.head = nn.Sequential(
            nn.Linear(2 * width, _HEAD_UNITS), nn.GELU(), nn.Linear(_HEAD_UNITS, COLUMNS)
        )

    def embeddings(self) -> dict[str, Tensor]:
        """The pretrained vector of each word piece, in the tokeniser's order."""
        table = self.encoder.get_input_embeddings().weight.detach()
        rows = sorted(self._tokeniser.get_vocab().items(), key=lambda item: item[1])
        return {piece: table[row] for piece, row in rows}

    def forward(self, examples: Sequence[Example]) -> Tensor:
        rows: list[Tensor] = []
        sides: list[tuple[int, int, int]] = []
        for row, example in enumerate(examples):
            ids = [self._tokeniser.cls_token_id]
            for form, mark in zip(example.forms, example.marks, strict=True):
                ids += self._pieces(form)
                last = len(ids) - 1
                ids += self._pieces(_SPELLINGS.get(mark, mark)) if mark else []
                sides.append((row, last, len(ids)))
            rows.append(torch.tensor([*ids, self._tokeniser.sep_token_id]))
        padded = nn.utils.rnn.pad_sequence(
            rows, batch_first=True, padding_value=self._tokeniser.pad_token_id
        )
        hidden = self.encoder(
            padded, attention_mask=padded != self._tokeniser.pad_token_id
        ).last_hidden_state
        owner, left, right = torch.tensor(sides).T
        outputs: Tensor = self.head(torch.cat([hidden[owner, left], hidden[owner, right]], dim=-1))
        return outputs

    def _cut(self, form: str) -> list[int]:
        ids: list[int] = self._tokeniser.encode(form, add_special_tokens=False) or [
            self._tokeniser.unk_token_id
        ]
        return ids[:-1][: _MOST_PIECES_A_WORD - 1] + ids[-1:]
