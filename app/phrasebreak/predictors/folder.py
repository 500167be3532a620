"""A model on disk: a manifest, data files and a card. Nothing in it is ever run as code."""

import hashlib
import io
import json
import shutil
import tempfile
import zipfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from phrasebreak.errors import ModelError
from phrasebreak.levels import Floats

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
CARD = "README.md"

_PACKAGE = Path(__file__).resolve().parent.parent
SHIPPED = (
    _PACKAGE / "models"
    if (_PACKAGE / "models" / "neural").is_dir()
    else _PACKAGE.parent.parent / "models"
)
"""Inside the package when installed from a wheel, and beside `app/` in a checkout."""


class Manifest(BaseModel, frozen=True):
    format_version: int = FORMAT_VERSION
    kind: str
    settings: dict[str, Any] = Field(default_factory=dict)
    break_bias: FiniteFloat = 0.0
    training_data: list[str] = Field(default_factory=list)
    files: dict[Annotated[str, Field(pattern=r"^\w[\w.-]*$")], str] = Field(default_factory=dict)
    """The SHA-256 of each data file."""


@dataclass(frozen=True)
class Artifacts:
    """A model folder in memory."""

    manifest: Manifest
    files: dict[str, bytes] = field(default_factory=dict)
    card: str = ""

    def json(self, name: str) -> Any:
        return json.loads(self.files[name])

    def arrays(self, name: str) -> dict[str, Floats]:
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
            files = {name: (folder / name).read_bytes() for name in manifest.files}
            card = (
                (folder / CARD).read_text("utf-8", errors="replace")
                if (folder / CARD).is_file()
                else ""
            )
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
        """Build the folder aside and rename it into place, so that no reader ever sees half a
        model.
        """
        check_replaceable(folder)
        folder = folder.resolve()
        folder.parent.mkdir(parents=True, exist_ok=True)
        manifest = self.manifest.model_copy(update={"files": self._digests()})
        contents = self.files | {
            MANIFEST: manifest.model_dump_json(indent=2).encode() + b"\n",
            CARD: self.card.encode(),
        }
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".phrasebreak-") as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            for name, data in contents.items():
                (new / name).write_bytes(data)
            try:
                if folder.exists():
                    folder.rename(old)
                new.rename(folder)
            finally:
                if old.exists() and not folder.exists():
                    shutil.move(old, folder)

    def _digests(self) -> dict[str, str]:
        return {name: _digest(data) for name, data in sorted(self.files.items())}


def check_replaceable(folder: Path) -> None:
    if (
        folder.exists()
        and not (folder / MANIFEST).is_file()
        and (not folder.is_dir() or any(folder.iterdir()))
    ):
        raise ModelError(
            f"{folder} exists and is not a model folder, so it is left alone. Choose another path."
        )


def pack_json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode() + b"\n"


def pack_arrays(**arrays: Floats) -> bytes:
    """An `.npz` file with no time stamps, so that equal arrays give equal bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, array in arrays.items():
            member = io.BytesIO()
            np.save(member, array, allow_pickle=False)
            archive.writestr(
                zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED
            )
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
