import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from phrasebreak import ModelError, Phraser
from phrasebreak.predictors import KINDS, Artifacts
from phrasebreak.predictors.folder import SHIPPED

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SHIPPED / "veilleux-markov", tmp_path / "mine")


def edit_manifest(folder, **fields):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (
            lambda folder: (folder / "chain.npz").write_bytes(b"x"),
            r"damaged \(chain.npz fails its SHA-256",
        ),
        (lambda folder: (folder / "pauses.json").unlink(), "damaged.*pauses.json"),
        (lambda folder: (folder / "manifest.json").write_text("{"), "damaged.*not a manifest"),
        (lambda folder: edit_manifest(folder, files={"../other": "0"}), "damaged.*not a manifest"),
        (lambda folder: edit_manifest(folder, settings={"order": 9}), "damaged"),
        (
            lambda folder: edit_manifest(folder, format_version=2, files=None),
            "format 2, newer than.*Upgrade",
        ),
        (lambda folder: edit_manifest(folder, kind="quantum"), "'quantum', is unknown"),
    ],
)
def test_a_bad_folder_is_refused_with_its_cause(folder, harm, message):
    harm(folder)
    with pytest.raises(ModelError, match=message):
        Phraser.load(folder)


def test_a_failed_write_leaves_the_old_model_whole(folder):
    old = Artifacts.read(folder)
    with pytest.raises(OSError, match="missing"):
        old.updated({"missing/part": b""}).write(folder)
    assert Artifacts.read(folder) == old
    replace(old, card="new").write(folder)
    assert Artifacts.read(folder).card == "new"
    assert list(folder.parent.iterdir()) == [folder]


def test_a_folder_of_other_files_is_never_replaced(folder, tmp_path):
    with pytest.raises(ModelError, match="not a model folder"):
        Artifacts.read(folder).write(tmp_path)


def test_the_default_model_is_at_most_10_mb():
    assert sum(file.stat().st_size for file in (SHIPPED / "neural").iterdir()) <= 10_000_000


@pytest.mark.parametrize("kind", KINDS)
def test_folders_of_format_1_still_open_and_answer_alike(kind):
    expected = json.loads((FIXTURES / "format-1" / "expected.json").read_text())
    score = Phraser.load(FIXTURES / "format-1" / kind).score(marked=expected["marked"][kind])
    assert score.log_prob == pytest.approx(expected["log_prob"][kind], abs=1e-4)
