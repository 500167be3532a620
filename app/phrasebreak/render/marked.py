"""Write marked text, which `text.marked` reads back."""

from collections.abc import Sequence

from phrasebreak.text import Sentence
from phrasebreak.text.document import Ending

_AFTER = (" ", " | ", " || ", " || ")


class Marker:
    """Marks any number of parses of the same sentences."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self._parts: list[str] = []
        self._blank_lines: list[int] = []
        for sentence in sentences:
            shown = sentence.shown
            parts = [""] * (2 * len(shown))
            parts[::2] = (
                [word.replace("|", "\\|") for word in shown] if "|" in "".join(shown) else shown
            )
            self._parts += parts
            # A heading or list item has no full stop, so only a blank line keeps it a sentence.
            if sentence.ending is not Ending.PUNCTUATION and sentence.marks[-1] not in (
                ".",
                "?",
                "!",
            ):
                self._blank_lines.append(len(self._parts) - 1)

    def mark(self, levels: Sequence[int]) -> str:
        parts = self._parts
        parts[1::2] = [_AFTER[level] for level in levels]
        for at in self._blank_lines:
            parts[at] = " ||\n\n"
        return "".join(parts).rstrip()
