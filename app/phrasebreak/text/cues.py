"""What typography says about breaks, for the marks and habits that speech corpora lack.

Cues are log odds added to any model's scores. They are strong but finite, so every parse keeps a
probability.
"""

from phrasebreak.text import lexicon, usage
from phrasebreak.text.document import Sentence
from phrasebreak.text.gaps import PAUSING_MARKS

BINDING = -10.0
"""After a title, an initial or the number of an item inside a line."""
BEFORE_ITEM = 6.0
AFTER_VERSE = 12.0
"""A reader marks the end of a line of verse, even where prose would run on."""
MARK_CUE = 4.0
MARK_CUES = dict.fromkeys(".?!;:—…()", MARK_CUE)
"""Commas and quotation marks are left to the models."""

_DECISIVE = 12.0
_MOSTLY = 0.6
_LAST_LATIN_LETTER = "\u024f"


def defer_to_punctuation(sentence: Sentence) -> None:
    """If the sentence is not English, let its punctuation decide: models know only English."""
    if _is_foreign(sentence):
        sentence.cues = {
            at: _DECISIVE if mark in PAUSING_MARKS else -_DECISIVE
            for at, mark in enumerate(sentence.marks[:-1])
        }


def _is_foreign(sentence: Sentence) -> bool:
    if lexicon.FOREIGN_WORDS.isdisjoint(sentence.cores) and "".join(sentence.cores).isascii():
        return False
    unusual = [
        core for core in sentence.cores if core in lexicon.FOREIGN_WORDS or not core.isascii()
    ]
    foreign = sum(core in lexicon.FOREIGN_WORDS or core[0] > _LAST_LATIN_LETTER for core in unusual)
    accented = sum(core.islower() and not core.replace("’", "").isascii() for core in unusual)
    signs = foreign + accented / 2
    if signs <= max(len(sentence) / 6, 1):
        return False
    english = sum(len(form) > 1 and form in lexicon.FUNCTION_CLASSES for form in sentence.forms)
    if signs <= 2 * english:
        return False
    # English without function words may still use `die` or `pour` twice.
    others = [core for core in sentence.cores if core not in lexicon.FOREIGN_WORDS]
    return sum(map(usage.is_common, others)) <= _MOSTLY * len(others)
