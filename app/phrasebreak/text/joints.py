"""What an unspaced dash or dot does to the words on its two sides: it joins them, or parts them."""

import re

from phrasebreak.text import abbreviations, lexicon, usage
from phrasebreak.text.gaps import ARROWS, BOX_DASHES, CURRENCIES

_DRAWN = re.compile(rf"([^\w\s]*[{BOX_DASHES}{ARROWS}]\W*)")
_RANGE_DASH = re.compile(rf"[%°.]?–[{CURRENCIES}]?")
_MAY_DIFFER = re.compile(rf"[–.{BOX_DASHES}{ARROWS}][^\sa-z]|[–{BOX_DASHES}{ARROWS}]")


def mended(text: str, pieces: list[str]) -> list[str]:
    """`pieces` of `text`, with ranges and dotted names whole, and cut at drawn lines."""
    if not _MAY_DIFFER.search(text):
        return pieces
    result = pieces[:1]
    for core, gap in zip(pieces[1::2], pieces[2::2], strict=True):
        if len(result) > 1 and _joins(result[-2][-40:], result[-1], core, gap):
            joint = result.pop()
            result[-1] += joint + core
        else:
            result += [core] if core.isascii() else _DRAWN.split(core)
        result.append(gap)
    return result


def _joins(left: str, joint: str, right: str, following_gap: str) -> bool:
    if joint == ".":
        return "(" in right + following_gap[:1] or _is_dotted_name(left, right)
    return bool(_RANGE_DASH.fullmatch(joint)) and _is_range(left, right)


def _is_range(left: str, right: str) -> bool:
    if len(left) == len(right) == 1:
        return True
    if abbreviations.opens_sentence(right):
        return False
    if _is_on_a_scale(left) and _is_on_a_scale(right):
        return True
    return left[0].isupper() and right[0].isupper()


def _is_on_a_scale(core: str) -> bool:
    form = core.lower()
    return any(map(str.isdigit, core)) or form in lexicon.SCALES or bool(lexicon.NUMBER.match(form))


def _is_dotted_name(left: str, right: str) -> bool:
    """As against a sentence that lacks the space after its full stop."""
    if left.lower() in lexicon.ABBREVIATIONS or len(left) == 1 or not left[0].isalpha():
        return False
    if abbreviations.opens_sentence(right):
        return False
    if left.islower():
        return "_" in left or not (usage.role_of(left) or usage.role_of(right))
    ends_on_a_name = usage.role_of(left) is usage.Role.NAME and left.istitle()
    return not ends_on_a_name
