"""Makes a copy of an XML file with every mend that is certain."""

from fondsgraph.ingest.decoding import DECLARED_ENCODING, Decoded, decoded
from fondsgraph.ingest.mends.mapped import mend_mapped
from fondsgraph.ingest.mends.xml_editor import XmlEditor, change
from fondsgraph.ingest.reading import is_xml
from fondsgraph.ingest.roots import root_meant
from fondsgraph.ingest.xml_parser import XmlFile, parse_xml
from fondsgraph.model.document import Source
from fondsgraph.model.findings import Fault, Place
from fondsgraph.model.tree import XML_SPACE


def mend_source(source: Source, encoding: str | None) -> tuple[bytes, list[Fault]]:
    """The mended bytes and the changes. RDF and tables come back as they are. Raises InputError."""
    if not is_xml(source):
        return source.data, []
    read_as = decoded(source, encoding)
    xml = parse_xml(read_as.text, source.name)
    if xml.root.name == "RDF":
        return source.data, []
    editor = _edited(xml, source.name)
    text, changes = editor.result().decode(), editor.changes
    margin = read_as.text[: len(read_as.text) - len(read_as.text.lstrip(XML_SPACE))]
    if not _has_declaration(text):
        text = margin + text
    elif margin:
        changes.append(change("start", Place(1), "xml"))
    if _misleads(read_as):
        changes.append(change("encoding", Place(1), "encoding", read_as.encoding, "UTF-8"))
        return _declared_utf8(text).encode(), changes
    if not changes:
        return source.data, []
    return read_as.mark + text.encode(read_as.encoding, "xmlcharrefreplace"), changes


def _edited(xml: XmlFile, file: str) -> XmlEditor:
    editor, meant = XmlEditor(xml), root_meant(xml.root, file)
    if xml.root.name != meant.name and xml.root.name.casefold() == meant.name.casefold():
        editor.rename(xml.root, meant.name)
    if meant.format.mapping:
        mend_mapped(editor, xml.root, meant.format.mapping)
    else:
        from fondsgraph.ingest.mends.ead import mend_ead  # only EAD loads its reader

        mend_ead(editor, xml.root)
    return editor


def _has_declaration(text: str) -> bool:
    return text.startswith("<?xml") and text[5:6].isspace()


def _misleads(read_as: Decoded) -> bool:
    """Whether another program would take the file for something else."""
    unsaid = not read_as.encoding.startswith("utf-") and not DECLARED_ENCODING.match(read_as.text)
    return read_as.overruled is not None or unsaid


def _declared_utf8(text: str) -> str:
    """Without a declaration, XML is UTF-8."""
    declared = DECLARED_ENCODING.match(text)
    return f"{text[: declared.start(1)]}UTF-8{text[declared.end(1) :]}" if declared else text
