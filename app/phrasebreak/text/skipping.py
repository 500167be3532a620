"""Find the parts of a text that a caller may not want spoken."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import cast, get_args

from phrasebreak.errors import InputError
from phrasebreak.text import lexicon
from phrasebreak.text.extract import Enclosure, Extract, SkipKind, Skipped
from phrasebreak.text.gaps import EMOJI
from phrasebreak.text.lines import PAGE_NUMBER
from phrasebreak.text.masking import BRACKETED_CITATIONS, CLOSING_CITATIONS

Kinds = frozenset[SkipKind]

_KINDS: tuple[SkipKind, ...] = get_args(SkipKind)
_LINE_START = r"(?<![^\r\n\f])"
FENCED_CODE = (
    rf"{_LINE_START}[ \t]{{0,12}}(?P<fence>```+|~~~+)[^`\r\n]*+"
    rf"(?:\Z|[\r\n](?s:.*?)(?:{_LINE_START}[ \t]{{0,12}}(?P=fence)[`~]*+|\Z))"
)
CODE_SPAN = r"(?<!`)(?P<ticks>`{1,3})[^`\r\n]{1,300}(?P=ticks)"
_PATTERNS: dict[SkipKind, str] = {
    "code": FENCED_CODE,
    "thinking": r"(?is:<(?P<tag>think|thinking)(?:\s[^<>]{0,200})?>.*?(?:</(?P=tag)\s*>|\Z))",
    "tables": rf"{_LINE_START}(?:[ \t]*\|[^\r\n]*+(?:\r\n?|\n|\Z))++",
    "citations": rf"{_LINE_START}\[\^[^\]\s]{{1,40}}\]:[^\r\n]*"
    rf"|(?:(?<=\S) )?(?:{BRACKETED_CITATIONS}(?![(\[])|【[^【】]{{1,40}}】)|{CLOSING_CITATIONS}",
    "actions": r"(?<![*\w\\])\*[^\W\d_][^*\r\n]{0,120}(?<![\s:])\*(?![*\w])",
    "page-numbers": rf"(?:(?<=\f)|(?<=\n\n)|(?<=\n\r\n)|(?<=\r\r))"
    rf"{PAGE_NUMBER}(?=[ \t]*(?:[\r\n\f]|\Z))",
}
_CLOSING = r"(?i:</think(?:ing)?\s*>)"
_BEFORE_ACTION = re.compile(rf"""(?:\A|[\r\n.!?…"”*>{EMOJI}]|([,;:—]))[ \t]*\Z""")
_AFTER_ACTION = re.compile(rf"""[ \t]*(?:\Z|[\r\n"“*A-Z{EMOJI}])""")


def named(skip: Collection[str] | str) -> Kinds:
    """From a list, or one string with commas."""
    if isinstance(skip, str):
        skip = [name.strip() for name in skip.split(",") if name.strip()]
    for name in skip:
        if name not in _KINDS:
            raise InputError(
                f"skip: {str(name)[:40]!r} is unknown. Use any of {', '.join(_KINDS)}."
            )
    return cast("Kinds", frozenset(skip))


def find(source: str, wanted: Kinds) -> Iterator[Skipped]:
    """The stretches of these kinds, in order. Nothing is looked for inside code or a tag."""
    if not wanted:
        return
    found = list(_pattern(wanted).finditer(source))
    thought_until = _end_of_unopened_thinking(found) if "thinking" in wanted else 0
    if thought_until:
        yield Skipped("thinking", 0, thought_until)
    for each in found:
        kind = cast("SkipKind", (each.lastgroup or "").replace("_", "-"))
        is_meant = kind in wanted and (kind != "actions" or _is_action(source, each))
        if is_meant and each.start() >= thought_until:
            yield Skipped(kind, *each.span())


def _end_of_unopened_thinking(found: list[re.Match[str]]) -> int:
    """Some models get the opening tag in their prompt, so a reply has only the closing one."""
    first = next((each for each in found if each.lastgroup in ("thinking", "closing")), None)
    return first.end() if first and first.lastgroup == "closing" else 0


def leave_out(extract: Extract, source: str, skipped: Skipped) -> None:
    kind, start, end = skipped
    extract.skipped.append(skipped)
    extract.mute(start, end)
    if kind in ("thinking", "code"):
        opening = re.split(r"(?<=[>\r\n])", source[start : start + 240], maxsplit=1)[0]
        if kind == "thinking" and not opening.lower().startswith("<think"):
            extract.enclosures.append(Enclosure(start, end - 1, "<think>"))
            return
        closed = source[start + len(opening) : end].endswith((">", "```", "~~~"))
        extract.enclosures.append(Enclosure(start, end - closed, opening))
    if kind == "actions" and not source[end : end + 8].strip():
        extract.unsettle(start)


@cache
def _pattern(wanted: Kinds) -> re.Pattern[str]:
    named = [
        f"(?P<{kind.replace('-', '_')}>{pattern})"
        for kind, pattern in _PATTERNS.items()
        if kind in wanted or kind == "code"
    ]
    others = [f"(?P<span>{CODE_SPAN})", f"(?P<closing>{_CLOSING})", r"<[A-Za-z][^<>]{0,2000}>"]
    return re.compile("|".join(named + others))


def _is_action(source: str, found: re.Match[str]) -> bool:
    """A stage direction stands outside any sentence, where emphasis is part of one."""
    before = _BEFORE_ACTION.search(source[max(found.start() - 8, 0) : found.start()])
    if not before:
        return False
    first = found[0].strip("*").split()[0].strip(".,!")
    acts = bool(lexicon.ACTING.search(first)) and not lexicon.function_class(first.lower())
    apart = bool(_AFTER_ACTION.match(source, found.end()))
    after_comma = bool(before[1])
    if first[0].islower() and not after_comma:
        return apart or acts
    return apart and acts
