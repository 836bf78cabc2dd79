"""Makes a copy of an XML file with every mend that is certain."""

from fondsgraph.ingest.mends.mapped import mend_mapped
from fondsgraph.ingest.mends.xml_editor import XmlEditor, change
from fondsgraph.ingest.reader import is_xml
from fondsgraph.ingest.text.charsets import DECLARED_ENCODING, Decoded, decoded
from fondsgraph.ingest.xml.parser import XmlFile, parse_xml
from fondsgraph.ingest.xml.roots import root_meant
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
    editor, (format_, meant) = XmlEditor(xml), root_meant(xml.root, file)
    if xml.root.name != meant.name and xml.root.name.casefold() == meant.name.casefold():
        editor.rename(xml.root, meant.name)
    if format_.mapping:
        mend_mapped(editor, xml.root, format_.mapping)
    elif format_.xml_reader:
        format_.xml_reader.mend.load()(editor, xml.root)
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
