"""Tells the format of XML by its root element, even where that is misspelt."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from fondsgraph.ingest.structure import likely_name
from fondsgraph.model.errors import InputError
from fondsgraph.model.tree import Element
from fondsgraph.schemas.formats import FORMAT_NAMES, Format, format_named

EAD_NAMESPACES = ("urn:isbn:1-931666-22-9", "http://ead3.archivists.org/schema/")
_EAD_CHILDREN = ("eadheader", "control", "archdesc")


class Root(NamedTuple):
    """How a format's files begin."""

    format: Format
    name: str
    namespaces: Collection[str]
    children: Collection[str]


def _roots() -> Iterator[Root]:
    for format_ in map(format_named, FORMAT_NAMES):
        if mapping := format_.mapping:
            yield Root(format_, mapping.root_name, mapping.namespaces, mapping.root.elements)
        elif format_.name == "ead":
            yield Root(format_, "ead", EAD_NAMESPACES, _EAD_CHILDREN)


def root_meant(element: Element, file: str) -> Root:
    """The root that a file's own is, or is meant to be. Raises InputError for an unknown format."""
    for root in _roots():
        if root.name.casefold() == element.name.casefold():
            return root
    for root in _roots():
        signs = (
            likely_name(element.name, [root.name]) is not None,
            bool(element.namespace) and element.namespace in root.namespaces,
            any(child.name in root.children for child in element.children),
        )
        if sum(signs) >= 2:
            return root
    raise InputError(
        file,
        f"unknown format: the root element is {element.name}, "
        "not ARHiNET, HKB, UIO (AES), Seznam (NSESSS), ead or rdf:RDF",
        element.line,
    )
