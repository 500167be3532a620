"""The words of a text and the gaps between them, with a record of how far a judgement looked."""

from itertools import accumulate

_CASE_MEMORY_WORDS = 30


class Layout:
    def __init__(self, text: str, pieces: list[str], offsets: list[int] | None = None) -> None:
        """`pieces` are gap, core, gap, ..., core, gap, and `offsets` are where each ends."""
        offsets = offsets or list(accumulate(map(len, pieces)))
        self.text = text
        self.cores = pieces[1::2]
        self.gaps = pieces[0::2]
        self.starts = offsets[0:-1:2]
        self.ends = offsets[1::2]
        self.wants_more = False
        """Set when a judgement looks past the end of the text, so more text could change it."""

    def gap_before(self, word: int) -> str:
        return self.gaps[word]

    def gap_after(self, word: int) -> str:
        return self.gaps[word + 1]

    def has_word(self, word: int) -> bool:
        self.wants_more |= word >= len(self.cores)
        return word < len(self.cores)

    def is_cased(self, word: int) -> bool:
        """Whether the writer has lately used capitals, so that a small letter means something."""
        recent = self.cores[max(word - _CASE_MEMORY_WORDS, 0) : word + 1]
        return any(core[0].isupper() for core in recent)
