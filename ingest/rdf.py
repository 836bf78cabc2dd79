"""Reads RDF that uses our ontology, within the limits, and splits it into its documents."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from pyoxigraph import RdfFormat

from fondsgraph.ingest.other_systems import refuse_rdf
from fondsgraph.ingest.text.open_lists import near_misses_in
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model import limits
from fondsgraph.model.document import Document
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Place
from fondsgraph.model.graph import Graph, Triple, reached_from
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, Term, datatype_of, literal, local_name, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.files import parse_triples
from fondsgraph.ontology.hierarchy import check_depth
from fondsgraph.schemas.formats import all_formats, format_named
from fondsgraph.schemas.lexical import DATATYPES, canonical
from fondsgraph.schemas.profile import remove_profile

_T = TypeVar("_T", bound=Term)

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_LONG_STRINGS = r'"""(?:[^"\\]++|\\.|"(?!""))*+(?:""")?' + r"|'''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?"
_TURTLE_BRACKETS = re.compile(
    rf"(?:[^\"'<>#\\\[\](){{}}]++|<(?!<)[^<>\s]*+>?|{_LONG_STRINGS}|{_STRING}"
    r"|'(?:[^'\\]++|\\.)*+'?|#[^\r\n]*+|\\.?|>(?!>))*+"
    r"(?:(?P<open><<\(?|[\[({])|(?P<close>\)?>>|[\])}])|\Z)",
    re.DOTALL,
)
_JSON_BRACKETS = re.compile(
    rf'(?:[^"\[\]{{}}]++|{_STRING})*+(?:(?P<open>[\[{{])|(?P<close>[\]}}])|\Z)', re.DOTALL
)

_SUBJECT = re.compile(
    r"""^<(?P<iri>[^>\s]+)>|^(?P<prefix>[\w.-]*):(?P<local>\S+)"""
    r"""|(?:rdf:about=|"@id"\s*:\s*)"(?P<quoted>[^"]+)"(?!\s*$|\s*\})"""
)
_PREFIX = re.compile(r"^@?prefix\s+([\w.-]*):\s*<([^>]*)>", re.IGNORECASE | re.MULTILINE)


@dataclass(slots=True, kw_only=True)
class RdfDocument(Document):
    """`whole` is all of its file, which has the identifiers of what it refers to elsewhere."""

    whole: Graph
    from_rdf: bool = True


def read_rdf(text: str, syntax: RdfFormat, file: str) -> list[Document]:
    """The documents in Turtle or JSON-LD. Raises InputError if it is malformed or holds none."""
    return _documents(graph_in(text, syntax, file), text, file)


def read_rdf_xml(xml: XmlFile, file: str) -> list[Document]:
    """The documents in RDF/XML. Raises InputError if it is malformed or holds none."""
    # The RDF parser must not see the prolog: it knows one encoding, and no limit to entities.
    as_written = "\n" * (xml.root.line - 1) + xml.utf8[xml.root.offset :].decode()
    if xml.has_doctype:
        from fondsgraph.ingest.xml.opaque import element_as_xml  # lxml is slow to load

        text = element_as_xml(xml.root)
    else:
        text = as_written.replace("\r\n", "\n")
    return _documents(graph_in(text, RdfFormat.RDF_XML, file), as_written, file)


def graph_in(text: str, syntax: RdfFormat, file: str) -> Graph:
    """The triples of a text. Raises InputError if it is malformed or passes a limit."""
    # Too deep a nesting would end the process inside the parser, so it is measured first.
    if syntax == RdfFormat.JSON_LD:
        _check_json_ld(text, file)
    elif syntax == RdfFormat.TURTLE:
        _check_brackets(text, _TURTLE_BRACKETS, file)
    try:
        return Graph(_tidied(text, syntax, file))
    except SyntaxError as error:
        cause = Note(
            N_("not valid %(syntax)s: %(cause)s"), {"syntax": syntax.name, "cause": error.msg}
        )
        if "remote context" in error.msg.lower():
            cause = Note(
                N_("the JSON-LD context lies outside the file, and is never fetched. Paste it in.")
            )
        raise InputError(file, cause, error.lineno) from error


def _documents(graph: Graph, text: str, file: str) -> list[Document]:
    remove_profile(graph)
    for node in graph.nodes.values():
        node.pop(v.PUBLISHED_BY_SERVER, None)  # it would switch off the rules of the format
    typed = graph.inverse(v.TYPE)
    formats = {iri: f.name for f in all_formats() for iri in typed.get(f.document_type, ())}
    if not formats:
        refuse_rdf(graph, file)
        example = all_formats()[0].document_class
        raise InputError(
            file,
            Note(
                N_("the RDF has no document node, such as an %(example)s, to say its format"),
                {"example": example},
            ),
        )
    origin = _RdfOrigin(text)
    parts = dict.fromkeys(formats, graph) if len(formats) == 1 else _split(graph, formats)
    documents: list[Document] = [
        RdfDocument(format=formats[iri], file=file, iri=iri, graph=part, origin=origin, whole=graph)
        for iri, part in sorted(parts.items())
    ]
    for document in documents:
        check_depth(document)
        if mark := format_named(document.format).mark_for_rules:
            mark(document.graph)
        document.faults += near_misses_in(document)
    documents[0].not_carried = _left_over(graph, parts.values())
    return documents


