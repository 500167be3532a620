"""The way in: a text in any input format, or a list of words, becomes a `Document`."""

import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence

from phrasebreak.errors import InputError
from phrasebreak.text import sections, symbols, words
from phrasebreak.text.document import Document
from phrasebreak.text.extract import Extract, Span
from phrasebreak.text.formats import InputFormat, format_named, skipped_kinds
from phrasebreak.text.masking import Masked, mask
from phrasebreak.text.scan import Scan

MAX_NESTING = 32
AUTHORS_SHORTEST_MS = 100
"""For each level of a `<break/>` that has no time, where the model would leave no silence."""

_SURROGATE = re.compile("[\ud800-\udfff]")
_UNCLOSED = re.compile(
    rf"\[[^\[\]\r\n]{{0,60}}\Z|(?<![\w`])`[^`\r\n]{{0,200}}\Z|{symbols.UNDECIDED}"
)
"""A citation, a pause tag or a code span that may yet close, or a symbol still in doubt."""
_MAY_BE_UNCLOSED = re.compile(r"[\[`*/<>^#=]")


def read(
    source: str,
    input_format: InputFormat = "plain",
    max_nesting: int = MAX_NESTING,
    skip: Collection[str] | str | None = None,
    *,
    keep_together: Sequence[str] | None = None,
    split: Callable[[str], list[str]] = words.split,
) -> Document:
    """Find the sentences and words of a text. `skip=None` is the format's default."""
    refuse_surrogates(source)
    reading, kinds = format_named(input_format), skipped_kinds(skip, input_format)
    is_as_spoken = not (reading.has_markup or kinds)
    extract = None if is_as_spoken else reading.extract(source, max_nesting, kinds)
    document = _document(source, input_format, extract, split, keep_together)
    if not reading.has_headings and len(document.sentences) > 1:
        sections.mark_sections(document.text, document.sentences)
    return document


def read_words(items: Sequence[str], *, keep_together: Sequence[str] | None = None) -> Document:
    """Read one sentence that is already split. An item that is only punctuation joins its word."""
    try:
        text = " ".join(items)
    except TypeError:
        raise InputError("words: must be a list of strings.") from None
    refuse_surrogates(text)
    return _one_sentence(text, words.split_given(items), keep_together)


def _one_sentence(text: str, pieces: list[str], keep_together: Sequence[str] | None) -> Document:
    scan = Scan(text, Masked(text), pieces, join_strays=True)
    scan.keep_whole(Span(0, len(text)))
    if keep_together:
        scan.keep_together(keep_together)
    return Document(text, text, scan.sentences(), rereadable=False)


def refuse_surrogates(text: str) -> None:
    if not isinstance(text, str):
        raise InputError(f"text: must be a string, not {type(text).__name__}.")
    if not text.isascii() and (found := _SURROGATE.search(text)):
        raise InputError(
            f"text: character {found.start()} is half of a surrogate pair. Send the whole pair."
        )


def _document(
    source: str,
    input_format: str,
    extract: Extract | None,
    split: Callable[[str], list[str]],
    keep_together: Sequence[str] | None,
) -> Document:
    text = source if extract is None else extract.text
    masked = mask(text, extract.literal if extract else ())
    scan = Scan(text, masked, split(masked.text))
    tail = text[-240:]
    if _MAY_BE_UNCLOSED.search(tail) and (unclosed := _UNCLOSED.search(tail)):
        scan.unsettle(len(text) - len(unclosed[0]))
    document = Document(source, text, [], input_format, extract, list(masked.joins))
    if extract:
        scan.obey(extract)
        document.respellings += extract.respellings
        if extract.unsettled_from is not None:
            scan.unsettle(bisect_left(extract.source_starts, extract.unsettled_from))
    if keep_together:
        scan.keep_together(keep_together)
    if leading := scan.leading:
        by_level = AUTHORS_SHORTEST_MS * leading.levels[-1]
        document.leading_pause_ms = by_level if leading.pause_ms is None else leading.pause_ms
    document.sentences = scan.sentences()
    document.settled_junctures = scan.settled
    document.inside_lists = scan.inside_lists
    return document
