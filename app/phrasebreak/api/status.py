"""The routes that describe the service. They need no key."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from phrasebreak.api import responses
from phrasebreak.api.service import Service
from phrasebreak.api.settings import Limits
from phrasebreak.options import Option, Use, options_for
from phrasebreak.phraser import Phraser
from phrasebreak.predictors.folder import FORMAT_VERSION
from phrasebreak.render.renderings import RENDERINGS
from phrasebreak.text.formats import FORMATS

router = APIRouter(tags=["service"])

PLAYGROUND = Path(__file__).parent / "playground"
_OWN_ORIGIN_ONLY = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; media-src blob:; "
    "connect-src 'self' blob:; frame-ancestors 'none'"
}
_LABELLED: dict[str, Any] = {"input_format": FORMATS, "render": RENDERINGS}
_TYPES: dict[tuple[bool, type | None], Any] = {
    (False, float): "number",
    (False, int): "integer",
    (False, bool): "boolean",
    (False, None): "choice",
    (True, None): "choices",
    (True, str): "phrases",
}
"""By whether an option is a list, and by the type of its values unless they are choices."""


@router.get("/models")
async def models(request: Request) -> responses.Models:
    """The loaded models and their cards."""
    service = Service.of(request)
    default = service.settings.default_model
    described = [_describe(phraser, default) for phraser in service.phrasers.values()]
    return responses.Models(default=default, models=described)


def _describe(phraser: Phraser, default: str) -> responses.Model:
    predictor = phraser.predictor
    manifest = predictor.artifacts.manifest
    return responses.Model(
        name=phraser.name,
        kind=manifest.kind,
        summary=predictor.summary,
        default=phraser.name == default,
        break_bias=manifest.break_bias,
        max_words=phraser.max_words or 0,
        max_phrase_words=predictor.max_phrase_words,
        settings=manifest.settings,
        training_data=manifest.training_data,
        card=predictor.artifacts.card,
    )


@router.get("/info")
def info(request: Request) -> responses.Info:
    """Versions, and the limits in force."""
    service = Service.of(request)
    limits = service.settings.model_dump(include=set(Limits.model_fields))
    limits["max_words"] = {name: phraser.max_words for name, phraser in service.phrasers.items()}
    return responses.Info(
        version=request.app.version,
        model_format=FORMAT_VERSION,
        libraries={name: version(name) for name in ("fastapi", "numpy", "onnxruntime", "spacy")},
        default_model=service.settings.default_model,
        workers=service.settings.workers,
        key_required=service.settings.api_key is not None,
        limits=Limits(**limits),
        options=[_describe_option(*named) for named in options_for(Use.TEXT).items()],
        default_skip={name: sorted(each.skip) for name, each in FORMATS.items()},
        speaks=service.synthesis is not None,
    )


def _describe_option(name: str, option: Option) -> responses.Option:
    table = _LABELLED.get(name, {})
    labels = {each: table[each].label if each in table else each for each in option.choices}
    return responses.Option(
        name=name,
        help=option.help,
        type=_TYPES[option.is_list, None if option.choices else option.kind],
        minimum=option.least,
        maximum=option.most,
        choices=[responses.Choice(value=value, label=label) for value, label in labels.items()],
    )


@router.get("/health")
async def health() -> responses.Status:
    """Liveness. It answers even while a large request runs."""
    return responses.Status(status="ok")


@router.get("/ready")
async def ready() -> responses.Status:
    """Readiness.

    A worker answers only once its models are loaded and warm, and stops when told to shut down.
    """
    return responses.Status(status="ready")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> Response:
    """Prometheus metrics, summed over the workers."""
    return Response(Service.of(request).metrics.exposition(), media_type=CONTENT_TYPE_LATEST)


@router.get("/", include_in_schema=False)
async def playground() -> Response:
    return FileResponse(PLAYGROUND / "index.html", headers=_OWN_ORIGIN_ONLY)
