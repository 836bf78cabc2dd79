"""The settings that a user may give a store."""

import re
from urllib.parse import urlsplit

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.ontology.iris import checked_base
from fondsgraph.store.catalogue.database import Database, base_iri, setting

SETTINGS = {
    "base-iri": "What every IRI starts with: the address at which the server is reached.",
    "title": "The name of the catalogue, for pages and harvesters.",
    "description": "A sentence or two on what the catalogue holds.",
    "language": "The language of the title and the description, as a code such as hr.",
    "place": "The IRI of the area that the holdings cover, such as one of GeoNames.",
    "publisher": "Who publishes the data.",
    "licence": "The IRI of the data's licence. None is stated unless you set one.",
    "contact-email": "Where harvesters can reach an administrator.",
    "image-hosts": "The hosts whose images the pages of records show, with spaces between them.",
    "sparql-store": "The address of a SPARQL 1.1 store to use instead of the embedded index.",
}

_PORTS = {"http": 80, "https": 443}
_HOST = r"[A-Za-z0-9]+(?:[.-]+[A-Za-z0-9]+)*(?::[0-9]{1,5})?"
_FORMS = {
    "language": (r"[a-z]{2,3}(?:-[A-Za-z0-9]{2,8})*", "a language code, such as hr or en-GB"),
    "place": (r"https?://[^\s<>\"{}|\\^`]+", "an http or https IRI"),
    "image-hosts": (f"{_HOST}(?:[ ,]+{_HOST})*", "host names, such as images.example.org"),
    "licence": (r"[A-Za-z][A-Za-z0-9+.-]*:[^\s<>\"{}|\\^`]+", "an IRI"),
    "contact-email": (r"[^@\s]+@[^@\s]+\.[^@\s]+", "an e-mail address"),
    "sparql-store": (r"https?://\S+", "an http or https address"),
}


def checked_setting(name: str, value: str | None) -> str | None:
    """The value as it is stored. Raises FondsgraphError for an unknown name or a bad value."""
    if name not in SETTINGS:
        raise FondsgraphError(f"there is no setting {name!r}. There are: {', '.join(SETTINGS)}")
    if not value:
        return None
    if not value.isprintable():
        raise FondsgraphError(f"{name} may hold no control character")
    if name in _FORMS and not re.fullmatch(_FORMS[name][0], value):
        raise FondsgraphError(f"{name} must be {_FORMS[name][1]}")
    return checked_base(value) if name == "base-iri" else value


def former_bases(db: Database) -> list[str]:
    """The other base IRIs that the store has had."""
    query = "SELECT base FROM former_bases WHERE base != ?"
    return [row[0] for row in db.execute(query, (base_iri(db),))]


def image_hosts(db: Database) -> list[str]:
    """The hosts from which pages may load images."""
    return (setting(db, "image-hosts") or "").lower().replace(",", " ").split()


def is_same_address(one: str, other: str) -> bool:
    """Whether two URLs are equal but for a default port, a final slash or a name of localhost."""

    def parts(address: str) -> tuple[object, ...]:
        split = urlsplit(address)
        host = "localhost" if is_local(address) else split.hostname
        return split.scheme, host, split.port or _PORTS.get(split.scheme), split.path.rstrip("/")

    try:
        return parts(one) == parts(other)
    except ValueError:
        return False


def is_local(address: str) -> bool:
    """Whether a URL's host is localhost or a loopback or wildcard address."""
    return urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1", "0.0.0.0", "::")
