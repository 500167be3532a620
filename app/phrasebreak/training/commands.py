"""The work behind `phrasebreak train`, `adapt`, `evaluate` and `align`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from phrasebreak import corpora, predictors
from phrasebreak.corpora import Labelled
from phrasebreak.corpora.alignment.export import write_textgrids
from phrasebreak.errors import InputError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import CARD, card_is_edited, check_replaceable
from phrasebreak.training import classic, progress, tuning
from phrasebreak.training.evaluation import Report, evaluate
from phrasebreak.training.neural import adaptation

_NAMES_SHOWN = 3


def read_corpus(paths: Sequence[Path]) -> list[Labelled]:
    """Load a corpus, and say what was skipped and why."""
    corpus = corpora.load(paths, lambda names: progress.track(names, "Reading"))
    _say_skipped(corpus.skipped)
    if names := corpus.untranscribed:
        progress.say(
            f"{len(names)} TextGrids have no transcript, so their words have no punctuation "
            f"unless their tier does (the first is {names[0]})."
        )
    words = sum(map(len, corpus.sentences))
    progress.say(f"Read {len(corpus.sentences)} sentences, {words} words.")
    return corpus.sentences


def train(
    kind: str, paths: Sequence[Path], out: Path, options: Mapping[str, str], seed: int
) -> dict[str, Report]:
    """Tune and score on a held-out part, then fit to the whole corpus and write the model."""
    settings = classic.settings_for(kind, options)
    check_replaceable(out)
    corpus = read_corpus(paths)
    seen, held_out = tuning.split(corpus, np.random.default_rng(seed))
    progress.say(f"Fitting {kind} to {len(seen)} sentences, and tuning it on {len(held_out)}.")
    trial = classic.tuned(classic.fit(kind, settings, seen, seed), held_out)
    report = evaluate(predictors.build(classic.with_pauses(trial, seen)), held_out, top=None)
    progress.say("Fitting it to the whole corpus.")
    final = classic.with_pauses(classic.fit(kind, settings, corpus, seed), corpus)
    final = final.updated(break_bias=trial.manifest.break_bias)
    _write(final, _source(paths, corpus), report, out)
    return {"held out": report}


def adapt(base: str, paths: Sequence[Path], out: Path, seed: int) -> dict[str, Report]:
    """Score before and after on held-out parts, then adapt what gains and write the model."""
    artifacts = predictors.load(base)[1].artifacts
    if artifacts.manifest.kind != "neural":
        raise InputError(
            f"base: {base} is not a neural model. Use phrasebreak train for the other kinds."
        )
    check_replaceable(out)
    corpus = read_corpus(paths)
    progress.say("Adapting, and scoring on sentences that are held out.")
    adapted = adaptation.adapt_if_better(artifacts, corpus, np.random.default_rng(seed))
    for note in adapted.notes:
        progress.say(note)
    _write(adapted.artifacts, _source(paths, corpus), adapted.after, out, adapted.notes)
    return {"before": adapted.before, "after": adapted.after}


def compare(models: Sequence[str], paths: Sequence[Path], *, bare: bool) -> dict[str, Report]:
    loaded = {model: predictors.load(model)[1] for model in models or predictors.KINDS}
    corpus = [labelled.bare() if bare else labelled for labelled in read_corpus(paths)]
    names = progress.track(list(loaded), "Evaluating")
    return {name: evaluate(loaded[name], corpus) for name in names}


def align(paths: Sequence[Path], out: Path) -> None:
    """Write a TextGrid and a transcript for each recording."""
    written, skipped = write_textgrids(paths, out, lambda names: progress.track(names, "Aligning"))
    _say_skipped(skipped)
    progress.say(f"Wrote {written} TextGrids to {out}")


def _say_skipped(skipped: Sequence[tuple[str, str]]) -> None:
    by_reason = defaultdict(list)
    for name, reason in skipped:
        by_reason[reason].append(name)
    for reason, names in by_reason.items():
        shown = names[:_NAMES_SHOWN] + ["..."] * (len(names) > _NAMES_SHOWN)
        progress.say(f"Skipped {len(names)}: {reason} ({', '.join(shown)})")


def _source(paths: Sequence[Path], corpus: Sequence[Labelled]) -> str:
    return f"{', '.join(path.absolute().name for path in paths)} ({len(corpus)} sentences)"


def _write(
    artifacts: Artifacts, source: str, report: Report, out: Path, notes: Sequence[str] = ()
) -> None:
    sources = [*artifacts.manifest.training_data, source]
    f1 = report.measures["f1"]
    card = [
        f"# {out.absolute().name}\n",
        f"{predictors.KINDS[artifacts.manifest.kind].summary} English only.\n",
        "Trained on:\n",
        *(f"- {each}" for each in sources),
        f"\nOn {report.sentences} of these sentences, held out, its break F1 is {f1.value:.3f} "
        f"(95% interval {f1.low:.3f} to {f1.high:.3f}).\n",
        *(f"{note}\n" for note in notes),
    ]
    replace(artifacts.updated(training_data=sources), card="\n".join(card)).write(out)
    progress.say(f"Wrote {out}")
    if card_is_edited(out):
        progress.say(f"Kept {out / CARD}, which may hold your edits. Check its figures.")
