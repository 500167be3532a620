"""Optional packages."""

from collections.abc import Iterator
from contextlib import contextmanager

from phrasebreak.errors import MissingExtraError


@contextmanager
def needing(extra: str) -> Iterator[None]:
    """Say how to install a package that is missing."""
    try:
        yield
    except MissingExtraError:
        raise
    except ModuleNotFoundError as error:
        advice = f"Install it with: pip install 'phrasebreak[{extra}]'"
        missing = MissingExtraError(f"{error}. {advice}")
        missing.name = error.name
        raise missing from error
