"""Small, invented documents that name agents."""

from tests.support.arhinet import fonds, listing
from tests.support.ead import HEADER, finding_aid
from tests.support.round_trip import rows

ID = "http://localhost:8000/id/"


def holder(number):
    return f"agent/arhinet-holder/{number}"


def held_by(number):
    """The document arhinet/NUMBER-1, whose holder has a number and no name."""
    return listing(fonds(f"Fonds {number}", holder=number))


def naming(agency, *names):
    """A finding aid of an archive of its own, with these creators. A name may be an element."""
    creators = "".join(n if n.startswith("<") else f"<persname>{n}</persname>" for n in names)
    aid = finding_aid(
        f"<origination>{creators}</origination>", header=HEADER.replace("ZZ-A", agency)
    )
    return aid.replace(b">Archive<", f">{agency}<".encode()).replace(
        b">Top<", f">Of {agency}<".encode()
    )


def holders(store):
    """The path and the label of each fonds' holder, by its title."""
    query = "SELECT ?t ?a ?l { ?u rico:title ?t ; rico:hasOrHadHolder ?a . ?a rdfs:label ?l }"
    return {title: (iri.partition("/id/")[2], label) for title, iri, label in rows(store, query)}


def values(store, path, prefixed):
    return sorted(value for (value,) in rows(store, f"SELECT ?o {{ <{ID}{path}> {prefixed} ?o }}"))
