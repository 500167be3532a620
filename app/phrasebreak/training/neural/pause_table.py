"""How long a pause is, by its mark and its level.

Within one kind of mark, lengths are mostly the speaker's whim, so a table serves as well as a
network. Each corpus gives ratios to its own comma, and has one vote.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import geometric_mean, median

from phrasebreak.corpora import Labelled
from phrasebreak.levels import MAJOR, MINOR, NONE, SHORTEST_PAUSE_MS
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.neural.predictor import LOG_PAUSE_MS, Neural
from phrasebreak.text.gaps import MARKS
from phrasebreak.training.labels import texts
from phrasebreak.training.neural import output_layer
from phrasebreak.training.pauses import inner_pauses

_UNMARKED, _COMMA, _STRONG = range(3)
_KINDS = {"": _UNMARKED, '"': _UNMARKED, "(": _UNMARKED, ",": _COMMA}
_KINDS |= dict.fromkeys(";:.?!", _STRONG)
"""The corpora have too few of the other marks, such as the dash. Those lie between the last two."""
_FEWEST_PAUSES = 8

_Medians = dict[tuple[int, int | None], float]
"""By kind of mark and level, where `None` is either level."""


def with_table(artifacts: Artifacts, corpora: Sequence[Sequence[Labelled]]) -> Artifacts:
    """The first corpus sets the comma's length. The output layer is left nothing to add."""
    model = Neural(artifacts)
    medians = [_medians(model, corpus) for corpus in corpora if corpus]
    comma_ms = medians[0].get((_COMMA, None))
    if comma_ms is None:
        return artifacts

    def length_ms(mark: str, level: int) -> int:
        kinds = [_KINDS[mark]] if mark in _KINDS else [_COMMA, _STRONG]
        ratio = geometric_mean(_ratio(medians, kind, level) for kind in kinds)
        return 10 * round(comma_ms * ratio / 10)

    table = {mark: [length_ms(mark, MINOR), length_ms(mark, MAJOR)] for mark in MARKS}
    weights, biases = model.weights.copy(), model.biases.copy()
    weights[:, LOG_PAUSE_MS] = biases[LOG_PAUSE_MS] = 0
    tabled = artifacts.updated(settings=artifacts.manifest.settings | {"pause_ms": table})
    return output_layer.with_layer(tabled, weights, biases, model.length_terms)


def _medians(model: Neural, corpus: Sequence[Labelled]) -> _Medians:
    """Of the pauses at which the model breaks too."""
    sentences = texts(corpus)
    levels = model.parses(sentences).best(model.artifacts.manifest.break_bias).tolist()
    marks = [mark for sentence in sentences for mark in sentence.marks]
    heard: dict[tuple[int, int | None], list[float]] = defaultdict(list)
    for mark, level, pause_ms in zip(marks, levels, inner_pauses(corpus).tolist(), strict=True):
        if mark in _KINDS and level != NONE and pause_ms >= SHORTEST_PAUSE_MS:
            heard[_KINDS[mark], None].append(pause_ms)
            # A strong mark's break is nearly always major.
            if _KINDS[mark] != _STRONG:
                heard[_KINDS[mark], level].append(pause_ms)
    return {cell: median(each) for cell, each in heard.items() if len(each) >= _FEWEST_PAUSES}


def _ratio(medians: Sequence[_Medians], kind: int, level: int) -> float:
    ratios = []
    for own in medians:
        length_ms = own.get((kind, level)) or own.get((kind, None))
        if length_ms and (_COMMA, None) in own:
            ratios.append(length_ms / own[_COMMA, None])
    return geometric_mean(ratios or [1.0])
