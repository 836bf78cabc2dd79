"""NSESSS decision lists, by which Czech archives tell originators what becomes of their records."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from fondsgraph.model.findings import Fault
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import (
    Iri,
    Term,
    datatype_of,
    literal,
    plain,
    typed,
)
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.order import repeats
from fondsgraph.schemas.agents import numbered_agent
from fondsgraph.schemas.descriptor import Format, FormHints, IdentityRules, IriPatterns, Provenance
from fondsgraph.schemas.mapping import XSI, Field, Group, Mapping
from fondsgraph.schemas.nsesss.state import note_entry, settle
from fondsgraph.schemas.values import DATE_TIME, TEXT, Code, Text, Token, key_text

# The characters of a name without a colon, from Namespaces in XML 1.0, production 4.
_NAME_START = (
    "A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d"
    "\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd"
)
_NAME_REST = "0-9.\\-\u00b7\u0300-\u036f\u203f\u2040"
XML_ID = Token(kind="xml-id", pattern=f"[{_NAME_START}][{_NAME_START}{_NAME_REST}]*", xsd_type="ID")

IDENTIFIER_LENGTH = 50

_OFFICIAL_TYPES = {
    "EntitaSeznamu": "tEntitaSeznamu",
    "Identifikator": "tIdentifikator",
    "IdentifikatorDA": "tIdentifikator",
    "Operace": "tOperace",
}


@dataclass(frozen=True, kw_only=True)
class _ExactCode(Code):
    """The official XSDs compare code points, so a decomposed accent is a violation too."""

    def lift(self, text: str, minter: Minter, graph: Graph) -> Term:
        return self.codes.concepts.get(text) or literal(text)


def _attribute(element: Element, name: str) -> str:
    return key_text(element.attributes.get(name, ""))


def _list_iri(minter: Minter, root: Element, document: Iri) -> Iri:
    return minter.mint("nsesss", _attribute(root, "identifikatorArchivu"), _attribute(root, "ID"))


def entity_key(entry: Element) -> tuple[str, str]:
    """The source and the value that tell an entry's entity from the originator's others."""
    identifier = entry.find("Identifikator") or Element("Identifikator")
    return _attribute(identifier, "zdroj"), key_text(identifier.text)


def _entry_iri(minter: Minter, entry: Element, list_iri: Iri) -> Iri:
    return iris.child(list_iri, "_".join(entity_key(entry)))


def _document_key(root: Element) -> str:
    return "-".join(_attribute(root, name) or "none" for name in ("identifikatorArchivu", "ID"))


def _drop_restated_types(root: Element, file: str) -> list[Fault]:
    """Some serializers restate an element's own type, which the official XSDs allow."""
    for element in root.walk():
        stated = element.attributes.get(f"{{{XSI}}}type")
        if stated and stated.rpartition(":")[2] == _OFFICIAL_TYPES.get(element.name):
            del element.attributes[f"{{{XSI}}}type"]
    return []


# fmt: off
IDENTIFIER = Group("Identifikator", (), [
    Field("@zdroj", "1", TEXT, "fg:identifierSource", ("source of the identifier", "zdroj identifikátoru")),
    Field(".", "1", Text(max_length=IDENTIFIER_LENGTH), "fg:entityIdentifier", ("entity's identifier", "identifikátor entity")),
])
ARCHIVE_IDENTIFIER = Group("IdentifikatorDA", ("fg:DigitalArchiveIdentifier",), [
    Field("@zdroj", "1", TEXT, "fg:identifierSource", ("source of the identifier", "zdroj identifikátoru")),
    Field(".", "1", Text(max_length=IDENTIFIER_LENGTH), "rico:textualValue", ("identifier in the digital archive", "identifikátor digitálního archivu")),
])
ENTRY = Group("EntitaSeznamu", ("fg:NsesssEntry",), [
    Field("Identifikator", "1", IDENTIFIER, "", ("identifier", "identifikátor")),
    Field("Operace", "0..1", _ExactCode(list_name="nsesss-operation"), "fg:decision", ("decision", "operace")),
    Field("IdentifikatorDA", "0..1", ARCHIVE_IDENTIFIER, "fg:transferredAs", ("identifier in the digital archive", "identifikátor digitálního archivu")),
], key=_entry_iri, choice=("Operace", "IdentifikatorDA"))
LIST = Group("Seznam", ("fg:NsesssList",), [
    Field("@ID", "1", XML_ID, "rico:identifier", ("list's identifier", "identifikátor seznamu")),
    Field("@identifikatorArchivu", "1", TEXT, "fg:archiveIdentifier", ("archive's identifier", "identifikátor archivu")),
    Field("@identifikatorPuvodce", "1", TEXT, "fg:originatorIdentifier", ("originator's identifier", "identifikátor původce")),
    Field("@identifikatorSkartacnihoRizeni", "0..1", TEXT, "fg:appraisalIdentifier", ("appraisal's identifier", "identifikátor skartačního řízení")),
    Field("@identifikatorPrejimky", "0..1", TEXT, "fg:transferIdentifier", ("transfer's identifier", "identifikátor přejímky")),
    Field("@datumVytvoreni", "1", DATE_TIME, "dcterms:created", ("time of creation", "datum vytvoření")),
    Field("EntitaSeznamu", "1..n", ENTRY, "fg:listedIn", ("entry", "entita seznamu"), inverse=True),
], key=_list_iri)
# fmt: on

