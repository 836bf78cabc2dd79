"""Keeps an element of any content whole, as XML text."""

from lxml import etree

from fondsgraph.model.tree import Element


def element_as_xml(element: Element) -> str:
    """The element with all in it, and with the namespace declarations that were in scope."""
    return etree.tostring(lxml_copy(element), encoding="unicode", with_tail=False)


def lxml_copy(element: Element) -> etree._Element:
    """The element with all in it as lxml's. Raises ValueError for a namespace that is no URI."""
    return _copy(element, None)


def _copy(element: Element, parent: etree._Element | None) -> etree._Element:
    tag = f"{{{element.namespace}}}{element.name}" if element.namespace else element.name
    prefixes = dict(element.prefixes or {})
    if parent is None:
        copy = etree.Element(tag, element.attributes, prefixes)  # type: ignore[arg-type]
    else:
        copy = etree.SubElement(parent, tag, element.attributes, prefixes)  # type: ignore[arg-type]
    copy.text = element.text or None
    copy.tail = element.tail or None
    for child in element.children:
        _copy(child, copy)
    return copy
