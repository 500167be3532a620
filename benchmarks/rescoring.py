"""How often the true words outrank corrupted ones with the same timing: `rescoring.py TEST_SETS`.

The rival hypotheses are simulated from the `ljspeech` test set, so this is no measure of word error
rate.
"""

import json
import random
from collections.abc import Callable, Iterator
from pathlib import Path

import harness
import numpy as np
import typer

from phrasebreak import Phraser
from phrasebreak.recognition import Hypothesis
from phrasebreak.text import read_words
from phrasebreak.text.lexicon import FUNCTION_CLASSES

Timed = list[tuple[str, float]]
"""Each word, and the pause after it in milliseconds."""

_COMMON = ["the", "a", "of", "and", "to", "in", "that", "it", "was", "for"]
_WORD_S = 0.3


def shifted(words: Timed, rng: random.Random) -> Timed:
    """Every word moves one place, left or right, and the pauses stay."""
    step = rng.choice([-1, 1])
    return [(words[(at + step) % len(words)][0], pause) for at, (_, pause) in enumerate(words)]


def inserted(words: Timed, rng: random.Random) -> Timed:
    """The end of a word is heard as a function word."""
    at = rng.randrange(len(words))
    return [*words[:at], (words[at][0], 0), (rng.choice(_COMMON), words[at][1]), *words[at + 1 :]]


def dropped(words: Timed, rng: random.Random) -> Timed:
    """A function word's time goes to the word before it."""
    at = rng.choice([at for at in range(1, len(words)) if words[at][0] in FUNCTION_CLASSES] or [1])
    return [*words[: at - 1], (words[at - 1][0], words[at][1]), *words[at + 1 :]]


def replaced(words: Timed, rng: random.Random) -> Timed:
    at = rng.choice([at for at, (word, _) in enumerate(words) if word in FUNCTION_CLASSES] or [0])
    return [
        *words[:at],
        (rng.choice([word for word in _COMMON if word != words[at][0]]), words[at][1]),
        *words[at + 1 :],
    ]


def merged(words: Timed, rng: random.Random) -> Timed:
    """Three words are heard as the longest of them."""
    at = rng.randrange(len(words) - 2)
    return [
        *words[:at],
        (max((word for word, _ in words[at : at + 3]), key=len), words[at + 2][1]),
        *words[at + 3 :],
    ]


CORRUPTIONS: dict[str, Callable[[Timed, random.Random], Timed]] = {
    "Words shifted by one place": shifted,
    "Function word inserted": inserted,
    "Function word dropped": dropped,
    "Function word replaced": replaced,
    "Three words merged": merged,
}


def utterances(path: Path, *, bare: bool) -> Iterator[Timed]:
    """Those of eight or more words with a pause of 150 ms or more.

    An unknown pause counts as none.
    """
    for row in map(json.loads, path.read_text("utf-8").splitlines()):
        words = []
        for item, pause in zip(row["text"].split(), row["pause_ms"], strict=True):
            for sentence in read_words([item]).sentences:
                words.append((sentence.forms[0] if bare else item, pause or 0))
        if len(words) >= 8 and max(pause for _, pause in words[:-1]) >= 150:
            yield words


def prosody(phraser: Phraser, hypotheses: list[Timed]) -> np.ndarray:
    def timed(words: Timed) -> Hypothesis:
        starts = np.cumsum([0, *(_WORD_S + pause / 1000 for _, pause in words)]).tolist()
        return {
            "words": [
                {"text": word, "start_s": at, "end_s": at + _WORD_S}
                for (word, _), at in zip(words, starts, strict=False)
            ]
        }

    ranked = phraser.rescore(list(map(timed, hypotheses)))
    ranked.sort(key=lambda result: result.index)
    return np.array([result.prosody_score for result in ranked])


def rows(path: Path) -> Iterator[list[object]]:
    bare, punctuated = (list(utterances(path, bare=form)) for form in (True, False))
    setups = [(Phraser.load(), spoken) for spoken in (bare, punctuated)]
    truths = [prosody(*setup) for setup in setups]
    yield ["Utterances", *(len(true) for true in truths)]
    for name, corrupt in CORRUPTIONS.items():
        shares = []
        for (phraser, spoken), true in zip(setups, truths, strict=True):
            rng = random.Random(0)
            margins = (true - prosody(phraser, [corrupt(words, rng) for words in spoken])).round(6)
            wins, ties = (margins > 0).mean(), (margins == 0).mean()
            shares.append(f"{wins:.1%} ({ties:.0%} ties)" if ties > 0.005 else f"{wins:.1%}")
        yield [name, *shares]


def main(test_sets: Path) -> None:
    harness.table(["Rival", "Bare", "Punctuated"], rows(test_sets / "ljspeech.jsonl"))


if __name__ == "__main__":
    typer.run(main)
