"""Fine-tune the teacher, have it label the text, and train the student on its labels."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from phrasebreak.levels import LEVELS, NONE, Floats
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import Manifest, pack_json
from phrasebreak.predictors.neural.lengths import TERMS
from phrasebreak.predictors.neural.predictor import LOG_PAUSE_MS
from phrasebreak.training import classic
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import optimise, output_layer
from phrasebreak.training.neural.student import Student
from phrasebreak.training.neural.teacher import Teacher
from phrasebreak.training.recipe_data import RecipeData

_BARE_SHARE = 0.4
_LONGEST_EXAMPLE = 100
_STUDENT_EPOCHS = 8


def build(data: RecipeData, source: str, seed: int, cache: Path | None) -> Artifacts:
    """Each stage is kept in `cache`, if given, and is not run again while its file is there."""
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
    splits = (data.first_release, data.revised, data.ljspeech)
    gold = [ex.from_labelled(labelled) for split in splits for labelled in split.train]
    teacher = fine_tune(source, gold, seed, cache and cache / "teacher.pt")
    text = gold + [ex.unlabelled(sentence) for sentence in data.web_text]
    lessons = label(teacher, text, seed, cache and cache / "labels.npy")
    student = teach(teacher, lessons, seed, cache and cache / "student.pt")

    # Calibration needs speakers that neither network has seen.
    tuning = [form for labelled in data.revised.held_out for form in (labelled, labelled.bare())]
    artifacts = classic.tuned(output_layer.with_hierarchy(export(student), tuning), tuning)
    return output_layer.with_pause_threshold(artifacts, data.ljspeech.held_out)


def fine_tune(source: str, gold: list[ex.Example], seed: int, checkpoint: Path | None) -> Teacher:
    torch.manual_seed(seed)
    rng = random.Random(seed)
    teacher = Teacher(source)
    if checkpoint and checkpoint.exists():
        teacher.load_state_dict(torch.load(checkpoint, weights_only=True))
        teacher.eval()
        return teacher

    def epoch() -> list[ex.Example]:
        varied = (
            example for example in ex.augmented(gold, rng) if len(example) <= _LONGEST_EXAMPLE
        )
        return [example.bare() if rng.random() < _BARE_SHARE else example for example in varied]

    optimise.train(teacher, epoch, rng, name="Teacher", epochs=3, rate=2e-4, batch_words=640)
    if checkpoint:
        torch.save(teacher.state_dict(), checkpoint)
    return teacher


def label(
    teacher: Teacher, text: list[ex.Example], seed: int, checkpoint: Path | None
) -> list[ex.Example]:
    """Every example, punctuated and bare, with the teacher's probabilities as its targets."""
    varied = [
        example
        for example in ex.augmented(text, random.Random(seed))
        if len(example) <= _LONGEST_EXAMPLE
    ]
    punctuated = [at for at, example in enumerate(varied) if any(example.marks)]
    both = varied + [varied[at].bare() for at in punctuated]
    if checkpoint and checkpoint.exists():
        outputs = np.load(checkpoint)
    else:
        outputs = np.concatenate(optimise.predict(teacher, both, "Labelling"))
        if checkpoint:
            np.save(checkpoint, outputs)
    targets = np.split(blended(outputs), np.cumsum([len(example) for example in both])[:-1])
    # The punctuation that was taken out is good evidence of the breaks, so bare examples learn from
    # both views.
    for bare, at in enumerate(punctuated, len(varied)):
        targets[bare] = (targets[bare] + targets[at]) / 2
    return [replace(example, targets=own) for example, own in zip(both, targets, strict=True)]


def blended(outputs: Floats) -> Floats:
    """Make a break as likely as the mean of the teacher's break and pause outputs.

    Each has its own noise: Helsinki's labels come from a wavelet detector, and LJ's pauses from one
    reader.
    """
    levels = outputs[:, ex.BREAKS]
    broken = (1 - levels[:, NONE] + outputs[:, ex.PAUSE]) / 2
    kinds = levels[:, 1:] / levels[:, 1:].sum(axis=1, keepdims=True)
    return np.column_stack([1 - broken, broken[:, None] * kinds, outputs[:, LEVELS:]])


def teach(
    teacher: Teacher, lessons: list[ex.Example], seed: int, checkpoint: Path | None
) -> Student:
    torch.manual_seed(seed)
    student = Student(teacher.embeddings())
    if checkpoint and checkpoint.exists():
        student.load_state_dict(torch.load(checkpoint, weights_only=True))
        student.eval()
        return student
    rng = random.Random(seed)
    optimise.train(
        student,
        lambda: lessons,
        rng,
        name="Student",
        epochs=_STUDENT_EPOCHS,
        rate=4e-3,
        batch_words=1536,
        padded=False,
    )
    if checkpoint:
        torch.save(student.state_dict(), checkpoint)
    return student


def export(student: Student) -> Artifacts:
    files = {
        "network.onnx": student.to_onnx(),
        "vocabulary.json": pack_json(student.vocabulary.pieces),
    }
    columns = [*range(ex.BREAKS.start, ex.BREAKS.stop), ex.PAUSE, ex.PAUSE_LENGTH]
    weights, biases = (
        values.detach().numpy()[columns] for values in (student.output.weight, student.output.bias)
    )
    biases[LOG_PAUSE_MS] += np.log(ex.TYPICAL_PAUSE_MS)
    return output_layer.with_layer(
        Artifacts(Manifest(kind="neural"), files), weights.T, biases, np.zeros(TERMS)
    )
