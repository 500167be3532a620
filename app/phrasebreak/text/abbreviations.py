"""Whether a full stop belongs to an abbreviation, and whether it also ends the sentence.

The lists hold abbreviations with habits of their own. Any other is known by its form, and by how
the words around it are used (see `usage`).
"""

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from phrasebreak.text import lexicon, usage
from phrasebreak.text.document import form_of
from phrasebreak.text.lexicon import word_set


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


_PREFIXES = word_set(
    "mr mrs ms mx messrs mme mlle e.g i.e eg ie cf viz vs v approx ca incl excl esp a.k.a"
)
_TITLES = word_set(
    """dr drs prof st ste mt ft rev revd fr hon pres gov sen rep gen col maj capt cpt lt lieut sgt
    cpl pvt adm cmdr brig supt insp det amb atty msgr asst assoc sra"""
)
_MONTHS = word_set("jan feb mar apr jun jul aug sep sept oct nov dec")
_NUMBERED = _MONTHS | word_set(
    """no nos nr fig figs vol vols p pp ch chap sec sect art para eq eqn ref ex ext tel rm apt op
    nº est c rs pt ver fl"""
)
_NAME_PARTS = word_set(
    """inc ltd co corp bros jr sr esq dept univ assn inst ave blvd rd ln hwy sq calif fla colo conn
    mich minn tenn ariz okla wis ph.d al"""
)
_MEASURES = word_set(
    """lb lbs oz fl gal qt qts pt doz pkg tsp tsps tbs tbsp tbsps c g kg ml km cm mm in ft mi yd yds
    hr hrs min mins sec secs yr yrs"""
)
_PHRASE_ENDINGS = _MONTHS | word_set(
    """etc a.m p.m mph misc max min avg ed eds ibid mon tue tues wed thu thur thurs fri sat sun"""
)
_ORDINARY_WORDS = word_set("rep gen rev hon sen max ed mar sat sun wed sec min jan in gal")
_BEFORE_AN_ANSWER = word_set("is was said say says or voted answered replied a")
_AFTER_A_TIME = _MONTHS | word_set(
    """monday tuesday wednesday thursday friday saturday sunday january february march april june
    july august september october november december eastern central pacific mountain local"""
)
_LETTERED = word_set(
    """plan vitamin option grade type section appendix annex exhibit figure table group class model
    gate room row block part phase series team letter point hepatitis version platform level size
    building drive"""
)
_SUBJECTS = word_set("i you he she it we they there the this these those my our his her their")
_OPENING_WORDS = frozenset(lexicon.FUNCTION_CLASSES) - {"will", "may"} | word_set(
    """however meanwhile still instead later today tomorrow yesterday next finally first please let
    yes thus therefore otherwise perhaps maybe sometimes soon once again afterwards luckily sadly
    unfortunately one other others people thanks well"""
)
_CLAUSE_SIGNS = lexicon.AUXILIARIES | lexicon.DETERMINERS | lexicon.PRONOUNS | {"well", "until"}
_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]{1,2}")
_NUMERAL = re.compile(r"\d|[IVX]{2,}$")
_QUANTITY = re.compile(r"[\d¼½¾⅓⅔]$|^(?:fl|sq|cu)$")
_NO_VOWEL = re.compile(r"(?!hmm)[b-df-hj-np-tv-xz]{2,5}|govt|intl|natl|appt|acct")
_LONGEST_SHORTENED = 7
_LISTED = _PREFIXES | _TITLES | _NUMBERED | _NAME_PARTS | _MEASURES | _PHRASE_ENDINGS


def opens_sentence(core: str) -> bool:
    """Whether a word is surely one that has a capital only because a sentence starts with it."""
    base = form_of(core).removesuffix("n't").partition("'")[0]
    if len(core) > 1 and core.isupper():
        return base in _SUBJECTS
    return core[0].isupper() and base in _OPENING_WORDS


def may_be_shortened(core: str) -> bool:
    """A quick test that most words at the end of a sentence fail."""
    if core.islower() and len(core) > 2 and core not in _LISTED and usage.is_common(core):
        return len(core) <= 4
    return len(core) <= _LONGEST_SHORTENED or "." in core


