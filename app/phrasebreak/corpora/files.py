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
from typing import Any, NamedTuple

from phrasebreak.errors import CorpusError

SOUND_SUFFIXES = (".wav", ".flac", ".mp3", ".ogg")
LARGEST_FILE_MB, LONGEST_LINE_MB = 256, 4
"""When unpacked."""

_MB = 1024 * 1024
_OPENERS: dict[str, Callable[[Path], Any]] = {".xz": lzma.open, ".gz": gzip.open, ".bz2": bz2.open}
_CHECKPOINT_SIGNS = (b"PK\3\4", b"\x80")
"""PyTorch's files are zips or pickles, and by custom some are named `.pth.tar`."""
_READ_ERRORS = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(tarfile.TarError, zipfile.BadZipFile, lzma.LZMAError, zlib.error),
)


class TooLargeError(CorpusError):
    def __init__(self, name: str, cause: str) -> None:
        super().__init__(f"{name}: {cause}.")
        self.cause = cause


class File(NamedTuple):
    name: str
    """Its path, less any compression suffix."""
    read: Callable[[], bytes]
    """Nothing is unpacked until this is called. It may raise `TooLargeError`."""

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
        elif _is_tar(path):
            yield from _tar_members(path)
        elif suffix == ".zip":
            yield from _zip_members(path)
        elif suffix in _OPENERS:
            yield _file(path.with_suffix(""), partial(_OPENERS[suffix], path), path)
        else:
            yield _file(path, partial(path.open, "rb"), path)


def _is_tar(path: Path) -> bool:
    if ".tar" not in path.suffixes[-2:] and path.suffix.lower() != ".tgz":
        return False
    with path.open("rb") as file:
        return not file.read(4).startswith(_CHECKPOINT_SIGNS)


def _tar_members(path: Path) -> Iterator[File]:
    archive = tarfile.open(path)  # noqa: SIM115 - It is open for as long as its members are held.
    for member in archive:
        if member.isfile() and not _is_hidden(member.name):
            name = path / member.name.lstrip("/")
            yield _file(name, partial(archive.extractfile, member), path, member.size)


def _zip_members(path: Path) -> Iterator[File]:
    archive = zipfile.ZipFile(path)
    for member in archive.infolist():
        name = member.filename.replace("\\", "/").lstrip("/")
        if not name.endswith("/") and not _is_hidden(name):
            yield _file(path / name, partial(archive.open, member), path, member.file_size)


def _file(name: Path, open_stream: Callable[[], Any], holder: Path, size: int = 0) -> File:
    def read() -> bytes:
        _check_size(size, str(name))
        with _reading(holder), open_stream() as stream:
            return _within_limits(stream, str(name))

    return File(str(name), read)


def _within_limits(stream: Any, name: str) -> bytes:
    parts = []
    size = line_size = 0
    is_text = not name.lower().endswith(SOUND_SUFFIXES)
    while part := stream.read(_MB):
        parts.append(part)
        size += len(part)
        _check_size(size, name)
        line_size = 0 if b"\n" in part or b"\r" in part else line_size + len(part)
        if is_text and line_size > LONGEST_LINE_MB * _MB:
            raise TooLargeError(name, f"has a line longer than the limit of {LONGEST_LINE_MB} MB")
    return b"".join(parts)


def _check_size(size: int, name: str) -> None:
    if size > LARGEST_FILE_MB * _MB:
        raise TooLargeError(name, f"is larger than the limit of {LARGEST_FILE_MB} MB. Split it")


def _is_hidden(name: str) -> bool:
    parts = (part for part in PurePath(name).parts if part != "..")
    return any(part.startswith(".") or part == "__MACOSX" for part in parts)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except _READ_ERRORS as error:
        raise CorpusError(f"{path}: cannot be read ({error}).") from None
