"""Checks that a file comes back without loss."""

import re
from decimal import Decimal
from pathlib import Path

import pyoxigraph
from lxml import etree

import fondsgraph
from fondsgraph import examples

EXAMPLES = Path(examples.__file__).parent
OWN_XSDS = EXAMPLES.parent / "schemas"


def essence(xml, numbers=()):
    """Elements, attributes and text in order. Names in `numbers` are compared by value."""

    def value(name, text):
        numeric = name in numbers and re.fullmatch(r"\s*[+-]?[0-9.]+\s*", text)
        return Decimal(text) if numeric else text

    def of(element):
        text = (element.text or "") + "".join(child.tail or "" for child in element)
        return (
            element.tag,
            {name: value(name, given) for name, given in element.attrib.items()},
            text.strip() if len(element) else value(etree.QName(element).localname, text),
            [of(child) for child in element],
        )

    return of(etree.fromstring(xml, etree.XMLParser(remove_comments=True, remove_pis=True)))


def through_oxigraph(xml, format_name):
    """XML > Turtle > a plain Oxigraph store > Turtle > XML."""
    plain_store = pyoxigraph.Store()
    plain_store.load(fondsgraph.convert(xml, "turtle").data, pyoxigraph.RdfFormat.TURTLE)
    turtle = plain_store.dump(
        format=pyoxigraph.RdfFormat.TURTLE, from_graph=pyoxigraph.DefaultGraph()
    )
    written = fondsgraph.convert(turtle, format_name)
    assert not written.not_carried
    return written.data


def xsd(path):
    return etree.XMLSchema(etree.parse(str(path)))


def findings_of(*sources, **options):
    """The findings of the sources, once both SHACL engines have given the same."""
    native = fondsgraph.validate(*sources, **options)
    assert not native.errors
    assert native.findings == fondsgraph.validate(*sources, engine="pyshacl", **options).findings
    return list(native.findings)


def rows(store, sparql):
    """The rows of a query as tuples of text."""
    return [
        tuple(None if cell is None else str(cell) for cell in row) for row in store.query(sparql)
    ]
