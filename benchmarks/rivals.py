"""Prosody on real recognisers' output: `rivals.py FILE`, in the form that `tune-weight` takes.

It rescores the rivals, and finds the reference's punctuation in the first system's words.
"""

import json
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import Phraser
from phrasebreak.corpora import files
from phrasebreak.levels import MAJOR
from phrasebreak.recognition import hear
from phrasebreak.training import tuning, weights

_WEIGHTS = np.array([0, 0.02, 0.1, 0.3, 1])
_MARKS = tuple(",.;:?!")


def rescoring(phraser: Phraser, file: Path) -> Iterator[list[str]]:
    utterances = weights.read_utterances(phraser, file)
    found = weights.tune(utterances)
    errors = sum(each.errors_at(_WEIGHTS) for each in utterances)
    for weight, count in zip(_WEIGHTS, errors, strict=True):
        yield [f"Weight {weight:g}", f"{count / found.words:.2%}"]
    yield [f"`tune-weight`, which recommends {found.weight:g}", f"{found.wer:.2%}"]
    yield ["Always the best rival", f"{found.oracle_wer:.2%}"]


def junctures(phraser: Phraser, row: dict) -> Iterator[tuple[bool, float, float, float]]:
    """Where both words are right: whether people wrote a mark, and three reasons to think so."""
    heard = hear(row["hypotheses"][0]["words"], "")
    if not heard.pauses_ms:
        return
    pauses_ms = np.array(heard.pauses_ms)
    prior = phraser.predictor.parses(heard.document.sentences)
    posterior = prior.given(phraser.predictor.pauses.log_ratios(pauses_ms))
    by_text, by_both = (each.marginals()[:, MAJOR] for each in (prior, posterior))
    written = row["reference"].split()
    spoken = heard.document.sentences[0].words
    truth, guess = (["".join(weights.comparable([w])) for w in side] for side in (written, spoken))
    for first, start, size in SequenceMatcher(None, truth, guess, False).get_matching_blocks():
        for at, word in enumerate(range(start, start + size - 1), first):
            pause_ms = np.nan_to_num(pauses_ms[word])
            yield written[at].endswith(_MARKS), pause_ms, by_text[word], by_both[word]


def punctuating(phraser: Phraser, file: Path) -> Iterator[list[object]]:
    """Each threshold is the best on one half, and is scored on the other."""
    lines = (line for _, data in files.walk(file) for line in data.splitlines())
    table = np.array([each for line in lines for each in junctures(phraser, json.loads(line))])
    halves = np.array_split(table, 2)
    for column, name in enumerate(["The pauses", "The words", "Both"], 1):
        chosen = []
        for own, other in (halves, halves[::-1]):
            thresholds = np.quantile(other[:, column], np.linspace(0.7, 0.98, 57))
            scores = [tuning.f1(other[:, 0] > 0, other[:, column] > least) for least in thresholds]
            chosen.append(own[:, column] > thresholds[np.argmax(scores)])
        yield [name, float(tuning.f1(table[:, 0] > 0, np.concatenate(chosen)))]


def main(file: Path) -> None:
    phraser = Phraser.load()
    harness.table(["Ranking", "Word error rate"], rescoring(phraser, file))
    harness.table(["Evidence", "F1"], punctuating(phraser, file))


if __name__ == "__main__":
    typer.run(main)
