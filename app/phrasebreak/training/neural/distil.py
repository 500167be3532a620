"""Fine-tune the teacher, have it label the text, and train the student on its labels.

Each stage is kept in the cache. The teacher stays while its file is there. Labels are kept for each
teacher and corpus file, so a new file is labelled alone; the student follows its labels and
its settings.
"""

import hashlib
import random
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import cache as once
from functools import partial
from pathlib import Path
from typing import NamedTuple

import torch

from phrasebreak import corpora
from phrasebreak.corpora import Labelled
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.neural.vocabulary import Vocabulary
from phrasebreak.training import recipe_data, templates, variations
from phrasebreak.training.neural import examples as ex
from phrasebreak.training.neural import labelling, optimise, output_layer, pause_table
from phrasebreak.training.neural.export import export
from phrasebreak.training.neural.lessons import Lessons
from phrasebreak.training.neural.student import Student, vocabulary_of
from phrasebreak.training.neural.teacher import Teacher, word_pieces
from phrasebreak.training.recipe_data import EPOCHS, RecipeData, content_digest, fingerprint

_LONGEST_EXAMPLE = 80
_LJSPEECH_WORDS, _FIRST_RELEASE_WORDS, _TIMED_WORDS = 100_000, 30_000, 40_000
"""How much of each large corpus of speech the teacher learns from."""
_MARKED_REPEATS = 2
"""How often the student sees marked text in an epoch."""
_SCARCE_WORDS = 30_000
"""A smaller file of marked text was written for a kind of sentence that the others lack."""
_SCARCE_REPEATS = 2
"""How much more often both networks see such a file."""
_COPIES = 4
"""Of each of its sentences, with other numbers and names."""
_DRAWS = 14_000
"""From each file of templates."""


class _Source(NamedTuple):
    """A corpus file that the student learns from."""

    path: Path
    examples: Callable[[], list[ex.Example]]
    repeats: int = 1


def build(
    data: RecipeData,
    source: str,
    seed: int,
    cache: Path | None,
    epochs: int = EPOCHS,
    pieces: str = "",
) -> Artifacts:
    """The neural model, from the teacher's pretrained weights in `source`.

    The student starts from the word pieces of the encoder in `pieces`, or else of the teacher.
    """
    if cache is None:
        with tempfile.TemporaryDirectory(prefix="phrasebreak-") as scratch:
            return build(data, source, seed, Path(scratch), epochs, pieces)
    cache.mkdir(parents=True, exist_ok=True)
    teacher_file = cache / "teacher-weights.pt"
    embeddings = word_pieces(pieces or source)
    teacher = _fine_tuned(data, source, seed, teacher_file)
    label_files = _labelled(teacher, data, teacher_file, vocabulary_of(embeddings))
    torch.manual_seed(seed)
    student = Student(embeddings)
    key = _key(*(file.name for file in label_files), seed, epochs, student.settings())
    student_file = cache / f"student-{key}.pt"

    def teach_student() -> None:
        lessons = Lessons.joined([Lessons.load(file) for file in label_files])
        # A tuning sentence may have an unlabelled copy.
        held_out = {fingerprint(labelled.sentence) for labelled in data.marked.held_out}
        checkpoint = student_file.with_suffix(".epochs")
        student.learn(lessons.without(held_out), epochs, seed, checkpoint)
        checkpoint.unlink(missing_ok=True)

    optimise.train_once(student, teach_student, student_file)
    model = output_layer.calibrated(export(student), data.marked.held_out, data.ljspeech.held_out)
    return pause_table.with_table(model, [data.ljspeech.train, data.timed])


def _fine_tuned(data: RecipeData, source: str, seed: int, file: Path) -> Teacher:
    torch.manual_seed(seed)
    rng = random.Random(seed)
    teacher = Teacher(source)
    optimise.train_once(teacher, lambda: teacher.fine_tune(_teacher_examples(data, rng), rng), file)
    return teacher


def _teacher_examples(data: RecipeData, rng: random.Random) -> list[ex.Example]:
    examples: list[ex.Example] = []
    for path in data.marked_paths:
        marked = recipe_data.read_marked_split(path).train
        repeats = _SCARCE_REPEATS if _is_scarce(marked) else 1
        examples += map(ex.from_marked, marked * repeats)
    examples += map(ex.from_labelled, data.revised.train)
    examples += map(ex.from_labelled, _sample(data.ljspeech.train, _LJSPEECH_WORDS, rng))
    examples += map(ex.from_labelled, _sample(data.first_release.train, _FIRST_RELEASE_WORDS, rng))
    examples += map(ex.from_timed, _sample(data.timed, _TIMED_WORDS, rng))
    return [example for example in examples if len(example) <= _LONGEST_EXAMPLE]


def _is_scarce(marked: Sequence[Labelled]) -> bool:
    return sum(map(len, marked)) < _SCARCE_WORDS


def _sample(corpus: Sequence[Labelled], words: int, rng: random.Random) -> list[Labelled]:
    share = words / max(sum(map(len, corpus)), words)
    return rng.sample(corpus, round(share * len(corpus)))


def _labelled(
    teacher: Teacher, data: RecipeData, teacher_file: Path, vocabulary: Vocabulary
) -> list[Path]:
    """A file of lessons beside `teacher_file` for each source, listed as often as it repeats."""
    quick = once(partial(labelling.quickened, teacher))
    with teacher_file.open("rb") as weights:
        teacher_digest = hashlib.file_digest(weights, "sha256").hexdigest()
    files = []
    for source in _sources(data):
        key = _key(teacher_digest, content_digest(source.path), vocabulary.pieces)
        file = teacher_file.with_name(f"labels-{key}.npz")
        if not file.exists():
            examples = [each for each in source.examples() if len(each) <= _LONGEST_EXAMPLE]
            labelling.label(quick(), examples, f"Labelling {source.path.name}")
            optimise.keep(file, Lessons.of(examples, vocabulary).save)
        files += [file] * source.repeats
    return files


def _sources(data: RecipeData) -> Iterator[_Source]:
    def marked(path: Path) -> list[ex.Example]:
        corpus = recipe_data.read_marked_split(path).train
        if _is_scarce(corpus):
            corpus = corpus * _SCARCE_REPEATS + variations.varied(corpus, _COPIES, random.Random(0))
        return list(map(ex.from_marked, corpus))

    def drawn(path: Path) -> list[ex.Example]:
        return list(map(ex.from_marked, templates.draw(path, _DRAWS, random.Random(0))))

    def timed(path: Path) -> list[ex.Example]:
        return list(map(ex.from_timed, corpora.load([path]).sentences))

    def unlabelled(path: Path) -> list[ex.Example]:
        return list(map(ex.unlabelled, recipe_data.read_unlabelled(path)))

    def spoken(name: str) -> list[ex.Example]:
        return list(map(ex.from_labelled, getattr(data, name).train))

    for path in data.marked_paths:
        yield _Source(path, partial(marked, path), _MARKED_REPEATS)
    for path in data.template_paths:
        yield _Source(path, partial(drawn, path))
    yield _Source(data.revised_path, partial(spoken, "revised"))
    yield _Source(data.ljspeech_path, partial(spoken, "ljspeech"))
    for path in data.unlabelled_paths:
        yield _Source(path, partial(unlabelled, path))
    yield _Source(data.first_release_path, partial(spoken, "first_release"))
    for path in data.timed_paths:
        yield _Source(path, partial(timed, path))


def _key(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
