"""Functions that `prediction` had."""

from collections.abc import Sequence

from phrasebreak import outputs, pausing, prediction
from phrasebreak.options import Options
from phrasebreak.predictors import Predictor
from phrasebreak.render.script import Script
from phrasebreak.results import PhrasedSentence, Prediction
from phrasebreak.text import Document
from phrasebreak.text.extract import Ending


def predict(
    predictor: Predictor, name: str, documents: Sequence[Document], options: Options
) -> list[Prediction]:
    requests = [prediction.Request(document, options) for document in documents]
    return prediction.answer(predictor, name, requests)


def script_of(
    document: Document, sentences: list[PhrasedSentence], options: Options
) -> Script | None:
    return outputs.script_for(outputs.table_of(document, sentences), options)


def pause_after(self: Options, ending: Ending) -> int:
    return pausing.pause_after(self, ending)
