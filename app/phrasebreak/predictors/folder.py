"""A model on disk: a manifest, data files and a card. Nothing in it is ever run as code."""

import hashlib
import io
import json
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from phrasebreak.errors import ModelError
from phrasebreak.predictors import replacement

FORMAT_VERSION = 3
MANIFEST = "manifest.json"
CARD = "README.md"
_DATA_FILES = (
    *("network.onnx", "output.npz", "vocabulary.json", "pauses.json"),
    *("trees.json", "lengths.npz", "tables.npz", "tree.json", "chain.npz"),
)
"""Every name under which a model of some kind stores data."""

_PACKAGE = Path(__file__).resolve().parent.parent
_IS_WHEEL = (_PACKAGE / "models" / "neural").is_dir()
SHIPPED = (_PACKAGE if _IS_WHEEL else _PACKAGE.parent.parent) / "models"
"""Inside the package when installed from a wheel, and beside `app/` in a checkout."""


class Manifest(BaseModel, frozen=True):
    format_version: int = FORMAT_VERSION
    kind: str
    settings: dict[str, Any] = Field(default_factory=dict)
    break_bias: FiniteFloat = 0.0
    training_data: list[str] = Field(default_factory=list)
    files: dict[Annotated[str, Field(pattern=r"^\w[\w.-]*$")], str] = Field(default_factory=dict)
    """The SHA-256 of each data file."""
    written: dict[str, str] = Field(default_factory=dict)
    """The SHA-256 of the card and of the fields above, which shows whether they were edited."""

    @property
    def digest(self) -> str:
        return _digest(self.model_dump_json(exclude={"written"}).encode())


@dataclass(frozen=True)
class Artifacts:
    """A model folder in memory."""

    manifest: Manifest
    files: dict[str, bytes] = field(default_factory=dict)
    card: str = ""

    def json(self, name: str) -> Any:
        return json.loads(self.files[name])

    def arrays(self, name: str) -> dict[str, NDArray[Any]]:
        return dict(np.load(io.BytesIO(self.files[name]), allow_pickle=False))

    def updated(self, files: dict[str, bytes] | None = None, **manifest: Any) -> Self:
        return replace(
            self,
            manifest=self.manifest.model_copy(update=manifest),
            files=self.files | (files or {}),
        )

    @classmethod
    def read(cls, folder: Path) -> Self:
        try:
            manifest = _read_manifest(folder)
            files = {name: _read_data(folder, name, manifest) for name in manifest.files}
            has_card = (folder / CARD).is_file()
            card = (folder / CARD).read_text("utf-8", errors="replace") if has_card else ""
        except OSError as error:
            raise ModelError(
                f"{folder}: the model is damaged ({error.filename}: {error.strerror})."
            ) from None
        for name, digest in manifest.files.items():
            if _digest(files[name]) != digest:
                raise ModelError(
                    f"{folder}: the model is damaged ({name} fails its SHA-256 check). Restore it."
                )
        return cls(manifest, files, card)

    def write(self, folder: Path) -> None:
        """Write the model, leaving alone every file that phrasebreak did not write as it is now.

        An edited card is kept. If the writing is interrupted, the old model stays whole.
        """
        check_replaceable(folder)
        old = _read_manifest(folder) if (folder / MANIFEST).exists() else None
        contents = dict(self.files)
        written = {}
        if not card_is_edited(folder):
            contents[CARD] = self.card.encode()
            written[CARD] = _digest(contents[CARD])
        digests = {name: _digest(data) for name, data in sorted(self.files.items())}
        fields = {"format_version": FORMAT_VERSION, "files": digests}
        manifest = Manifest.model_validate(self.manifest.model_dump() | fields)
        manifest = manifest.model_copy(update={"written": written | {MANIFEST: manifest.digest}})
        contents[MANIFEST] = manifest.model_dump_json(indent=2).encode() + b"\n"
        replacement.replace_files(folder, contents, outdated=old.files if old else ())


