"""Replace some of a folder's files as one step, and touch no other.

The new files are first written to a hidden folder. Each then takes the place of its old version,
which moves aside. The last file is the index of the others, so its arrival completes the change.
"""

import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

_WORKSPACE = ".phrasebreak-writing"
_NEW, _OLD, _ADDED = "new", "old", "added"


def set_aside(folder: Path, name: str) -> Path:
    """Where the old version of a file lies until the change is complete."""
    return folder / _WORKSPACE / _OLD / name


def replace_files(folder: Path, contents: Mapping[str, bytes], outdated: Iterable[str]) -> None:
    """Write `contents`, whose last item is the index, and remove the `outdated` files."""
    if not folder.exists():
        _create(folder, contents)
        return
    workspace = folder / _WORKSPACE
    *names, index = contents
    try:
        for part in (_NEW, _OLD, _ADDED):
            (workspace / part).mkdir(parents=True)
        for name, data in contents.items():
            (workspace / _NEW / name).write_bytes(data)
        for name in dict.fromkeys([*names, *outdated]):
            if (folder / name).exists():
                (folder / name).rename(set_aside(folder, name))
            else:
                (workspace / _ADDED / name).touch()
            if name in contents:
                (workspace / _NEW / name).rename(folder / name)
        (workspace / _NEW / index).replace(folder / index)
    finally:
        recover(folder)


def recover(folder: Path) -> None:
    """Undo a change that was not completed, and clear away what it left."""
    workspace = folder / _WORKSPACE
    if not workspace.is_dir():
        return
    if any((workspace / _NEW).glob("*")):
        for note in list((workspace / _ADDED).glob("*")):
            (folder / note.name).unlink(missing_ok=True)
        for old in list((workspace / _OLD).glob("*")):
            old.replace(folder / old.name)
    shutil.rmtree(workspace)


def _create(folder: Path, contents: Mapping[str, bytes]) -> None:
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".phrasebreak-") as scratch:
        new = Path(scratch, _NEW)
        new.mkdir()
        for name, data in contents.items():
            (new / name).write_bytes(data)
        new.rename(folder)
