"""Rebuild every shipped model from the corpora: `make models CORPORA=...`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from phrasebreak import predictors
from phrasebreak.errors import PhrasebreakError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors.folder import CARD
from phrasebreak.training import classic, evaluation, progress
from phrasebreak.training.recipe_data import RecipeData

_REVISED = "Helsinki Prosody Corpus, revised labels, even-numbered development speakers (CC BY 4.0)"
_FIRST_RELEASE = "Helsinki Prosody Corpus, first release, train-100 (CC BY 4.0)"
_LJSPEECH = (
    "LJ Speech (public domain) with MIT-licensed alignments, chapters that are not multiples of 5"
)
_WEB_TEXT = "UD English EWT (CC BY-SA 4.0), text only, labelled by the teacher model"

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
        trial = classic.tuned(
            classic.fit(kind, settings, data.revised.train, seed), data.revised.held_out
        )
        predictor = predictors.build(classic.with_pauses(trial, data.ljspeech.held_out[:100]))
        f1 = evaluation.evaluate(predictor, data.revised.held_out, top=None).measures["f1"].value
        progress.say(
            f"{kind} {options or ''}: tuning F1 {f1:.3f} at bias {trial.manifest.break_bias}"
        )
        ranked.append((f1, settings, trial.manifest.break_bias))
    _, settings, bias = max(ranked, key=lambda candidate: candidate[0])
    final = classic.fit(kind, settings, data.revised.train + data.revised.held_out, seed)
    sources = [_REVISED, _LJSPEECH] if final.files else [_LJSPEECH]
    return classic.with_pauses(final, data.ljspeech.held_out).updated(
        break_bias=bias, training_data=sources
    )


def build_neural(data: RecipeData, teacher: str, seed: int, cache: Path | None) -> Artifacts:
    from phrasebreak.training.neural import distil

    artifacts = classic.with_pauses(
        distil.build(data, teacher, seed, cache), data.ljspeech.held_out
    )
    return artifacts.updated(training_data=[_REVISED, _FIRST_RELEASE, _LJSPEECH, _WEB_TEXT])


def main(
    corpora: Path,
    out: Annotated[Path, typer.Option(help="The directory of model folders.")],
    teacher: Annotated[str, typer.Option(help="The teacher's folder or hub name.")] = "",
    only: Annotated[
        list[str] | None, typer.Option(help="Build just this model. May be repeated.")
    ] = None,
    cache: Annotated[
        Path | None, typer.Option(help="Keep and reuse the teacher and student here.")
    ] = None,
    seed: int = 0,
) -> None:
    data = RecipeData(corpora)
    try:
        for kind in only or reversed(predictors.KINDS):
            artifacts = (
                build_neural(data, teacher, seed, cache)
                if kind == "neural"
                else build_classic(kind, data, seed)
            )
            card = out / kind / CARD
            replace(artifacts, card=card.read_text("utf-8") if card.exists() else "").write(
                out / kind
            )
            progress.say(f"Wrote {out / kind}")
    except PhrasebreakError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    typer.run(main)
