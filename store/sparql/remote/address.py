"""Reads the setting `sparql-store`: `http://user:password@host/query#update=/other/path`."""

import os
import re
from urllib.parse import unquote, urljoin

CREDENTIALS_VARIABLE = "FONDSGRAPH_SPARQL_CREDENTIALS"

_CREDENTIALS = re.compile(r"(?<=://).*@")
_UPDATE_CONVENTIONS = (
    (r"/query$", "/update"),  # Oxigraph, Fuseki, Stardog
    (r"(/repositories/[^/]+)$", r"\1/statements"),  # RDF4J, GraphDB
)


def masked(address: str) -> str:
    """The setting as it may be shown."""
    return _CREDENTIALS.sub("***@", address)


def credentials(address: str) -> tuple[str, str] | None:
    """The user and the password, from the environment or else from the setting."""
    if given := os.environ.get(CREDENTIALS_VARIABLE):
        user, _, password = given.partition(":")
        return user, password
    if found := _CREDENTIALS.search(address):
        user, _, password = found[0][:-1].partition(":")
        return unquote(user), unquote(password)
    return None


def query_address(address: str) -> str:
    """Where queries go."""
    bare = _CREDENTIALS.sub("", address).partition("#")[0]
    return bare if "/" in bare.partition("://")[2].rstrip("/") else f"{bare.rstrip('/')}/sparql"


def update_address(address: str, is_virtuoso: bool) -> str:
    """Where updates go."""
    queries = query_address(address)
    if given := _CREDENTIALS.sub("", address).partition("#update=")[2]:
        return given if "//" in given else urljoin(queries, given)
    path, mark, parameters = queries.partition("?")
    if is_virtuoso and credentials(address):
        path = re.sub("/sparql/?$", "/sparql-auth", path)
    for ending, replacement in _UPDATE_CONVENTIONS:
        path = re.sub(ending, replacement, path)
    return path + mark + parameters