def judge_stop(context: Context) -> Stop:
    previous, core, following = context.previous.core, context.core, context.following.core
    form = core.lower()
    counted = bool(_QUANTITY.search(previous))
    if form in _PREFIXES and core not in ("V", "MS", "CA") and not (form == "ms" and counted):
        return Stop.BINDING
    an_answer = core == "no" and previous in _BEFORE_AN_ANSWER
    if form in _NUMBERED and _NUMERAL.match(following) and not an_answer:
        return Stop.BINDING
    if counted and form in _MEASURES and core not in ("C", "G"):
        return _after_measure(context)
    if len(core) == 1 and core.isalpha():
        return _after_letter(context)
    if form in _ORDINARY_WORDS and (core.islower() or form == "in"):
        return Stop.FINAL
    if form in _TITLES:
        ends_a_name = previous.istitle() and following.islower()
        return Stop.FINAL if _surely_opens(context) else Stop.INNER if ends_a_name else Stop.BINDING
    if form in _PHRASE_ENDINGS:
        return _after_phrase(context)
    if form in _NAME_PARTS or form in _MEASURES:
        return Stop.FINAL if _likely_opens(context) else Stop.INNER
    if _DOTTED.fullmatch(core) and (core[0].isupper() or len(core) == 2 * core.count(".") + 1):
        if _likely_opens(context):
            return Stop.FINAL
        return Stop.BINDING if following[0].isupper() else Stop.INNER
    return Stop.INNER if _is_unlisted(context) and not _likely_opens(context) else Stop.FINAL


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
        clause = context.look_further().core in _CLAUSE_SIGNS
        plural = context.core.endswith("s") and _likely_opens(context)
        if clause or plural:
            return Stop.FINAL
    return Stop.INNER


def _after_phrase(context: Context) -> Stop:
    following = context.following.core
    if context.core.lower() == "etc" and following in _SUBJECTS - {"the"}:
        return Stop.FINAL
    if context.in_opening_phrase and (following == "I" or not _surely_opens(context)):
        return Stop.INNER
    goes_on = following.lower() in _AFTER_A_TIME or following.isupper()
    ends = _surely_opens(context) or (following[0].isupper() and not goes_on)
    return Stop.FINAL if ends else Stop.INNER


def _after_letter(context: Context) -> Stop:
    previous, core, following = context.previous.core, context.core, context.following.core
    opens = _surely_opens(context)
    numbered = previous[-1:].isdigit()
    dates_a_life = core in "bdcrm" and following[0].isdigit()
    is_direction = core in "NSEW" and not following[0].islower() and not opens
    if dates_a_life or (numbered and is_direction):
        return Stop.BINDING
    inside_name = previous.istitle() and following.istitle() and not opens_sentence(previous)
    pronoun = core in "Ii" and not inside_name
    if opens or pronoun or numbered or previous.lower() in _LETTERED:
        return Stop.INNER if following[0].islower() and core.isupper() else Stop.FINAL
    return Stop.FINAL if core.islower() and following[0].isupper() else Stop.BINDING


def _is_unlisted(context: Context) -> bool:
    """Whether a word that is on no list is an abbreviation all the same."""
    core, (following, following_dotted) = context.core, context.following
    if not _could_be_cut(core):
        return False
    unknown = usage.role_of(core) is None
    vowelless = bool(_NO_VOWEL.fullmatch(core.lower()))
    if following[0].islower():
        return vowelless or (context.cased and (unknown or core.istitle()))
    previous, previous_dotted = context.previous
    after_a_name = previous.istitle() and not (previous_dotted or usage.is_common(previous))
    if after_a_name and not (vowelless or following_dotted):
        return False
    if unknown or (previous_dotted and core.istitle() and _is_cut(previous)):
        return True
    # A word such as `Fed` is taken as cut only beside another that surely is.
    if not (following_dotted and core.istitle()):
        return False
    if len(following) == 1:
        further = context.look_further()
        return further.dotted and _is_cut(further.core)
    return following.lower() not in _PREFIXES | _TITLES and _is_cut(following)


def _could_be_cut(core: str) -> bool:
    form = core.lower()
    if not core.isalpha() or core.isupper() or len(core) > _LONGEST_SHORTENED:
        return False
    return bool(_NO_VOWEL.fullmatch(form)) or usage.starts_longer_word(form)


def _is_cut(core: str) -> bool:
    titles = _PREFIXES | _TITLES
    return core.lower() not in titles and _could_be_cut(core) and not usage.is_common(core)
