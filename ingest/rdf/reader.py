"""Reads RDF that uses our ontology, and splits it into its documents."""

from collections import Counter
from collections.abc import Iterable, Iterator

from pyoxigraph import RdfFormat, parse

from fondsgraph.ingest.rdf.depth import check_json_ld, check_turtle
from fondsgraph.ingest.rdf.origin import RdfOrigin
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model import limits
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.graph import Graph, Triple
from fondsgraph.model.terms import datatype_of, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.hierarchy import check_depth
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.schemas.lexical import DATATYPES, canonical


def parse_triples(text: str | bytes, syntax: RdfFormat = RdfFormat.TURTLE) -> Iterator[Triple]:
    """The triples of an RDF text. Nothing is fetched. Raises SyntaxError."""
    for quad in parse(text, syntax):
        yield str(quad.subject), str(quad.predicate), str(quad.object)


def read_rdf(text: str, syntax: RdfFormat, file: str) -> list[Document]:
    """The documents in Turtle or JSON-LD. Raises InputError if it is malformed or holds none."""
    (check_json_ld if syntax == RdfFormat.JSON_LD else check_turtle)(text, file)
    return _documents(_graph_of(text, syntax, file), text, file)


def read_rdf_xml(xml: XmlFile, file: str) -> list[Document]:
    """The documents in RDF/XML. Raises InputError if it is malformed or holds none."""
    # The RDF parser must not see the prolog: it knows one encoding, and no limit to entities.
    as_written = "\n" * (xml.root.line - 1) + xml.utf8[xml.root.offset :].decode()
    if xml.has_doctype:
        from fondsgraph.ingest.xml.opaque import element_as_xml  # lxml is slow to load

        text = element_as_xml(xml.root)
    else:
        text = as_written.replace("\r\n", "\n")
    return _documents(_graph_of(text, RdfFormat.RDF_XML, file), as_written, file)


def _graph_of(text: str, syntax: RdfFormat, file: str) -> Graph:
    try:
        return Graph(_tidied(text, syntax, file))
    except SyntaxError as error:
        cause = f"not valid {syntax.name}: {error.msg}"
        if "remote context" in cause.lower():
            cause = "the JSON-LD context lies outside the file, and is never fetched. Paste it in."
        raise InputError(file, cause, error.lineno) from error


def _documents(graph: Graph, text: str, file: str) -> list[Document]:
    typed = graph.inverse(v.TYPE)
    formats = {iri: f.name for f in all_formats() for iri in typed.get(f.document_type, ())}
    if not formats:
        example = all_formats()[0].document_class
        raise InputError(
            file, f"the RDF has no document node, such as an {example}, to say its format"
        )
    origin = RdfOrigin(text)
    parts = dict.fromkeys(formats, graph) if len(formats) == 1 else _split(graph, formats)
    documents = [
        Document(format=formats[iri], file=file, iri=iri, graph=part, origin=origin, from_rdf=True)
        for iri, part in sorted(parts.items())
    ]
    for document in documents:
        check_depth(document)
        if mark := format_named(document.format).mark_for_rules:
            mark(document.graph)
    documents[0].not_carried = _left_over(graph, parts.values())
    return documents


def _tidied(text: str, syntax: RdfFormat, file: str) -> Iterator[Triple]:
    """Name blank nodes, and make ill-typed literals plain, so both SHACL engines see the same."""
    room = len(text) * limits.RDF_EXPANSION_RATIO
    for subject, predicate, value in parse_triples(text, syntax):
        room -= len(subject) + len(predicate) + len(value)
        if room < 0:
            most = limits.RDF_EXPANSION_RATIO
            raise InputError(file, f"written out in full, it grows past the limit of {most} times")
        if value.endswith(("--ltr", "--rtl")) or (value[0] != '"' and " " in value):
            raise InputError(file, f"{value[:100]} is RDF 1.2, and only RDF 1.1 is read")
        datatype = datatype_of(value)
        if datatype in DATATYPES and canonical(plain(value), datatype) is None:
            yield _named(subject), predicate, literal(plain(value))
        else:
            yield _named(subject), predicate, _named(value)


def _named(term: str) -> str:
    return f"<urn:fondsgraph:blank:{term[2:]}>" if term.startswith("_:") else term


def _split(graph: Graph, documents: Iterable[str]) -> dict[str, Graph]:
    """Give each document its top resources, all below them, and what only these lead to."""
    tops = graph.inverse(v.DESCRIBED_IN)
    children = graph.inverse(v.PARENT)
    below: dict[str, list[str]] = {}
    for subject in graph.nodes:
        whole = iris.whole(subject)
        below.setdefault(iris.above(subject) if whole == subject else whole, []).append(subject)

    def descendants(document: str) -> dict[str, None]:
        found = dict.fromkeys([document, *tops.get(document, ())])
        pending = list(found)
        for subject in pending:
            lower = dict.fromkeys(below.get(subject, ()))
            for other in (*children.get(subject, ()), *lower):
                moved = other in lower and graph.value(other, v.PARENT) not in (None, subject)
                if other not in found and not moved and not graph.values(other, v.DESCRIBED_IN):
                    found[other] = None
                    pending.append(other)
        return found

    members = {document: descendants(document) for document in documents}
    owned = {subject for found in members.values() for subject in found}
    for found in members.values():
        pending = list(found)
        for subject in pending:
            for values in graph.nodes[subject].values():
                for value in values:
                    if value in graph.nodes and value not in owned and value not in found:
                        found[value] = None
                        pending.append(value)
    return {document: graph.only(found) for document, found in members.items()}


def _left_over(graph: Graph, parts: Iterable[Graph]) -> Counter[str]:
    used = {subject for part in parts for subject in part.nodes}
    return Counter(
        "resources outside every document"
        for subject in graph.nodes
        if subject not in used and not subject.startswith(f"<{v.CODES}")
    )
