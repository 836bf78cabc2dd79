"""Tells the format of XML by its root element, even where that is misspelt."""

from fondsgraph.ingest.xml.structure import likely_name
from fondsgraph.model.errors import InputError
from fondsgraph.model.tree import Element
from fondsgraph.schemas.descriptor import Format, XmlRoot
from fondsgraph.schemas.formats import all_formats


def root_meant(element: Element, file: str) -> tuple[Format, XmlRoot]:
    """The root that a file's own is, or is meant to be. Raises InputError for an unknown format."""
    roots = [(format_, format_.xml_root) for format_ in all_formats() if format_.xml_root]
    for format_, root in roots:
        if root.name.casefold() == element.name.casefold():
            return format_, root
    for format_, root in roots:
        signs = (
            likely_name(element.name, [root.name]) is not None,
            bool(element.namespace) and element.namespace in root.namespaces,
            any(child.name in root.children for child in element.children),
        )
        if sum(signs) >= 2:
            return format_, root
    known = ", ".join(
        root.name if root.name.casefold() == format_.name else f"{root.name} ({format_.title})"
        for format_, root in roots
    )
    cause = f"unknown format: the root element is {element.name}, not {known} or rdf:RDF"
    raise InputError(file, cause, element.line)
