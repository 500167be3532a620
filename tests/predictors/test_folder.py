import json
import shutil
from pathlib import Path

import pytest
from samples import marked_lines

from phrasebreak import ModelError, Phraser
from phrasebreak.predictors import KINDS, Artifacts
from phrasebreak.predictors.folder import SHIPPED
from phrasebreak.training import commands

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
            lambda folder: edit_manifest(folder, format_version=4, files=None),
            "format 4, newer than.*Upgrade",
        ),
        (lambda folder: edit_manifest(folder, kind="quantum"), "'quantum', is unknown"),
    ],
)
def test_a_bad_folder_is_refused_with_its_cause(folder, harm, message):
    harm(folder)
    with pytest.raises(ModelError, match=message):
        Phraser.load(folder)


def test_a_failed_write_leaves_the_old_model_whole(folder):
    old, names = Artifacts.read(folder), set(folder.iterdir())
    with pytest.raises(OSError, match="too long"):
        old.updated({"n" * 300: b""}).write(folder)
    assert Artifacts.read(folder) == old
    assert set(folder.iterdir()) == names
    assert list(folder.parent.iterdir()) == [folder]


def test_a_folder_of_other_files_is_never_replaced(folder, tmp_path):
    with pytest.raises(ModelError, match="not a model folder"):
        Artifacts.read(folder).write(tmp_path)


def test_the_default_model_is_at_most_12_mb():
    assert sum(file.stat().st_size for file in (SHIPPED / "neural").iterdir()) <= 12_000_000


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("version", ["format-1", "format-2", "format-3"])
def test_folders_of_every_format_still_open_and_answer_alike(version, kind):
    expected = json.loads((FIXTURES / version / "expected.json").read_text())
    score = Phraser.load(FIXTURES / version / kind).score(marked=expected["marked"][kind])
    # Integer arithmetic rounds a little differently on each processor.
    tolerance = 0.02 if kind == "neural" and version != "format-1" else 1e-4
    assert score.log_prob == pytest.approx(expected["log_prob"][kind], abs=tolerance)


@pytest.mark.parametrize("version", ["format-1", "format-2", "format-3"])
def test_a_network_of_every_format_can_be_adapted_in_place(version, tmp_path):
    voice = shutil.copytree(FIXTURES / version / "neural", tmp_path / "voice")
    (tmp_path / "lines.txt").write_text("\n".join(marked_lines(30)))
    commands.adapt(str(voice), [tmp_path / "lines.txt"], voice, seed=0)
    adapted, base = Artifacts.read(voice), Artifacts.read(FIXTURES / version / "neural")
    assert adapted.files["network.onnx"] == base.files["network.onnx"]
    assert adapted.manifest.training_data[-1] == "lines.txt (30 sentences)"
    assert Phraser.load(voice).predict("We left.").marked.endswith("||")
