"""Where a stream may end a chunk. Each function returns the chunk's last word, or `None`."""

from phrasebreak.streaming.window import Window
from phrasebreak.text.gaps import PAUSING_MARKS

_FEWEST_EARLY_WORDS = 2
SURE_AT_PUNCTUATION = 0.75
SURE_BY_LOOKAHEAD = {1: 0.96, 2: 0.9, 3: 0.85}
"""The least probability of a break without punctuation, by the words seen past it."""
_PATIENCE_WORDS = 16
"""After this many words, the first chunk ends at any predicted break."""


def at_sentence_end(window: Window, min_chars: int, *, finished: bool = False) -> int | None:
    """The first that further text cannot undo. None can, once the text is `finished`."""
    certain = (word for word in window.sentence_ends if finished or word < window.settled)
    return next((word for word in certain if _is_allowed(window, word, min_chars)), None)


def early(window: Window, min_chars: int) -> int | None:
    """The surest break of an unfinished sentence, if any is sure enough."""
    junctures = range(_FEWEST_EARLY_WORDS - 1, window.settled)
    safe = [
        word
        for word in junctures
        if _is_sure(window, word) and _is_allowed(window, word, min_chars)
    ]
    return max(safe, key=lambda word: window.break_probs[word], default=None)


def forced(window: Window, min_chars: int) -> int | None:
    """The likeliest break, late enough to make progress."""

    def merit(word: int) -> tuple[bool, bool, bool, float]:
        long_enough = window.spoken_chars(word) >= min_chars
        keeps_codes = not window.is_inside_code(word)
        return long_enough, keeps_codes, word >= window.words // 3, window.break_probs[word]

    cuts = {word: window.cut_after(word) for word in range(window.words - 1)}
    possible = [word for word, cut in cuts.items() if cut and not window.is_inside_markup(cut)]
    return max(possible, key=merit, default=None)


def _is_allowed(window: Window, word: int, min_chars: int) -> bool:
    return window.spoken_chars(word) >= min_chars and window.cut_after(word) is not None


def _is_sure(window: Window, word: int) -> bool:
    if window.breaks[word] == "none" or window.is_inside_code(word):
        return False
    lookahead = window.words - 1 - word
    if window.words >= _PATIENCE_WORDS and lookahead > 1:
        return True
    least = SURE_BY_LOOKAHEAD[min(lookahead, max(SURE_BY_LOOKAHEAD))]
    if window.marks[word] in PAUSING_MARKS:
        least = min(least, SURE_AT_PUNCTUATION)
    return window.break_probs[word] >= least
