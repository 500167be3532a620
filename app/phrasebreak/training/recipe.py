"""Rebuild every shipped model from the corpora: `make models CORPORA=...`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from phrasebreak import predictors
from phrasebreak.errors import PhrasebreakError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import check_replaceable
from phrasebreak.training import classic, evaluation, progress
from phrasebreak.training.recipe_data import EPOCHS, RecipeData

_REVISED = "Helsinki Prosody Corpus, revised labels, even-numbered development speakers (CC BY 4.0)"
_FIRST_RELEASE = "Helsinki Prosody Corpus, first release, train-100 (CC BY 4.0)"
_LJSPEECH = (
    "LJ Speech (public domain) with MIT-licensed alignments, chapters that are not multiples of 5"
)

CANDIDATES: dict[str, list[dict[str, Any]]] = {
    "ostendorf-veilleux": [
        {"questions": questions, "commas": commas, "major_features": major_features}
        for questions in ("1-8", "1-13,15")
        for commas, major_features in (
            ("feature", False),
            ("fixed", False),
            ("feature", True),
            ("fixed", True),
        )
    ],
    "veilleux-markov": [{"order": 1}, {"order": 2}],
}
"""Settings among which the tuning speakers choose. Other models use their defaults."""


def build_classic(kind: str, data: RecipeData, seed: int) -> Artifacts:
    """Choose settings and bias on the tuning speakers, then fit again on them and the rest."""
    ranked = []
    for options in CANDIDATES.get(kind, [{}]):
        settings = classic.settings_for(kind, options)
        fitted = classic.fit(kind, settings, data.revised.train, seed)
        trial = classic.tuned(fitted, data.revised.held_out)
        predictor = predictors.build(classic.with_pauses(trial, data.ljspeech.held_out[:100]))
        f1 = evaluation.evaluate(predictor, data.revised.held_out, top=None).measures["f1"].value
        bias = trial.manifest.break_bias
        progress.say(f"{kind} {options or ''}: tuning F1 {f1:.3f} at bias {bias}")
        ranked.append((f1, settings, bias))
    _, settings, bias = max(ranked, key=lambda candidate: candidate[0])
    final = classic.fit(kind, settings, data.revised.train + data.revised.held_out, seed)
    sources = [_REVISED, _LJSPEECH] if final.files else [_LJSPEECH]
    final = classic.with_pauses(final, data.ljspeech.held_out)
    return final.updated(break_bias=bias, training_data=sources)


def build_neural(
    data: RecipeData,
    teacher: str,
    seed: int,
    cache: Path | None,
    epochs: int = EPOCHS,
    pieces: str = "",
) -> Artifacts:
    from phrasebreak.training.neural import distil

    artifacts = distil.build(data, teacher, seed, cache, epochs, pieces)
    found = {
        "Marked text": data.marked_paths,
        "Sentences drawn from templates": data.template_paths,
        "Timed speech": data.timed_paths,
        "Text labelled by the teacher model": data.unlabelled_paths,
    }
    sources = [_REVISED, _FIRST_RELEASE, _LJSPEECH]
    for kind, paths in found.items():
        sources += [f"{kind}: {path.parent.name}/{path.name}" for path in paths]
    # From one fluent reader alone, it would take every hesitation for a major break.
    speakers = data.ljspeech.held_out + data.timed
    return classic.with_pauses(artifacts, speakers).updated(training_data=sources)


def main(
    corpora: Path,
    out: Annotated[Path, typer.Option(help="The directory of model folders.")],
    teacher: Annotated[str, typer.Option(help="The teacher's folder or hub name.")] = "",
    only: Annotated[list[str] | None, typer.Option(help="Build just this model.")] = None,
    cache: Annotated[Path | None, typer.Option(help="Keep and reuse each stage here.")] = None,
    seed: int = 0,
    more: Annotated[list[Path] | None, typer.Option(help="Another folder of corpora.")] = None,
    epochs: Annotated[int, typer.Option(min=1, help="Of the student.")] = EPOCHS,
    pieces: Annotated[str, typer.Option(help="The encoder that lends the student words.")] = "",
) -> None:
    """Rebuild the shipped models. --only and --more may be repeated."""
    data = RecipeData(corpora, more or [])
    kinds = only or list(reversed(predictors.KINDS))
    try:
        for kind in kinds:
            check_replaceable(out / kind)
        for kind in kinds:
            if kind == "neural":
                artifacts = build_neural(data, teacher, seed, cache, epochs, pieces)
            else:
                artifacts = build_classic(kind, data, seed)
            artifacts.write(out / kind)
            progress.say(f"Wrote {out / kind}")
    except PhrasebreakError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    typer.run(main)
