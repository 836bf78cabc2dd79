"""What every route of one application shares."""

from dataclasses import dataclass, field

from flask import current_app, g

from fondsgraph.store.discovery.resources import Descriptions
from fondsgraph.store.repository import Repository

EXTENSION = "fondsgraph"


@dataclass(frozen=True, slots=True, kw_only=True)
class ServerOptions:
    """How a server is run."""

    query_timeout_seconds: float = 30
    query_memory_mib: int = 1024
    path_prefix: str = ""
    trusted_proxy: str | None = None


@dataclass(frozen=True, slots=True)
class Site:
    """One served store."""

    repository: Repository
    options: ServerOptions
    descriptions: Descriptions = field(default_factory=Descriptions)


def site() -> Site:
    """The site of the current request, within the rights of its account on a guarded route."""
    found: Site = g.get("site") or current_app.extensions[EXTENSION]
    return found
