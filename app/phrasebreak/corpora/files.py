"""The text files under a path, whether plain, compressed or in an archive."""

import gzip
import lzma
import tarfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from phrasebreak.errors import CorpusError

_DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".xz": lzma.decompress,
    ".gz": gzip.decompress,
}


def walk(path: Path) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name, less any compression suffix, and its bytes.

    Hidden files are passed over.
    """
    if not path.exists():
        raise CorpusError(f"{path}: no such file or folder.")
    if path.is_dir():
        for child in sorted(path.iterdir()):
            if not child.name.startswith(".") and child.suffix.lower() not in (
                ".wav",
                ".flac",
                ".mp3",
                ".ogg",
            ):
                yield from walk(child)
        return
    try:
        if ".tar" in path.suffixes or path.suffix == ".tgz":
            with tarfile.open(path) as archive:
                for member in archive:
                    if member.isfile() and (stream := archive.extractfile(member)):
                        yield f"{path}/{member.name}", stream.read()
        elif path.suffix in _DECOMPRESSORS:
            yield str(path.with_suffix("")), _DECOMPRESSORS[path.suffix](path.read_bytes())
        else:
            yield str(path), path.read_bytes()
    except (OSError, EOFError, tarfile.TarError, lzma.LZMAError, zlib.error) as error:
        raise CorpusError(f"{path}: cannot be read ({error}).") from None
