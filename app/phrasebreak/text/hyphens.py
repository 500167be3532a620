"""Whether a hyphen with a space on one side only is a dash."""

from phrasebreak.text import lexicon, usage
from phrasebreak.text.abbreviations import opens_sentence
from phrasebreak.text.layout import Layout

_PAIR_WORDS = 4
"""How far the other half of `short- as well as long-term` may be."""


def is_dash(layout: Layout, word: int) -> bool:
    gap = layout.gap_after(word)
    left, right = layout.cores[word : word + 2]
    if gap == " -":
        # Otherwise it is likelier a minus, a flag or a suffix.
        opens = opens_sentence(right.capitalize()) and (len(right) > 1 or right.isupper())
        return opens and left.lower() not in lexicon.DETERMINERS
    return gap == "- " and not _hangs(layout, word)


def waits_for_its_pair(layout: Layout, word: int) -> bool:
    """Of a hyphen that is no dash, as in `pre- and post-war`."""
    return layout.gap_after(word) == "- " and layout.cores[word + 1] in lexicon.PAIRING


def _hangs(layout: Layout, word: int) -> bool:
    left, right = layout.cores[word : word + 2]
    is_a_grade = len(left) <= 2 and left.isupper() and left != lexicon.FIRST_PERSON
    if is_a_grade or left.lower() in lexicon.WORD_PREFIXES or usage.role_of(f"{left}-{right}"):
        return True
    if right not in lexicon.PAIRING:
        return False
    if left.isdigit() or left.lower() in lexicon.PREPOSITIONS or not usage.role_of(left):
        return True
    others = range(word + 2, word + 1 + _PAIR_WORDS)
    return any(layout.has_word(other) and "-" in layout.cores[other] for other in others)