def check_replaceable(folder: Path) -> None:
    """Raise `ModelError` if writing a model to `folder` would cost a file of the user's."""

    def refuse(cause: str) -> NoReturn:
        raise ModelError(f"{folder} {cause}, so it is left alone. Choose another path.")

    if not folder.exists():
        return
    if not folder.is_dir():
        refuse("exists and is not a model folder")
    replacement.recover(folder)
    if not (folder / MANIFEST).exists():
        if any(not path.name.startswith(".") for path in folder.iterdir()):
            refuse("exists and is not a model folder")
        return
    try:
        manifest = _read_manifest(folder)
    except (ModelError, OSError):
        refuse(f"is not a model folder (this release did not write its {MANIFEST})")
    if _manifest_is_edited(folder, manifest):
        refuse(f"has a {MANIFEST} that was edited")
    for name in sorted({*_DATA_FILES, *manifest.files}):
        if _is_users(folder / name, manifest.files.get(name)):
            refuse(f"has a {name} that phrasebreak did not write, or that was changed since")


def card_is_edited(folder: Path) -> bool:
    """Format 1 recorded nothing about the card, so there any card counts as edited."""
    written = _read_manifest(folder).written if (folder / MANIFEST).exists() else {}
    return _is_users(folder / CARD, written.get(CARD))


def _manifest_is_edited(folder: Path, manifest: Manifest) -> bool:
    stored = json.loads((folder / MANIFEST).read_bytes())
    if stored.keys() | {"written"} != Manifest.model_fields.keys():
        return True
    return manifest.format_version > 1 and manifest.written.get(MANIFEST) != manifest.digest


def _is_users(path: Path, written_digest: str | None) -> bool:
    if path.is_symlink() or path.is_dir():
        return True
    return path.exists() and _digest(path.read_bytes()) != written_digest


def _read_data(folder: Path, name: str, manifest: Manifest) -> bytes:
    """While a write is under way, or after one was killed, the old file lies aside."""
    aside = replacement.set_aside(folder, name)
    if aside.is_file() and _digest(data := aside.read_bytes()) == manifest.files[name]:
        return data
    return (folder / name).read_bytes()


def pack_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def pack_arrays(**arrays: NDArray[Any]) -> bytes:
    """An `.npz` file with no time stamps, so that equal arrays give equal bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, array in arrays.items():
            member = io.BytesIO()
            np.save(member, array, allow_pickle=False)
            undated = zipfile.ZipInfo(f"{name}.npy")
            archive.writestr(undated, member.getvalue(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def model_folders(directory: Path) -> dict[str, Path]:
    if not directory.is_dir():
        raise ModelError(f"{directory}: no such directory of models.")
    return {
        path.name: path
        for path in sorted(directory.iterdir())
        if path.is_dir() and path.name[0] not in "._"
    }


def find_folder(model: str | Path) -> Path:
    shipped = model_folders(SHIPPED)
    if isinstance(model, str) and model in shipped:
        return shipped[model]
    if not Path(model).is_dir():
        raise ModelError(
            f"{str(model)!r} is neither a folder nor a shipped model ({', '.join(shipped)})."
        )
    return Path(model)


def _read_manifest(folder: Path) -> Manifest:
    try:
        fields = json.loads((folder / MANIFEST).read_bytes())
        # Checked first, because a newer manifest may have any shape.
        if fields["format_version"] > FORMAT_VERSION:
            raise ModelError(
                f"{folder}: the model has format {fields['format_version']}, newer than the format "
                f"{FORMAT_VERSION} that this release reads. Upgrade phrasebreak."
            )
        return Manifest.model_validate(fields)
    except (ValueError, KeyError, TypeError, ValidationError) as error:
        raise ModelError(
            f"{folder}: the model is damaged ({MANIFEST} is not a manifest: {error})."
        ) from None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
