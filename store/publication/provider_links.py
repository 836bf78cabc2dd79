"""Links a harvested document's top records to their address at the provider."""

import re
from urllib.parse import quote

from pyoxigraph import NamedNode

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.model.text import is_web_address
from fondsgraph.ontology import vocabulary as v
from fondsgraph.store.catalogue.database import Database

_DESCRIBES = v.term("fg:describesAgent")
_BARE_PERCENT = re.compile("%(?![0-9A-Fa-f]{2})")
_PLAIN_HOST = re.compile(r"https?://[^/?#@\\]+(?:[/?#]|$)", re.IGNORECASE)
_ADDRESS = """
    SELECT address FROM provided JOIN documents d ON d.id = document
    WHERE document = ? AND d.provider NOT NULL
"""


def harvested_from(db: Database, document: int) -> str | None:
    """The GetRecord request for a document, if it is harvested."""
    row = db.execute(_ADDRESS, (document,)).fetchone()
    return row[0] if row else None


def with_provider_links(graph: Graph, request: str | None) -> Graph:
    """The graph with the link. The document's own web address goes before the `request`.

    The records of another fondsgraph have their links already. An agent has that of its record.
    """
    if not request:
        return graph
    linked = graph.copy()
    for document, tops in graph.inverse(v.DESCRIBED_IN).items():
        link = _as_iri(graph.text(document, v.WEB_ADDRESS) or "") or _as_iri(request)
        for top in tops:
            values = [*graph.values(top, v.AT_PROVIDER)] or ([link] if link else [])
            for record in (top, *graph.links(top, _DESCRIBES)):
                if values and record in graph.nodes:
                    linked.nodes[record] = graph.nodes[record] | {v.AT_PROVIDER: values}
    return linked


def _as_iri(address: str) -> Iri | None:
    """None for all but a web address with no password in it."""
    if not (is_web_address(address) and _PLAIN_HOST.match(address)):
        return None
    escaped = quote(_BARE_PERCENT.sub("%25", address), "!#$%&'()*+,/:;=?@~")
    for spelling in (address, escaped):
        try:
            return Iri(str(NamedNode(spelling)))
        except ValueError:
            continue
    return None
