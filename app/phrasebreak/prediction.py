"""Choose a parse for each of many documents, decoding their sentences together."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import repeat
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from phrasebreak.errors import InputError
from phrasebreak.levels import BREAK_NAMES, MAJOR, MINOR, NAMES_BY_LEVEL, NONE, SENTENCE, Floats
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


@dataclass(slots=True)
class _Task:
    """One sentence of a request, and then its answer."""

    sentence: Sentence
    request: Request
    generator: np.random.Generator | None
    levels: list[int] = field(init=False)
    phrased: PhrasedSentence = field(init=False)


def predict(
    predictor: Predictor, name: str, documents: Sequence[Document], options: Options
) -> list[Prediction]:
    return answer(predictor, name, [Request(document, options) for document in documents])


def answer(predictor: Predictor, name: str, requests: Sequence[Request]) -> list[Prediction]:
    """Each request gets what it would get alone, whatever the options of the others."""
    by_request = list(map(_tasks, requests))
    for tasks in _alike(by_request):
        # Sentences of like length waste least when they go through the model together.
        tasks.sort(key=lambda task: len(task.sentence.words))
        sizes = [len(task.sentence.words) for task in tasks]
        for batch in in_batches(tasks, sizes, predictor.batch_words):
            _decode(predictor, batch)
    return list(map(_assemble, repeat(name), paced(requests, 50), by_request))


def _tasks(request: Request) -> list[_Task]:
    # Each document draws from its own generator, so that its parse is the same in any batch.
    seed = request.options.seed
    generator = None if seed is None else np.random.default_rng(seed)
    return [_Task(sentence, request, generator) for sentence in request.document.sentences]


def _alike(by_request: list[list[_Task]]) -> list[list[_Task]]:
    """The tasks, grouped by whether their parse is drawn and whether they are tagged."""
    groups: dict[tuple[bool, bool], list[_Task]] = defaultdict(list)
    for tasks in filter(None, by_request):
        groups[tasks[0].generator is None, tasks[0].request.options.tags] += tasks
    return list(groups.values())


def _decode(predictor: Predictor, batch: Sequence[_Task]) -> None:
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
    probs = marginals / (marginals[NONE] + marginals[MINOR] + marginals[MAJOR])
    chosen[distribution.stops - 1] = SENTENCE
    levels, breaks = chosen.tolist(), NAMES_BY_LEVEL[chosen].tolist()
    tagged = nlp.analyse(sentences) if batch[0].request.options.tags else None
    parts = map(slice, distribution.starts.tolist(), distribution.stops.tolist())
    for at, (task, part) in enumerate(zip(paced(batch, 100), parts, strict=True)):
        starts, ends = task.request.document.source_offsets(task.sentence)
        pauses = _settled(task, pauses_ms[part])
        own_probs = probs[:, part].tolist()
        columns = WordColumns(task.sentence.words, starts, ends, breaks[part], pauses, *own_probs)
        tags = tagged[at].tags if tagged else None
        task.phrased = PhrasedSentence(starts[0], ends[-1], log_probs[at], columns, tags)
        task.levels = levels[part]


def _biases(predictor: Predictor, batch: Sequence[_Task]) -> float | Floats:
    default = predictor.artifacts.manifest.break_bias
    given = [task.request.options.break_bias for task in batch]
    biases = [default if bias is None else float(bias) for bias in given]
    if len(set(biases)) == 1:
        return biases[0]
    return np.repeat(biases, [len(task.sentence) for task in batch])


def _settled(task: _Task, pauses_ms: list[int]) -> list[int]:
    """The model's pauses, with those of the sentence's end and of the author."""
    pauses_ms[-1] = task.request.options.pause_after(task.sentence.ending)
    for word, fixed in task.sentence.fixed.items():
        if fixed.pause_ms is not None:
            pauses_ms[word] = fixed.pause_ms
        elif NONE not in fixed.levels:
            pauses_ms[word] = max(pauses_ms[word], AUTHORS_SHORTEST_MS * fixed.levels[-1])
    return pauses_ms


def _assemble(name: str, request: Request, tasks: list[_Task]) -> Prediction:
    document, options = request
    sentences, levels = [], []
    for task in tasks:
        sentences.append(task.phrased)
        levels += task.levels
    script = script_of(document, sentences, options)
    chunked = options.max_chunk_chars or options.max_chunk_bytes
    return Prediction(
        model=name,
        log_prob=math.fsum([sentence.log_prob for sentence in sentences]),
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
