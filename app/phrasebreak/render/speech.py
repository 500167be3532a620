"""Put a parse's pauses into the text, in the three forms that speech engines read."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal
from xml.sax.saxutils import escape

from phrasebreak.errors import InputError
from phrasebreak.text import Document
from phrasebreak.text.document import Extract, Span
from phrasebreak.text.gaps import ANY_EMOJI, PAUSING_MARKS

Rendering = Literal["ssml", "punctuation", "pause-tags"]

_SPEAK = '<speak version="1.1" xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en">{}</speak>'
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_PAUSE_TAG = re.compile(r"(?i)(?<=\[pause)(?=:)")


def render(
    document: Document, pauses_ms: Sequence[int], rendering: Rendering, *, at_punctuation: bool
) -> str:
    """Write the pauses that an engine would not make by itself, and those `at_punctuation` too if
    asked.
    """
    if (
        rendering == "ssml"
        and document.input_format == "ssml"
        and document.extract
        and document.source.strip()
    ):
        pauses = _pauses(document, pauses_ms, at_punctuation, authors=False)
        return _inserted(document.source, _source_breaks(document.extract, pauses), str)
    if rendering == "ssml":
        pauses = _pauses(document, pauses_ms, at_punctuation, authors=True)
        return _SPEAK.format(
            _inserted(document.text, ((at, _break(ms)) for at, ms in pauses), _xml_text)
        )
    if rendering == "pause-tags":
        pauses = _pauses(document, pauses_ms, at_punctuation, authors=True)
        return _inserted(
            document.text, ((at, f" [pause:{ms / 1000:g}s]") for at, ms in pauses), _defused
        )
    if rendering == "punctuation":
        pauses = _pauses(document, pauses_ms, at_punctuation=False, authors=None)
        return _inserted(document.text, ((at, ",") for at, _ in pauses), str)
    raise InputError(f"render: {rendering!r} is unknown. Use ssml, punctuation or pause-tags.")


def _pauses(
    document: Document, pauses_ms: Sequence[int], at_punctuation: bool, authors: bool | None
) -> Iterator[tuple[int, int]]:
    """Each pause's place in the text, and its length.

    The `authors` own breaks are always written (true), never (false), or treated like any other
    (`None`).
    """
    lengths, last = iter(pauses_ms), document.sentences[-1].ends[-1] if document.sentences else 0
    for sentence in document.sentences:
        for word, (end, mark, pause_ms) in enumerate(
            zip(sentence.ends, sentence.marks, lengths, strict=False)
        ):
            if not pause_ms:
                continue
            if word in sentence.fixed and authors is not None:
                wanted = authors
            else:
                pausing = mark in PAUSING_MARKS and not (
                    mark == "—" and ANY_EMOJI.search(sentence.shown[word])
                )
                wanted = end != last and (at_punctuation or not pausing)
            if wanted:
                yield end, pause_ms


def _source_breaks(
    extract: Extract, pauses: Iterable[tuple[int, int]]
) -> Iterator[tuple[int, str]]:
    for end, pause_ms in pauses:
        at = extract.source_ends[end - 1]
        if element := _around(extract.sealed, at):
            yield element.end, _break(pause_ms)
        elif _around(extract.cdata, at):
            yield at, f"]]>{_break(pause_ms)}<![CDATA["
        else:
            yield at, _break(pause_ms)


def _around(spans: list[Span], at: int) -> Span | None:
    index = bisect_right(spans, at - 1, key=lambda span: span.start) - 1
    return spans[index] if index >= 0 and at < spans[index].end else None


def _inserted(text: str, insertions: Iterable[tuple[int, str]], quote: Callable[[str], str]) -> str:
    parts, cursor = [], 0
    for at, insertion in insertions:
        parts += [quote(text[cursor:at]), insertion]
        cursor = at
    return "".join(parts) + quote(text[cursor:])


def _break(pause_ms: int) -> str:
    return f'<break time="{pause_ms}ms"/>'


def _xml_text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _defused(text: str) -> str:
    """Keep a user's own `[pause:9s]` from being obeyed."""
    return _PAUSE_TAG.sub(" ", text)
