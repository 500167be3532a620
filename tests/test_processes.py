"""A `Phraser` in other processes."""

import multiprocessing
import pickle
import shutil
import subprocess
import sys

import pytest

from phrasebreak import ModelError, Phraser, predictors
from phrasebreak.predictors.folder import SHIPPED

TEXT = "When the storm passed, we went out."
FORKING = """
import os, signal, sys, threading
from phrasebreak import Phraser
phraser = Phraser.load(sys.argv[1])
expected = phraser.predict("So,we left.Then it rained.").marked

def work():
    while True:
        phraser.predict("When the storm passed,we went out. " * 40)

threading.Thread(target=work, daemon=True).start()
for _ in range(30):
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit(phraser.predict("So,we left.Then it rained.").marked != expected)
    assert os.waitpid(child, 0)[1] == 0
os._exit(0)
"""


def test_every_model_is_pickled_by_its_name(each_phraser):
    pickled = pickle.dumps(each_phraser)
    assert len(pickled) < 1000
    assert pickle.loads(pickled).predict(TEXT) == each_phraser.predict(TEXT)


def test_a_pool_of_new_processes(phraser):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.map(phraser.predict, [TEXT, ""]) == [phraser.predict(TEXT), phraser.predict("")]


def test_a_folder_is_pickled_by_its_path_and_must_not_have_changed(tmp_path, monkeypatch):
    folder = shutil.copytree(SHIPPED / "punctuation", tmp_path / "mine")
    monkeypatch.chdir(tmp_path)
    pickled = pickle.dumps(Phraser.load("./mine"))
    monkeypatch.chdir(folder)
    assert pickle.loads(pickled).name == "mine"
    predictors.reopen.cache_clear()
    predictors.Artifacts.read(folder).updated(break_bias=9.0).write(folder)
    with pytest.raises(ModelError, match="not the model that was pickled"):
        pickle.loads(pickled)


@pytest.mark.parametrize("model", ["neural", "taylor-black"])
def test_a_child_can_predict_although_another_thread_was_at_it(model):
    subprocess.run([sys.executable, "-W", "ignore", "-c", FORKING, model], check=True, timeout=120)
