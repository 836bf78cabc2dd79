"""Works out in which media types a client wants a result."""

from collections.abc import Iterable
from functools import lru_cache

from werkzeug.http import parse_accept_header

from fondsgraph.store.sparql import jobs

_OTHER_TYPES = {
    jobs.JSON: ("application/json",),
    jobs.XML: ("application/xml", "text/xml"),
    jobs.TURTLE: ("application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
    jobs.N_TRIPLES: ("text/plain",),
    # The last of each is for clients that ask for their one result format whatever the query.
    jobs.RDF_XML: ("application/xml", "text/xml", jobs.XML),
    jobs.JSON_LD: ("application/json", jobs.JSON),
}
_FORMAT_NAMES = {
    jobs.JSON: ("json", "srj"),
    jobs.XML: ("xml", "srx"),
    jobs.CSV: ("csv",),
    jobs.TSV: ("tsv",),
    jobs.TURTLE: ("turtle", "ttl", "n3"),
    jobs.N_TRIPLES: ("ntriples", "n-triples", "nt"),
    jobs.RDF_XML: ("rdfxml", "rdf+xml", "rdf", "xml"),
    jobs.JSON_LD: ("jsonld", "json-ld", "json"),
}


def wishes(accept: str, formats: Iterable[str]) -> tuple[str, ...]:
    """The acceptable media types, best first. A `format` parameter goes before the header."""
    named = (
        media_type
        for given in formats
        for media_type, names in _FORMAT_NAMES.items()
        # A plus sign that was not escaped arrives as a space.
        if given.lower().replace(" ", "+")
        in (media_type, *names, *_OTHER_TYPES.get(media_type, ()))
    )
    return tuple(dict.fromkeys((*named, *_accepted(accept[:4000].strip() or "*/*"))))


@lru_cache(maxsize=64)
def _accepted(header: str) -> tuple[str, ...]:
    """RFC 9110, 12.5.1: the most specific range that matches a type gives its quality."""
    ranges: dict[str, tuple[float, int]] = {}
    for index, (value, quality) in enumerate(parse_accept_header(header)):
        ranges.setdefault(value.partition(";")[0].strip().lower(), (quality, -index))

    def rank(media_type: str) -> tuple[float, int, int]:
        names = (media_type, *_OTHER_TYPES.get(media_type, ()))
        for looseness, name in enumerate((*names, f"{media_type.partition('/')[0]}/*", "*/*")):
            if name in ranges:
                quality, order = ranges[name]
                return quality, -(looseness > 0) - name.count("*"), order
        return 0, 0, 0

    return tuple(sorted((t for t in _FORMAT_NAMES if rank(t)[0]), key=rank, reverse=True))
