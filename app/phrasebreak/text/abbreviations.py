"""Whether a full stop belongs to an abbreviation, and whether it also ends the sentence.

`lexicon` lists the abbreviations with habits of their own. Any other is known by its form, and by
how the words around it are used (see `usage`).
"""

import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from phrasebreak.text import lexicon, openings, usage
from phrasebreak.text.document import form_of


class Stop(Enum):
    FINAL = auto()
    """It ends the sentence."""
    INNER = auto()
    """It only shortens the word."""
    BINDING = auto()
    """It shortens a word that leans on the next one, such as a title or an initial."""


class Neighbour(NamedTuple):
    core: str
    """Empty where there is no word."""
    dotted: bool = False


class Context(NamedTuple):
    """The words around a full stop."""

    previous: Neighbour
    core: str
    following: Neighbour
    look_further: Callable[[], Neighbour] = lambda: Neighbour("")
    """For the word after the following one, which a stream must wait for."""
    in_opening_phrase: bool = False
    """The sentence so far is no more than `At 5 p.m.` or `The U.S.`."""
    cased: bool = True
    """The writer uses capitals, so a small letter means something."""
    clause: Callable[[], Iterator[str]] = lambda: iter(())
    """The following word and those after it, up to the next punctuation."""
    in_address: bool = False
    """A house number stands a word or two before."""
    follows_first_word: bool = False


_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]{1,2}")
_NUMERAL = re.compile(r"\d|[IVX]{2,}$")
_QUANTITY = re.compile(r"[\d¼½¾⅓⅔]$")
_VERSE = re.compile(r"\d{1,3}:\d")
_LONGEST_SHORTENED, _LONGEST_CITED = 7, 6
_IN_AN_ADDRESS, _AFTER_A_WORD, _AFTER_A_NAME = -1.8, 0.0, 2.5
"""The log odds of an opening that end a sentence, by what stands before the short word."""


def opens_sentence(core: str) -> bool:
    """Whether a word is surely one that has a capital only because a sentence starts with it."""
    base = lexicon.base_of(form_of(core))
    if len(core) > 1 and core.isupper():
        return base in lexicon.SUBJECTS
    return core[0].isupper() and base in lexicon.OPENING_WORDS


def may_be_shortened(core: str) -> bool:
    """A quick test that most words at the end of a sentence fail."""
    unlisted = core.islower() and core not in lexicon.ABBREVIATIONS
    if unlisted and len(core) > 2 and usage.is_common(core):
        return len(core) <= 4
    return len(core) <= _LONGEST_SHORTENED or "." in core


def judge_stop(context: Context) -> Stop:
    core = context.core
    form = core.lower()
    if _is_prefix(context) or _precedes_its_number(context) or _is_in_a_reference(context):
        return Stop.BINDING
    if _is_counted(context) and form in lexicon.MEASURES and core not in lexicon.NOT_SHORTENED:
        return _after_measure(context)
    if len(core) == 1 and core.isalpha():
        return _after_letter(context)
    if _is_ordinary_word(core):
        return Stop.FINAL
    if form in lexicon.TITLES:
        return _after_title(context)
    if form in lexicon.PHRASE_ENDINGS:
        return _after_phrase(context)
    if _is_initialism(core) and form not in lexicon.NAME_PARTS:
        return _after_initialism(context)
    listed = form in lexicon.NAME_PARTS or form in lexicon.MEASURES
    shortened = listed or _is_unlisted(context)
    ends_address = context.in_address and _opens(context, _IN_AN_ADDRESS)
    return Stop.INNER if shortened and not (ends_address or _likely_opens(context)) else Stop.FINAL


def _is_counted(context: Context) -> bool:
    previous = context.previous.core
    return previous in lexicon.MEASURE_PREFIXES or bool(_QUANTITY.search(previous))


def _is_prefix(context: Context) -> bool:
    form = context.core.lower()
    if form not in lexicon.PREFIXES or context.core in lexicon.NOT_SHORTENED:
        return False
    return not (form in lexicon.UNITS_LIKE_PREFIXES and _is_counted(context))


