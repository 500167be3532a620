"""Choose a parse for each of many documents, decoding their sentences together."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from phrasebreak.errors import InputError
from phrasebreak.levels import BREAK_NAMES, NONE, SENTENCE
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.base import in_batches, lengths
from phrasebreak.render import speech
from phrasebreak.render.chunks import chunk_spans
from phrasebreak.render.marked import Marker
from phrasebreak.results import Chunk, PhrasedSentence, Prediction, WordColumns
from phrasebreak.text import Document, Sentence, nlp
from phrasebreak.text.document import Ending

LARGEST_BIAS = 1000.0
ENDING_PAUSES_MS = {Ending.PUNCTUATION: 500, Ending.LINE: 500, Ending.PARAGRAPH: 850}
_AUTHORS_SHORTEST_MS = 100
"""For a `<break/>` with no time, where the model would have left no silence."""


@dataclass(frozen=True)
class Options:
    """See `phraser.PredictOptions`."""

    break_bias: float | None = None
    seed: int | None = None
    tags: bool = False
    render: speech.Rendering | None = None
    render_all_pauses: bool = False
    max_chunk_chars: int | None = None

    def __post_init__(self) -> None:
        if self.break_bias is not None and not abs(self.break_bias) <= LARGEST_BIAS:
            raise InputError(
                f"break_bias: must lie within ±{LARGEST_BIAS:g}. Values from -2 to 4 are useful."
            )
        if self.seed is not None and self.seed < 0:
            raise InputError("seed: must be 0 or more.")
        if self.max_chunk_chars is not None and self.max_chunk_chars < 1:
            raise InputError("max_chunk_chars: must be 1 or more.")


class _Decoded(NamedTuple):
    levels: list[int]
    pauses_ms: list[int]
    probs: list[list[float]]
    """`[level][word]`."""
    log_prob: float
    tags: list[str] | None


def predict(
    predictor: Predictor, name: str, documents: Sequence[Document], options: Options
) -> list[Prediction]:
    sentences = [sentence for document in documents for sentence in document.sentences]
    # Each document draws from a generator of its own, so that its parse is the same in any batch.
    seeded = documents if options.seed is not None else []
    generators = [
        rng for doc in seeded for rng in [np.random.default_rng(options.seed)] * len(doc.sentences)
    ]
    # Sentences of like length waste least when they step through the network and the decoder
    # together.
    sizes = lengths(sentences)
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    decoded: dict[int, _Decoded] = {}
    for batch in in_batches(order, sorted(sizes), predictor.batch_words):
        own = [generators[at] for at in batch] if generators else []
        decoded.update(
            zip(
                batch,
                _decode(predictor, [sentences[at] for at in batch], own, options),
                strict=True,
            )
        )
    in_order = (decoded[at] for at in range(len(sizes)))
    return [
        _assemble(name, doc, list(islice(in_order, len(doc.sentences))), options)
        for doc in documents
    ]


def _decode(
    predictor: Predictor,
    batch: list[Sentence],
    generators: list[np.random.Generator],
    options: Options,
) -> Iterator[_Decoded]:
    distribution, pause_table = predictor.analyse(batch)
    bias = (
        predictor.artifacts.manifest.break_bias
        if options.break_bias is None
        else options.break_bias
    )
    chosen = distribution.sample(generators) if generators else distribution.best(bias)
    log_probs = distribution.log_prob(chosen).tolist()
    pauses_ms = pause_table[np.arange(len(chosen)), chosen].tolist()
    marginals = distribution.marginals().T
    none, minor, major = (marginals / marginals.sum(axis=0)).tolist()
    chosen[distribution.stops - 1] = SENTENCE
    levels = chosen.tolist()
    tags = [syntax.tags for syntax in nlp.analyse(batch)] if options.tags else [None] * len(batch)
    parts = map(slice, distribution.starts.tolist(), distribution.stops.tolist())
    for sentence, part, log_prob, own_tags in zip(batch, parts, log_probs, tags, strict=True):
        probs = [none[part], minor[part], major[part]]
        yield _Decoded(levels[part], _settled(sentence, pauses_ms[part]), probs, log_prob, own_tags)


def _settled(sentence: Sentence, pauses_ms: list[int]) -> list[int]:
    pauses_ms[-1] = ENDING_PAUSES_MS[sentence.ending]
    for word, fixed in sentence.fixed.items():
        if fixed.pause_ms is not None:
            pauses_ms[word] = fixed.pause_ms
        elif NONE not in fixed.levels:
            pauses_ms[word] = max(pauses_ms[word], _AUTHORS_SHORTEST_MS * fixed.levels[-1])
    return pauses_ms


def _assemble(
    name: str, document: Document, decoded: list[_Decoded], options: Options
) -> Prediction:
    sentences = []
    for sentence, (levels, pauses_ms, probs, log_prob, tags) in zip(
        document.sentences, decoded, strict=True
    ):
        starts, ends = document.source_offsets(sentence)
        columns = WordColumns(
            sentence.words, starts, ends, [BREAK_NAMES[at] for at in levels], pauses_ms, *probs
        )
        sentences.append(PhrasedSentence(starts[0], ends[-1], log_prob, columns, tags))
    marked = Marker(document.sentences).mark([level for part in decoded for level in part.levels])
    rendered = chunks = None
    if options.render:
        pauses_ms = [pause_ms for part in decoded for pause_ms in part.pauses_ms]
        rendered = speech.render(
            document, pauses_ms, options.render, at_punctuation=options.render_all_pauses
        )
    if options.max_chunk_chars:
        break_probs = [1 - none for part in decoded for none in part.probs[NONE]]
        spans = chunk_spans(document, break_probs, options.max_chunk_chars)
        chunks = [Chunk(document.source[start:end], start, end) for start, end in spans]
    return Prediction(
        name, math.fsum(part.log_prob for part in decoded), marked, sentences, rendered, chunks
    )
