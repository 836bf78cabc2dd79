"""Writes an element tree as indented UTF-8 XML."""

from collections.abc import Iterable

from lxml import etree

from fondsgraph.ingest.xml.opaque import element_as_xml
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.tree import Element

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'
_INDENT = "  "


def write_xml(root: Element) -> bytes:
    """The tree as a file. Raises FondsgraphError for text that XML cannot hold.

    An element that came from a parser, as opaque content does, is written without any indentation.
    """
    top = etree.Element(_tag(root), nsmap={None: root.namespace} if root.namespace else None)  # type: ignore[dict-item]
    _fill(top, root, "\n")
    return xml_file(top)


def xml_file(root: etree._Element) -> bytes:
    """An lxml tree as a file, with no space added."""
    return _DECLARATION + etree.tostring(root, encoding="UTF-8", xml_declaration=False) + b"\n"


def write_merged_xml(roots: Iterable[Element]) -> bytes:
    """One file with the children of all the roots. Only one tree is in memory at a time."""
    files = [write_xml(root) for root in roots]
    filled = [file for file in files if not file.endswith(b"/>\n")] or files[:1]
    # The root's start tag is all of the second line, and its end tag all of the last.
    heads_off = [filled[0], *(file.split(b"\n", 2)[2] for file in filled[1:])]
    return b"".join([*(part[: part.rindex(b"</")] for part in heads_off[:-1]), heads_off[-1]])


def _tag(element: Element) -> str:
    return f"{{{element.namespace}}}{element.name}" if element.namespace else element.name


def _fill(target: etree._Element, element: Element, margin: str) -> None:
    try:
        for name, value in element.attributes.items():
            target.set(name, value)
        target.text = element.text or None
    except ValueError as error:
        raise FondsgraphError(
            f"{element.name} holds a control character, which XML cannot carry. Remove it."
        ) from error
    inner = margin + _INDENT
    for child in element.children:
        if child.prefixes is None:
            written = etree.SubElement(target, _tag(child))
            _fill(written, child, inner)
        else:
            written = etree.fromstring(element_as_xml(child), etree.XMLParser(huge_tree=True))
            target.append(written)
        written.tail = inner
    if element.children:
        target.text = target.text or inner
        target[-1].tail = margin
