"""All that exists only for released names. Nothing but the package's `__init__` imports this."""

from phrasebreak.compat.aliases import ALIASES
from phrasebreak.compat.importing import Aliases

__all__ = ["install"]


def install() -> None:
    Aliases("phrasebreak", ALIASES).install()
