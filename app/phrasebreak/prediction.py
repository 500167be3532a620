"""Choose a parse for each of many documents, decoding their sentences together."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from phrasebreak.errors import InputError
from phrasebreak.levels import BREAK_NAMES, NAMES_BY_LEVEL, NONE, SENTENCE, Break, Floats
from phrasebreak.pacing import give_way, in_batches, paced
from phrasebreak.predictors import Predictor
from phrasebreak.render import speech
from phrasebreak.render.chunks import chunk_spans
from phrasebreak.render.marked import Marker
from phrasebreak.results import Chunk, PhrasedSentence, Prediction, WordColumns
from phrasebreak.text import Document, Sentence, nlp
from phrasebreak.text.extract import Ending
from phrasebreak.text.reader import AUTHORS_SHORTEST_MS

LARGEST_BIAS = 1000.0
LONGEST_PAUSE_MS = 60_000
ENDING_PAUSES_MS = {Ending.PUNCTUATION: 500, Ending.LINE: 500, Ending.PARAGRAPH: 850}


@dataclass(frozen=True)
class Options:
    """See `Phraser.predict`."""

    break_bias: float | None = None
    seed: int | None = None
    tags: bool = False
    render: speech.Rendering | None = None
    render_all_pauses: bool = False
    max_chunk_chars: int | None = None
    max_chunk_bytes: int | None = None
    sentence_pause_ms: int | None = None
    paragraph_pause_ms: int | None = None

    def __post_init__(self) -> None:
        bias = self.break_bias
        if bias is not None and not (isinstance(bias, Real) and abs(bias) <= LARGEST_BIAS):
            raise InputError(
                f"break_bias: must lie within ±{LARGEST_BIAS:g}. Values from -2 to 4 are useful."
            )
        speech.check_rendering(self.render)
        require_whole("seed", self.seed, 0)
        require_whole("max_chunk_chars", self.max_chunk_chars, 1)
        require_whole("max_chunk_bytes", self.max_chunk_bytes, 1)
        require_whole("sentence_pause_ms", self.sentence_pause_ms, 0, LONGEST_PAUSE_MS)
        require_whole("paragraph_pause_ms", self.paragraph_pause_ms, 0, LONGEST_PAUSE_MS)

    def pause_after(self, ending: Ending) -> int:
        given = self.paragraph_pause_ms if ending is Ending.PARAGRAPH else self.sentence_pause_ms
        return ENDING_PAUSES_MS[ending] if given is None else given


def require_whole(name: str, value: int | None, least: int, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, Integral) and least <= int(value) <= most):
        allowed = f"{least} or more" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{name}: must be a whole number, {allowed}.")


class Request(NamedTuple):
    document: Document
    options: Options


class _Task(NamedTuple):
    """One sentence of a request, and its place among the sentences of all the requests."""

    number: int
    sentence: Sentence
    options: Options
    generator: np.random.Generator | None


class _Decoded(NamedTuple):
    levels: list[int]
    breaks: list[Break]
    pauses_ms: list[int]
    probs: list[list[float]]
    """`[level][word]`."""
    log_prob: float
    tags: list[str] | None


def predict(
    predictor: Predictor, name: str, documents: Sequence[Document], options: Options
) -> list[Prediction]:
    return answer(predictor, name, [Request(document, options) for document in documents])


def answer(predictor: Predictor, name: str, requests: Sequence[Request]) -> list[Prediction]:
    """Each request gets what it would get alone, whatever the options of the others."""
    decoded: dict[int, _Decoded] = {}
    for tasks in _alike(requests):
        # Sentences of like length waste least when they go through the model together.
        tasks.sort(key=lambda task: len(task.sentence.words))
        sizes = [len(task.sentence.words) for task in tasks]
        for batch in in_batches(tasks, sizes, predictor.batch_words):
            decoded.update(_decode(predictor, batch))
    predictions = []
    first = 0
    for document, options in paced(requests, 50):
        stop = first + len(document.sentences)
        own = [decoded[number] for number in range(first, stop)]
        predictions.append(_assemble(name, document, own, options))
        first = stop
    return predictions


def _alike(requests: Sequence[Request]) -> list[list[_Task]]:
    """The sentences, grouped by whether their parse is drawn and whether they are tagged."""
    groups: dict[tuple[bool, bool], list[_Task]] = defaultdict(list)
    number = 0
    for document, options in requests:
        # Each document draws from its own generator, so that its parse is the same in any batch.
        generator = None if options.seed is None else np.random.default_rng(options.seed)
        group = groups[generator is None, options.tags]
        for sentence in document.sentences:
            group.append(_Task(number, sentence, options, generator))
            number += 1
    return list(groups.values())


def _decode(predictor: Predictor, batch: Sequence[_Task]) -> Iterator[tuple[int, _Decoded]]:
    sentences = [task.sentence for task in batch]
    distribution, pause_table = predictor.analyse(sentences)
    give_way()
    if generators := [task.generator for task in batch if task.generator]:
        chosen = distribution.sample(generators)
    else:
        chosen = distribution.best(_biases(predictor, batch))
    give_way()
    log_probs = distribution.log_prob(chosen).tolist()
    pauses_ms = pause_table[np.arange(len(chosen)), chosen].tolist()
    marginals = distribution.marginals().T
    none, minor, major = (marginals / marginals.sum(axis=0)).tolist()
    chosen[distribution.stops - 1] = SENTENCE
    levels, breaks = chosen.tolist(), NAMES_BY_LEVEL[chosen].tolist()
    tagged = nlp.analyse(sentences) if batch[0].options.tags else None
    start = 0
    for at, task in enumerate(batch):
        part = slice(start, start + len(task.sentence.words))
        start = part.stop
        probs = [none[part], minor[part], major[part]]
        pauses = _settled(task, pauses_ms[part])
        tags = tagged[at].tags if tagged else None
        yield task.number, _Decoded(levels[part], breaks[part], pauses, probs, log_probs[at], tags)


def _biases(predictor: Predictor, batch: Sequence[_Task]) -> float | Floats:
    default = predictor.artifacts.manifest.break_bias
    given = [task.options.break_bias for task in batch]
    biases = [default if bias is None else float(bias) for bias in given]
    if len(set(biases)) == 1:
        return biases[0]
    return np.repeat(biases, [len(task.sentence) for task in batch])


def _settled(task: _Task, pauses_ms: list[int]) -> list[int]:
    """The model's pauses, with those of the sentence's end and of the author."""
    pauses_ms[-1] = task.options.pause_after(task.sentence.ending)
    for word, fixed in task.sentence.fixed.items():
        if fixed.pause_ms is not None:
            pauses_ms[word] = fixed.pause_ms
        elif NONE not in fixed.levels:
            pauses_ms[word] = max(pauses_ms[word], AUTHORS_SHORTEST_MS * fixed.levels[-1])
    return pauses_ms


def _assemble(
    name: str, document: Document, decoded: list[_Decoded], options: Options
) -> Prediction:
    sentences = []
    levels: list[int] = []
    for at in paced(range(len(decoded)), 100):
        sentence, own = document.sentences[at], decoded[at]
        starts, ends = document.source_offsets(sentence)
        columns = WordColumns(sentence.words, starts, ends, own.breaks, own.pauses_ms, *own.probs)
        sentences.append(PhrasedSentence(starts[0], ends[-1], own.log_prob, columns, own.tags))
        levels += own.levels
    script = script_of(document, sentences, options)
    chunked = options.max_chunk_chars or options.max_chunk_bytes
    return Prediction(
        model=name,
        log_prob=math.fsum([own.log_prob for own in decoded]),
        marked=Marker.of(document).mark(levels),
        sentences=sentences,
        rendered=script.whole() if script else None,
        chunks=_chunks(document, sentences, options, script) if chunked else None,
        skipped=document.extract.skipped if document.extract else [],
    )


def script_of(
    document: Document, sentences: list[PhrasedSentence], options: Options
) -> speech.Script | None:
    if not options.render:
        return None
    return speech.Script(
        document,
        [pause_ms for sentence in sentences for pause_ms in sentence.columns.pauses_ms],
        options.render,
        at_punctuation=options.render_all_pauses,
        break_probs=_break_probs(sentences),
    )


def _break_probs(sentences: list[PhrasedSentence]) -> list[float]:
    return [1 - none for sentence in sentences for none in sentence.columns.none]


def _chunks(
    document: Document,
    sentences: list[PhrasedSentence],
    options: Options,
    script: speech.Script | None,
) -> list[Chunk]:
    limits = options.max_chunk_chars, options.max_chunk_bytes
    spans = chunk_spans(document, _break_probs(sentences), *limits, script)
    ends = [end for sentence in sentences for end in sentence.columns.ends]
    breaks = [name for sentence in sentences for name in sentence.columns.breaks]
    pauses_ms = [pause_ms for sentence in sentences for pause_ms in sentence.columns.pauses_ms]
    chunks = []
    for start, end in paced(spans, 100):
        last = bisect_right(ends, end) - 1
        has_word = last >= 0 and ends[last] > start
        closing = (breaks[last], pauses_ms[last]) if has_word else (BREAK_NAMES[NONE], 0)
        rendered = script.part(start, end) if script else None
        chunks.append(Chunk(document.source[start:end], start, end, *closing, rendered))
    return chunks
