"""Reads the setting `sparql-store`: `http://user:password@host/query#update=/other/path`."""

import os
import re
from urllib.parse import unquote, urljoin

CREDENTIALS_VARIABLE = "FONDSGRAPH_SPARQL_CREDENTIALS"
TOKEN_VARIABLE = "FONDSGRAPH_SPARQL_TOKEN"

_CREDENTIALS = re.compile(r"(?<=://).*@")
_PARAMETER_VALUE = re.compile(r"([?&](?:[^=&#]*=)?)([^&#]+)")
_UPDATE_CONVENTIONS = (
    (r"/query$", "/update"),  # Oxigraph, Fuseki, Stardog
    (r"(/repositories/[^/]+)$", r"\1/statements"),  # RDF4J, GraphDB
)


def masked(address: str) -> str:
    """The setting as it may be shown. Any parameter may be a token, so each is masked."""
    return _PARAMETER_VALUE.sub(r"\1***", _CREDENTIALS.sub("***@", address))


def without_secrets(text: str, address: str) -> str:
    """What a store has said, which may quote the request."""
    secrets = [value for _, value in _PARAMETER_VALUE.findall(without_credentials(address))]
    user, password = credentials(address) or ("", "")
    secrets += [*map(unquote, secrets), password or user, token() or ""]
    for secret in sorted(filter(None, secrets), key=len, reverse=True):
        text = re.sub(rf"(?<![A-Za-z0-9]){re.escape(secret)}(?![A-Za-z0-9])", "***", text)
    return text


def token() -> str | None:
    """The bearer token in the environment."""
    return os.environ.get(TOKEN_VARIABLE, "").strip() or None


def without_credentials(address: str) -> str:
    """The address less any user and password."""
    return _CREDENTIALS.sub("", address)


def credentials(address: str) -> tuple[str, str] | None:
    """The user and the password, from the environment or else from the setting."""
    if given := os.environ.get(CREDENTIALS_VARIABLE):
        user, _, password = given.partition(":")
        return user, password
    return credentials_in(address)


def credentials_in(address: str) -> tuple[str, str] | None:
    """The user and the password in an address."""
    if found := _CREDENTIALS.search(address):
        user, _, password = found[0][:-1].partition(":")
        return unquote(user), unquote(password)
    return None


def query_address(address: str) -> str:
    """Where queries go."""
    bare = without_credentials(address).partition("#")[0]
    path, mark, parameters = bare.partition("?")
    has_path = "/" in path.partition("://")[2].rstrip("/")
    return bare if has_path else f"{path.rstrip('/')}/sparql{mark}{parameters}"


def upload_address(address: str) -> str | None:
    """Where Virtuoso takes Turtle, if its updates go to the usual place."""
    path, mark, parameters = update_address(address, is_virtuoso=True).partition("?")
    usual = path.endswith("/sparql-auth")
    return f"{path.removesuffix('-auth')}-graph-crud-auth{mark}{parameters}" if usual else None


def update_address(address: str, is_virtuoso: bool) -> str:
    """Where updates go."""
    queries = query_address(address)
    path, mark, parameters = queries.partition("?")
    if given := without_credentials(address).partition("#update=")[2]:
        if "//" in given:
            return given
        return urljoin(queries, given) + (mark + parameters) * ("?" not in given)
    if is_virtuoso and credentials(address):
        path = re.sub("/sparql/?$", "/sparql-auth", path)
    for ending, replacement in _UPDATE_CONVENTIONS:
        path = re.sub(ending, replacement, path)
    return path + mark + parameters
