"""The work behind `phrasebreak train`, `adapt` and `evaluate`."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from phrasebreak import corpora, predictors
from phrasebreak.corpora import Labelled
from phrasebreak.errors import InputError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import check_replaceable
from phrasebreak.training import classic, progress, tuning
from phrasebreak.training.evaluation import Report, evaluate
from phrasebreak.training.neural import adaptation


def read_corpus(paths: Sequence[Path]) -> list[Labelled]:
    """Load a corpus, and say what was skipped and why."""
    corpus = corpora.load(paths, lambda names: progress.track(names, "Reading"))
    for reason, count in Counter(reason for _, reason in corpus.skipped).items():
        names = [name for name, own in corpus.skipped if own == reason]
        progress.say(f"Skipped {count}: {reason} ({', '.join(names[:3])}{', ...' * (count > 3)})")
    progress.say(
        f"Read {len(corpus.sentences)} sentences, {sum(map(len, corpus.sentences))} words."
    )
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
    trial = classic.with_pauses(
        classic.tuned(classic.fit(kind, settings, seen, seed), held_out), seen
    )
    report = evaluate(predictors.build(trial), held_out, top=None)
    progress.say("Fitting it to the whole corpus.")
    final = classic.with_pauses(classic.fit(kind, settings, corpus, seed), corpus)
    _write(final.updated(break_bias=trial.manifest.break_bias), paths, corpus, report, out)
    return {"held out": report}


def adapt(base: str, paths: Sequence[Path], out: Path, seed: int) -> dict[str, Report]:
    """Score before and after on a held-out part, then adapt to the whole corpus and write the
    model.
    """
    _, predictor = predictors.load(base)
    if predictor.artifacts.manifest.kind != "neural":
        raise InputError(
            f"base: {base} is not a neural model. Use phrasebreak train for the other kinds."
        )
    check_replaceable(out)
    corpus = read_corpus(paths)
    seen, held_out = tuning.split(corpus, np.random.default_rng(seed))
    progress.say(f"Adapting to {len(seen)} sentences, and scoring on {len(held_out)}.")
    trial = predictors.build(adaptation.adapt(predictor.artifacts, seen))
    reports = {
        name: evaluate(model, held_out, top=None)
        for name, model in (("before", predictor), ("after", trial))
    }
    progress.say("Adapting to the whole corpus.")
    _write(adaptation.adapt(predictor.artifacts, corpus), paths, corpus, reports["after"], out)
    return reports


def compare(models: Sequence[str], paths: Sequence[Path], *, bare: bool) -> dict[str, Report]:
    loaded = {model: predictors.load(model)[1] for model in models or predictors.KINDS}
    corpus = [labelled.bare() if bare else labelled for labelled in read_corpus(paths)]
    return {
        name: evaluate(loaded[name], corpus) for name in progress.track(list(loaded), "Evaluating")
    }


def _write(
    artifacts: Artifacts, paths: Sequence[Path], corpus: list[Labelled], report: Report, out: Path
) -> None:
    own = f"{', '.join(path.absolute().name for path in paths)} ({len(corpus)} sentences)"
    sources = [*artifacts.manifest.training_data, own]
    f1 = report.measures["f1"]
    card = [
        f"# {out.absolute().name}\n",
        f"{predictors.KINDS[artifacts.manifest.kind].summary} English only.\n",
        "Trained on:\n",
        *(f"- {source}" for source in sources),
        f"\nFitted without {report.sentences} of these sentences, "
        f"it had a break F1 of {f1.value:.3f} on them "
        f"(95% interval {f1.low:.3f} to {f1.high:.3f}).\n",
    ]
    replace(artifacts.updated(training_data=sources), card="\n".join(card)).write(out)
    progress.say(f"Wrote {out}")
