"""The HTTP service: schemas, routes and limits. No linguistics."""

from phrasebreak.api.app import create_app
from phrasebreak.api.settings import Settings

__all__ = ["Settings", "create_app"]
