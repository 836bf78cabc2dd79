"""Keeps an element of any content whole, as XML text."""

from collections.abc import Mapping

from lxml import etree

from fondsgraph.ingest.xml.errors import BadNamespaceError
from fondsgraph.model.tree import Element


def element_as_xml(element: Element) -> str:
    """The element with all in it, and with the namespace declarations that were in scope."""
    return etree.tostring(lxml_copy(element), encoding="unicode", with_tail=False)


def lxml_copy(element: Element) -> etree._Element:
    """The element with all in it as lxml's. Raises BadNamespaceError."""
    return _copy(element, None, {})


def _copy(
    element: Element, parent: etree._Element | None, inherited: Mapping[str | None, str] | None
) -> etree._Element:
    tag = f"{{{element.namespace}}}{element.name}" if element.namespace else element.name
    prefixes = {} if element.prefixes is inherited else dict(element.prefixes or {})
    try:
        if parent is None:
            copy = etree.Element(tag, element.attributes, prefixes)  # type: ignore[arg-type]
        else:
            copy = etree.SubElement(parent, tag, element.attributes, prefixes)  # type: ignore[arg-type]
    except ValueError as error:
        raise BadNamespaceError(str(error), element.line) from error
    copy.text = element.text or None
    copy.tail = element.tail or None
    for child in element.children:
        _copy(child, copy, element.prefixes)
    return copy
