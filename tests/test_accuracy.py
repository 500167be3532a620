"""Accuracy floors and text cases. Most need test sets that are not part of the project."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from phrasebreak import corpora
from phrasebreak.training.evaluation import evaluate

ROOT = Path(__file__).parents[1]
SHARED = Path(os.environ.get("SHARED", ROOT.parent / "shared"))
needs_test_sets = pytest.mark.skipif(not (SHARED / "eval").is_dir(), reason="they are not here")


class Limits(NamedTuple):
    """Counts are for 100 sentences. Each leaves room for one or two ties on another processor."""

    wrong: float
    wrong_pauses: float
    recall: float
    same_level: float
    bare_wrong: float
    bare_recall: float


LIMITS = {
    "news": Limits(2.8, 0.8, 0.968, 0.91, 5.8, 0.93),
    "everyday": Limits(5.0, 0.5, 0.957, 0.85, 7.5, 0.94),
    "prompts": Limits(6.0, 3.4, 0.96, 0.86, 8.0, 0.93),
    "hard": Limits(10.0, 6.0, 0.895, 0.73, 11.4, 0.875),
}


def tool(name, *arguments):
    command = [sys.executable, "-B", SHARED / "tools" / name, *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.split()


def figures(printed):
    """From a set's name followed by names and values."""
    return {name: float(value) for name, value in zip(printed[1::2], printed[2::2], strict=True)}


@needs_test_sets
@pytest.mark.parametrize(
    ("model", "test_set", "floor"),
    [
        ("neural", "helsinki", 0.667),
        ("neural", "helsinki-bare", 0.635),
        ("neural", "alice", 0.752),
        ("neural", "ljspeech", 0.728),
        ("neural", "ljspeech-bare", 0.675),
        ("ostendorf-veilleux", "helsinki", 0.59),
        ("taylor-black", "helsinki", 0.61),
        ("wang-hirschberg", "helsinki", 0.61),
        ("veilleux-markov", "helsinki", 0.55),
    ],
)
def test_f1_floor(server, model, test_set, floor):
    printed = tool("accuracy.py", server.url, "--model", model, test_set)
    assert float(printed[printed.index("f1") + 1]) >= floor


@needs_test_sets
@pytest.mark.parametrize(("test_set", "limits"), LIMITS.items())
def test_wrong_breaks(server, test_set, limits):
    written = figures(tool("wrong_breaks.py", server.url, test_set))
    assert written["wrong"] <= limits.wrong
    assert written["wrong_pauses"] <= limits.wrong_pauses
    assert written["recall"] >= limits.recall
    assert written["same_level"] >= limits.same_level
    assert written.get("split", 0) <= 0.4
    bare = figures(tool("wrong_breaks.py", server.url, test_set, "--bare"))
    assert bare["wrong"] <= limits.bare_wrong
    assert bare["recall"] >= limits.bare_recall


@needs_test_sets
@pytest.mark.parametrize(
    "cases", ["text_cases.jsonl", "more_text_cases.jsonl", "field_cases.jsonl"]
)
def test_text_cases(server, cases):
    assert tool("text_cases.py", server.url, SHARED / "eval" / cases)[-2:] == ["0", "failed"]


@needs_test_sets
def test_on_real_recognisers_tuning_does_no_harm_and_pauses_help_to_punctuate():
    command = [sys.executable, "benchmarks/rivals.py", SHARED / "eval" / "rivals.jsonl.xz"]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    found = {name: float(value) for name, value in re.findall(r"\| (.+) \| ([\d.]+)", printed)}
    assert found["`tune-weight`, which recommends 0"] <= found["Weight 0"]
    assert found["Both"] >= found["The words"] + 0.01


def test_everyday_sentences_are_phrased_well_and_probabilities_are_calibrated(phraser):
    corpus = corpora.load([ROOT / "data" / "test" / "everyday.jsonl"]).sentences
    report = evaluate(phraser.predictor, corpus, top=None)
    assert report.measures["wrong_breaks"].value <= LIMITS["everyday"].wrong
    assert report.measures["required_recall"].value >= LIMITS["everyday"].recall
    assert report.calibration_error <= 0.02


@pytest.mark.parametrize(
    "marked",
    [
        "Your order of three lamps and a rug | ships on March 4th. ||",
        "A parcel with two shirts and a belt | is waiting at the depot. ||",
        "I locked the door | and the alarm started beeping. ||",
    ],
)
def test_and_takes_a_break_between_clauses_but_not_inside_a_short_subject(phraser, marked):
    text = " ".join(word for word in marked.split() if "|" not in word)
    assert phraser.predict(text).marked == marked
