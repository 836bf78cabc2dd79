"""Reads a document as another fondsgraph publishes it. docs/harvesting.md describes the file."""

import re
from collections import Counter
from dataclasses import replace
from functools import cache

from pyoxigraph import RdfFormat

from fondsgraph.ingest.rdf import graph_in
from fondsgraph.model.document import Document, Relay
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.graph import Graph, add_values
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, literal, plain
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.hierarchy import check_depth
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.profile import remove_relations

NAMESPACE = f"{v.HOME}relay"
ROOT = "publication"

_PATH = re.compile(r"[\w~@-][\w.~@-]*(?:/[\w~@-][\w.~@-]*)+", re.ASCII)
_MALFORMED = N_("it is no document as fondsgraph publishes one: %(part)s is missing or malformed")


def read_publication(root: Element, file: str, minter: Minter) -> Document:
    """The document under the source's paths and the `minter`'s base. Raises InputError."""

    def malformed(part: str) -> InputError:
        return InputError(file, Note(_MALFORMED, {"part": part}), root.line)

    def joined(name: str) -> str:
        return "".join(child.text for child in root.children if child.name == name)

    graph = graph_in(joined("turtle"), RdfFormat.TURTLE, file)
    typed = graph.inverse(v.TYPE)
    nodes = [(iri, f.name) for f in all_formats() for iri in typed.get(f.document_type, ())]
    theirs = iris.minter_of(nodes[0][0]) if len(nodes) == 1 else None
    if theirs is None or not nodes[0][0].startswith(f"{theirs.prefix}document/{nodes[0][1]}/"):
        raise malformed("fg:Document")
    if not (server := root.attributes.get("server")):
        raise malformed("@server")
    try:
        served = Minter(iris.checked_base(root.attributes.get("address", theirs.base)))
    except FondsgraphError as error:
        raise malformed("@address") from error

    ((iri, format_name),) = nodes
    kept = _without_strays(graph, iri, format_name, theirs)
    if not (iri in kept.nodes and kept.subjects(v.DESCRIBED_IN, iri)):
        raise malformed("fg:describedIn")
    strays = Counter({"resources outside the hierarchy": len(graph.nodes) - len(kept.nodes)})
    own = [subject for subject in kept.nodes if not subject.startswith(theirs.shared_prefixes())]
    remove_relations(kept.only(own))
    graph = kept if theirs == minter else kept.renamed(cache(lambda i: theirs.moved(i, minter)))
    iri = theirs.moved(iri, minter)
    add_values(graph.nodes[iri], v.PUBLISHED_BY_SERVER, [literal(server)])
    # Under our own base, the link would lead back here.
    for record in (each for each in own if "#" not in each and served != minter):
        node = graph.nodes[theirs.moved(record, minter)]
        earlier = node.pop(v.AT_PROVIDER, [])
        add_values(node, v.AT_PROVIDER, [theirs.moved(record, served), *earlier])
    servers = tuple(map(plain, graph.values(iri, v.PUBLISHED_BY_SERVER)))
    document = Document(format=format_name, file=file, iri=iri, graph=graph, not_carried=+strays)
    check_depth(document)
    return replace(document, relay=Relay(servers, joined("file").encode()))


def _without_strays(graph: Graph, document: Iri, format_name: str, theirs: Minter) -> Graph:
    """Only what a document of this format can describe, so that it says nothing of others."""
    kinds = (f"{theirs.prefix}{format_name}/", *theirs.shared_prefixes())

    def belongs(resource: Iri) -> bool:
        is_known = resource == document or resource.startswith(kinds)
        return is_known and bool(_PATH.fullmatch(theirs.path_of(resource)))

    described = {each for each in graph.nodes if "#" not in each and belongs(each)}
    return graph.only(each for each in graph.nodes if iris.whole(each) in described)
