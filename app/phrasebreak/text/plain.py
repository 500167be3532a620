"""The spoken text of plain text that has parts to skip, or an author's `[pause:2s]` tags."""

import re
from bisect import bisect_left

from phrasebreak.errors import MarkupError
from phrasebreak.levels import MAJOR, MINOR, NONE
from phrasebreak.text import skipping
from phrasebreak.text.extract import Extract, Fixed

_DURATION = re.compile(r"(?i)\s*\+?(\d++(?:\.\d*)?|\.\d+)\s*(ms|s)\s*")
_TOO_LONG = 1_000_000
_PAUSE_TAG = re.compile(r"(?i) ?(\[pause(?::([^\[\]]{0,30}))?\])")
_BARE_PAUSE_MS = 500
_OPEN_ACTION = re.compile(r"(?<![*\w\\])\*[^\W\d_][^*\r\n]{0,120}\Z")


def duration_ms(written: str) -> int | None:
    """Read `250ms` or `0.25s`. Raises `MarkupError` if that is too long to be meant."""
    found = _DURATION.fullmatch(written)
    if not found:
        return None
    if float(found[1]) >= _TOO_LONG:
        raise MarkupError(
            f"text: the pause {written[:40]!r} is too long. "
            f"It must be under {_TOO_LONG:,} {found[2].lower()}."
        )
    return round(float(found[1]) * (1000 if found[2].lower() == "s" else 1))


def extract_plain(source: str, max_nesting: int, skip: skipping.Kinds) -> Extract:
    extract = _without_skipped(source, skip)
    _copy(extract, source, 0, len(source))
    return extract


def extract_pause_tags(source: str, max_nesting: int, skip: skipping.Kinds) -> Extract:
    extract = _without_skipped(source, skip)
    cursor = 0
    for tag in _PAUSE_TAG.finditer(source):
        if extract.is_muted(tag.start(1)):
            continue
        pause_ms = _BARE_PAUSE_MS if tag[2] is None else duration_ms(tag[2])
        if pause_ms is None:
            raise MarkupError(
                f"text: {tag[1]!r} holds no duration. Write it as [pause:0.5s] or [pause:500ms]."
            )
        _copy(extract, source, cursor, tag.start())
        extract.fix(Fixed((MINOR, MAJOR) if pause_ms else (NONE,), pause_ms))
        extract.seal(*tag.span(1))
        cursor = tag.end()
        if extract.size and source[cursor : cursor + 1] not in " \t\r\n.,;:!?":
            extract.substitute(" ", cursor, cursor)
    _copy(extract, source, cursor, len(source))
    return extract


def _without_skipped(source: str, skip: skipping.Kinds) -> Extract:
    extract = Extract()
    for skipped in skipping.find(source, skip):
        skipping.leave_out(extract, source, skipped)
    if "actions" in skip and (unclosed := _OPEN_ACTION.search(source, max(len(source) - 130, 0))):
        extract.unsettle(unclosed.start())
    return extract


def _copy(extract: Extract, source: str, start: int, end: int) -> None:
    """Words that a skipped part stood between stay apart."""
    first = bisect_left(extract.skipped, start, key=lambda skipped: skipped.start)
    stop = bisect_left(extract.skipped, end, key=lambda skipped: skipped.start)
    for skipped in extract.skipped[first:stop]:
        extract.copy(source[start : skipped.start], start)
        start = skipped.end
        if extract.last_character.strip() and source[start : start + 1].isalnum():
            extract.substitute(" ", start, start)
    extract.copy(source[start:end], start)
