"""Find where each word of a transcript lies in its recording. This needs the `align` extra."""

from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING

from phrasebreak.corpora.corpus import UnusableError
from phrasebreak.corpora.textgrid import Interval
from phrasebreak.errors import CorpusError

if TYPE_CHECKING:
    from phrasebreak.corpora.alignment.aligner import Aligner

_PACKAGES = ("pocketsphinx", "soundfile", "num2words")
_HOW_TO_INSTALL = "Install it with: pip install 'phrasebreak[align]'"


def require() -> None:
    """Raise `CorpusError` unless the extra is installed."""
    if not _installed():
        raise CorpusError(f"Recordings must be aligned, which needs an extra. {_HOW_TO_INSTALL}")


def align(sound: bytes, transcript: str) -> list[Interval]:
    """The times of each written word in a sound file. Raises `UnusableError` rather than guess."""
    if not _installed():
        raise UnusableError(f"a recording, and the aligner is missing. {_HOW_TO_INSTALL}")
    return _aligner().align(sound, transcript)


@cache
def _installed() -> bool:
    return all(map(find_spec, _PACKAGES))


@cache
def _aligner() -> "Aligner":
    from phrasebreak.corpora.alignment.aligner import Aligner

    return Aligner()
