"""Rules against learned classifiers, beside pySBD, on held-out text: `boundaries.py CORPORA`.

Sentences of the corpora are joined into paragraphs, and laid out as pages. Needs `pip install
pysbd`.
"""

import random
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

import harness
import pysbd
import typer
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from phrasebreak.corpora import files
from phrasebreak.text import read, usage
from phrasebreak.training.reader import layouts, learning

_STOP = re.compile(r"""(?<!\S)(\S*[.?!]["'”’)]*) (?=(\S+))""")
_LINE_END = re.compile(r"""(?<=[^.?!"”'’)\n])\n+(?=.)""")
_PAGES = 1500

Splitter = Callable[[str], set[int]]
"""From a text to the offsets at which its sentences start."""


class Case(NamedTuple):
    text: str
    ends_sentence: dict[int, bool]
    """For each doubtful place, by the offset of what follows it."""


def paragraphs(sentences: Sequence[str]) -> list[Case]:
    whole = [each for each in sentences if re.fullmatch(r"""["“]?[A-Z].*[.?!]["”]?""", each)]
    cases = []
    for at in range(0, len(whole), 5):
        own = whole[at : at + 5]
        text, starts = " ".join(own), set(accumulate(len(each) + 1 for each in own))
        places = [stop.end() for stop in _STOP.finditer(text)]
        cases.append(Case(text, {at: at in starts for at in places}))
    return cases


def pages(sentences: Sequence[str]) -> list[Case]:
    cases = []
    for text, wraps in layouts.Typesetter(sentences, random.Random(0)).pages(_PAGES):
        line_ends = _LINE_END.finditer(text)
        cases.append(Case(text, {found.end(): found.start() not in wraps for found in line_ends}))
    return cases


def by_reader(text: str) -> set[int]:
    sentences = read(text).sentences
    gaps = pairwise(sentences)
    return {at for last, first in gaps for at in range(last.ends[-1], first.starts[0] + 1)}


def by_pysbd(text: str) -> set[int]:
    spans = pysbd.Segmenter(language="en", char_span=True).segment(text)
    return {span.start for span in spans}


def by_line_rule(text: str) -> set[int]:
    """A line is wrapped if it is long, or if the next starts in lower case."""
    starts = set()
    for found in _LINE_END.finditer(text):
        length = found.start() - text.rfind("\n", 0, found.start())
        if len(found[0]) > 1 or not (length > 45 or text[found.end()].islower()):
            starts.add(found.end())
    return starts


def stop_features(stop: re.Match[str]) -> dict[str, str]:
    word, following = stop[1], stop[2].strip(".,;:!?")
    shapes = [re.sub(r"(.)\1+", r"\1\1", _classes(each)) for each in (word, following)]
    roles = [str(usage.role_of(each.strip(".?!\"'”’)"))) for each in (word, following)]
    features = {
        "word": word.lower(),
        "next": following,
        "shape": shapes[0],
        "next shape": shapes[1],
    }
    features |= {"shapes": str(shapes), "roles": str(roles), "with role": f"{word} {roles[1]}"}
    return features | {"shape with role": f"{shapes[0]} {roles[1]}"}


def _classes(word: str) -> str:
    return re.sub(r"\d", "0", re.sub("[A-Z]", "A", re.sub("[a-z]", "a", word)))


def stop_classifier(cases: Sequence[Case]) -> Splitter:
    features, answers = [], []
    for text, ends_sentence in cases:
        features += map(stop_features, _STOP.finditer(text))
        answers += ends_sentence.values()
    model = make_pipeline(DictVectorizer(), LogisticRegression(C=10, max_iter=500))
    model.fit(features, answers)

    def split(text: str) -> set[int]:
        stops = list(_STOP.finditer(text))
        verdicts = model.predict(list(map(stop_features, stops))) if stops else []
        return {stop.end() for stop, ends in zip(stops, verdicts, strict=True) if ends}

    return split


def scores(split: Splitter, cases: Sequence[Case]) -> list[object]:
    found = [split(case.text) for case in cases]
    missed = invented = 0
    for case, starts in zip(cases, found, strict=True):
        for at, ends in case.ends_sentence.items():
            missed += ends and at not in starts
            invented += not ends and at in starts
    places = sum(len(case.ends_sentence) for case in cases)
    return [f"{places:,}", missed, invented]


def rows(sentences: learning.Sentences) -> Iterator[list[object]]:
    joined, laid_out = paragraphs(sentences.held_out), pages(sentences.held_out)
    learned = stop_classifier(paragraphs(sentences.train))
    yield ["Stops", "phrasebreak", *scores(by_reader, joined)]
    yield ["Stops", "A classifier", *scores(learned, joined)]
    yield ["Stops", "pySBD", *scores(by_pysbd, joined)]
    yield ["Line ends", "phrasebreak: a classifier", *scores(by_reader, laid_out)]
    yield ["Line ends", "A rule", *scores(by_line_rule, laid_out)]
    yield ["Line ends", "pySBD", *scores(by_pysbd, laid_out)]


def by_people(corpora: Path) -> Iterator[list[object]]:
    """The sentences of UD English EWT, which people split, in their order and five a paragraph."""
    ((_, data),) = files.walk(next(corpora.glob("web-text/ewt-sentences.txt*")))
    cases = paragraphs(data.decode().splitlines())
    yield ["EWT's stops", "phrasebreak", *scores(by_reader, cases)]
    yield ["EWT's stops", "pySBD", *scores(by_pysbd, cases)]


def main(corpora: Path) -> None:
    header = ["At", "Method", "Places", "Ends missed", "Ends invented"]
    harness.table(header, [*by_people(corpora), *rows(learning.read_sentences(corpora))])


if __name__ == "__main__":
    typer.run(main)
