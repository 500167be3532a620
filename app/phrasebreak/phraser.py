"""The Python front door."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self, TypedDict, Unpack

from phrasebreak import prediction, predictors, scoring
from phrasebreak.errors import InputError, LimitError
from phrasebreak.levels import Break
from phrasebreak.recognition import Hypothesis, hear
from phrasebreak.render.speech import Rendering
from phrasebreak.results import NBest, Prediction, Rescored, Score, StreamChunk
from phrasebreak.streaming import DEFAULT_MAX_CHUNK_CHARS, Stream
from phrasebreak.text import Document, InputFormat, read, read_words
from phrasebreak.text.marked import read_marked
from phrasebreak.text.reader import MAX_NESTING


class PredictOptions(TypedDict, total=False):
    break_bias: float | None
    """Choose the parse with the highest `log_prob + break_bias * breaks`.

    By default, the model's tuned value.
    """
    seed: int | None
    """Draw a parse from the model in place of the best one."""
    tags: bool
    """Add each word's part-of-speech tag."""
    render: Rendering | None
    """Also write the text for an engine: as `ssml`, with `punctuation` added, or with
    `pause-tags`.
    """
    render_all_pauses: bool
    """Write tags even where punctuation already pauses."""
    max_chunk_chars: int | None
    """Also cut the text into chunks no longer than this."""


@dataclass(frozen=True)
class Phraser:
    """One model, ready to use from any number of threads.

    Methods take a `text`, or `words`: one sentence that is already split.
    """

    name: str
    predictor: predictors.Predictor
    max_words: int | None = None
    """If set, a call with more words is refused before the model runs."""
    max_nesting: int = MAX_NESTING
    """Of SSML elements and Markdown blocks."""
    on_words: Callable[[int], object] | None = None
    """Told how many words each call gives the model."""

    @classmethod
    def load(cls, model: str | Path = predictors.DEFAULT_MODEL) -> Self:
        """Open a shipped model by name, or a model folder."""
        return cls(*predictors.load(model))

    def predict(
        self,
        text: str | None = None,
        *,
        words: Sequence[str] | None = None,
        input_format: InputFormat = "plain",
        **options: Unpack[PredictOptions],
    ) -> Prediction:
        """Choose the breaks and pauses of a text."""
        return self._predict([self._document(text, words, input_format)], options)[0]

    def predict_many(
        self,
        texts: Iterable[str],
        *,
        input_format: InputFormat = "plain",
        **options: Unpack[PredictOptions],
    ) -> list[Prediction]:
        """As `predict` for each text, and several times faster than one call each."""
        if isinstance(texts, str):
            raise InputError("texts: expected several texts, but got one string. Use predict.")
        documents = []
        for index, text in enumerate(texts):
            try:
                documents.append(read(text, input_format, self.max_nesting))
            except InputError as error:
                raise type(error)(f"texts[{index}]: {str(error).removeprefix('text: ')}") from None
        return self._predict(documents, options)

    def nbest(
        self,
        text: str | None = None,
        *,
        words: Sequence[str] | None = None,
        k: int = 10,
        pauses_ms: Sequence[float | None] | None = None,
        log_likelihoods: Sequence[Sequence[float] | None] | None = None,
        input_format: InputFormat = "plain",
    ) -> NBest:
        """The exact `k` most probable parses of the whole input.

        With the pause heard after each word, or log likelihoods of none, minor and major, they are
        the posterior's.
        """
        if k < 1:
            raise InputError("k: must be 1 or more.")
        document = self._document(text, words, input_format)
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
    ) -> Score:
        """The probability of one parse: `breaks` for a text or words, or `marked` text alone."""
        if marked is not None and (text, words, breaks, input_format) == (
            None,
            None,
            None,
            "plain",
        ):
            document, levels = read_marked(marked)
        elif marked is None and breaks is not None:
            document = self._document(text, words, input_format)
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
        """Rank a recogniser's hypotheses, best first, by their own scores and how well their pauses
        fit them.
        """
        heard = [
            hear(hypothesis["words"], f"hypotheses[{index}]")
            for index, hypothesis in enumerate(hypotheses)
        ]
        self._admit([each.document for each in heard])
        results = []
        for index, (prosody, marked) in enumerate(scoring.prosody_scores(self.predictor, heard)):
            total = hypotheses[index].get("score", 0.0) + weight * prosody
            if not abs(total) <= sys.float_info.max:
                raise InputError(
                    f"hypotheses[{index}].score, weight: the total is not finite. "
                    "Use smaller numbers."
                )
            results.append(Rescored(index, prosody, total, marked))
        return sorted(results, key=lambda result: -result.total)

    def open_stream(
        self, *, break_bias: float | None = None, max_chunk_chars: int = DEFAULT_MAX_CHUNK_CHARS
    ) -> Stream:
        """A stream to `feed` and `close`, for callers that are handed their pieces."""
        return Stream(partial(self.predict, break_bias=break_bias), max_chunk_chars)

    def stream(
        self,
        pieces: Iterable[str],
        *,
        break_bias: float | None = None,
        max_chunk_chars: int = DEFAULT_MAX_CHUNK_CHARS,
    ) -> Iterator[StreamChunk]:
        """Yield chunks to speak while the text is still arriving. They join back into it."""
        stream = self.open_stream(break_bias=break_bias, max_chunk_chars=max_chunk_chars)
        for piece in pieces:
            yield from stream.feed(piece)
        yield from stream.close()

    def _predict(self, documents: list[Document], options: PredictOptions) -> list[Prediction]:
        self._admit(documents)
        return prediction.predict(
            self.predictor, self.name, documents, prediction.Options(**options)
        )

    def _admit(self, documents: list[Document]) -> None:
        words = sum(document.word_count for document in documents)
        if self.max_words and words > self.max_words:
            raise LimitError(
                f"text: {words} words are more than max_words, "
                f"which is {self.max_words} for the model "
                f"{self.name} with these options. Send the text in parts."
            )
        if self.on_words:
            self.on_words(words)

    def _document(
        self, text: str | None, words: Sequence[str] | None, input_format: InputFormat
    ) -> Document:
        if text is not None and words is None:
            return read(text, input_format, self.max_nesting)
        if words is None or text is not None:
            raise InputError("text, words: give exactly one of them.")
        if isinstance(words, str) or input_format != "plain":
            raise InputError(
                "words: must be a list of plain words. Send a string or markup as text."
            )
        return read_words(words)
