"""Settle the length of each pause: the model's, the caller's or the author's."""

from phrasebreak.levels import NONE
from phrasebreak.options import PARAGRAPH_PAUSE_MS, SENTENCE_PAUSE_MS, Options
from phrasebreak.text import Sentence
from phrasebreak.text.extract import Ending
from phrasebreak.text.reader import AUTHORS_SHORTEST_MS

ENDING_PAUSES_MS = {
    Ending.PUNCTUATION: SENTENCE_PAUSE_MS,
    Ending.LINE: SENTENCE_PAUSE_MS,
    Ending.PARAGRAPH: PARAGRAPH_PAUSE_MS,
    Ending.SECTION: PARAGRAPH_PAUSE_MS,
}


def pause_after(options: Options, ending: Ending) -> int:
    given = options.paragraph_pause_ms if ending >= Ending.PARAGRAPH else options.sentence_pause_ms
    return ENDING_PAUSES_MS[ending] if given is None else given


def settled(sentence: Sentence, pauses_ms: list[int], options: Options) -> list[int]:
    """The model's pauses, with those of the sentence's end and of the author."""
    pauses_ms[-1] = pause_after(options, sentence.ending)
    for word, fixed in sentence.fixed.items():
        if fixed.pause_ms is not None:
            pauses_ms[word] = fixed.pause_ms
        elif NONE not in fixed.levels:
            pauses_ms[word] = max(pauses_ms[word], AUTHORS_SHORTEST_MS * fixed.levels[-1])
    return pauses_ms
