"""Whether a line without final punctuation ends a sentence, or only wraps.

Layout settles the plain cases. The rest go to a logistic regression that `training.reader` fits to
sentences laid out as wrapped prose, subtitles, headings and lists.
"""

import re
from bisect import bisect_right
from typing import NamedTuple

from phrasebreak.text import learned, lexicon, usage
from phrasebreak.text.abbreviations import opens_sentence
from phrasebreak.text.gaps import LINE_END, Gap
from phrasebreak.text.layout import Layout

FILE = learned.FOLDER / "lines.json"
PAGE_NUMBER = rf"(?:[-–—] ?)?{lexicon.PAGE_LABEL}(?: ?[-–—])?"

_LOOK_BEHIND, _LOOK_AHEAD = 240, 160
_NO_TITLE = "".join(rf"(?<!\b{title})" for title in sorted(lexicon.COMMON_TITLES))
_AHEAD = re.compile(
    rf"""(?s).{{0,{_LOOK_AHEAD}}}?(?:({_NO_TITLE}[.!?…]["'”’)]*(?=\s|\Z))|\n[ \t\r]*\n)"""
)
_PAGE_BREAK = re.compile(rf"[ \t]*[\r\n\f]\s*({PAGE_NUMBER})[ \t]*(?:[\r\n\f]\s*|\Z)")
_ITEM = re.compile(r"[-*•]\s|\(?\d{1,3}[.)]\s")
_FINISHED = re.compile(r"""[.!?…]["'”’)]*$""")
_STOP_INSIDE = re.compile(r"[a-z][.!?] [A-Z]")
_INNER_MARK = re.compile(r"""[,;]["”’']? """)
_FIRST_WORD = re.compile(r"[^\W\d_]+")
_WIDTHS = (10, 16, 24, 32, 42, 56, 76, 110)
_FEWEST_VERSES, _SHORTEST_VERSE, _EVEN_SHARE = 3, 20, 0.7


class LineEnd(NamedTuple):
    """What can be seen around the end of a line."""

    above: str
    line: str
    last: str
    """The core of the line's last word."""
    mark: str
    blank: bool
    """A blank line follows."""
    following: str
    ahead: str
    """The text from the following word to the next final punctuation, if that is near."""
    reaches_stop: bool


def wraps(layout: Layout, word: int, gap: Gap, mark: str) -> bool:
    """Whether the sentence goes on after the line that ends with `word`, whose mark is `mark`."""
    last, following = layout.cores[word : word + 2]
    if gap.bullet:
        return False
    if gap.line_ends > 1 and not following[0].islower():
        return last in lexicon.NEVER_LAST and not mark and not opens_sentence(following)
    return _seems_wrapped(line_end(layout, word, word + 1, mark, blank=gap.line_ends > 1))


def is_verse(layout: Layout, word: int, mark: str) -> bool:
    """Whether the sentence that goes on after this line has a capital at the start of each."""
    following = layout.cores[word + 1]
    if not following[0].isupper() or layout.cores[word].isupper():
        return False
    _, *later = starts = _starts(line_end(layout, word, word + 1, mark, blank=False))
    capitalised = all(start[0].isupper() for start in starts)
    return capitalised and any(_kind(start) == "opener" for start in later if len(start) > 1)


def after_page_number(layout: Layout, word: int, mark: str) -> int | None:
    """If a page number interrupts the sentence after `word`, the word with which it resumes."""
    end = layout.ends[word]
    end += len(LINE_END.split(layout.gap_after(word), maxsplit=1)[0].rstrip())
    page = _PAGE_BREAK.match(layout.text, end)
    if not page:
        start = layout.starts[word + 1]
        layout.wants_more |= layout.text[start : start + 12].lower().strip() == lexicon.PAGE
        return None
    resumed = bisect_right(layout.starts, page.end(1))
    if not layout.has_word(resumed) or not layout.cores[resumed][0].isalpha():
        return None
    return resumed if _seems_wrapped(line_end(layout, word, resumed, mark, blank=False)) else None


def line_end(layout: Layout, word: int, following: int, mark: str, *, blank: bool) -> LineEnd:
    text, end, start = layout.text, layout.ends[word], layout.starts[following]
    *_, above, line = ["", *LINE_END.split(text[max(end - _LOOK_BEHIND, 0) : end])]
    window = LINE_END.sub("\n", text[start : start + 2 * _LOOK_AHEAD])
    found = _AHEAD.match(window)
    # A blank line at the very end may only be where the Markdown has got to.
    closed = found and (found[1] or window[found.end() :].strip())
    layout.wants_more |= not closed and len(window.rstrip()) <= _LOOK_AHEAD + 8
    return LineEnd(
        above=above.strip(),
        line=line.strip(),
        last=layout.cores[word],
        mark=mark,
        blank=blank,
        following=layout.cores[following],
        ahead=found[0].rstrip() if found else window[:_LOOK_AHEAD].rstrip(),
        reaches_stop=bool(found and found[1]),
    )