def _precedes_its_number(context: Context) -> bool:
    if context.core == lexicon.NO and context.previous.core in lexicon.BEFORE_AN_ANSWER:
        return False
    return context.core.lower() in lexicon.NUMBERED and bool(_NUMERAL.match(context.following.core))


def _is_in_a_reference(context: Context) -> bool:
    """As in `Heb. 11:1` and `88 Wash. App. 2d 7`, where short words stand beside numbers."""
    previous, core, following = context.previous, context.core, context.following
    if not (core.istitle() and len(core) <= _LONGEST_CITED):
        return False
    before_number = following.core[0].isdigit() or following.core == "§"
    if before_number and len(core) > 1 and usage.role_of(core) is None and _could_be_cut(core):
        return True
    if _VERSE.match(following.core) and usage.starts_longer_word(core.lower()):
        return context.look_further().core not in lexicon.AUXILIARIES | lexicon.HALVES_OF_A_DAY
    follows_another = previous.dotted and previous.core.istitle()
    if not (previous.core.isdigit() or follows_another):
        return False
    if before_number:
        return _is_short_name(core)
    return following.dotted and _is_short_name(following.core) and _leads_to_a_number(context)


def _is_short_name(core: str) -> bool:
    is_a_word = len(core) > 1 and usage.role_of(core) is usage.Role.OPENER
    return core.istitle() and len(core) <= _LONGEST_CITED and not is_a_word


def _leads_to_a_number(context: Context) -> bool:
    further, dotted = context.look_further()
    return further[:1].isdigit() or (dotted and _is_short_name(further))


def _opens(context: Context, least_odds: float) -> bool:
    """By the learned judge."""
    following, dotted = context.following
    if not following.istitle() or len(following) == 1 or context.in_opening_phrase:
        return False
    if dotted and may_be_shortened(following) and not usage.is_common(following):
        return False
    _, further, *_ = *islice(context.clause(), 2), "", ""
    return openings.log_odds(following, further) > least_odds


def _ends_a_name(context: Context) -> bool:
    previous = context.previous.core
    is_named = previous.istitle() or (previous[:1].isdigit() and previous[-1].isalpha())
    opened = context.follows_first_word and usage.is_common(previous)
    return is_named and not opened


def _is_ordinary_word(core: str) -> bool:
    """With a capital, most of these words are a name's abbreviation. A function word never is."""
    form = core.lower()
    return form in lexicon.ORDINARY_WORDS and (core.islower() or form in lexicon.FUNCTION_CLASSES)


def _is_initialism(core: str) -> bool:
    single_letters = len(core) == 2 * core.count(".") + 1
    return bool(_DOTTED.fullmatch(core)) and (core[0].isupper() or single_letters)


def _after_title(context: Context) -> Stop:
    if _surely_opens(context):
        return Stop.FINAL
    is_street = context.core.lower() in lexicon.STREETS and _ends_a_name(context)
    if is_street and _opens(context, _IN_AN_ADDRESS if context.in_address else _AFTER_A_WORD):
        return Stop.FINAL
    ends_a_name = context.previous.core.istitle() and context.following.core.islower()
    return Stop.INNER if ends_a_name else Stop.BINDING


def _after_initialism(context: Context) -> Stop:
    if _likely_opens(context):
        return Stop.FINAL
    return Stop.BINDING if context.following.core[0].isupper() else Stop.INNER


def _surely_opens(context: Context) -> bool:
    following, dotted = context.following
    return opens_sentence(following) and not (len(following) == 1 and dotted)


def _likely_opens(context: Context) -> bool:
    """A capital on a common word opens a sentence, unless a name or a heading goes on from it."""
    following, dotted = context.following
    if _surely_opens(context):
        return True
    if dotted or context.in_opening_phrase or not following.istitle():
        return False
    return usage.role_of(following) is usage.Role.OPENER and context.look_further().core.islower()


