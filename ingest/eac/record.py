"""Reads an authority record: what is public in it, what is internal, and its faults."""

from collections import Counter
from collections.abc import Iterator

from fondsgraph.ingest.eac.entries import record_of
from fondsgraph.ingest.eac.tree import WRAPPED, is_internal, public_part, tree_of
from fondsgraph.ingest.eac.version_2 import as_2010
from fondsgraph.ingest.mends import but_for_case
from fondsgraph.ingest.xml.parser import XmlFile
from fondsgraph.model.document import Document, RecordedOrigin
from fondsgraph.model.errors import InputError
from fondsgraph.model.findings import Fault, Place, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, literal
from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import eac, marks
from fondsgraph.schemas.eac.agent import describe_agents
from fondsgraph.schemas.eac.entries import (
    ENTITY_CLASSES,
    KINDS,
    RECORD,
    Entry,
    state_entry,
)
from fondsgraph.schemas.eac.existence import existence
from fondsgraph.schemas.eac.identifiers import agency_of, restore_identifiers
from fondsgraph.schemas.eac.names import names_of
from fondsgraph.schemas.ead import MARKED_INTERNAL
from fondsgraph.schemas.standard_dates import is_after, standard_date

_KEY_LENGTH = 64


def read_eac(xml: XmlFile, file: str, minter: Minter) -> Document:
    """An EAC-CPF 2010 or 2.0 file as a document. Raises InputError if it describes nobody."""
    faults: list[Fault] = []
    root = tree_of(xml, faults)
    if not any(element.name == "identity" for element in root.walk()):
        cause = Note(
            N_("the record has no cpfDescription with an identity, so it describes nobody")
        )
        raise InputError(file, cause, root.line)
    has_marks = any(map(is_internal, root.walk()))
    public = _entries(public_part(root)) if has_marks else None
    lost = Counter(element.name for element in root.walk() if element.name in WRAPPED)
    whole = _entries(root)
    is_withheld = _take_mark(whole) or is_internal(root)
    if public is None or is_withheld or (names_of(whole) and not names_of(public)):
        is_withheld, public = is_withheld or has_marks, whole

    agency, key = _keys(whole, public)
    record, iri = minter.mint("eac", agency, key), minter.document("eac", f"{agency}-{key}")
    graph = Graph([(iri, v.TYPE, eac.FORMAT.document_type), (record, v.TYPE, eac.AUTHORITY_RECORD)])
    graph.add(record, v.DESCRIBED_IN, iri)
    for name in names_of(public)[:1]:
        graph.add(record, v.NAME, literal(name))
    state_entry(graph, record, public)
    if is_withheld:
        graph.add(record, v.WITHHELD, literal(MARKED_INTERNAL.code))
    else:
        if marks.says_deleted(whole.get("maintenanceStatus")):
            graph.add(record, v.WITHHELD, literal(marks.DELETED.code))
        if public != whole:
            _state_internal(graph, record, whole, public)
    describe_agents(graph, minter)
    return Document(
        format="eac",
        file=file,
        iri=iri,
        graph=graph,
        origin=_origin(root, iri, record),
        faults=[*faults, *_faults_in(whole, record)],
        not_carried=lost,
    )


def _entries(root: Element) -> Entry:
    as_2010(root)
    record = record_of(root)
    restore_identifiers(record)
    for identity in (record, *record.named("cpfDescription")):
        written = identity.get("entityType").replace(" ", "")
        if meant := but_for_case(written, ENTITY_CLASSES):
            identity.fields["entityType"] = meant
    return record


def _take_mark(record: Entry) -> bool:
    """Whether it has the local mark of an internal record, as 2010 has no `audience`."""
    is_marked = eac.INTERNAL_MARK in record.entries
    record.entries = [entry for entry in record.entries if entry != eac.INTERNAL_MARK]
    return is_marked


def _keys(whole: Entry, public: Entry) -> tuple[str, str]:
    """What the IRIs are made from. No internal text shows in one."""

    def shown(text: str, is_public: bool) -> str:
        return (
            text if is_public and len(iris.segment(text)) <= _KEY_LENGTH else iris.opaque_key(text)
        )

    agency, number = agency_of(whole), whole.get("recordId")
    is_code = " " not in agency and agency == agency_of(public)
    key = number or "\n".join(names_of(whole)[:1])
    return shown(agency, is_code) if agency else "none", shown(key, bool(public.get("recordId")))


def _state_internal(graph: Graph, record: Iri, whole: Entry, public: Entry) -> None:
    """An entry that is internal in part is here whole, beside its public form in the record."""
    internal = Entry(
        RECORD,
        fields={name: text for name, text in whole.fields.items() if public.get(name) != text},
        entries=[entry for entry in whole.entries if entry not in public.entries],
        qualifiers={
            k: text for k, text in whole.qualifiers.items() if public.qualifiers.get(k) != text
        },
    )
    part = marks.add_internal_part(graph, record, MARKED_INTERNAL)
    # An older revision may have one of these as the record's name, which must then go too.
    for name in names_of(internal):
        graph.add(part, v.NAME, literal(name))
    state_entry(graph, part, internal)


def _origin(root: Element, document: Iri, record: Iri) -> RecordedOrigin:
    origin = RecordedOrigin({(subject, None): Place(root.line) for subject in (document, record)})
    fields = {
        "control": (v.IDENTIFIER, KINDS["agencyName"].link),
        "identity": (v.NAME, eac.ENTITY_TYPE),
        "entityType": (eac.ENTITY_TYPE,),
    }
    for name, predicates in fields.items():
        for element in [element for element in root.walk() if element.name == name][:1]:
            origin.places |= {(record, predicate): Place(element.line) for predicate in predicates}
    return origin


def _faults_in(whole: Entry, record: Iri) -> Iterator[Fault]:
    def fault(kind: str, entry: Entry, name: str, value: str) -> Fault:
        return Fault(kind, Place(entry.line), name, record, value, {}, Severity.WARNING)

    for date in whole.below("date", "fromDate", "toDate"):
        if (stated := date.get("@standardDate")) and not standard_date(stated):
            yield fault("eac-date", date, "standardDate", stated)
    for dates in whole.below("existDates"):
        for each in dates.named("dateRange"):
            beginning, end = existence(Entry(dates.name, entries=[each]))
            if beginning and end and is_after(beginning, end):
                yield fault("eac-dates-reversed", each, "existDates", f"{beginning}/{end}")
    if marks.says_deleted(status := whole.get("maintenanceStatus")):
        yield fault("withheld-whole", whole, "maintenanceStatus", status)
    if marks.says_in_process(status := whole.get("publicationStatus")):
        yield fault(marks.IN_PROCESS, whole, "publicationStatus", status)