def _tidied(text: str, syntax: RdfFormat, file: str) -> Iterator[Triple]:
    """Name blank nodes, and make ill-typed literals plain, so both SHACL engines see the same."""
    room = len(text) * limits.RDF_EXPANSION_RATIO
    for subject, predicate, value in parse_triples(text, syntax):
        room -= len(subject) + len(predicate) + len(value)
        if room < 0:
            most = limits.RDF_EXPANSION_RATIO
            raise InputError(
                file,
                Note(
                    N_("written out in full, it grows past the limit of %(most)s times"),
                    {"most": most},
                ),
            )
        if value.endswith(("--ltr", "--rtl")) or (value[0] != '"' and " " in value):
            raise InputError(
                file,
                Note(N_("%(value)s is RDF 1.2, and only RDF 1.1 is read"), {"value": value[:100]}),
            )
        datatype = datatype_of(value)
        if datatype in DATATYPES and canonical(plain(value), datatype) is None:
            yield _named(subject), predicate, literal(plain(value))
        else:
            yield _named(subject), predicate, _named(value)


def _named(term: _T) -> _T | Iri:
    return Iri(f"<urn:fondsgraph:blank:{term[2:]}>") if term.startswith("_:") else term


def _split(graph: Graph, documents: Iterable[Iri]) -> dict[Iri, Graph]:
    """Give each document its top resources, all below them, and what only these lead to."""
    tops = graph.inverse(v.DESCRIBED_IN)
    children = graph.inverse(v.PARENT)
    below: dict[Iri, list[Iri]] = {}
    for subject in graph.nodes:
        whole = iris.whole(subject)
        below.setdefault(iris.above(subject) if whole == subject else whole, []).append(subject)

    def lower_than(subject: Iri) -> list[Iri]:
        unmoved = (o for o in below.get(subject, ()) if graph.value(o, v.PARENT) in (None, subject))
        lower = (*children.get(subject, ()), *unmoved)
        return [other for other in lower if not graph.values(other, v.DESCRIBED_IN)]

    members = {each: reached_from([each, *tops.get(each, ())], lower_than) for each in documents}
    unowned = set(graph.nodes).difference(*members.values())

    def named_by(subject: Iri) -> list[Iri]:
        return [Iri(o) for values in graph.nodes[subject].values() for o in values if o in unowned]

    return {each: graph.only(reached_from(found, named_by)) for each, found in members.items()}


def _left_over(graph: Graph, parts: Iterable[Graph]) -> Counter[str]:
    used = {subject for part in parts for subject in part.nodes}
    return Counter(
        "resources outside every document"
        for subject in graph.nodes
        if subject not in used and not subject.startswith(f"<{v.CODES}")
    )


def _check_json_ld(text: str, file: str) -> None:
    """Raises InputError for bad JSON, and where brackets or a context's terms nest too deep."""
    _check_brackets(text, _JSON_BRACKETS, file)
    try:
        json.loads(text, object_hook=partial(_check_terms, file), parse_int=str)
    except json.JSONDecodeError as error:
        cause = Note(
            N_("not valid JSON at column %(column)s: %(cause)s"),
            {"column": error.colno, "cause": error.msg},
        )
        raise InputError(file, cause, error.lineno) from error


def _check_terms(file: str, members: dict[str, object]) -> dict[str, object]:
    """The parser defines a term that another term uses by calling itself."""
    if len(members) > limits.NESTING_DEPTH:
        uses = {term: set(_words_of(term, value)) - {term} for term, value in members.items()}
        reached = set(members)
        for _ in range(limits.NESTING_DEPTH):
            reached = {used for term in reached for used in uses[term] if used in members}
        if reached:
            most = limits.NESTING_DEPTH
            raise InputError(
                file,
                Note(
                    N_("terms define one another deeper than the limit of %(most)s"), {"most": most}
                ),
            )
    return members


def _words_of(term: str, definition: object) -> Iterator[str]:
    texts = definition.values() if isinstance(definition, dict) else [definition]
    for text in (term, *texts):
        if isinstance(text, str):
            yield from (text, text.partition(":")[0])


def _check_brackets(text: str, brackets: re.Pattern[str], file: str) -> None:
    if sum(map(text.count, ("[", "{", "(", "<<"))) <= limits.NESTING_DEPTH:
        return
    depth = 0
    for bracket in brackets.finditer(text):
        depth = depth + 1 if bracket["open"] else max(depth - 1, 0)
        if depth > limits.NESTING_DEPTH:
            raise InputError(
                file,
                Note(
                    N_("brackets nest deeper than the limit of %(most)s"),
                    {"most": limits.NESTING_DEPTH},
                ),
                text.count("\n", 0, bracket.end()) + 1,
            )


class _RdfOrigin:
    """Finds a statement's line by its text, as the parser gives no positions.

    It knows the usual layouts of Turtle, N-Triples, RDF/XML and JSON-LD, and else gives no line.
    """

    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _lines_by_subject(self) -> dict[Iri, list[tuple[int, str]]]:
        prefixes = dict(_PREFIX.findall(self._text))
        found: dict[Iri, list[tuple[int, str]]] = {}
        current: list[tuple[int, str]] = []
        for number, line in enumerate(self._text.split("\n"), 1):
            if match := _SUBJECT.search(line):
                name = prefixes.get(match["prefix"], "") + (match["local"] or "").replace("\\", "")
                current = found.setdefault(Iri(f"<{match['iri'] or match['quoted'] or name}>"), [])
            current.append((number, line))
        return found

    def locate(
        self, subject: Iri, predicate: Iri | None = None, value: Term | None = None, nth: int = 0
    ) -> Place:
        """The line that names the predicate among the subject's lines, else the first of them."""
        lines = self._lines_by_subject.get(subject)
        if not lines:
            return Place()
        if predicate:
            name = re.compile(rf"(?:[:#/]|<){re.escape(local_name(predicate))}\b")
            naming = [line for line in lines if name.search(line[1].removeprefix(subject))]
            with_value = [line for line in naming if value and plain(value) in line[1]]
            lines = with_value or naming[nth:] or naming or lines
        return Place(lines[0][0])
