"""The ways in which a written word may be read aloud. The sound decides among them."""

import re
import unicodedata
from itertools import islice, product

from num2words import num2words

from phrasebreak.text.document import form_of
from phrasebreak.text.lexicon import word_set

_MOST_READINGS = 12
_LONGEST_NUMBER = 15
_PART = re.compile(
    r"\d+(?:st|nd|rd|th|'?s)\b|\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?"
    r"|[a-z]+(?:'[a-z]+)*|[&%+=@°]"
)
_CURRENCIES = {"$": ("dollar", "cent"), "£": ("pound", "pence"), "€": ("euro", "cent")}
_SCALES = word_set("thousand million billion trillion")
_ROMAN = ("ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv")
_SHORTENED = """
    &=and %=percent +=plus ==equals @=at °=degrees mr=mister mrs=missus ms=miz dr=doctor dr=drive
    st=saint st=street mt=mount prof=professor rev=reverend gen=general col=colonel capt=captain
    lt=lieutenant sgt=sergeant gov=governor sen=senator hon=honorable jr=junior sr=senior
    co=company ltd=limited inc=incorporated corp=corporation dept=department ave=avenue rd=road
    blvd=boulevard no=number vol=volume vs=versus etc=et_cetera approx=approximately ft=feet ft=fort
    lb=pounds lbs=pounds oz=ounces kg=kilograms km=kilometers cm=centimeters mm=millimeters
    mph=miles_per_hour tsp=teaspoon tsp=teaspoons tbsp=tablespoon tbsp=tablespoons min=minutes
    hr=hour hrs=hours jan=january feb=february mar=march apr=april aug=august sep=september
    sept=september oct=october nov=november dec=december e.g=for_example i.e=that_is
"""
_EXPANSIONS = [entry.replace("_", " ").rsplit("=", 1) for entry in _SHORTENED.split()]


def readings(shown: str, previous: str = "", following: str = "") -> list[str]:
    """Each is plain words in lower case. A currency sign may come after the `following` word."""
    text = _plain(shown)
    currency = next((sign for sign in _CURRENCIES if sign in shown), None)
    parts = _PART.findall(text)
    whole = [
        long for short, long in _EXPANSIONS if short == text.strip(".,;:()\"'") and "." in short
    ]
    combined = product(*(_part_readings(part, shouted=shown.isupper()) for part in parts))
    found = whole + [" ".join(words) for words in islice(combined, _MOST_READINGS)]
    if currency and parts and _plain(following).strip(".,") not in _SCALES:
        return _amounts(parts[0], *_CURRENCIES[currency]) + found
    if text.strip(".,") in _SCALES:
        owed = [names[0] for sign, names in _CURRENCIES.items() if sign in previous]
        return [f"{reading} {unit}s" for unit in owed for reading in found] + found
    return found


def _plain(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", form_of(text))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def _part_readings(part: str, *, shouted: bool) -> list[str]:
    if part[0].isdigit():
        return _numbers(part)
    found = [part] * part[0].isalpha() + [long for short, long in _EXPANSIONS if short == part]
    if part == "a":
        found.append("ay")
    if shouted and part in _ROMAN:
        number = _ROMAN.index(part) + 2
        found += [_said(number), f"the {_said(number, 'ordinal')}"]
    if shouted and part.isalpha() and 1 < len(part) <= 5:
        found.append(" ".join("ay" if letter == "a" else letter for letter in part))
    return found


def _numbers(written: str) -> list[str]:
    digits = re.sub(r"[^\d.]", "", written)
    one_by_one = " ".join("point" if digit == "." else _said(int(digit)) for digit in digits)
    if len(digits) > _LONGEST_NUMBER:
        return [one_by_one]
    whole, point, fraction = digits.partition(".")
    number = int(whole)
    if point:
        return [" ".join([_said(number), "point", *(_said(int(digit)) for digit in fraction)])]
    if written.endswith(("st", "nd", "rd", "th")):
        return [_said(number, "ordinal"), f"the {_said(number, 'ordinal')}"]
    if written.endswith("s"):
        return [re.sub("y$", "ie", _said(number, "year")) + "s"]
    found = [_said(number), _said(number).replace(" and ", " ")]
    if 100 < number < 10_000:
        found.append(_said(number, "year"))
    if whole.startswith("0"):
        found += [one_by_one.replace("zero", "oh")] + ["o'clock", ""] * (whole == "00")
    elif number <= 31:
        found.append(_said(number, "ordinal"))
    return list(dict.fromkeys([*found, one_by_one]))


def _amounts(written: str, unit: str, small_unit: str) -> list[str]:
    whole, _, fraction = written.replace(",", "").partition(".")
    if not whole.isdigit() or len(whole) > _LONGEST_NUMBER:
        return []
    amount = f"{_said(int(whole))} {unit}{'s' * (whole != '1')}"
    if len(fraction) != 2 or fraction == "00":
        return [amount, amount.replace(" and ", " ")]
    small = _said(int(fraction))
    named = f"{small} {small_unit}{'s' * (small_unit == 'cent')}"
    return [
        f"{amount} and {named}",
        f"{amount} {named}",
        f"{amount} {small}",
        f"{_said(int(whole))} {small}",
    ]


def _said(number: int, kind: str = "cardinal") -> str:
    return re.sub(r"[-,]", " ", num2words(number, to=kind)).replace("  ", " ")
