"""Content negotiation: chooses the syntax of a reply, by `format=` or else by the Accept header."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from flask import abort, request
from werkzeug.http import parse_accept_header

from fondsgraph.schemas.formats import finding_aid_formats
from fondsgraph.sparql import jobs

HTML, JSON, CSV, TEXT = "html", "json", "csv", "text"
OWN_XML = "xml"
"""A whole document in its own format."""
COMPACT = "compact"
"""JSON-LD with the keys of our context. Programs rely on `jsonld` being expanded."""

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
_OTHER_TYPES = {
    "srj": ("application/json",),
    "srx": ("application/xml", "text/xml"),
    "turtle": ("application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
    "ntriples": ("text/plain",),
    # The last of each is for clients that ask for their one result format whatever the query.
    "rdfxml": ("application/xml", "text/xml", jobs.XML),
    "jsonld": ("application/json", jobs.JSON),
}
_LONGEST_HEADER = 4000


class _Offer(NamedTuple):
    """A syntax, for a client that accepts this media type or, failing that, one of the others."""

    syntax: str
    media_type: str
    other_types: tuple[str, ...] = ()


# Each list is in the order of preference: a client that takes anything gets the first that fits.
_RESULTS = tuple(
    _Offer(syntax, media_type, _OTHER_TYPES.get(syntax, ()))
    for syntax, media_type in MEDIA_TYPES.items()
    if media_type in (*jobs.SOLUTION_TYPES, *jobs.GRAPH_TYPES) and syntax != COMPACT
)
_LINKED_DATA = (
    *(_Offer(name, MEDIA_TYPES[name]) for name in ("turtle", "ntriples", "jsonld", "rdfxml", HTML)),
    _Offer(HTML, "application/xhtml+xml"),
    _Offer("jsonld", "application/json"),
    _Offer("turtle", "application/x-turtle"),
    _Offer("rdfxml", "application/xml"),
)
_PAGES = tuple(_Offer(name, MEDIA_TYPES[name]) for name in (JSON, HTML, TEXT))


def named(values: Iterable[str], offered: Sequence[str]) -> list[str]:
    """The offered syntaxes that values of `format=` stand for, by a name or by a media type."""
    # A plus sign that was not escaped arrives as a space.
    given = (value.lower().replace(" ", "+") for value in values)
    return [
        syntax
        for value in given
        for syntax in offered
        if value in (syntax, MEDIA_TYPES[syntax])
        or value in (*_OTHER_NAMES.get(syntax, ()), *_OTHER_TYPES.get(syntax, ()))
    ]


def result_types(formats: Sequence[str]) -> tuple[str, ...]:
    """The media types in which a query's result is wanted, best first."""
    first = named(formats, [offer.syntax for offer in _RESULTS])
    accepted = _accepted(_header(), _RESULTS, in_clients_order=True)
    return tuple(dict.fromkeys(MEDIA_TYPES[syntax] for syntax in (*first, *accepted)))


def data_syntax(offered: Sequence[str], reserved: Sequence[str] = ()) -> str:
    """The offered syntax in which linked data is wanted. Ends the request with 406 if none is.

    A `reserved` name stands for no other syntax, even if its own is not offered.
    """
    if value := request.args.get("format", "").lower():
        wanted: Sequence[str] = [value] if value in reserved else named([value], offered)
    else:
        wanted = _accepted(_header(), _LINKED_DATA)
        if wanted[:1] == ("jsonld",) and "json-ld#compacted" in _header():
            wanted = (COMPACT, *wanted)
    chosen = next((syntax for syntax in wanted if syntax in offered), None)
    return chosen or abort(406, f"Ask for one of these with ?format=: {', '.join(offered)}.")


def page_syntax() -> str:
    """HTML, JSON or TEXT. A client that accepts anything is taken for a program."""
    wanted = named(request.args.getlist("format"), (JSON, HTML)) or _accepted(_header(), _PAGES)
    return wanted[0] if wanted else TEXT


def wants_html() -> bool:
    """Whether a page is asked for."""
    return page_syntax() == HTML


def first_choice() -> str:
    """The media type that the Accept header ranks first, with any parameters."""
    return request.accept_mimetypes.best or ""


def _header() -> str:
    return request.headers.get("Accept", "")[:_LONGEST_HEADER]


@lru_cache(maxsize=128)
def _accepted(
    header: str, offers: tuple[_Offer, ...], in_clients_order: bool = False
) -> tuple[str, ...]:
    """The acceptable syntaxes, best first. Equals stay in the offers' order, or the client's.

    RFC 9110, 12.5.1: the most specific range that matches a type gives its quality.
    """
    ranges: dict[str, tuple[float, int]] = {}
    for index, (value, quality) in enumerate(parse_accept_header(header) or [("*/*", 1)]):
        # A charset or a profile makes no difference here.
        name = value.partition(";")[0].strip().lower()
        ranges.setdefault(name, (quality, -index if in_clients_order else 0))

    def rank(offer: _Offer) -> tuple[float, int, int]:
        family = f"{offer.media_type.partition('/')[0]}/*"
        for looseness, name in enumerate((offer.media_type, *offer.other_types, family, "*/*")):
            if name in ranges:
                quality, order = ranges[name]
                return quality, -(looseness > 0) - name.count("*"), order
        return 0, 0, 0

    return tuple(each.syntax for each in sorted(offers, key=rank, reverse=True) if rank(each)[0])
