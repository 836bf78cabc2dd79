"""Tells what of a revision would be withheld if it were published now."""

from dataclasses import dataclass

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import NOT_PUBLISHED, spread
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.publication.projection import public_graph
from fondsgraph.store.publication.visibility import ties_of, veil_of


@dataclass(frozen=True, slots=True)
class Withholding:
    """A count by reason of what is left out, and the graph that remains."""

    reasons: dict[str, int]
    public: Graph


def withholding_of(db: Database, graph: Graph, format_name: str) -> Withholding:
    """What the format's rules withhold, and what hangs on withheld records of other documents."""
    minter, format_ = Minter(base_iri(db)), format_named(format_name)
    ties = ties_of(graph, format_, minter)
    claims = {minter.path_of(s) for s, node in graph.nodes.items() if v.DESCRIBED_IN in node}
    sealed = db.execute("SELECT path FROM sealed WHERE format = ?", (format_name,))
    elsewhere = {path: NOT_PUBLISHED.text for (path,) in sealed if path not in claims}
    veil = veil_of(ties, spread(elsewhere | ties.withheld, ties.parents, ties.owners), claims)
    public, reasons = public_graph(graph, format_, minter, veil)
    return Withholding(dict(reasons), public)
