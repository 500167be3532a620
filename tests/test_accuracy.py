"""Accuracy floors and text cases. They need the test sets, which are not part of the project."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from phrasebreak import corpora
from phrasebreak.training.evaluation import evaluate

SHARED = Path(os.environ.get("SHARED", Path(__file__).parents[2] / "shared"))
pytestmark = pytest.mark.skipif(not (SHARED / "eval").is_dir(), reason="the test sets are not here")


def tool(name, *arguments):
    done = subprocess.run(
        [sys.executable, "-B", SHARED / "tools" / name, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.split()


@pytest.mark.parametrize(
    ("model", "test_set", "floor"),
    [
        ("neural", "helsinki", 0.70),
        ("neural", "helsinki-bare", 0.66),
        ("neural", "alice", 0.72),
        ("neural", "ljspeech", 0.70),
        ("ostendorf-veilleux", "helsinki", 0.59),
        ("taylor-black", "helsinki", 0.61),
        ("wang-hirschberg", "helsinki", 0.61),
        ("veilleux-markov", "helsinki", 0.55),
    ],
)
def test_f1_floor(server, model, test_set, floor):
    printed = tool("accuracy.py", server.url, "--model", model, test_set)
    assert float(printed[printed.index("f1") + 1]) >= floor


def test_calibration(phraser):
    corpus = corpora.load([SHARED / "eval" / "helsinki.jsonl"]).sentences
    assert evaluate(phraser.predictor, corpus, top=None).calibration_error <= 0.03


def test_text_cases(server):
    assert tool("text_cases.py", server.url)[-2:] == ["0", "failed"]
