"""The whole recipe on a tiny corpus, with a tiny teacher of random weights: `make test-train`."""

import contextlib
import json
import os
import re
from collections import Counter

import numpy as np
import pytest
import torch
from exactness import assert_exact
from released import broken_names
from samples import marked_lines, textgrid, unmarked
from transformers import BertConfig, BertModel, BertTokenizerFast

from phrasebreak import Phraser
from phrasebreak.predictors import KINDS, Artifacts
from phrasebreak.predictors.neural import Neural
from phrasebreak.predictors.neural.network import Network
from phrasebreak.predictors.neural.vocabulary import MARK, SHAPE
from phrasebreak.text import read
from phrasebreak.training import recipe
from phrasebreak.training.neural import distil, labelling, lessons, optimise
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural.student import Student, vocabulary_of
from phrasebreak.training.neural.teacher import Teacher
from phrasebreak.training.recipe_data import RecipeData, fingerprint

LINES = list(dict.fromkeys(marked_lines(500)))
UNSEEN = LINES.pop()
EPOCHS = 12


def helsinki(lines, speakers, real_values):
    rows = []
    for number, line in enumerate(lines):
        rows.append(f"<file>\t{speakers[number % len(speakers)]}_{number}.txt")
        for word, mark, bars in re.findall(r"(\w+)([,.]?) ?(\|*)", line):
            rows.append(f"{word}\t0\t{len(bars)}{real_values}")
            rows += [f"{mark}\tNA\tNA{real_values}"] * bool(mark)
    return "\n".join(rows)


def write_corpora(root):
    timed = {"text": "The old baker found the key.", "pause_ms": [0, 0, 200, 0, 0, None]}
    files = {
        "helsinki/dev-2019-10.txt": helsinki(LINES[:60], ["2", "3", "84"], "\t0.1\t0.1"),
        "helsinki/train-100-2019-05.txt": helsinki(LINES[60:80], ["19"], ""),
        "phrased/mine.txt": "\n".join(line.replace(" near", " ~ near") for line in LINES),
        "timed/calls.jsonl": json.dumps(timed),
        "templates/codes.txt": "[sentence]\nAnna | sold {n} horses.\n[n]\n2 / three",
        "unlabelled/text.txt": "\n".join(map(unmarked, LINES)),
    }
    for number, line in enumerate(LINES[:30]):
        clip = f"ljspeech/{['LJ001', 'LJ004'][number % 2]}-{number}"
        files |= {f"{clip}.TextGrid": textgrid(line), f"{clip}.txt": unmarked(line)}
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    words = sorted(set(re.findall(r"\w+|[,.]", " ".join(LINES).lower())))
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *words, "##s"]
    BertTokenizerFast({piece: row for row, piece in enumerate(pieces)}).save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 32, "intermediate_size": 64, "num_attention_heads": 2}
    config = BertConfig(vocab_size=len(pieces), num_hidden_layers=1, **sizes)
    BertModel(config).save_pretrained(folder)
    return str(folder)


@pytest.fixture(scope="module")
def built(source, tmp_path_factory):
    root = tmp_path_factory.mktemp("recipe")
    corpora = write_corpora(root / "corpora")
    recipe.main(corpora, root / "models", source, cache=root / "cache", epochs=EPOCHS)
    return root


def test_the_recipe_builds_every_model_and_the_student_learns_the_marks(built):
    assert {folder.name for folder in (built / "models").iterdir()} == set(KINDS)
    phraser = Phraser.load(built / "models" / "neural")
    assert phraser.predict(unmarked(UNSEEN)).marked == UNSEEN
    bare = re.sub("[,.]", "", UNSEEN.lower())
    assert phraser.predict(unmarked(bare)).marked == bare
    sentences = read("Anna left, so we did.").sentences
    assert_exact(phraser.predictor.parses(sentences), np.random.default_rng(0))


