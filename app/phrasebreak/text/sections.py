"""Headings and scene breaks in text that has no markup for them."""

import re
from itertools import pairwise

from phrasebreak.text import lexicon
from phrasebreak.text.document import Sentence
from phrasebreak.text.extract import Ending

_BLANK_LINE = r"(?:\r\n|[\r\n])[ \t]*+(?:\r\n|[\r\n])[ \t]*+"
ORNAMENT = r"(?:(?:[-*_#~=•·◆❦][ \t]?){3,80}|[⁂❦§#])[ \t]*"
_SIGN = re.compile(rf"{_BLANK_LINE}{ORNAMENT}[\r\n]|[\r\n]#{{1,6}} ")
"""An ornament on a line of its own, or Markdown's sign for a heading."""
_LONGEST_HEADING_WORDS = 10


def mark_sections(text: str, sentences: list[Sentence]) -> None:
    for at, (before, sentence) in enumerate(pairwise(sentences)):
        if before.ending is Ending.PUNCTUATION:
            continue
        gap = text[before.ends[-1] : sentence.starts[0]]
        opens_paragraph = before.ending is Ending.PARAGRAPH and gap.isspace()
        follows_prose = opens_paragraph and before.marks[-1] in (".", "?", "!", "…", '"')
        if _SIGN.search(gap) or (follows_prose and _is_heading(*sentences[at + 1 : at + 3])):
            before.ending = Ending.SECTION


def _is_heading(sentence: Sentence, following: Sentence | None = None) -> bool:
    """A short line with no full stop, above prose."""
    is_a_line = (
        sentence.ending is not Ending.PUNCTUATION and len(sentence) <= _LONGEST_HEADING_WORDS
    )
    if not (following and is_a_line) or sentence.cores[0].islower():
        return False
    if sentence.forms[0] in lexicon.DIVISIONS:
        return not sentence.marks[-1] or len(sentence) == 2
    above_prose = bool(following.marks[-1]) or len(following) > _LONGEST_HEADING_WORDS
    return above_prose and not sentence.marks[-1]
