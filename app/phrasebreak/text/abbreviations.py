"""Whether a full stop belongs to an abbreviation, and whether it also ends the sentence."""

import re
from enum import Enum, auto

from phrasebreak.text import lexicon
from phrasebreak.text.lexicon import word_set


class Stop(Enum):
    FINAL = auto()
    """It ends the sentence."""
    INNER = auto()
    """It only shortens the word."""
    BINDING = auto()
    """It shortens a word that leans on the next one, such as a title or an initial."""


_PREFIXES = word_set(
    "mr mrs ms mx messrs mme mlle e.g i.e eg ie cf viz vs v approx ca incl excl esp a.k.a"
)
_TITLES = word_set(
    """dr drs prof st ste mt ft rev revd fr hon pres gov sen rep gen col maj capt cpt lt lieut sgt
    cpl pvt adm cmdr brig supt insp det amb atty msgr asst assoc sra"""
)
_MONTHS = word_set("jan feb mar apr jun jul aug sep sept oct nov dec")
_DAYS = word_set("mon tue tues wed thu thur thurs fri sat sun")
_NUMBERED = _MONTHS | word_set(
    "no nos nr fig figs vol vols p pp ch chap sec sect art para eq eqn ref ex ext tel rm "
    "apt op est c rs pt ver"
)
_NAME_ENDINGS = word_set(
    """inc ltd co corp bros jr sr esq dept univ assn inst ave blvd rd ln hwy sq calif fla colo conn
    mich minn tenn ariz okla wis ph.d al"""
)
_PHRASE_ENDINGS = word_set(
    """etc a.m p.m lb lbs oz gal qt doz kg km cm mm in mi yd yds hr hrs min mins sec secs tsp tbsp
    mph yr yrs misc max avg ed eds ibid"""
)
_ORDINARY_WORDS = word_set("rep gen rev hon sen max ed mar sat sun wed sec min jan in gal")
_BEFORE_AN_ANSWER = word_set("is was said say says or voted answered replied a")
_NAME_CONTINUATIONS = word_set(
    """monday tuesday wednesday thursday friday saturday sunday january february march april june
    july august september october november december eastern central pacific mountain local president
    chairman chairwoman chief director day avenue boulevard street"""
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
_DOTTED = re.compile(r"(?:[^\W\d_]{1,2}\.)+[^\W\d_]{1,2}")
_NUMERAL = re.compile(r"\d|[IVX]{2,}$")
_NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xz]{2,5}|govt|intl|natl")


def opens_sentence(core: str) -> bool:
    """Whether a word is one that has a capital only because a sentence starts with it."""
    base = core.lower().replace("’", "'").removesuffix("n't").partition("'")[0]
    if len(core) > 1 and core.isupper():
        return base in _SUBJECTS
    return core[0].isupper() and base in _OPENING_WORDS


def full_stop(previous: str, core: str, following: str, *, following_dotted: bool) -> Stop:
    """Judge the full stop after `core`, given the cores on either side."""
    form = core.lower()
    opens = opens_sentence(following) and not (len(following) == 1 and following_dotted)
    if (
        form in _PREFIXES
        and core not in ("V", "MS", "CA")
        and not (form == "ms" and previous[-1:].isdigit())
    ):
        return Stop.BINDING
    if (
        _NUMERAL.match(following)
        and form in _NUMBERED
        and not (core == "no" and previous in _BEFORE_AN_ANSWER)
    ):
        return Stop.BINDING
    if len(core) == 1 and core.isalpha():
        return _single_letter(previous, core, following, opens)
    if form in _ORDINARY_WORDS and (core.islower() or form == "in") and not previous[-1:].isdigit():
        return Stop.FINAL
    if form == "etc" and following in _SUBJECTS - {"the"}:
        return Stop.FINAL
    if form in _TITLES:
        return (
            Stop.FINAL
            if opens
            else Stop.INNER
            if previous.istitle() and following.islower()
            else Stop.BINDING
        )
    if form in _PHRASE_ENDINGS or form in _NAME_ENDINGS or form in _MONTHS or form in _DAYS:
        named = (
            following.lower() in _NAME_CONTINUATIONS
            or following.lower() in _MONTHS
            or following.isupper()
        )
        return Stop.FINAL if opens or (following[0].isupper() and not named) else Stop.INNER
    if _DOTTED.fullmatch(core) and (core[0].isupper() or len(core) == 2 * core.count(".") + 1):
        return Stop.FINAL if opens else Stop.BINDING if following[0].isupper() else Stop.INNER
    return (
        Stop.INNER
        if following[0].islower() and _NO_VOWEL.fullmatch(core) and form != "hmm"
        else Stop.FINAL
    )


def _single_letter(previous: str, core: str, following: str, opens: bool) -> Stop:
    pronoun = core in "Ii" and not (
        previous.istitle() and following.istitle() and not opens_sentence(previous)
    )
    if opens or pronoun or previous.lower() in _LETTERED or previous[-1:].isdigit():
        return Stop.INNER if following[0].islower() and core.isupper() else Stop.FINAL
    return Stop.FINAL if core.islower() and following[0].isupper() else Stop.BINDING
