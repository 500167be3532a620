"""Whether a capital letter opens a sentence or belongs to a name, by its word and the next.

A logistic regression learns this from every capital in modern text, which has far more of those
than it has abbreviations.
"""

from phrasebreak.text import learned, lexicon, usage
from phrasebreak.text.document import form_of

FILE = learned.FOLDER / "openings.json"
_SUFFIXES = ("ing", "ly", "ed", "tion", "ers", "s")


def log_odds(core: str, following: str) -> float:
    """Of an opening. `following` is empty if punctuation or nothing comes next."""
    return learned.log_odds(FILE, features(core, following))


def features(core: str, following: str) -> list[str]:
    form, after = form_of(core), form_of(following)
    role = usage.role_of(core)
    suffix = next((each for each in _SUFFIXES if form.endswith(each)), "")
    kind = _kind(following)
    function_word = after if after in lexicon.FUNCTION_CLASSES else ""
    return [
        form,
        f"{role} {kind}",
        f"{role} -{suffix} {following[:1].islower()}",
        f"{role} +{function_word} {following[:1].islower()}",
    ]


def _kind(core: str) -> str:
    if not core[:1].isalpha():
        return "number" if core else "nothing"
    return "small" if core[0].islower() else f"capital {usage.role_of(core)}"
