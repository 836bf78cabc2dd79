"""Writes an authority record as EAC-CPF 2010, from its triples."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from lxml import etree

from fondsgraph.export.eac.markup import blocks_of
from fondsgraph.export.eac.qualifiers import place_qualifiers
from fondsgraph.export.eac.validity import is_address, make_valid
from fondsgraph.export.xml_writer import xml_file
from fondsgraph.model.document import Document
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, plain
from fondsgraph.model.text import for_xml
from fondsgraph.model.tree import Element
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas import eac
from fondsgraph.schemas.eac.entries import (
    DESCRIPTION,
    ENTITY_CLASSES,
    FIELDS,
    KINDS,
    NAMESPACE,
    NARRATIVES,
    OBSOLETE,
    RECORD,
    RELATIONS,
    Entry,
    entry_at,
)
from fondsgraph.schemas.ead import INTERNAL, XLINK
from fondsgraph.schemas.marks import DELETED, DRAFT

_ATTRIBUTES = {name: f"{{{XLINK}}}{name}" for name in ("href", "role", "arcrole", "title")} | {
    "lang": "{http://www.w3.org/XML/1998/namespace}lang"
}
_WRAPPERS = {"addressLine": "address", "chronItem": "chronList"}
_NAMES = ("nameEntry", "nameEntryParallel")
_DATES = ("date", "dateRange")
_INTERNAL = "entries marked as internal, as EAC-CPF 2010 has no such mark"

Xml = etree._Element


def write_eac(document: Document, lost: Counter[str]) -> bytes:
    """The record of a document as a file. What it cannot carry is added to `lost`.

    Raises FondsgraphError for a record without a name or a type of entity, which 2010 requires.
    """
    graph = document.graph
    subjects = graph.subjects(v.TYPE, eac.AUTHORITY_RECORD)
    if len(subjects) != 1:
        raise FondsgraphError(
            f"{document.file}: holds {len(subjects)} authority records, and one file holds one"
        )
    return xml_file(_root(graph, subjects[0], document.file, lost))


def eac_element(graph: Graph, subject: Iri) -> Xml:
    """One authority record. Raises FondsgraphError as `write_eac` does."""
    return _root(graph, subject, plain(subject), Counter())


def _root(graph: Graph, subject: Iri, file: str, lost: Counter[str]) -> Xml:
    record = entry_at(graph, subject)
    for part in graph.links(subject, INTERNAL):
        internal = entry_at(graph, part)
        lost[_INTERNAL] += len(internal.entries) + len(internal.fields)
    # These are written as the standard spells them, so that they are valid and other systems obey.
    reasons = {*map(plain, graph.values(subject, v.WITHHELD))}
    if DELETED.code in reasons and record.get("maintenanceStatus") not in OBSOLETE:
        record.fields["maintenanceStatus"] = "deleted"
    if DRAFT.code in reasons:
        record.fields["publicationStatus"] = "inProcess"
    place_qualifiers(record)
    make_valid(record, subject, lost)
    identities = [record, *record.named("cpfDescription")]
    for identity in identities:
        _check_identity(identity, file)
    descriptions = [*map(_description, identities)]
    root = etree.Element(_tag(RECORD), nsmap={None: NAMESPACE, "xlink": XLINK})  # type: ignore[dict-item]
    root.append(_control(record))
    root.extend(_wrapped("multipleIdentities", descriptions) if identities[1:] else descriptions)
    _indent(root)
    return root


def _indent(root: Xml) -> None:
    """Space between the spans of a text would be read as part of it."""
    spans = [(span, span.tail, span.getparent()) for span in root.iter(_tag("span"))]
    texts = {parent: parent.text for _, _, parent in spans if parent is not None}
    etree.indent(root)
    for span, tail, _ in spans:
        span.tail = tail
    for parent, text in texts.items():
        parent.text = text


def _check_identity(identity: Entry, file: str) -> None:
    if identity.get("entityType") not in ENTITY_CLASSES:
        raise FondsgraphError(
            f"{file}: EAC-CPF requires an entityType of person, family or corporateBody, and the "
            "record has none of these. Add one."
        )
    if not identity.named(*_NAMES):
        raise FondsgraphError(f"{file}: EAC-CPF requires a nameEntry, and the record has none")


def _tag(name: str) -> str:
    return f"{{{NAMESPACE}}}{name}"


def _element(name: str, text: str = "", children: Iterable[Xml] = ()) -> Xml:
    element = etree.Element(_tag(name))
    element.text = for_xml(text) or None
    element.extend(children)
    return element


def _wrapped(name: str, children: Iterable[Xml]) -> list[Xml]:
    """The wrapper, unless it would be empty."""
    wrapper = _element(name, children=children)
    return [wrapper] if len(wrapper) else []


def _control(record: Entry) -> Xml:
    children = [
        *_children(record, "recordId otherRecordId maintenanceStatus publicationStatus"),
        *_wrapped("maintenanceAgency", _children(record, "agencyCode otherAgencyCode agencyName")),
        *_children(record, "languageDeclaration conventionDeclaration rightsDeclaration"),
        *_children(record, "localTypeDeclaration localControl"),
        *_wrapped("maintenanceHistory", _children(record, "maintenanceEvent")),
        *_wrapped("sources", _children(record, "source")),
    ]
    return _element("control", children=children)


def _description(identity: Entry) -> Xml:
    names = [
        *_children(identity, "entityId entityType"),
        *map(_written, identity.named(*_NAMES)),
        *_children(identity, "descriptiveNote"),
    ]
    children = [
        *_wrapped("identity", names),
        *_wrapped("description", _children(identity, DESCRIPTION)),
        *_wrapped("relations", _children(identity, RELATIONS)),
        *_wrapped("alternativeSet", _children(identity, "setComponent")),
    ]
    return _element("cpfDescription", children=children)


def _children(entry: Entry, names: str) -> Iterator[Xml]:
    for name in names.split():
        if name == "date":
            dates = [*map(_written, entry.named(*_DATES))]
            dates = _wrapped("dateSet", dates) if dates[1:] else dates
            yield from _wrapped("useDates", dates) if entry.name in _NAMES else dates
        elif name in _WRAPPERS:
            yield from _wrapped(_WRAPPERS[name], map(_written, entry.named(name)))
        elif name in entry.fields:
            yield from _field(name, entry.fields[name])
        elif name not in FIELDS and name not in _DATES:
            yield from map(_written, entry.named(name))


def _field(name: str, text: str) -> list[Xml]:
    if name == "descriptiveNote":
        return _wrapped(name, (_element("p", paragraph) for paragraph in text.split("\n\n")))
    if name == "eventDescription":
        return [_element(name, paragraph) for paragraph in text.split("\n\n")]
    return [_element(name, each) for each in (text.split() if name.endswith("Form") else [text])]


def _written(entry: Entry) -> Xml:
    if entry.name in NARRATIVES and entry.text:
        element = _written(replace(entry, text=""))
        after_abstract = int("abstract" in entry.fields)
        blocks = [*map(_of_markup, blocks_of(entry.html))] or map(_block, entry.text.split("\n\n"))
        element[after_abstract:after_abstract] = [*blocks]
        return element
    content = KINDS[entry.name].content
    children = _children(entry, " ".join(name for name in content if name[0] != "@"))
    element = _element(entry.name, entry.text, children)
    for name in (name for name in content if name[0] == "@" and name in entry.fields):
        element.set(_ATTRIBUTES.get(name[1:], name[1:]), for_xml(entry.fields[name]))
    return _with_attributes(element, entry.qualifiers)


def _with_attributes(element: Xml, attributes: Mapping[str, str]) -> Xml:
    for name, text in attributes.items():
        element.set(_ATTRIBUTES.get(name, name), for_xml(text))
    if any(name.startswith(f"{{{XLINK}}}") for name in map(str, element.attrib)):
        element.set(f"{{{XLINK}}}type", "simple")
    return element


def _of_markup(tree: Element) -> Xml:
    element = _element(tree.name, tree.text, map(_of_markup, tree.children))
    element.tail = for_xml(tree.tail) or None
    valid = {
        name: text
        for name, text in tree.attributes.items()
        if name not in ("href", "localType") or is_address(text)
    }
    return _with_attributes(element, valid)


def _block(text: str) -> Xml:
    if "\n" not in text:
        return _element("p", text)
    return _element("list", children=(_element("item", line) for line in text.split("\n")))
