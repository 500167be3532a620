"""Writing a model never costs a user a file."""

from dataclasses import replace
from pathlib import Path

import pytest

from phrasebreak import ModelError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import SHIPPED

OLD = Artifacts.read(SHIPPED / "veilleux-markov")
NEW = replace(Artifacts.read(SHIPPED / "taylor-black"), card="The new card.")


@pytest.fixture
def folder(tmp_path):
    OLD.write(tmp_path / "mine")
    return tmp_path / "mine"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_only_our_own_files_are_replaced(folder):
    for name in (".git/HEAD", "wavs/a.wav", "notes.txt", "README.md"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("mine")
    NEW.write(folder)
    NEW.write(folder)
    assert list(contents(folder).values()).count(b"mine") == 4
    assert Artifacts.read(folder).files == NEW.files
    assert not (folder / "chain.npz").exists()


def test_a_card_that_was_not_edited_follows_the_model(folder):
    NEW.write(folder)
    assert Artifacts.read(folder).card == "The new card."


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("manifest.json", lambda _: b'{"recordings": ["a.wav"]}'),
        ("manifest.json", lambda old: old.replace(b'"break_bias": ', b'"break_bias": 1')),
        ("pauses.json", lambda old: old + b" "),
        ("tables.npz", lambda _: b"mine"),
    ],
)
def test_a_file_that_would_be_lost_stops_the_write(folder, name, change):
    path = folder / name
    path.write_bytes(change(path.read_bytes() if path.exists() else b""))
    before = contents(folder)
    with pytest.raises(ModelError, match=f"{name}.*left alone"):
        NEW.write(folder)
    assert contents(folder) == before


@pytest.mark.parametrize("renames", range(6))
def test_a_write_that_is_killed_at_any_step_leaves_the_old_model(folder, monkeypatch, renames):
    allowed, rename = iter(range(renames)), Path.rename

    def dying(path, target):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return rename(path, target)

    with monkeypatch.context() as killed:
        killed.setattr(Path, "rename", dying)
        killed.setattr("phrasebreak.predictors.replacement.recover", lambda _: None)
        with pytest.raises(KeyboardInterrupt):
            NEW.write(folder)
    assert Artifacts.read(folder).files == OLD.files
    NEW.write(folder)
    assert Artifacts.read(folder).files == NEW.files
