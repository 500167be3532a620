"""Train any model but the neural one."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from phrasebreak import predictors
from phrasebreak.corpora import Labelled, Scale
from phrasebreak.errors import CorpusError, InputError
from phrasebreak.predictors import Artifacts
from phrasebreak.predictors import ostendorf_veilleux as ov
from phrasebreak.predictors import taylor_black as tb
from phrasebreak.predictors import veilleux_markov as vm
from phrasebreak.predictors import wang_hirschberg as wh
from phrasebreak.predictors.base import ModelSettings
from phrasebreak.predictors.folder import Manifest, find_folder, pack_json
from phrasebreak.predictors.pauses import FILE as PAUSES
from phrasebreak.training import (
    ostendorf_veilleux,
    pauses,
    taylor_black,
    tuning,
    veilleux_markov,
    wang_hirschberg,
)
from phrasebreak.training.labels import as_spoken


class Trainer(NamedTuple):
    settings: type[ModelSettings]
    fit: Callable[[Sequence[Labelled], Any, np.random.Generator], dict[str, bytes]]


_RULE = Trainer(ModelSettings, lambda *_: {})
TRAINERS = {
    "ostendorf-veilleux": Trainer(ov.Settings, ostendorf_veilleux.fit),
    "taylor-black": Trainer(tb.Settings, taylor_black.fit),
    "wang-hirschberg": Trainer(wh.Settings, wang_hirschberg.fit),
    "veilleux-markov": Trainer(vm.Settings, veilleux_markov.fit),
    "punctuation": _RULE,
    "function-word": _RULE,
}


def settings_for(kind: str, options: Mapping[str, Any]) -> ModelSettings:
    if kind not in TRAINERS:
        kinds = ", ".join(TRAINERS)
        advice = "Use phrasebreak adapt" if kind == "neural" else f"Choose from {kinds}"
        raise InputError(f"model: {kind!r} cannot be trained with this command. {advice}.")
    model = TRAINERS[kind].settings
    try:
        return model.model_validate(options)
    except ValidationError as error:
        faults = [f"{(*fault['loc'], kind)[0]}: {fault['msg']}" for fault in error.errors()]
        known = ", ".join(model.model_fields) or "none"
        raise InputError(f"{'; '.join(faults)}. The settings of {kind} are: {known}.") from None


def fit(kind: str, settings: ModelSettings, corpus: Sequence[Labelled], seed: int = 0) -> Artifacts:
    """Fit a model, which still lacks its bias and its pauses."""
    scales = {labelled.scale for labelled in corpus}
    if Scale.HELSINKI_FIRST in scales and len(scales) > 1:
        raise CorpusError(
            "The first Helsinki release labels on a scale of its own. "
            "Train on it alone, or without it."
        )
    rng = np.random.default_rng(seed)
    files = TRAINERS[kind].fit(as_spoken(corpus, rng), settings, rng)
    return Artifacts(Manifest(kind=kind, settings=settings.model_dump(mode="json")), files)


def tuned(artifacts: Artifacts, held_out: Sequence[Labelled]) -> Artifacts:
    return artifacts.updated(break_bias=tuning.break_bias(predictors.build(artifacts), held_out))


def with_pauses(artifacts: Artifacts, timed: Sequence[Labelled]) -> Artifacts:
    """Learn the pause model from `timed` speech.

    Without any, borrow that of the shipped model of this kind.
    """
    if learned := pauses.fit(predictors.build(artifacts), timed):
        return artifacts.updated({PAUSES: pack_json(learned.to_json())})
    shipped = Artifacts.read(find_folder(artifacts.manifest.kind))
    return artifacts.updated({PAUSES: shipped.files[PAUSES]})
