"""The routes that describe the service. They need no key."""

from importlib.metadata import version
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from phrasebreak.api import responses
from phrasebreak.api.service import Service
from phrasebreak.api.settings import Limits
from phrasebreak.phraser import Phraser
from phrasebreak.predictors.folder import FORMAT_VERSION

router = APIRouter(tags=["service"])

PLAYGROUND = Path(__file__).parent / "playground"
_OWN_ORIGIN_ONLY = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"
}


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
