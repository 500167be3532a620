"""`Phraser`, the class through which Python programs use a model."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Self

from phrasebreak import prediction, predictors, scoring
from phrasebreak.errors import InputError, LimitError
from phrasebreak.levels import Break
from phrasebreak.options import DEFAULT_MAX_CHUNK_CHARS, ChunkAt, Options, Skip, require_whole
from phrasebreak.prediction import Request
from phrasebreak.recognition import Hypothesis, hear
from phrasebreak.render.renderings import Rendering
from phrasebreak.results import NBest, Prediction, Rescored, Score, StreamChunk
from phrasebreak.streaming import Stream
from phrasebreak.streaming.window import Reading
from phrasebreak.text import Document, InputFormat, read, read_words
from phrasebreak.text.formats import skipped_kinds
from phrasebreak.text.marked import read_marked
from phrasebreak.text.reader import MAX_NESTING

_WARM_UP = "Once it is *warm*,the first re-\nquest is as quick as the rest."


@dataclass(frozen=True)
class Phraser:
    """One model, ready to use from any number of threads.

    Methods take a `text`, or `words`: one sentence that is already split. They raise `InputError`
    for input or options that cannot be used, and its subclass `LimitError` for too much of it.
    """

    name: str
    predictor: predictors.Predictor
    max_words: int | None = None
    """If set, a call with more words is refused before the model runs."""
    max_nesting: int = MAX_NESTING
    """Of SSML elements and Markdown blocks."""
    on_words: Callable[[int], object] | None = None
    """Told how many words each call gives the model."""
    max_words_setting: str = "max_words"
    """What a refusal calls `max_words`."""

    @classmethod
    def load(cls, model: str | Path = predictors.DEFAULT_MODEL) -> Self:
        """Open a shipped model by name, or a model folder. Raises `ModelError` if it cannot."""
        return cls(*predictors.load(model))

    def warm_up(self) -> None:
        """Load what is otherwise loaded on first use. No limit or count applies to this."""
        Phraser(self.name, self.predictor).predict(_WARM_UP, input_format="markdown")

    def predict(
        self,
        text: str | None = None,
        *,
        words: Sequence[str] | None = None,
        input_format: InputFormat = "plain",
        skip: Skip = None,
        break_bias: float | None = None,
        seed: int | None = None,
        tags: bool = False,
        render: Rendering | None = None,
        render_all_pauses: bool | None = None,
        max_chunk_chars: int | None = None,
        max_chunk_bytes: int | None = None,
        sentence_pause_ms: int | None = None,
        paragraph_pause_ms: int | None = None,
        section_pause_ms: int | None = None,
        min_pause_ms: int | None = None,
        pause_scale: float | None = None,
        keep_together: Sequence[str] | None = None,
        chunk_at: ChunkAt | None = None,
        breaks: Sequence[Break] | None = None,
    ) -> Prediction:
        """Choose the breaks and pauses of a text.

        `phrasebreak.options.OPTIONS` has the meaning and the range of each option.

        Returns:
            The marked text, and each word's break, pause and probabilities.

        Raises:
            InputError: The markup is malformed, or an option is out of range.
        """
        options = Options.among(locals())
        return self.answer([self.prepare(text, words, input_format, skip, options)])[0]

    def predict_many(
        self,
        texts: Iterable[str],
        *,
        input_format: InputFormat = "plain",
        skip: Skip = None,
        break_bias: float | None = None,
        seed: int | None = None,
        tags: bool = False,
        render: Rendering | None = None,
        render_all_pauses: bool | None = None,
        max_chunk_chars: int | None = None,
        max_chunk_bytes: int | None = None,
        sentence_pause_ms: int | None = None,
        paragraph_pause_ms: int | None = None,
        section_pause_ms: int | None = None,
        min_pause_ms: int | None = None,
        pause_scale: float | None = None,
        keep_together: Sequence[str] | None = None,
        chunk_at: ChunkAt | None = None,
    ) -> list[Prediction]:
        """Return what `predict` gives for each text, several times faster than one call each.

        Raises `InputError`, which names the text at fault by its index.
        """
        if isinstance(texts, str):
            raise InputError("texts: expected several texts, but got one string. Use predict.")
        options = Options.among(locals())
        kinds = skipped_kinds(skip, input_format)
        together = tuple(keep_together or ())
        documents = []
        for index, text in enumerate(texts):
            try:
                document = read(text, input_format, self.max_nesting, kinds, keep_together=together)
            except InputError as error:
                raise type(error)(f"texts[{index}]: {str(error).removeprefix('text: ')}") from None
            documents.append(document)
        self._admit(documents)
        return self.answer([Request(document, options) for document in documents])

    def nbest(
        self,
        text: str | None = None,
        *,
        words: Sequence[str] | None = None,
        k: int = 10,
        pauses_ms: Sequence[float | None] | None = None,
        log_likelihoods: Sequence[Sequence[float] | None] | None = None,
        input_format: InputFormat = "plain",
        skip: Skip = None,
    ) -> NBest:
        """Return the exact `k` most probable parses of the whole input, best first.

        Given the pause heard after each word, or log likelihoods of none, minor and major, they
        are the posterior's. Raises `InputError` unless that evidence has one item for each word.
        """
        require_whole("k", k, 1)
        document = self._document(text, words, input_format, skip)
        self._admit([document])
        heard = scoring.evidence(self.predictor, document.word_count, pauses_ms, log_likelihoods)
        spoken = [word for sentence in document.sentences for word in sentence.words]
        return NBest(self.name, spoken, scoring.best_parses(self.predictor, document, k, heard))

    def score(
        self,
        text: str | None = None,
        *,
        words: Sequence[str] | None = None,
        breaks: Sequence[Break] | None = None,
        marked: str | None = None,
        input_format: InputFormat = "plain",
        skip: Skip = None,
    ) -> Score:
        """Return the probability of one parse: `breaks` for a text or words, or `marked` alone.

        A parse that the model rules out has a `reason` in place of a probability. Raises
        `InputError` unless there is one break for each word.
        """
        only_marked = (text, words, breaks, input_format) == (None, None, None, "plain")
        if marked is not None and only_marked and not skip:
            document, levels = read_marked(marked)
        elif marked is None and breaks is not None:
            document = self._document(text, words, input_format, skip)
            levels = scoring.levels_of(breaks, document.word_count)
        else:
            raise InputError(
                "breaks, marked: give breaks with text or words, or give marked alone."
            )
        self._admit([document])
        log_prob = scoring.score_parse(self.predictor, document, levels)
        if isinstance(log_prob, str):
            return Score(self.name, None, None, reason=log_prob)
        junctures = max(document.word_count - len(document.sentences), 1)
        return Score(self.name, log_prob, math.exp(-log_prob / junctures))

    def rescore(self, hypotheses: Sequence[Hypothesis], *, weight: float = 1.0) -> list[Rescored]:
        """Return a recogniser's hypotheses, best first, by their scores and their pauses.

        Raises `InputError`, which names any field that is missing and any time that runs backwards.
        """
        if not isinstance(weight, Real):
            raise InputError("weight: must be a number.")
        heard = []
        for index, hypothesis in enumerate(hypotheses):
            name = f"hypotheses[{index}]"
            if not isinstance(hypothesis, Mapping) or "words" not in hypothesis:
                raise InputError(f"{name}.words: is missing. Give each hypothesis its timed words.")
            if not isinstance(hypothesis.get("score", 0.0), Real):
                raise InputError(f"{name}.score: must be a number.")
            heard.append(hear(hypothesis["words"], name))
        self._admit([each.document for each in heard])
        results = []
        for index, (prosody, marked) in enumerate(scoring.prosody_scores(self.predictor, heard)):
            total = hypotheses[index].get("score", 0.0) + weight * prosody
            if not math.isfinite(total):
                raise InputError(
                    f"hypotheses[{index}].score, weight: the total is not finite. "
                    "Use smaller numbers."
                )
            results.append(Rescored(index, prosody, total, marked))
        return sorted(results, key=lambda result: -result.total)

    def open_stream(
        self,
        *,
        input_format: InputFormat = "plain",
        skip: Skip = None,
        break_bias: float | None = None,
        render: Rendering | None = None,
        render_all_pauses: bool | None = None,
        min_chunk_chars: int = 0,
        max_chunk_chars: int | None = None,
        sentence_pause_ms: int | None = None,
        paragraph_pause_ms: int | None = None,
        section_pause_ms: int | None = None,
        min_pause_ms: int | None = None,
        pause_scale: float | None = None,
        keep_together: Sequence[str] | None = None,
    ) -> Stream:
        """Return a stream to `feed` and `close`, for callers that are handed their pieces.

        Every chunk but the last has at least `min_chunk_chars` to speak. The other options are
        those of `predict`. Raises `InputError` if one is out of range.
        """
        options = Options.among(locals())
        kinds = skipped_kinds(skip, input_format)
        parsing = replace(options, render=None, max_chunk_chars=None)

        def predict(text: str) -> Prediction:
            request = self.prepare(text, None, input_format, kinds, parsing)
            request.document.rereadable = False  # Nobody sees its marked text.
            return self.answer([request])[0]

        reading = Reading(input_format, kinds, self.max_nesting, options)
        limit = max_chunk_chars or DEFAULT_MAX_CHUNK_CHARS
        return Stream(predict, limit, min_chunk_chars=min_chunk_chars, reading=reading)

    def stream(
        self,
        pieces: Iterable[str],
        *,
        input_format: InputFormat = "plain",
        skip: Skip = None,
        break_bias: float | None = None,
        render: Rendering | None = None,
        render_all_pauses: bool | None = None,
        min_chunk_chars: int = 0,
        max_chunk_chars: int | None = None,
        sentence_pause_ms: int | None = None,
        paragraph_pause_ms: int | None = None,
        section_pause_ms: int | None = None,
        min_pause_ms: int | None = None,
        pause_scale: float | None = None,
        keep_together: Sequence[str] | None = None,
    ) -> Iterator[StreamChunk]:
        """Yield chunks to speak while the text is still arriving. They join back into it.

        The options are those of `open_stream`. Raises `InputError` if the markup is malformed.
        """
        stream = self.open_stream(**Options.among(locals()).given())
        for piece in pieces:
            yield from stream.feed(piece)
        yield from stream.close()

    def prepare(
        self,
        text: str | None,
        words: Sequence[str] | None,
        input_format: InputFormat,
        skip: Skip,
        options: Options,
    ) -> Request:
        """The first half of `predict`, for servers: read the input, and raise its errors."""
        document = self._document(text, words, input_format, skip, options.keep_together)
        self._admit([document])
        if options.breaks is not None:
            scoring.require_parse(document, options.breaks)
        return Request(document, options)

    def answer(self, requests: Sequence[Request]) -> list[Prediction]:
        """The second half, for any number of requests at once, each with its own options."""
        return prediction.answer(self.predictor, self.name, requests)

    def _admit(self, documents: list[Document]) -> None:
        words = sum([document.word_count for document in documents])
        if self.max_words and words > self.max_words:
            raise LimitError(
                f"text: {words} words are more than {self.max_words_setting}, which is "
                f"{self.max_words} for the model {self.name}. Send the text in parts."
            )
        if self.on_words:
            self.on_words(words)

    def _document(
        self,
        text: str | None,
        words: Sequence[str] | None,
        input_format: InputFormat,
        skip: Skip,
        keep_together: Sequence[str] | None = None,
    ) -> Document:
        if text is not None and words is None:
            return read(text, input_format, self.max_nesting, skip, keep_together=keep_together)
        if words is None or text is not None:
            raise InputError("text, words: give exactly one of them.")
        if isinstance(words, str) or input_format != "plain" or skip:
            raise InputError(
                "words: must be a list of plain words. For a string, markup or skip, use text."
            )
        return read_words(words, keep_together=keep_together)