_ARCHIVE = v.term("fg:archiveIdentifier")
_ORIGINATOR = v.term("fg:originatorIdentifier")
_CREATED = v.term("dcterms:created")
_SENDER = v.term("fg:sentBy")
_ADDRESSEE = v.term("fg:sentTo")
_LISTED_IN = v.term("fg:listedIn")
_LISTED_AT = v.term("fg:listedAt")
_SOURCE = v.term("fg:identifierSource")
_VALUE = v.term("fg:entityIdentifier")
_DECISION = v.term("fg:decision")
_ENTITY = v.term("fg:entity")
_ENTITY_CLASS = v.term("fg:NsesssEntity")
_PROVENANCE = v.term("rico:hasOrganicProvenance")
_CONTRADICTS = v.term("fg:contradictsEntry")


def _text(graph: Graph, subject: Iri, predicate: Iri) -> str:
    return key_text(graph.text(subject, predicate) or "")


def _derive(graph: Graph, minter: Minter) -> None:
    for list_term, entries in graph.inverse(_LISTED_IN).items():
        list_iri = Iri(list_term)
        if archive := _text(graph, list_iri, _ARCHIVE):
            sender = numbered_agent(graph, minter, "NSESSS", "archive", archive)
            graph.add(list_iri, _SENDER, sender)
        if originator := _text(graph, list_iri, _ORIGINATOR):
            holder = numbered_agent(graph, minter, "NSESSS", "originator", originator)
            graph.add(list_iri, _ADDRESSEE, holder)
        moment = _in_utc(graph.value(list_iri, _CREATED))
        for entry in entries:
            node = graph.nodes[entry]
            if moment:
                node[_LISTED_AT] = [moment]
            if _VALUE in node:
                source, value = _text(graph, entry, _SOURCE), _text(graph, entry, _VALUE)
                entity = minter.mint("entity", "nsesss", originator, source, value)
                node[_ENTITY] = [entity]
                described = graph.nodes.setdefault(entity, {})
                described |= {
                    v.TYPE: [_ENTITY_CLASS, v.RECORD_RESOURCE],
                    v.TITLE: [literal(f"{source} {value}".strip())],
                    v.IDENTIFIER: [literal(value)],
                    v.TOP_UNIT: [entity],
                }
                if originator:
                    described |= {v.HOLDER: [holder], _PROVENANCE: [holder]}
                note_entry(graph, entry, described)


def _in_utc(created: Term | None) -> Term | None:
    """SPARQL cannot order a time without a zone against one with, so such a time counts as UTC."""
    if created is None or datatype_of(created) != "dateTime":
        return None
    text = plain(created)
    try:
        moment = datetime.fromisoformat(text.replace("T24", "T00")) + timedelta(days="T24" in text)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):  # XSD has years before 1 and after 9999, and Python has not
        return created
    seconds = moment.replace(tzinfo=None).isoformat(timespec="microseconds")
    return typed(f"{seconds.rstrip('0').rstrip('.')}Z", "dateTime")


def _mark_contradictions(graph: Graph) -> None:
    decided: dict[tuple[str, str], list[Iri]] = {}
    for entry, node in graph.nodes.items():
        node.pop(_CONTRADICTS, None)
        if _DECISION in node and _VALUE in node:
            entity = _text(graph, entry, _SOURCE), _text(graph, entry, _VALUE)
            decided.setdefault(entity, []).append(entry)
    for entry, first in repeats(graph, decided.values()):
        if graph.value(entry, _DECISION) != graph.value(first, _DECISION):
            graph.add(entry, _CONTRADICTS, first)


def _provenance(graph: Graph, list_iri: Iri, document: Iri) -> Provenance:
    """An ID need only be unique among the lists of one archive to one originator."""
    codes = [_text(graph, list_iri, party) for party in (_ARCHIVE, _ORIGINATOR)]
    return Provenance(holder=" ".join(codes) if all(codes) else "")


MAPPING = Mapping(
    root_name="Seznam",
    namespaces=tuple(f"http://www.mvcr.cz/nsesss/v{version}" for version in (4, 3, 2)),
    root=LIST,
    standard="nsesss-DA.xsd",
    document_key=_document_key,
    prepare=_drop_restated_types,
    official_xsd=True,
)
FORMAT = Format(
    name="nsesss",
    title="NSESSS",
    language="cs",
    document_class="fg:NsesssDocument",
    rank=4,
    mapping=MAPPING,
    derive=_derive,
    settle=settle,
    holder_links=("fg:sentBy",),  # a list is the archive's, though its entities are not yet
    mark_for_rules=_mark_contradictions,
    identity=IdentityRules(
        provenance=_provenance,
        incidental=("fg:listedAt", "fg:contradictsEntry"),
        fixed_keys=True,
        shared_units=("entity",),
    ),
    iri_patterns=IriPatterns(holders=("agent/nsesss-originator/",), unsearched=("nsesss/",)),
    form_hints=FormHints(
        carried_on=("fg:identifierSource",),
        titles=("fg:entityIdentifier",),
        unique=("fg:entityIdentifier", "rico:textualValue"),
        grid=True,
    ),
)
