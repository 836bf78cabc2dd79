"""Content negotiation: chooses the syntax of a reply, by `format=` or else by the Accept header."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NoReturn

from flask import abort, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

from fondsgraph.schemas.formats import finding_aid_formats
from fondsgraph.sparql import jobs

HTML, JSON, CSV, TEXT = "html", "json", "csv", "text"
OWN_XML = "xml"
"""A whole document in its own format."""
COMPACT = "compact"
"""JSON-LD with the keys of our context. `jsonld` is expanded."""
SOLUTIONS = ("srj", "srx", CSV, "tsv")
GRAPHS = ("turtle", "ntriples", "jsonld", "rdfxml")

MEDIA_TYPES = {
    "srj": jobs.JSON,
    "srx": jobs.XML,
    CSV: jobs.CSV,
    "tsv": jobs.TSV,
    "turtle": jobs.TURTLE,
    "ntriples": jobs.N_TRIPLES,
    "rdfxml": jobs.RDF_XML,
    "jsonld": jobs.JSON_LD,
    COMPACT: jobs.JSON_LD,
    HTML: "text/html",
    JSON: "application/json",
    TEXT: "text/plain",
    OWN_XML: "application/xml",
} | {format_.name: "application/xml" for format_ in finding_aid_formats()}
"""The media type of each syntax."""

_OTHER_NAMES = {
    "srj": ("json",),
    "srx": ("xml",),
    "turtle": ("ttl", "n3"),
    "ntriples": ("n-triples", "nt"),
    "rdfxml": ("rdf+xml", "rdf", "xml"),
    "jsonld": ("json-ld", "json"),
}
# In the order of preference: a client that takes several types alike gets the first on offer.
_BY_TYPE = (
    *((MEDIA_TYPES[name], name) for name in (*SOLUTIONS, *GRAPHS)),
    *(("application/json", name) for name in ("srj", "jsonld", JSON)),
    *((other, HTML) for other in ("text/html", "application/xhtml+xml")),
    *((other, name) for other in ("application/xml", "text/xml") for name in ("srx", "rdfxml")),
    *((other, "turtle") for other in ("application/x-turtle", "application/turtle")),
    *((other, "turtle") for other in ("text/n3", "text/rdf+n3")),
    *(("text/plain", name) for name in ("ntriples", TEXT)),
    # Some clients ask for their one result format whatever the query.
    (jobs.JSON, "jsonld"),
    (jobs.XML, "rdfxml"),
)
_LONGEST_HEADER = 4000


def named(values: Iterable[str], offered: Sequence[str]) -> list[str]:
    """The offered syntaxes that values of `format=` stand for, by a name or by a media type."""
    # A plus sign that was not escaped arrives as a space.
    given = (value.lower().replace(" ", "+") for value in values)
    return [
        syntax
        for value in given
        for syntax in offered
        if value in (syntax, MEDIA_TYPES[syntax], *_OTHER_NAMES.get(syntax, ()))
        or (value, syntax) in _BY_TYPE
    ]


def asked_by_name(values: Iterable[str], offered: Sequence[str]) -> list[str]:
    """As `named`, but ends the request with 406 if the values name nothing that is offered."""
    # Forms that were made for Virtuoso send `auto` to leave the choice to the Accept header.
    given = [value for value in values if value.lower() not in ("", "auto")]
    return (named(given, offered) or _refuse(offered)) if given else []


def result_types(formats: Sequence[str]) -> tuple[str, ...]:
    """The media types in which a table and a graph are wanted."""
    # SPARQLWrapper sends its format even with the other kind of query, and then accepts anything.
    asked = asked_by_name(formats, (*SOLUTIONS, *GRAPHS))
    wanted = (*asked, _accepted(_header(), SOLUTIONS), _accepted(_header(), GRAPHS))
    return tuple(dict.fromkeys(MEDIA_TYPES[syntax] for syntax in wanted if syntax))


def data_syntax(offered: Sequence[str], reserved: Sequence[str] = ()) -> str:
    """The offered syntax in which linked data is wanted. Ends the request with 406 if none is.

    A `reserved` name stands for no other syntax, even if its own is not offered.
    """
    if (value := request.args.get("format", "").lower()) in reserved:
        return value if value in offered else _refuse(offered)
    if asked := asked_by_name([value], offered):
        return asked[0]
    chosen = _accepted(_header(), tuple(offered)) or _refuse(offered)
    is_compact = chosen == "jsonld" and COMPACT in offered and "json-ld#compacted" in _header()
    return COMPACT if is_compact else chosen


def page_syntax() -> str:
    """HTML, JSON or TEXT. A client that accepts anything is taken for a program."""
    asked = named(request.args.getlist("format"), (JSON, HTML))
    return asked[0] if asked else _accepted(_header(), (JSON, HTML, TEXT)) or TEXT


def wants_html() -> bool:
    """Whether a page is asked for."""
    return page_syntax() == HTML


def _refuse(offered: Sequence[str]) -> NoReturn:
    abort(406, f"Ask for one of these with ?format=: {', '.join(offered)}.")


def _header() -> str:
    return request.headers.get("Accept", "")[:_LONGEST_HEADER] or "*/*"


@lru_cache(maxsize=128)
def _accepted(header: str, offered: tuple[str, ...]) -> str | None:
    offers = [pair for pair in _BY_TYPE if pair[1] in offered]
    # Werkzeug would take a type with a charset or a profile for another type.
    ranges = MIMEAccept((name.partition(";")[0], q) for name, q in parse_accept_header(header))
    best = ranges.best_match(media_type for media_type, _ in offers)
    return next((syntax for media_type, syntax in offers if media_type == best), None)
