"""Run the recurrent network in ONNX Runtime."""

import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phrasebreak.levels import Floats, Ints
from phrasebreak.pacing import paced
from phrasebreak.predictors.neural.vocabulary import GROUP, SHAPE, Vocabulary
from phrasebreak.text import Sentence

WINDOW_WORDS = 160
MARGIN_WORDS = 16
"""Words at a window's inner edges give context only."""
_BATCH_WORDS, _LARGEST_SHARE = 270, 24
"""A run's work fits in the processor's cache, unless its windows are so long that few would."""
_RUN_COST = 1.0
"""A further run takes as long as this many windows, so less padding than that is cheaper."""
_RUNS_TOGETHER = 24
"""Back to back, they keep the network in that cache. Their results wait in memory meanwhile."""


class _Window(NamedTuple):
    size: int
    first: int
    keep_from: int
    keep_to: int


class Network:
    def __init__(self, graph: bytes, vocabulary: Vocabulary) -> None:
        # ONNX Runtime reports its use to Microsoft unless told otherwise before it is imported.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        import onnxruntime

        options = onnxruntime.SessionOptions()
        # One thread, because the service scales by worker processes.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False
        self._session = onnxruntime.InferenceSession(
            graph, options, providers=["CPUExecutionProvider"]
        )
        self._vocabulary = vocabulary
        self._width: int = self._session.get_outputs()[0].shape[-1]
        self._columns: int = self._session.get_inputs()[0].shape[-1]
        self.sees_shapes = self._columns > SHAPE
        """Networks of format 1 see neither case nor symbols."""
        self.sees_groups = self._columns > GROUP

    def features(self, sentences: Sequence[Sentence], weights: Floats | None = None) -> Floats:
        """`[word, feature]` for the juncture after each word, or their product with `weights`."""
        ids = self._vocabulary.encode_sentences(sentences)[:, : self._columns]
        runs = list(_runs(sorted(_windows(sentences))))
        width = self._width if weights is None else weights.shape[1]
        features = np.empty((len(ids), width), dtype=np.float32)
        for batch, own in zip(runs, self._results(ids, runs), strict=True):
            if weights is not None:
                own = (own.reshape(-1, self._width) @ weights).reshape(-1, len(batch), width)
            for column, (_, first, keep_from, keep_to) in enumerate(batch):
                features[keep_from:keep_to] = own[keep_from - first : keep_to - first, column]
        return features

    def _results(self, ids: Ints, runs: Sequence[Sequence[_Window]]) -> Iterator[Floats]:
        """`[word, window, feature]` for each batch."""
        for first in range(0, len(runs), _RUNS_TOGETHER):
            feeds = [_feed(ids, batch) for batch in runs[first : first + _RUNS_TOGETHER]]
            yield from [self._session.run(["features"], feed)[0] for feed in paced(feeds, 1)]


def _runs(windows: Sequence[_Window]) -> Iterator[list[_Window]]:
    """Windows in order of size, to be padded to the last of their run."""
    run: list[_Window] = []
    words = 0
    for window in windows:
        is_full = (len(run) + 1) * min(window.size, _LARGEST_SHARE) > _BATCH_WORDS
        padding = len(run) * window.size - words
        if is_full or padding > _RUN_COST * window.size:
            yield run
            run, words = [], 0
        run.append(window)
        words += window.size
    if run:
        yield run


def _feed(ids: Ints, batch: Sequence[_Window]) -> dict[str, Ints]:
    padded = np.zeros((batch[-1].size, len(batch), ids.shape[1]), dtype=np.int64)
    for column, (size, first, _, _) in enumerate(batch):
        padded[:size, column] = ids[first : first + size]
    return {"ids": padded, "lengths": np.array([window.size for window in batch], dtype=np.int32)}


def _windows(sentences: Sequence[Sentence]) -> Iterator[_Window]:
    start = 0
    for sentence in sentences:
        stop = start + len(sentence.words)
        if stop - start <= WINDOW_WORDS:
            yield _Window(stop - start, start, start, stop)
        else:
            yield from _overlapping(start, stop)
        start = stop


def _overlapping(start: int, stop: int) -> Iterator[_Window]:
    stride = WINDOW_WORDS - 2 * MARGIN_WORDS
    for keep_from in range(start, stop, stride):
        keep_to = min(keep_from + stride, stop)
        first = max(keep_from - MARGIN_WORDS, start)
        yield _Window(min(keep_to + MARGIN_WORDS, stop) - first, first, keep_from, keep_to)
