"""Tells an input's format from its content, and hands it to the reader for that format."""

import re
from dataclasses import dataclass

from pyoxigraph import RdfFormat

from fondsgraph.ingest.decoding import decode
from fondsgraph.ingest.lifter import lift
from fondsgraph.ingest.rdf import read_rdf
from fondsgraph.ingest.xml_parser import XmlFile, parse_xml
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import InputError
from fondsgraph.ontology.iris import DEFAULT_BASE, Minter
from fondsgraph.schemas.formats import FORMAT_NAMES, Format, format_named

_TURTLE = re.compile(
    r"(?:\s|#.*\n)*+(?:@prefix|@base|(?i:prefix\s+[\w.-]*:|base\s+<)|_:|<[A-Za-z][\w+.-]*:[^\s>]*>\s*(?:<[^\s>]*:|a\s))"
)
_JSON = re.compile(r"""\s*(?:\{|\[\s*[{\]])""")


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """`base` is the base IRI to mint under, and `encoding` overrides what a file declares."""

    base: str = DEFAULT_BASE
    encoding: str | None = None


def read(source: Source, options: ReadOptions) -> list[Document]:
    """The documents in a source: one, but for RDF and tables. Raises InputError."""
    start = _start_of(source.data)
    if not start.strip():
        raise InputError(source.name, "the file is empty")
    if _TURTLE.match(start):
        return read_rdf(decode(source, options.encoding), RdfFormat.TURTLE, source.name)
    if _JSON.match(start):
        return read_rdf(decode(source, options.encoding), RdfFormat.JSON_LD, source.name)
    if start.lstrip().startswith("<"):
        return _read_xml(decode(source, options.encoding), source.name, Minter(options.base))
    from fondsgraph.ingest.tables import read_table_documents  # spreadsheet libraries load slowly

    return read_table_documents(source, Minter(options.base), options.encoding)


def _start_of(data: bytes) -> str:
    """The first characters, good enough in any encoding to tell the syntax by."""
    start = data[:65536].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    return start.decode("latin-1")


def _read_xml(text: str, file: str, minter: Minter) -> list[Document]:
    xml = parse_xml(text, file)
    if xml.root.name == "RDF":
        return read_rdf(xml.utf8.decode(), RdfFormat.RDF_XML, file)
    if xml.root.name.lower() == "ead":
        from fondsgraph.ingest.ead import read_ead

        return [read_ead(xml, file, minter)]
    return [lift(xml.root, mapped_format_of(xml, file), file, minter, xml.place_of)]


def mapped_format_of(xml: XmlFile, file: str) -> Format:
    """The mapped format with this root element. Raises InputError if there is none."""
    for name in FORMAT_NAMES:
        candidate = format_named(name)
        if candidate.mapping and candidate.mapping.root_name == xml.root.name:
            return candidate
    raise InputError(
        file,
        f"unknown format: the root element is {xml.root.name}, "
        "not ARHiNET, HKB, UIO (AES), Seznam (NSESSS), ead or rdf:RDF",
        xml.root.line,
    )
