"""The files under a path, whether plain, compressed or in an archive."""

import bz2
import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePath
from typing import NamedTuple

from phrasebreak.errors import CorpusError

SOUND_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg")

_DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".xz": lzma.decompress,
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
}
_READ_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(tarfile.TarError, zipfile.BadZipFile, lzma.LZMAError, zlib.error),
)


class File(NamedTuple):
    name: str
    """Its path, less any compression suffix."""
    read: Callable[[], bytes]

    @property
    def is_sound(self) -> bool:
        return self.name.lower().endswith(SOUND_SUFFIXES)


def walk(path: Path) -> Iterator[tuple[str, bytes]]:
    """Yield the name and the bytes of each file that is not a sound."""
    return ((file.name, file.read()) for file in listing(path) if not file.is_sound)


def listing(path: Path) -> Iterator[File]:
    """Every file but the hidden ones, such as the `._` files that macOS adds."""
    if not path.exists():
        raise CorpusError(f"{path}: no such file or folder.")
    suffix = path.suffix.lower()
    with _reading(path):
        if path.is_dir():
            for child in sorted(path.iterdir()):
                if not _is_hidden(child.name):
                    yield from listing(child)
        elif ".tar" in path.suffixes or suffix == ".tgz":
            yield from _tar_members(path)
        elif suffix == ".zip":
            yield from _zip_members(path)
        elif suffix in _DECOMPRESSORS:
            data = _DECOMPRESSORS[suffix](path.read_bytes())
            yield File(str(path.with_suffix("")), partial(bytes, data))
        else:
            yield File(str(path), partial(_read, path))


def _tar_members(path: Path) -> Iterator[File]:
    with tarfile.open(path) as archive:
        for member in archive:
            wanted = member.isfile() and not _is_hidden(member.name)
            if wanted and (stream := archive.extractfile(member)):
                yield File(str(path / member.name.lstrip("/")), partial(bytes, stream.read()))


def _zip_members(path: Path) -> Iterator[File]:
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            name = member.filename.replace("\\", "/").lstrip("/")
            if not name.endswith("/") and not _is_hidden(name):
                yield File(str(path / name), partial(bytes, archive.read(member)))


def _is_hidden(name: str) -> bool:
    parts = (part for part in PurePath(name).parts if part != "..")
    return any(part.startswith(".") or part == "__MACOSX" for part in parts)


def _read(path: Path) -> bytes:
    with _reading(path):
        return path.read_bytes()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except _READ_ERRORS as error:
        raise CorpusError(f"{path}: cannot be read ({error}).") from None
