"""Functions that the reader had."""

from phrasebreak.text import Document, read
from phrasebreak.text.abbreviations import Context, Neighbour, Stop, judge_stop


def read_simple(text: str) -> Document | None:
    """What `read` returns, if the text is one sentence with no punctuation inside but commas."""
    document = read(text)
    if len(document.sentences) != 1:
        return None
    return document if set(document.sentences[0].marks[:-1]) <= {"", ","} else None


def full_stop(previous: str, core: str, following: str, *, following_dotted: bool) -> Stop:
    """Judge the full stop after `core`, given only the cores on either side."""
    return judge_stop(Context(Neighbour(previous), core, Neighbour(following, following_dotted)))
