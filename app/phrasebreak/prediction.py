"""Choose a parse for each of many documents, decoding their sentences together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phrasebreak import outputs, pausing
from phrasebreak.batching import batches
from phrasebreak.forking import delays_forks
from phrasebreak.levels import (
    BREAK_NAMES,
    MAJOR,
    MINOR,
    NAMES_BY_LEVEL,
    NONE,
    SENTENCE,
    Floats,
    Ints,
)
from phrasebreak.options import Options
from phrasebreak.pacing import give_way, paced
from phrasebreak.predictors import Predictor
from phrasebreak.render.table import WordColumns
from phrasebreak.results import PhrasedSentence, Prediction
from phrasebreak.text import Document, Sentence, nlp


class Request(NamedTuple):
    document: Document
    options: Options


@dataclass(slots=True)
class _Task:
    """One sentence of a request, and then its answer."""

    sentence: Sentence
    request: Request
    generator: np.random.Generator | None
    boldness: float
    given: Ints | None = None
    """The caller's own parse."""
    phrased: PhrasedSentence = field(init=False)


def answer(predictor: Predictor, name: str, requests: Sequence[Request]) -> list[Prediction]:
    """Each request gets what it would get alone, whatever the options of the others."""
    answered = zip(requests, paced(phrase(predictor, requests), 50), strict=True)
    return [
        outputs.assemble(name, document, sentences, options)
        for (document, options), sentences in answered
    ]


def phrase(predictor: Predictor, requests: Sequence[Request]) -> list[list[PhrasedSentence]]:
    """The sentences of each request, with their breaks and pauses."""
    by_request = [_tasks(request, predictor) for request in requests]
    for tasks in _alike(by_request):
        # Sentences of like length waste least when they go through the model together.
        tasks.sort(key=lambda task: len(task.sentence.words))
        sizes = [len(task.sentence.words) for task in tasks]
        for batch in batches(tasks, sizes, predictor.batch_words):
            _decode(predictor, batch)
            give_way()
    return [[task.phrased for task in tasks] for tasks in by_request]


def _tasks(request: Request, predictor: Predictor) -> list[_Task]:
    # Each document draws from its own generator, so that its parse is the same in any batch.
    seed = request.options.seed
    generator = None if seed is None else np.random.default_rng(seed)
    boldness = pausing.boldness(request.options, predictor.artifacts.manifest.break_bias)
    tasks = [_Task(each, request, generator, boldness) for each in request.document.sentences]
    if request.options.breaks is not None:
        levels = (min(BREAK_NAMES.index(name), MAJOR) for name in request.options.breaks)
        for task in tasks:
            task.given = np.fromiter(levels, np.intp, len(task.sentence))
    return tasks


def _alike(by_request: list[list[_Task]]) -> list[list[_Task]]:
    """The tasks, grouped by whether their parse is drawn and whether they are tagged."""
    groups: dict[tuple[bool, bool], list[_Task]] = defaultdict(list)
    for tasks in filter(None, by_request):
        groups[tasks[0].generator is None, tasks[0].request.options.tags] += tasks
    return list(groups.values())


@delays_forks
def _decode(predictor: Predictor, batch: Sequence[_Task]) -> None:
    sentences = [task.sentence for task in batch]
    analysis = predictor.analyse(sentences)
    distribution = analysis.distribution
    give_way()
    if generators := [task.generator for task in batch if task.generator]:
        chosen = distribution.sample(generators)
    else:
        chosen = distribution.best(_biases(predictor, batch))
    give_way()
    marginals = distribution.marginals().T
    probs = marginals / (marginals[NONE] + marginals[MINOR] + marginals[MAJOR])
    parts = list(map(slice, distribution.starts.tolist(), distribution.stops.tolist()))
    # The breaks that are to be heard although the model would leave them silent.
    insisted = np.zeros(len(chosen), dtype=bool)
    for task, part in zip(batch, parts, strict=True):
        if task.boldness:
            insisted[part] = pausing.emboldened(probs[NONE, part], task.boldness)
        if task.given is not None:
            insisted[part] |= task.given > chosen[part]
            chosen[part] = task.given
    log_probs = distribution.log_prob(chosen).tolist()
    pauses_ms = analysis.chosen_pauses_ms(chosen, insisted).tolist()
    chosen[distribution.stops - 1] = SENTENCE
    levels, breaks = chosen.tolist(), NAMES_BY_LEVEL[chosen].tolist()
    tagged = nlp.analyse(sentences) if batch[0].request.options.tags else None
    for at, (task, part) in enumerate(zip(paced(batch, 100), parts, strict=True)):
        starts, ends = task.request.document.source_offsets(task.sentence)
        pauses = pausing.settled(task.sentence, levels[part], pauses_ms[part], task.request.options)
        own_probs = probs[:, part].tolist()
        columns = WordColumns(task.sentence.words, starts, ends, breaks[part], pauses, *own_probs)
        tags = tagged[at].tags if tagged else None
        task.phrased = PhrasedSentence(
            starts[0], ends[-1], log_probs[at], columns, tags, task.boldness
        )


def _biases(predictor: Predictor, batch: Sequence[_Task]) -> float | Floats:
    default = predictor.artifacts.manifest.break_bias
    given = [task.request.options.break_bias for task in batch]
    biases = [default if bias is None else float(bias) for bias in given]
    if len(set(biases)) == 1:
        return biases[0]
    return np.repeat(biases, [len(task.sentence) for task in batch])
