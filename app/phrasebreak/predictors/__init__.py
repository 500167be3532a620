"""The models: each turns sentences into a distribution over their parses."""

from functools import lru_cache
from pathlib import Path

from phrasebreak.errors import ModelError
from phrasebreak.predictors.base import Predictor
from phrasebreak.predictors.folder import SHIPPED, Artifacts, find_folder
from phrasebreak.predictors.neural import Neural
from phrasebreak.predictors.ostendorf_veilleux import OstendorfVeilleux
from phrasebreak.predictors.rules import FunctionWord, Punctuation
from phrasebreak.predictors.taylor_black import TaylorBlack
from phrasebreak.predictors.veilleux_markov import VeilleuxMarkov
from phrasebreak.predictors.wang_hirschberg import WangHirschberg

__all__ = ["DEFAULT_MODEL", "KINDS", "Artifacts", "Predictor", "build", "load"]

DEFAULT_MODEL = "neural"
KINDS: dict[str, type[Predictor]] = {
    "neural": Neural,
    "ostendorf-veilleux": OstendorfVeilleux,
    "taylor-black": TaylorBlack,
    "wang-hirschberg": WangHirschberg,
    "veilleux-markov": VeilleuxMarkov,
    "punctuation": Punctuation,
    "function-word": FunctionWord,
}


def build(artifacts: Artifacts) -> Predictor:
    return KINDS[artifacts.manifest.kind](artifacts)


def load(model: str | Path) -> tuple[str, Predictor]:
    """Open a shipped model by name, or any model by its folder. Returns its name too."""
    folder = find_folder(model)
    artifacts = Artifacts.read(folder)
    if artifacts.manifest.kind not in KINDS:
        raise ModelError(
            f"{folder}: the model's kind, {artifacts.manifest.kind!r}, is unknown. "
            "Upgrade phrasebreak."
        )
    try:
        predictor = build(artifacts)
    except Exception as error:  # NumPy, ONNX Runtime and pydantic each have errors of their own.
        raise ModelError(
            f"{folder}: the model is damaged ({error!r}). Restore it or train it again."
        ) from error
    predictor.origin = folder.name if folder.parent == SHIPPED else folder.absolute()
    return folder.absolute().name, predictor


@lru_cache(maxsize=8)
def reopen(origin: str | Path, digest: str) -> Predictor:
    """The model that was pickled, opened once in each process."""
    _, predictor = load(SHIPPED / origin)
    if predictor.artifacts.manifest.digest != digest:
        raise ModelError(f"{origin}: is not the model that was pickled. Load it again.")
    return predictor
