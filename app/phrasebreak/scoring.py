"""Judge parses: the k best under evidence, a given one, and a recogniser's hypotheses."""

import math
from collections.abc import Sequence

import numpy as np

from phrasebreak.batching import batches
from phrasebreak.errors import CountError, InputError
from phrasebreak.forking import delays_forks
from phrasebreak.levels import (
    BREAK_NAMES,
    LEVELS,
    MAJOR,
    NAMES_BY_LEVEL,
    SENTENCE,
    Break,
    Floats,
    Ints,
)
from phrasebreak.predictors import Predictor
from phrasebreak.predictors.base import lengths
from phrasebreak.recognition import Heard
from phrasebreak.render.marked import Marker
from phrasebreak.results import Parse
from phrasebreak.text import Document, Sentence

LARGEST_LOG_LIKELIHOOD = 1e9


def evidence(
    predictor: Predictor,
    words: int,
    pauses_ms: Sequence[float | None] | None,
    log_likelihoods: Sequence[Sequence[float] | None] | None,
) -> Floats | None:
    """`[word, level]` log likelihoods, from heard pauses or the caller's acoustic model."""
    if pauses_ms is not None and log_likelihoods is not None:
        raise InputError("pauses_ms and log_likelihoods: give one or the other.")
    try:
        if pauses_ms is not None:
            return predictor.pauses.log_ratios(_heard_pauses(pauses_ms, words))
        return None if log_likelihoods is None else _likelihoods(log_likelihoods, words)
    except TypeError:
        field = "log_likelihoods" if pauses_ms is None else "pauses_ms"
        raise InputError(f"{field}: must be a list with numbers, or None, for each word.") from None


def _heard_pauses(pauses_ms: Sequence[float | None], words: int) -> Floats:
    _require_one_each("pauses_ms", len(pauses_ms), words)
    if not all(pause is None or 0 <= pause < math.inf for pause in pauses_ms):
        raise InputError("pauses_ms: each must be a finite number, 0 or more, or null if unknown.")
    return np.array(pauses_ms, dtype=float)


def _likelihoods(given: Sequence[Sequence[float] | None], words: int) -> Floats:
    _require_one_each("log_likelihoods", len(given), words)
    rows = [[0.0] * LEVELS if row is None else row for row in given]
    if not all(map(_are_log_likelihoods, rows)):
        raise InputError(
            "log_likelihoods: each must be three numbers within ±1e9 (none, minor, major), or null."
        )
    return np.array(rows, dtype=float)


def _are_log_likelihoods(row: Sequence[float]) -> bool:
    return len(row) == LEVELS and all(abs(value) <= LARGEST_LOG_LIKELIHOOD for value in row)


@delays_forks
def best_parses(
    predictor: Predictor, document: Document, k: int, heard: Floats | None
) -> list[Parse]:
    if not document.sentences:
        return [Parse([], "", 0.0)]
    distribution = predictor.parses(document.sentences)
    if heard is not None:
        distribution = distribution.given(heard)
    marker = Marker.of(document)
    parses = []
    for levels, log_prob in distribution.ranked(k):
        levels[distribution.stops - 1] = SENTENCE
        parses.append(
            Parse(NAMES_BY_LEVEL[levels].tolist(), marker.mark(levels.tolist()), log_prob)
        )
    return parses


def levels_of(breaks: Sequence[Break], words: int) -> list[int]:
    _require_one_each("breaks", len(breaks), words)
    if unknown := [name for name in breaks if name not in BREAK_NAMES]:
        raise InputError(f"breaks: {unknown[0]!r} is unknown. Use none, minor, major or sentence.")
    return [BREAK_NAMES.index(name) for name in breaks]


def require_parse(document: Document, breaks: Sequence[Break]) -> None:
    """Raise `InputError` unless there is one break for each word, and sentences end as they do."""
    levels = np.array(levels_of(breaks, document.word_count))
    if fault := _misplaced_end(document.sentences, levels, 0):
        raise InputError(f"breaks: {fault}")


def _misplaced_end(sentences: Sequence[Sentence], given: Ints, first: int) -> str | None:
    final = np.isin(np.arange(len(given)), np.cumsum(lengths(sentences)) - 1)
    misplaced = np.where(final, given < MAJOR, given == SENTENCE)
    if not misplaced.any():
        return None
    word = _word(sentences, misplaced.argmax(), first)
    if final[misplaced.argmax()]:
        return f"{word} ends a sentence, so its break is sentence."
    return f"{word} does not end a sentence."


@delays_forks
def score_parse(predictor: Predictor, document: Document, levels: list[int]) -> float | str:
    """A parse's log probability, or the reason why it has none."""
    total, first = 0.0, 0
    for batch in batches(document.sentences, lengths(document.sentences), predictor.batch_words):
        distribution = predictor.parses(batch)
        given = np.array(levels[first : first + distribution.size])
        if fault := _misplaced_end(batch, given, first):
            return fault
        given = np.minimum(given, MAJOR)
        total += float(distribution.log_prob(given).sum())
        if total == -math.inf:
            return _why_ruled_out(predictor, batch, given, distribution.marginals(), first)
        first += len(given)
    return total


@delays_forks
def prosody_scores(predictor: Predictor, hypotheses: Sequence[Heard]) -> list[tuple[float, str]]:
    """For each hypothesis, log p(pauses | words) - log p(pauses), and its best parse."""
    spoken = [heard for heard in hypotheses if heard.pauses_ms]
    found: list[tuple[float, str]] = []
    sizes = [len(heard.pauses_ms) for heard in spoken]
    for batch in batches(spoken, sizes, predictor.batch_words):
        sentences = [heard.document.sentences[0] for heard in batch]
        pauses_ms = np.concatenate([heard.pauses_ms for heard in batch])
        prior = predictor.parses(sentences)
        posterior = prior.given(predictor.pauses.log_ratios(pauses_ms))
        gains = (posterior.log_partition - prior.log_partition).tolist()
        parses = np.split(posterior.best(), posterior.stops[:-1])
        for sentence, gain, parse in zip(sentences, gains, parses, strict=True):
            found.append((gain, Marker([sentence]).mark(parse.tolist())))
    results = iter(found)
    return [next(results) if heard.pauses_ms else (0.0, "") for heard in hypotheses]


def _why_ruled_out(
    predictor: Predictor, batch: Sequence[Sentence], given: Ints, probs: Floats, first: int
) -> str:
    stops = np.flatnonzero(given == MAJOR)
    sizes = np.diff(stops, prepend=-1)
    if predictor.max_phrase_words and sizes.max() > predictor.max_phrase_words:
        word = _word(batch, stops[sizes.argmax()], first)
        longest = f"this model's longest is {predictor.max_phrase_words}"
        return f"{word} ends a major phrase of {sizes.max()} words, and {longest}."
    at = probs[np.arange(len(given)), given].argmin()
    return (
        f"{_word(batch, at, first)} cannot have the break {BREAK_NAMES[given[at]]}: "
        "the model or markup forbids it."
    )


def _word(batch: Sequence[Sentence], at: int | np.integer, first: int) -> str:
    words = [word for sentence in batch for word in sentence.words]
    return f"Word {first + at} ({words[at][:40]!r})"


def _require_one_each(field: str, given: int, words: int) -> None:
    if given != words:
        raise CountError(
            f"{field}: has {given} items, but there are {words} words. Give one for each word."
        )
