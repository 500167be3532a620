"""Words as the service sends them. Structs are made and written faster than dictionaries."""

import msgspec

from phrasebreak.levels import Break
from phrasebreak.render.table import WordColumns


class _Probs(msgspec.Struct, gc=False):
    none: float
    minor: float
    major: float


class _Word(msgspec.Struct, gc=False, omit_defaults=True):
    text: str
    start: int
    end: int
    break_: Break = msgspec.field(name="break")
    pause_ms: int
    probs: _Probs
    tag: str | None = None


def sent_words(columns: WordColumns, tags: list[str] | None) -> list[object]:
    texts, starts, ends, breaks, pauses_ms, none, minor, major = columns
    probs = map(_Probs, none, minor, major)
    optional = [tags] if tags else []
    return list(map(_Word, texts, starts, ends, breaks, pauses_ms, probs, *optional))
