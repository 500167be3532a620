"""Settle the length of each pause: the model's, the caller's or the author's."""

import math
from itertools import compress

import numpy as np

from phrasebreak.levels import NONE, Bools, Floats
from phrasebreak.options import PARAGRAPH_PAUSE_MS, SECTION_PAUSE_MS, SENTENCE_PAUSE_MS, Options
from phrasebreak.text import Sentence, codes
from phrasebreak.text.extract import Ending
from phrasebreak.text.reader import AUTHORS_SHORTEST_MS

ENDING_PAUSES_MS = {
    Ending.PUNCTUATION: SENTENCE_PAUSE_MS,
    Ending.LINE: SENTENCE_PAUSE_MS,
    Ending.PARAGRAPH: PARAGRAPH_PAUSE_MS,
    Ending.SECTION: SECTION_PAUSE_MS,
}
_BETWEEN_GROUPS_MS = 200
"""Without a silence, an engine runs the groups of a code together."""
_ODDS_FOR_EACH_BIAS = 1.5
_SUREST_ODDS, _ODDS_TO_BE_HEARD = 4.0, 4.5
"""So the surest silent breaks gain a pause first, and at a bias of 5 nearly all have one."""


def boldness(options: Options, default_bias: float) -> float:
    """Log odds by which the caller wants breaks to be heard more than they would be."""
    if options.break_bias is None:
        return 0.0
    return _ODDS_FOR_EACH_BIAS * max(options.break_bias - default_bias, 0.0)


def emboldened(none_probs: Floats, boldness: float) -> Bools:
    """For each word, whether a break there is to be heard."""
    sure = none_probs.clip(1 / (1 + math.exp(_SUREST_ODDS)), 1 - 1e-12)
    heard: Bools = np.log((1 - sure) / sure) + boldness >= _ODDS_TO_BE_HEARD
    return heard


def pause_after(options: Options, ending: Ending) -> int:
    if ending is Ending.SECTION:
        usual = max(_scaled(SECTION_PAUSE_MS, options), pause_after(options, Ending.PARAGRAPH))
        return usual if options.section_pause_ms is None else options.section_pause_ms
    given = options.paragraph_pause_ms if ending is Ending.PARAGRAPH else options.sentence_pause_ms
    return _scaled(ENDING_PAUSES_MS[ending], options) if given is None else given


def settled(
    sentence: Sentence, levels: list[int], pauses_ms: list[int], options: Options
) -> list[int]:
    """From the model's pauses. An author's time beats any option."""
    cores, least_ms = sentence.cores, options.min_pause_ms or 0
    for word in compress(range(len(levels) - 1), levels):
        pause_ms = pauses_ms[word]
        if pause_ms < _BETWEEN_GROUPS_MS and codes.is_inside(cores[word], cores[word + 1]):
            pause_ms = _BETWEEN_GROUPS_MS
        pauses_ms[word] = max(_scaled(pause_ms, options), least_ms)
    pauses_ms[-1] = max(pause_after(options, sentence.ending), least_ms)
    for word, fixed in sentence.fixed.items():
        if levels[word] == NONE:
            continue
        if fixed.pause_ms is not None:
            pauses_ms[word] = fixed.pause_ms
        elif NONE not in fixed.levels:
            shortest_ms = _scaled(AUTHORS_SHORTEST_MS * fixed.levels[-1], options)
            pauses_ms[word] = max(pauses_ms[word], shortest_ms)
    return pauses_ms


def _scaled(pause_ms: int, options: Options) -> int:
    return round(pause_ms * options.pause_scale) if options.pause_scale else pause_ms