def _after_measure(context: Context) -> Stop:
    """Recipes put capitals on what is measured, so the next words must look like a clause."""
    if _surely_opens(context):
        return Stop.FINAL
    if context.following.core.istitle() and not context.following.dotted:
        clause = context.look_further().core in lexicon.CLAUSE_SIGNS
        plural = context.core.endswith("s") and _likely_opens(context)
        if clause or plural:
            return Stop.FINAL
    return Stop.INNER


def _after_phrase(context: Context) -> Stop:
    following = context.following.core
    if context.core.lower() in lexicon.LIST_ENDINGS and following in lexicon.BARE_SUBJECTS:
        return Stop.FINAL
    if context.in_opening_phrase and (
        following == lexicon.FIRST_PERSON or not _surely_opens(context)
    ):
        return Stop.INNER
    goes_on = following.lower() in lexicon.AFTER_A_TIME or following.isupper()
    if _surely_opens(context):
        return Stop.FINAL
    ends = following[0].isupper() and not goes_on and not _names_a_time_zone(context)
    return Stop.FINAL if ends else Stop.INNER


def _names_a_time_zone(context: Context) -> bool:
    if context.core.lower() not in lexicon.HALVES_OF_A_DAY:
        return False
    for core in islice(context.clause(), 4):
        if core.lower() == lexicon.TIME or not core[0].isupper():
            return core.lower() == lexicon.TIME and core != context.following.core
    return False


def _after_letter(context: Context) -> Stop:
    previous, core, following = context.previous.core, context.core, context.following.core
    opens = _surely_opens(context)
    numbered = previous[-1:].isdigit()
    dates_a_life = core in lexicon.LIFE_EVENTS and following[0].isdigit()
    is_direction = core in lexicon.COMPASS_POINTS and not following[0].islower() and not opens
    if dates_a_life or (numbered and is_direction):
        return Stop.BINDING
    inside_name = previous.istitle() and following.istitle() and not opens_sentence(previous)
    pronoun = core.upper() == lexicon.FIRST_PERSON and not inside_name
    if opens or pronoun or numbered or previous.lower() in lexicon.LETTERED:
        return Stop.INNER if following[0].islower() and core.isupper() else Stop.FINAL
    if _opens(context, _AFTER_A_NAME if _ends_a_name(context) else _AFTER_A_WORD):
        return Stop.FINAL
    return Stop.FINAL if core.islower() and following[0].isupper() else Stop.BINDING


def _is_unlisted(context: Context) -> bool:
    """Whether a word that is on no list is an abbreviation all the same."""
    core = context.core
    if not _could_be_cut(core):
        return False
    unknown = usage.role_of(core) is None
    contracted = _is_contracted(core.lower())
    if context.following.core[0].islower():
        return contracted or (context.cased and (unknown or core.istitle()))
    if _follows_a_name(context) and not (contracted or context.following.dotted):
        return False
    return unknown or (core.istitle() and _stands_beside_a_cut_word(context))


def _follows_a_name(context: Context) -> bool:
    previous, dotted = context.previous
    return previous.istitle() and not dotted and not usage.is_common(previous)


def _stands_beside_a_cut_word(context: Context) -> bool:
    """Abbreviations come in runs, in which an initial may stand between two of them."""
    if context.previous.dotted and _is_cut(context.previous.core):
        return True
    neighbour = context.following
    if neighbour.dotted and len(neighbour.core) == 1:
        neighbour = context.look_further()
    return neighbour.dotted and _is_cut(neighbour.core)


def _is_contracted(form: str) -> bool:
    return bool(lexicon.CONTRACTED.fullmatch(form))


def _could_be_cut(core: str) -> bool:
    form = core.lower()
    if not core.isalpha() or core.isupper() or len(core) > _LONGEST_SHORTENED:
        return False
    return _is_contracted(form) or usage.starts_longer_word(form)


def _is_cut(core: str) -> bool:
    titles = lexicon.PREFIXES | lexicon.TITLES
    return core.lower() not in titles and _could_be_cut(core) and not usage.is_common(core)
