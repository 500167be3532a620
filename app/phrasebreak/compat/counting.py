"""Answer a program that sends one item for each word, as the first releases counted words.

For them a symbol was no word, and a range or a dotted name was two.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from phrasebreak.errors import CountError
from phrasebreak.options import Skip
from phrasebreak.phraser import Phraser
from phrasebreak.text import Document, InputFormat, reader
from phrasebreak.text.words import split_items, split_lettered


class _AsReleased(Phraser):
    def _document(
        self,
        text: str | None,
        words: Sequence[str] | None,
        input_format: InputFormat,
        skip: Skip,
        keep_together: Sequence[str] | None = None,
    ) -> Document:
        if words is not None:
            return reader._one_sentence(" ".join(words), split_items(words), None)
        return reader.read(text or "", input_format, self.max_nesting, skip, split=split_lettered)


def with_either_count(method: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(method)
    def answer(self: Phraser, *arguments: Any, **keywords: Any) -> Any:
        try:
            return method(self, *arguments, **keywords)
        except CountError as error:
            try:
                return method(_AsReleased(**vars(self)), *arguments, **keywords)
            except CountError:
                raise error from None

    return answer
