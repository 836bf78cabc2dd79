"""Tells an input's format from its content, and hands it to the reader for that format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pyoxigraph import RdfFormat

from fondsgraph.ingest import relay
from fondsgraph.ingest.other_systems import refuse_table, refuse_xml
from fondsgraph.ingest.rdf import read_rdf, read_rdf_xml
from fondsgraph.ingest.sources import check_size
from fondsgraph.ingest.text.charsets import decode
from fondsgraph.ingest.text.mojibake import LOST, may_be_garbled, ungarbled
from fondsgraph.ingest.xml.errors import BadNamespaceError
from fondsgraph.ingest.xml.lifter import lift
from fondsgraph.ingest.xml.origin import MappedOrigin
from fondsgraph.ingest.xml.parser import XmlFile, parse_xml
from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology.hierarchy import check_depth
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter
from fondsgraph.schemas.descriptor import Format, XmlRoot
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.mapping import Group
from fondsgraph.schemas.values import Code

_TURTLE = re.compile(
    r"(?:\s|#[^\r\n]*+)*+(?:@prefix|@base|(?i:prefix\s+[\w.-]*:|base\s+<)|_:"
    r"|<[A-Za-z][\w+.-]*:[^\s>/:#]*+[/:#][^\s>]*+>\s*(?:<[^\s>]*:|a\s))"
)
_JSON = re.compile(r"""\s*(?:\{|\[[\s\[]*[{\]])""")
_SHOWN_CHARACTERS = 200


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """`base` is the base IRI to mint under, and `encoding` overrides what a file declares."""

    base: str = DEFAULT_BASE
    encoding: str | None = None


def read(source: Source, options: ReadOptions) -> Sequence[Document]:
    """The documents in a source: one, but for RDF, tables and wrappers. Raises InputError."""
    check_size(source.name, len(source.data))
    start = _start_of(source.data)
    if not start.strip():
        raise InputError(source.name, Note(N_("the file is empty")))
    if _TURTLE.match(start):
        return read_rdf(decode(source, options.encoding).text, RdfFormat.TURTLE, source.name)
    if _JSON.match(start):
        return read_rdf(decode(source, options.encoding).text, RdfFormat.JSON_LD, source.name)
    if is_xml(source):
        try:
            return _read_xml(source, options)
        except BadNamespaceError as error:
            raise InputError(source.name, error.cause, error.line) from error
    return _read_table(source, options)


def is_xml(source: Source) -> bool:
    """Whether a source begins as XML does."""
    start = _start_of(source.data)
    return start.lstrip().startswith("<") and not _TURTLE.match(start)


def _start_of(data: bytes) -> str:
    """The first characters, good enough in any encoding to tell the syntax by."""
    start = data[:65536].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return start.decode("latin-1")


def _read_table(source: Source, options: ReadOptions) -> Sequence[Document]:
    from fondsgraph.ingest.tables.files import read_sheets  # spreadsheet libraries load slowly
    from fondsgraph.ingest.tables.sheet import unknown_format
    from fondsgraph.ingest.workbook.reader import read_workbook_documents

    sheets = read_sheets(source, options.encoding)
    refuse_table(((row.cells for row in sheet.rows) for sheet in sheets), source.name)
    own_readers = (each.table_reader.load() for each in all_formats() if each.table_reader)
    for read_documents in (*own_readers, read_workbook_documents):
        documents: Sequence[Document] = read_documents(sheets, source.name, Minter(options.base))
        if documents:
            return documents
    raise unknown_format(source.name)


def _read_xml(source: Source, options: ReadOptions) -> list[Document]:
    file, minter = source.name, Minter(options.base)
    read_as = decode(source, options.encoding)
    xml = parse_xml(read_as.text, file)
    garbled = may_be_garbled(read_as.text)
    read_as = replace(read_as, text="")  # a large text need not outlive its tree
    if xml.root.name == "RDF":
        return read_rdf_xml(xml, file)
    if (xml.root.namespace, xml.root.name) == (relay.NAMESPACE, relay.ROOT):
        return [relay.read_publication(xml.root, file, minter)]
    format_, root = root_meant(xml.root, file)
    faults = [Fault("unread-entity", Place(e.line), f"&{e.name};") for e in xml.unread]
    if (declared := read_as.overruled) and not options.encoding:
        details, level = {"encoding": read_as.encoding}, Severity.WARNING
        faults += [Fault("declared-encoding", Place(1), "encoding", None, declared, details, level)]
    reader = format_.xml_reader
    if format_.mapping:
        written, xml.root.name = xml.root.name, root.name
        if written != root.name:
            details = {"format": format_.title, "likely": root.name}
            faults.append(Fault("misspelt-root", Place(xml.root.line), written, details=details))
        found = [(xml.root, lift(xml.root, format_, file, minter, xml.place_of))]
    elif reader and reader.read_wrapped and root.name in root.wrappers:
        found = reader.read_wrapped.load()(xml, file, minter)
    else:
        assert reader
        found = [(xml.root, reader.read.load()(xml, file, minter))]
    first = found[0][1]
    first.faults += faults
    first.not_carried.update(f"the text of &{entity.name};" for entity in xml.unread)
    for element, document in found:
        if format_.linked:
            check_depth(document)
        if garbled:
            document.faults += _garbled_texts(replace(xml, root=element), document)
    return [document for _, document in found]


def root_meant(element: Element, file: str) -> tuple[Format, XmlRoot]:
    """The root that a file's own is, or is meant to be. Raises InputError for an unknown format."""
    roots = [(format_, format_.xml_root) for format_ in all_formats() if format_.xml_root]
    for format_, root in roots:
        for name in root.all_names:
            if name.casefold() == element.name.casefold():
                return format_, replace(root, name=name)
    refuse_xml(element, file)
    for format_, root in roots:
        signs = (
            likely_name(element.name, [root.name]) is not None,
            bool(element.namespace) and element.namespace in root.namespaces,
            any(child.name in root.children for child in element.children),
        )
        if sum(signs) >= 2:
            return format_, root
    known = ", ".join(
        root.name
        if root.name.casefold() == format_.title.casefold()
        else f"{root.name} ({format_.title})"
        for format_, root in roots
    )
    cause = Note(
        N_("unknown format: the root element is %(root)s, not %(known)s or rdf:RDF"),
        {"root": element.name, "known": known},
    )
    raise InputError(file, cause, element.line)


def _garbled_texts(xml: XmlFile, document: Document) -> Iterator[Fault]:
    """A warning for each garbled text. A garbled code is its shape's to report."""
    origin = document.origin
    nodes = origin.elements if isinstance(origin, MappedOrigin) else {}
    subjects = {element: subject for subject, (element, _) in nodes.items()}
    groups: set[Group] = {group for _, group in nodes.values()}
    coded = {f.name for g in groups for _, f in g.node_fields() if isinstance(f.type, Code)}
    pending: list[tuple[Element, Iri | None]] = [(xml.root, None)]
    for element, above in pending:
        subject = subjects.get(element, above)
        pending += [(child, subject) for child in element.children]
        own_text = element.text + "".join(child.tail for child in element.children)
        for attribute, text in ((None, own_text), *element.attributes.items()):
            name = attribute or element.name
            if may_be_garbled(text) and name not in coded and (fault := _fault_in(text)):
                kind, details = fault
                place = xml.place_of(element, attribute)
                yield Fault(kind, place, name, subject, text.strip(), details, Severity.WARNING)


def _fault_in(text: str) -> tuple[str, dict[str, str]] | None:
    if LOST in text:
        return "lost-characters", {}
    garbling = ungarbled(text)
    if garbling is None:
        return None
    likely = garbling.original.strip()
    shown = likely if len(likely) <= _SHOWN_CHARACTERS else f"{likely[:_SHOWN_CHARACTERS]}…"
    return "garbled", {"encoding": garbling.code_page, "likely": shown}
