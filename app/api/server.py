"""The server as a WSGI application."""

from pathlib import Path
from wsgiref.types import WSGIApplication

from fondsgraph.api.inputs import FilePath


def create_app(
    folder: FilePath,
    *,
    query_timeout_seconds: float = 30,
    query_memory_mib: int = 1024,
    path_prefix: str = "",
    trusted_proxy: str | None = None,
) -> WSGIApplication:
    """What `fondsgraph serve` serves, for a WSGI server of your own. Raises FondsgraphError.

    The `X-Forwarded-` headers count only from the IP address or network `trusted_proxy`.
    """
    from fondsgraph.server import factory
    from fondsgraph.server.context import ServerOptions

    options = ServerOptions(
        query_timeout_seconds=query_timeout_seconds,
        query_memory_mib=query_memory_mib,
        path_prefix=path_prefix,
        trusted_proxy=trusted_proxy,
    )
    return factory.create_app(Path(folder), options)
