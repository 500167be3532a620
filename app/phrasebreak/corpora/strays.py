"""Text that lies in a corpus's folder, but is no part of the corpus."""

import re
from collections import Counter
from pathlib import PurePath

from phrasebreak.text.encoding import numbered_lines

_DOCUMENTS = re.compile(r"(?i)(?:read_?me|licen[cs]e|copying|notice|changelog|makefile)\b")
_SENTENCE_END = re.compile(r"""[.?!…]["'”’)]*$""")
_MOST_CELL_WORDS = 2.5


def reason_to_skip(text: str, name: str) -> str | None:
    if _DOCUMENTS.match(PurePath(name).name):
        return "a document about the corpus"
    first = text.lstrip()[:10_000].partition("\n")[0]
    if first.startswith("{") and not re.search(r'"(?:marked|text|breaks|pause_ms)"', first):
        return "JSON with no marked text, breaks or pauses"
    if _has_only_tables(text):
        return "its bars part the columns of a table"
    return None


def _has_only_tables(text: str) -> bool:
    """Rows have like numbers of short cells, where marked sentences have phrases and an end."""
    if "||" in text or " ~ " in text or "|" not in text:
        return False
    lines = [line for _, line in numbered_lines(text)]
    rows = [line for line in lines if "|" in line]
    ((bars, alike),) = Counter(row.count("|") for row in rows).most_common(1)
    ended = sum(bool(_SENTENCE_END.search(row)) for row in rows)
    if len(lines) == 1 or bars < 2 or alike < 0.9 * len(rows) or ended > len(rows) / 2:
        return False
    words = sum(len(row.replace("|", " ").split()) for row in rows)
    return words <= _MOST_CELL_WORDS * (bars + 1) * len(rows)
