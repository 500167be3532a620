import lzma
import tarfile

import numpy as np
import pytest
from samples import SAVED_AS, textgrid, unmarked

from phrasebreak.corpora import Scale, load
from phrasebreak.errors import CorpusError

LINE = "Zoë came home | at noon, || then slept. ||"
HELSINKI = (
    "<file>\t12_3.txt\nThe\t0\t0{0}\ncafé\t1\t2{0}\n"
    ",\tNA\tNA{0}\nthe\t0\t1{0}\nend\t1\t0{0}\n.\tNA\tNA{0}\n"
)
FILES = {
    "marked": {"a.txt": f"{LINE}\nOne | more\n"},
    "long TextGrid": {"a.TextGrid": textgrid(LINE), "a.txt": unmarked(LINE) + "\n"},
    "short TextGrid": {
        "a.TextGrid": textgrid(LINE, short=True),
        "metadata.csv": f'a|"x|{unmarked(LINE)}\n',
    },
    "helsinki": {"a.txt": HELSINKI.format("")},
    "json lines": {"a.jsonl": '{"text": "Zoë came—late, alas", "breaks": [null, 2, 0]}\n'},
}


def loaded(folder, files, save=str.encode):
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(save(text))
    return load([folder])


def summary(corpus):
    return [(labelled.sentence.words, labelled.breaks.tolist()) for labelled in corpus.sentences]


@pytest.mark.parametrize("kind", ["marked", "long TextGrid", "short TextGrid"])
def test_marks_and_silences_become_the_same_labels(tmp_path, kind):
    expected = (unmarked(LINE).split(), [0, 0, 1, 0, 2, 0, 2])
    assert summary(loaded(tmp_path, FILES[kind]))[0] == expected


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("kind", FILES)
def test_every_format_reads_alike_however_it_was_saved(tmp_path, kind, saved):
    clean = loaded(tmp_path / "clean", FILES[kind])
    assert summary(loaded(tmp_path / "other", FILES[kind], SAVED_AS[saved])) == summary(clean)


def test_only_the_revised_helsinki_release_loses_the_labels_of_repeated_words(tmp_path):
    (first,) = loaded(tmp_path / "1", {"a.txt": HELSINKI.format("")}).sentences
    (revised,) = loaded(tmp_path / "2", {"a.txt": HELSINKI.format("\t0.1\t0.2")}).sentences
    assert first.breaks.tolist() == [0, 2, 1, 2]
    assert first.scale == Scale.HELSINKI_FIRST
    assert first.speaker == "12"
    assert (revised.breaks.tolist(), revised.scale) == ([0, 2, -1, 2], Scale.BREAKS)


def test_an_aligners_spellings_are_matched_to_the_transcript(tmp_path):
    files = {
        "a.TextGrid": textgrid("mister <unk> | is twenty nine || today"),
        "a.lab": "Mr. Qux is twenty-nine, today",
    }
    (labelled,) = loaded(tmp_path, files).sentences
    np.testing.assert_array_equal(labelled.pauses_ms, [0, 80, 0, 400, np.nan])


def test_a_tier_of_break_indices_outranks_the_pauses(tmp_path):
    grid = textgrid("aa bb || cc dd", short=True).replace("\n1\n", "\n2\n", 1)
    files = {
        "a.TextGrid": grid + '"TextTier" "breaks" 0 1 2\n0.1 "3-"\n0.2 "1"\n',
        "a.txt": "aa bb cc dd",
    }
    assert summary(loaded(tmp_path, files)) == [(["aa", "bb", "cc", "dd"], [1, 0, 0, 2])]


def test_what_is_skipped_is_reported_with_its_reason(tmp_path):
    grid = textgrid(LINE)
    files = {
        "a.TextGrid": grid.replace('"words"', '"phones"'),
        "b.TextGrid": grid,
        "b.txt": "Other words entirely.",
        "c.txt": LINE,
        "d.pdf": "x",
    }
    reasons = {
        name[-10:].split("/")[-1]: reason for name, reason in loaded(tmp_path, files).skipped
    }
    assert "no tier named" in reasons["a.TextGrid"]
    assert "does not match" in reasons["b.TextGrid"]
    assert "not a kind of file" in reasons["d.pdf"]


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.txt", f"{LINE}\n\nToo ||| many", 3),
        ("a.txt", HELSINKI.format("").replace("the\t0\t1", "the\t0\tx"), 5),
        ("a.jsonl", '{"text": "a b", "breaks": [0, 2]}\n{"text": "a b", "breaks": [0]}', 2),
        ("a.TextGrid", textgrid(LINE).replace("xmax = 0.15", "xmax = soon"), 17),
        ("a.TextGrid", "\n".join(textgrid(LINE, short=True).splitlines()[:13]), 13),
    ],
)
def test_a_malformed_file_is_named_with_its_line(tmp_path, name, text, line):
    with pytest.raises(CorpusError, match=f"{name}, line {line}:"):
        loaded(tmp_path, {name: text})


def test_archives_and_compressed_files(tmp_path):
    expected = summary(loaded(tmp_path / "plain", FILES["long TextGrid"]))
    with tarfile.open(tmp_path / "grids.tar.xz", "w:xz") as archive:
        archive.add(tmp_path / "plain", "clips")
    (tmp_path / "line.txt.xz").write_bytes(lzma.compress(LINE.encode()))
    for path in ("grids.tar.xz", "line.txt.xz", "plain/a.TextGrid"):
        assert summary(load([tmp_path / path])) == expected