def features(seen: LineEnd) -> list[str]:
    """Each is paired with the kind of word that follows, on which its meaning depends."""
    below, *further = seen.ahead.split("\n")
    width = bisect_right(_WIDTHS, len(seen.line))
    needed = len(seen.line) + 1 + len(seen.following)
    start = "capital" if seen.line[0].isupper() else "small"
    stop = f"stop={seen.reaches_stop}"
    above = _state(seen.above)
    last, following = _kind(seen.last), _kind(seen.following)
    fills_below = _fill(needed, len(below))
    fills_above = _fill(needed, len(seen.above)) if above == "open" else ""
    # A line that ends in a function word was wrapped, so it shows the page's width.
    above_wraps = bool(_function_word(seen.above.rpartition(" ")[2]))
    below_wraps = bool(further and _function_word(below.rpartition(" ")[2]))
    found = [
        "bias",
        f"width={width}",
        f"mark={seen.mark}",
        f"mark={seen.mark} short={width < 3}",
        f"last={last}",
        f"last={_function_word(seen.last)}",
        f"next={_function_word(seen.following)}",
        f"blank={seen.blank} short={width < 4}",
        f"start={start} above={above} {stop}",
        f"{stop} width={width}",
        f"{stop} lines={min(len(further), 3)}",
        f"heading={_is_heading(seen.line)} below={_is_heading(below)}",
        f"item={bool(_ITEM.match(seen.line))}",
        f"inner stop={bool(_STOP_INSIDE.search(seen.line))}",
        f"fills below={fills_below} whole={bool(further)}",
        f"fills above={fills_above} wrapped={above_wraps}",
        f"fills above={fills_above} below={fills_below}",
        f"fills below={fills_below} wrapped={below_wraps}",
        f"heading={_is_heading(seen.line)} last={last} above={above}",
        f"one word={' ' not in seen.line}",
        f"capitals={_capitals(seen)} {stop}",
        f"capitals={_capitals(seen)} width={width}",
        f"punctuated={bool(_INNER_MARK.search(seen.line))} wide={width > 2}",
    ]
    any_following = [f"last word={seen.last}"] if seen.last.islower() else []
    return [f"{following}: {feature}" for feature in found] + any_following


def _seems_wrapped(seen: LineEnd) -> bool:
    if seen.line.startswith("#"):
        return False
    if seen.last in lexicon.NEVER_LAST and seen.mark in ("", "."):
        return True
    return _is_in_a_stanza(seen) or learned.log_odds(FILE, features(seen)) > 0


def _is_in_a_stanza(seen: LineEnd) -> bool:
    """Lines of one measure, each with a capital, that lead to a stop. A list's are uneven."""
    above = [seen.above] if _state(seen.above) == "open" else []
    stanza = [line.strip() for line in (*above, seen.line, *seen.ahead.split("\n"))]
    if seen.blank or not seen.reaches_stop or len(stanza) < _FEWEST_VERSES:
        return False
    widths = list(map(len, stanza))
    is_even = min(widths) >= max(_SHORTEST_VERSE, _EVEN_SHARE * max(widths))
    return is_even and all(line[0].isupper() for line in stanza)


def _starts(seen: LineEnd) -> list[str]:
    """The first word of each line in sight."""
    lines = [seen.above, seen.line, *seen.ahead.split("\n")]
    return [found[0] for found in map(_FIRST_WORD.search, lines) if found]


def _capitals(seen: LineEnd) -> str:
    """Whether every line starts with a capital, and how surely some go on with a sentence."""
    starts = _starts(seen)
    if not all(start[0].isupper() for start in starts):
        return "some"
    linking = sum(start.lower() in lexicon.LINKING_WORDS for start in starts)
    return f"all {min(len(starts), 4)} linking={min(linking, 2)}"


def _kind(core: str) -> str:
    if core[0].islower():
        return "small"
    if not core[0].isalpha():
        return "number"
    if core.isupper() or re.match(f"{lexicon.FIRST_PERSON}['’]", core):
        return "capitals"
    opens = opens_sentence(core) or usage.role_of(core) is usage.Role.OPENER
    return "opener" if opens else "name"


def _function_word(core: str) -> str:
    return core.lower() if core.lower() in lexicon.FUNCTION_CLASSES else ""


def _state(line: str) -> str:
    if not line:
        return "none"
    return "closed" if _FINISHED.search(line) else "colon" if line.endswith(":") else "open"


def _is_heading(line: str) -> str:
    if line.isupper():
        return "capitals"
    return str(all(not word[0].islower() for word in line.split() if len(word) > 3))


def _fill(needed: int, width: int) -> int:
    """How a line with the next word added compares with a neighbour. A wrapped one overflows."""
    return bisect_right((0.5, 0.75, 0.9, 1.0, 1.3, 1.8), needed / max(width, 1))