def test_a_second_run_resumes_from_the_cache(built, source, tmp_path, monkeypatch):
    for owner, stage in ((Teacher, "fine_tune"), (labelling, "label"), (Student, "learn")):
        monkeypatch.delattr(owner, stage)
    recipe.main(built / "corpora", tmp_path, source, ["neural"], built / "cache", epochs=EPOCHS)
    assert Artifacts.read(tmp_path / "neural") == Artifacts.read(built / "models" / "neural")


def test_an_interrupted_student_goes_on_from_its_last_epoch(built, source, tmp_path, monkeypatch):
    given = lessons.Lessons.load(max((built / "cache").glob("labels-*"), key=os.path.getsize))

    def learned(file=None):
        torch.manual_seed(0)
        student = Student(Teacher(source).embeddings())
        student.learn(given, 3, 0, file)
        return student.output.weight

    def keep_and_stop(*arguments, keep=optimise.keep):
        keep(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, contextlib.suppress(KeyboardInterrupt):
        patch.setattr(optimise, "keep", keep_and_stop)
        learned(tmp_path / "state")
    assert torch.load(tmp_path / "state")[0] == 1
    assert torch.allclose(learned(tmp_path / "state"), learned(), atol=1e-4)


@pytest.mark.parametrize("setting", ["_WORD_DROPOUT", "_RATE"])
def test_a_student_with_other_settings_is_trained_anew(built, source, monkeypatch, setting):
    taught = []
    monkeypatch.setattr(Student, "learn", lambda *given: taught.append(given))
    monkeypatch.setattr(f"{Student.__module__}.{setting}", 0.5)
    distil.build(RecipeData(built / "corpora"), source, 0, built / "cache", EPOCHS)
    assert len(taught) == 1


def test_a_new_file_is_labelled_alone_and_tuning_text_is_never_learned(
    built, source, tmp_path, monkeypatch
):
    (tmp_path / "unlabelled").mkdir()
    (tmp_path / "unlabelled" / "new.txt").write_text("Anna sold the harbour.")
    taught = []
    monkeypatch.setattr(Student, "learn", lambda _, given, *__: taught.append(given))
    data = RecipeData(built / "corpora", [tmp_path])
    before = set((built / "cache").glob("labels-*"))
    distil.build(data, source, 0, built / "cache", EPOCHS)
    assert len(set((built / "cache").glob("labels-*")) - before) == 1
    seen = set(taught[0].fingerprints.tolist())
    assert fingerprint(read("anna sold the harbour").sentences[0]) in seen
    assert data.marked.held_out
    assert seen.isdisjoint(fingerprint(each.sentence) for each in data.marked.held_out)


def test_the_graph_gives_the_students_outputs_in_a_padded_batch_too(source):
    torch.manual_seed(1)
    student = Student(Teacher(source).embeddings()).eval()
    torch.nn.init.normal_(student.groups.weight, std=0.3)
    network = Network(student.to_onnx(), student.vocabulary)
    sentences = read('Anna. "The OLD baker," & pilots found $5. We went home').sentences
    assert [len(sentence) for sentence in sentences] == [1, 7, 3]
    with torch.no_grad():
        alone = [student.vocabulary.encode_sentences([sentence]) for sentence in sentences]
        expected = [student.features(torch.from_numpy(ids)[:, None])[:, 0] for ids in alone]
    one_by_one = np.concatenate([network.features([sentence]) for sentence in sentences])
    # Rounding the last layer's inputs to 8 bits leaves a standard deviation of about 0.004.
    errors = abs(one_by_one - torch.cat(expected).numpy())
    assert errors.max() < 0.016
    assert errors.mean() < 0.003
    np.testing.assert_allclose(network.features(sentences), one_by_one, atol=1e-6)


@pytest.mark.parametrize("kept", ["_PRETRAINED_DROPOUT", "_OWN_DROPOUT", "_WORD_DROPOUT"])
def test_each_dropout_of_the_embeddings_acts_in_training_only(source, monkeypatch, kept):
    for name in {"_DROPOUT", "_PRETRAINED_DROPOUT", "_OWN_DROPOUT", "_WORD_DROPOUT"} - {kept}:
        monkeypatch.setattr(f"{Student.__module__}.{name}", 0.0)
    torch.manual_seed(2)
    student = Student(Teacher(source).embeddings())
    torch.nn.init.normal_(student.own.weight)
    examples = [ex.unlabelled(read(unmarked(UNSEEN)).sentences[0])] * 30
    assert not torch.equal(student.train()(examples), student(examples))
    assert torch.equal(student.eval()(examples), student(examples))


def test_labels_in_integers_agree_with_the_teacher_and_keep_half_of_the_corpus_label(source):
    teacher = Teacher(source).eval()
    example = ex.unlabelled(read(unmarked(UNSEEN)).sentences[0])
    example.targets[0, ex.PAUSE] = 1
    with torch.no_grad():
        expected = optimise.probabilities(teacher([example])).numpy()
    expected[0, ex.PAUSE] = (1 + expected[0, ex.PAUSE]) / 2
    labelling.label(labelling.quickened(teacher), [example], "Labelling")
    np.testing.assert_allclose(example.targets, expected, atol=0.01)


def test_an_epoch_holds_bare_titled_joined_and_shortened_forms(source):
    vocabulary = vocabulary_of(Teacher(source).embeddings())

    def looks(ids):
        return tuple(ids[:, [MARK, SHAPE]].ravel().tolist())

    (sentence,) = read("Anna sold the key, so we went.").sentences
    many = lessons.Lessons.of([ex.unlabelled(sentence)] * 1000, vocabulary)
    ids, starts, sizes = lessons.vary(many, vocabulary, np.random.default_rng(0))
    found = Counter(looks(ids[at : at + size]) for at, size in zip(starts, sizes, strict=True))
    for text in (
        "Anna sold the key, so we went.",
        "anna sold the key so we went",
        "ANNA SOLD THE KEY, SO WE WENT.",
        "Anna Sold the Key, so We Went.",
        "Anna sold the key, so",
        "anna sold the key so we went anna sold the key so we went",
    ):
        assert found[looks(vocabulary.encode_sentences(read(text).sentences))] > 5, text


def test_a_student_learns_from_speech_alone_and_each_stage_is_kept(
    built, source, tmp_path, monkeypatch
):
    gold = [ex.from_labelled(each) for each in RecipeData(built / "corpora").revised.train] * 30

    def stages():
        teacher = distil.fine_tune(source, gold, 0, tmp_path / "teacher.pt")
        taught = distil.label(teacher, gold, 0, tmp_path / "labels.npy")
        # So small a teacher learns little, so the student also gets the true labels.
        student = distil.teach(teacher, taught[:50] + gold, 0, tmp_path / "student.pt")
        return taught, distil.export(student)

    taught, artifacts = stages()
    assert any(not any(example.marks) for example in taught)
    for example in taught:
        np.testing.assert_allclose(example.targets[:, ex.BREAKS].sum(axis=1), 1, atol=1e-5)
    levels = Neural(artifacts).parses([gold[0].sentence]).best()
    assert levels[:-1].tolist() == gold[0].targets[:-1, ex.BREAKS].argmax(axis=1).tolist()
    for stage in ("train", "predict"):
        monkeypatch.delattr(f"phrasebreak.training.neural.speech_only.{stage}")
    assert stages()[1] == artifacts


def test_blending_averages_the_break_with_the_pause():
    outputs = np.zeros((1, ex.COLUMNS))
    outputs[0, ex.BREAKS], outputs[0, ex.PAUSE] = (0.6, 0.3, 0.1), 0.8
    assert distil.blended(outputs)[0, ex.BREAKS] == pytest.approx([0.4, 0.45, 0.15])


def test_every_released_name_takes_its_released_arguments():
    assert broken_names(needing_torch=True) == []
