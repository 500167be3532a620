"""Find out whether prosody helps to rank a recogniser's hypotheses, and at what weight."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from phrasebreak.corpora import files
from phrasebreak.errors import InputError
from phrasebreak.levels import Floats, Ints
from phrasebreak.phraser import Phraser
from phrasebreak.text.encoding import decode, numbered_lines
from phrasebreak.training import progress

_FOLDS, _RESAMPLES = 5, 2000
_FEWEST_UTTERANCES = 2 * _FOLDS
_STEPS = 2.0 ** np.arange(-8, 8.1, 0.5)
"""Times the weight at which prosody and the scores differ equally among rivals."""
_SILENCE_OR_NOISE = re.compile(r"<.*>|\[.*\]")
_NOT_A_LETTER = re.compile(r"[^\w\s]")


class Utterance(NamedTuple):
    words: int
    """In the reference."""
    scores: Floats
    prosody: Floats
    errors: Ints
    """One of each for every hypothesis."""

    def errors_at(self, weights: Floats) -> Ints:
        totals = self.scores + weights[:, None] * self.prosody
        errors: Ints = self.errors[totals.argmax(axis=1)]
        return errors


class Tuning(NamedTuple):
    """Rates are fractions of the references' words."""

    weight: float
    """The one to use: 0 unless a gain holds on held-out folds."""
    wer: float
    """To expect with it."""
    baseline_wer: float
    oracle_wer: float
    held_out_wer: float
    """With the weight that was best on the other folds, whether or not it is recommended."""
    held_out_interval: tuple[float, float]
    gain_interval: tuple[float, float]
    """Of the baseline less the held-out rate. Both intervals are of 95%, by a paired bootstrap."""
    utterances: int
    words: int


def read_utterances(phraser: Phraser, path: Path) -> list[Utterance]:
    found = []
    for place, line in progress.track(list(_lines(path)), "Scoring"):
        try:
            row = json.loads(line)
            found.append(scored(phraser, row["reference"], row["hypotheses"]))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            expected = 'an object with a "reference" and a list of "hypotheses", as for /rescore'
            raise InputError(f"{place}: expected {expected}.") from None
    return found


def scored(phraser: Phraser, reference: str, hypotheses: Sequence[Any]) -> Utterance:
    if not hypotheses:
        raise InputError("hypotheses: is empty. Give at least one, even if it has no words.")
    ranked = sorted(phraser.rescore(hypotheses, weight=0), key=lambda result: result.index)
    truth = comparable(reference.split())
    spoken = [comparable([word["text"] for word in each["words"]]) for each in hypotheses]
    return Utterance(
        len(truth),
        np.array([result.total for result in ranked]),
        np.array([result.prosody_score for result in ranked]),
        np.array([edit_distance(truth, words) for words in spoken]),
    )


def comparable(items: Sequence[str]) -> list[str]:
    """Without case, punctuation or the notes of silences and noises."""
    spoken = " ".join(item for item in items if not _SILENCE_OR_NOISE.fullmatch(item.strip()))
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKC", spoken).casefold()).split()


def tune(utterances: Sequence[Utterance]) -> Tuning:
    """Folds are runs of utterances, so that one recording's mostly stay together."""
    words = np.array([each.words for each in utterances])
    if len(utterances) < _FEWEST_UTTERANCES or not words.sum():
        raise InputError(f"Give at least {_FEWEST_UTTERANCES} utterances that have a reference.")
    weights = _candidates(utterances)
    errors = np.array([each.errors_at(weights) for each in utterances])
    held_out = np.zeros(len(utterances))
    for fold in np.array_split(np.arange(len(utterances)), _FOLDS):
        best = (errors.sum(axis=0) - errors[fold].sum(axis=0)).argmin()
        held_out[fold] = errors[fold, best]
    baseline = errors[:, 0]
    rate_interval, gain_interval = _intervals(words, held_out, baseline - held_out)
    helps = gain_interval[0] > 0
    total = int(words.sum())
    return Tuning(
        weight=float(weights[errors.sum(axis=0).argmin()]) if helps else 0.0,
        wer=float((held_out if helps else baseline).sum() / total),
        baseline_wer=float(baseline.sum() / total),
        oracle_wer=float(sum(each.errors.min() for each in utterances) / total),
        held_out_wer=float(held_out.sum() / total),
        held_out_interval=rate_interval,
        gain_interval=gain_interval,
        utterances=len(utterances),
        words=total,
    )


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    for name, data in files.walk(path):
        for number, line in numbered_lines(decode(data, name)):
            yield f"{name}, line {number}", line


def _candidates(utterances: Sequence[Utterance]) -> Floats:
    """Rising from 0, so that a tie goes to the smaller weight."""
    scale = _usual_spread([each.scores for each in utterances])
    scale /= _usual_spread([each.prosody for each in utterances])
    return np.array([0.0, *(float(f"{weight:.2g}") for weight in scale * _STEPS)])


def _usual_spread(values: Sequence[Floats]) -> float:
    spreads = [spread for spread in map(np.ptp, values) if spread > 0]
    return float(np.median(spreads)) if spreads else 1.0


def _intervals(words: Ints, *counts: Floats) -> list[tuple[float, float]]:
    rng = np.random.default_rng(0)
    table = np.column_stack([words, *counts])
    draws = (rng.integers(len(words), size=len(words)) for _ in range(_RESAMPLES))
    sums = np.array([table[drawn].sum(axis=0) for drawn in draws])
    rates = sums[:, 1:] / sums[:, :1].clip(min=1)
    return [(low, high) for low, high in np.quantile(rates, [0.025, 0.975], axis=0).T.tolist()]


def edit_distance(truth: Sequence[str], spoken: Sequence[str]) -> int:
    steps, heard = np.arange(len(spoken) + 1), np.array(spoken, dtype=object)
    row = steps
    for word in truth:
        best = np.append(row[0] + 1, np.minimum(row[1:] + 1, row[:-1] + (heard != word)))
        # An insertion costs one more than the cell before it.
        row = np.minimum.accumulate(best - steps) + steps
    return int(row[-1])
