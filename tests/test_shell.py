"""The shell and spaCy give the answers of `Phraser`."""

import json
import select
import shutil
import subprocess
import sys

import pytest
import spacy
from samples import marked_lines
from servers import environment, free_port, running_server

from phrasebreak.predictors.folder import SHIPPED

TEXT = "Zoë ran there quite fast, but the old ferry had left."


def run(*arguments, stdin=b"", **settings):
    command = [sys.executable, "-m", "phrasebreak", *map(str, arguments)]
    done = subprocess.run(
        command, input=stdin, capture_output=True, env=environment(**settings), timeout=120
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def test_predict_from_standard_input_and_from_a_file(phraser, tmp_path):
    expected = (0, phraser.predict(TEXT).marked + "\n", "")
    assert run("predict", stdin=TEXT.encode("cp1252")) == expected
    (tmp_path / "in.txt").write_bytes(TEXT.encode("utf-16"))
    found = json.loads(run("predict", tmp_path / "in.txt", "--json")[1])
    assert found == phraser.predict(TEXT).to_dict()


def test_onnx_runtime_keeps_no_telemetry(tmp_path):
    variables = {"HOME": str(tmp_path), "PATH": ""}
    subprocess.run(
        [sys.executable, "-m", "phrasebreak", "predict"], input=b"Hello.", env=variables, check=True
    )
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["predict", "absent.txt"], "absent.txt: No such file"),
        (["rules", "nope"], "neither a folder nor a shipped"),
    ],
)
def test_a_failure_is_one_line_that_names_the_cause(arguments, cause):
    status, _, errors = run(*arguments)
    assert (status, errors.count("\n")) == (1, 1)
    assert cause in errors


def test_train_evaluate_print_and_serve_a_model_of_ones_own(tmp_path):
    corpus, model = tmp_path / "corpus", tmp_path / "models" / "mine"
    corpus.mkdir()
    (corpus / "voice.txt").write_text("\n".join(marked_lines(30)))
    (corpus / "notes.txt").write_text("No marks here.")
    status, table, progress = run("train", corpus, "--out", model, "--set", "commas=fixed")
    assert (status, "f1" in table, "Skipped 1: no | or || marks" in progress) == (0, True, True)
    report = json.loads(run("evaluate", corpus, "-m", model, "-m", "punctuation", "--json")[1])
    assert report["punctuation"]["measures"]["recall"]["value"] == 0.5
    assert report[str(model)]["measures"]["recall"]["value"] > 0.5
    assert "spoken minor" in run("evaluate", corpus, "-m", "punctuation")[1]
    assert run("rules", model)[1].startswith("minor breaks\nif ")
    with running_server(models_dir=model.parent, models="mine", default_model="mine") as server:
        assert server.client.post("/predict", content=TEXT).json()["model"] == "mine"


@pytest.mark.parametrize("workers", [1, 2])
def test_a_damaged_model_stops_start_up(tmp_path, workers):
    (shutil.copytree(SHIPPED / "punctuation", tmp_path / "mine") / "pauses.json").write_text("{}")
    status, _, errors = run(
        "serve", "--port", free_port(), "--workers", workers, models_dir=tmp_path
    )
    assert status == 1
    assert "mine: the model is damaged" in errors


def test_rescore_ranks_the_hypotheses_of_a_ctm_file(tmp_path):
    rivals = {"utt-1": "and when it stopped we left", "utt-2": "when it stopped we walked home"}
    starts = [0, 0.25, 0.5, 1.2, 1.45, 1.7]
    rows = [
        f"{name} 1 {at} 0.25 {word}"
        for name in rivals
        for at, word in zip(starts, rivals[name].split(), strict=True)
    ]
    (tmp_path / "nbest.ctm").write_text("\n".join(rows))
    _, best, _ = run("rescore", tmp_path / "nbest.ctm")[1].splitlines()
    assert best.endswith("utt-2\twhen it stopped || we walked home ||")


def test_the_spacy_component_is_found_by_entry_point(phraser):
    nlp = spacy.blank("en")
    nlp.add_pipe("phrasebreak")
    doc, words = nlp(TEXT), phraser.predict(TEXT).words
    found = [span.text for span in doc.spans["major_phrases"]]
    assert found == ["Zoë ran there quite fast,", "but the old ferry had left."]
    assert len(doc.spans["minor_phrases"]) == sum(word.break_ != "none" for word in words)
    assert doc[5].text == ","
    assert doc[5]._.phrase_break == "major"
    assert doc[5]._.pause_ms == words[4].pause_ms
    assert [len(doc.spans["minor_phrases"]) for doc in nlp.pipe(["", "Go."])] == [0, 1]


def test_a_stream_prints_its_first_chunk_while_the_input_is_still_open():
    command = [
        sys.executable,
        "-m",
        "phrasebreak",
        "predict",
        "--stream",
        "--input-format=markdown",
    ]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command, env=environment(), **pipes) as process:
        process.stdin.write("When Zoë got **there**, the old ferry had ".encode())
        assert select.select([process.stdout], [], [], 120)[0]
        assert process.stdout.readline().decode() == "When Zoë got there,\n"
        assert process.communicate(b"left.")[0] == b"the old ferry had left.\n"


def test_by_utterance_keeps_the_utterances_in_their_order(tmp_path):
    rows = ["z-1 A 0 1 no 0.1", "z-2 A 0 1 go 0.9", "b-1 A 0 1 so 0.5", "b-2 A 0 1 oh 0.2"]
    (tmp_path / "f.ctm").write_text("\n".join(rows))
    ranked = json.loads(run("rescore", tmp_path / "f.ctm", "--by-utterance", "--json")[1])
    assert [each["marked"] for each in ranked["hypotheses"]] == ["go ||", "no ||", "so ||", "oh ||"]


def test_each_flag_reaches_its_option():
    flags = ["--paragraph-pause-ms", 1234, "--sentence-pause-ms", 77, "--json"]
    answer = json.loads(run("predict", *flags, stdin=b"One. Two.\n\nThree.")[1])
    assert [each["words"][0]["pause_ms"] for each in answer["sentences"]] == [77, 1234, 77]
    assert "--seed: cannot be used with --stream" in run("predict", "--stream", "--seed", 1)[2]
    assert "--min-chunk-chars: needs --stream" in run("predict", "--min-chunk-chars", 9)[2]
