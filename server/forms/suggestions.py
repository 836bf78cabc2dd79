"""The values that an open list or a reference has elsewhere: in this document, or in public."""

from itertools import islice

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.mapping import Field
from fondsgraph.schemas.values import OpenList, Reference
from fondsgraph.server.context import site
from fondsgraph.server.forms import hints
from fondsgraph.store.catalogue import Database, base_iri

_MOST = 300
# "0" is the character after "/", so this is a range of the index.
_BELOW = """
    SELECT path, label FROM resources
    WHERE path > :path || '/' AND path < :path || '0' AND status = 'public'
    ORDER BY path LIMIT :most
"""


def suggestions_for(fields: dict[str, Field], graph: Graph) -> dict[str, dict[str, str]]:
    """For each field, its known values with their labels."""
    with site().repository.catalogue.reading() as db:
        return {name: _known(db, mapped, graph) for name, mapped in fields.items()}


def _known(db: Database, mapped: Field, graph: Graph) -> dict[str, str]:
    assert isinstance(mapped.type, OpenList | Reference)
    minter = Minter(base_iri(db))
    family = iris.above(mapped.type.lift("any", minter, Graph()))
    prefix = f"{family[:-1]}/"
    own = (iri for iri in graph.nodes if iri.startswith(prefix) and "#" not in iri)
    public = db.execute(_BELOW, {"path": minter.path_of(family), "most": _MOST})
    labels = {minter.at(path): label for path, label in public}
    labels |= {iri: label_of(graph, iri, "en") for iri in islice(own, _MOST)}
    known = {iris.identifier_in(iri): label or "" for iri, label in labels.items()}
    return dict.fromkeys(hints.KNOWN_TERMS.get(mapped.term, ()), "") | dict(sorted(known.items()))
