"""Makes a request look as it did before a reverse proxy passed it on."""

import re
from collections.abc import Iterable
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.server.context import ServerOptions


def behind_proxy(app: WSGIApplication, options: ServerOptions) -> WSGIApplication:
    """The application with the options' path prefix and trusted proxy. Raises FondsgraphError."""
    if options.path_prefix.strip("/"):
        app = _under_prefix(app, "/" + options.path_prefix.strip("/"))
    if options.trusted_proxy:
        try:
            app = _trusting(app, ip_network(options.trusted_proxy, strict=False))
        except ValueError as error:
            raise FondsgraphError(
                f"the trusted proxy must be an IP address or network, not {options.trusted_proxy}"
            ) from error
    return app


def _under_prefix(app: WSGIApplication, prefix: str) -> WSGIApplication:
    """A request may come with the prefix or without, as some proxies strip it."""
    if not re.fullmatch(r"(/[A-Za-z0-9._~-]+)+", prefix):
        raise FondsgraphError("a path prefix may hold only A-Z, a-z, 0-9 and . _ ~ - /")

    def prefixed(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        environ["SCRIPT_NAME"] = prefix
        return app(environ, start_response)

    return prefixed


def _trusting(app: WSGIApplication, proxies: IPv4Network | IPv6Network) -> WSGIApplication:
    forwarded = ProxyFix(app, x_for=1, x_proto=1, x_host=1, x_prefix=1)

    def is_proxy(peer: str) -> bool:
        try:
            return ip_address(peer) in proxies
        except ValueError:  # a Unix socket
            return False

    def chosen(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        trusted = is_proxy(environ.get("REMOTE_ADDR", ""))
        return (forwarded if trusted else app)(environ, start_response)

    return chosen
