"""The entries of an authority record, by their names in EAC-CPF 2010, and their terms in RDF.

The reader, the writer and the description of the agent all follow this one table.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, integer, integer_of, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.qualifiers import ATTRIBUTE, HTML, attribute_terms, attributes_of

NAMESPACE = "urn:isbn:1-931666-33-4"
VERSION_2_NAMESPACE = "https://archivists.org/ns/eac/v2"
RECORD = "eac-cpf"
OBSOLETE = ("cancelled", "deleted", "deletedMerged", "deletedReplaced", "deletedSplit")
ENTITY_CLASSES = {
    "person": v.term("rico:Person"),
    "family": v.term("rico:Family"),
    "corporateBody": v.term("rico:CorporateBody"),
}

# Attributes, and the elements that are one text and no more.
FIELDS = {
    name: v.term(prefixed)
    for name, prefixed in {
        "@arcrole": "fg:relationRole",
        "@calendar": "fg:dateCalendar",
        "@certainty": "rico:dateQualifier",
        "@countryCode": "fg:entryCode",
        "@cpfRelationType": "fg:relationCategory",
        "@era": "fg:dateEra",
        "@functionRelationType": "fg:relationCategory",
        "@href": "fg:entryAddress",
        "@lang": "fg:entryLanguage",
        "@languageCode": "fg:entryCode",
        "@latitude": "fg:entryLatitude",
        "@localType": "rico:type",
        "@longitude": "fg:entryLongitude",
        "@notAfter": "fg:notAfter",
        "@notBefore": "fg:notBefore",
        "@resourceRelationType": "fg:relationCategory",
        "@role": "fg:entryRole",
        "@scriptCode": "fg:entryScript",
        "@standardDate": "rico:normalizedDateValue",
        "@standardDateTime": "rico:normalizedDateValue",
        "@vocabularySource": "fg:entryAddress",
        "abbreviation": "fg:entryCode",
        "abstract": "dcterms:abstract",
        "agencyCode": "fg:maintainerCode",
        "agent": "fg:maintainedBy",
        "agentType": "fg:entryRole",
        "alternativeForm": "fg:alternativeUnder",
        "authorizedForm": "fg:authorisedUnder",
        "descriptiveNote": "rico:note",
        "entityType": "fg:entityType",
        "event": "fg:entryText",
        "eventDescription": "rico:note",
        "eventType": "rico:type",
        "maintenanceStatus": "fg:maintenanceStatus",
        "placeRole": "fg:entryRole",
        "preferredForm": "fg:preferredUnder",
        "publicationStatus": "fg:publicationStatus",
        "recordId": "rico:identifier",
    }.items()
}


@dataclass(frozen=True, slots=True)
class Kind:
    """One kind of entry: what leads to it, and its attributes and children in the schema's order."""

    link: Iri
    content: tuple[str, ...]
    text: Iri | None
    node_class: Iri


def _kind(link: str, content: str, text: str = "", node_class: str = "fg:AuthorityEntry") -> Kind:
    own_text = v.term(text) if text else None
    return Kind(v.term(link), tuple(content.split()), own_text, v.term(node_class))


def _text(link: str, content: str) -> Kind:
    return _kind(link, content, "fg:entryText")


DATE_QUALIFIERS = ("@certainty", "@era", "@calendar")
"""Only 2.0 has these."""
_DATED = " ".join(("@localType @standardDate @notBefore @notAfter", *DATE_QUALIFIERS))


def _date(link: str, content: str = _DATED) -> Kind:
    return _kind(link, content, "rico:expressedDate", "rico:Date")


_DATES = "date dateRange"
_WRITTEN = "@lang @scriptCode"
_FORMS = "authorizedForm alternativeForm"
_DECLARED = "abbreviation citation descriptiveNote"
_TRAIT = f"@localType term placeEntry {_DATES} citation descriptiveNote"
_RELATED = f"@href @role @arcrole relationEntry {_DATES} placeEntry descriptiveNote"

CONTROL = """recordId otherRecordId maintenanceStatus publicationStatus agencyCode otherAgencyCode
    agencyName languageDeclaration conventionDeclaration rightsDeclaration localTypeDeclaration
    localControl maintenanceEvent source"""
IDENTITY = "entityId entityType nameEntry nameEntryParallel descriptiveNote"
DESCRIPTION = """existDates place localDescription legalStatus function languageUsed occupation
    mandate structureOrGenealogy generalContext biogHist"""
RELATIONS = "cpfRelation resourceRelation functionRelation"
_ENTITY = f"{IDENTITY} {DESCRIPTION} {RELATIONS} setComponent"

KINDS = {
    # The record holds its first identity itself, and any further one as a cpfDescription.
    RECORD: _kind("fg:describedIn", f"{CONTROL} {_ENTITY} cpfDescription", "", "fg:AuthorityRecord"),
    "cpfDescription": _kind("fg:otherIdentity", _ENTITY),
    "otherRecordId": _text("fg:otherRecordIdentifier", "@localType"),
    "otherAgencyCode": _text("fg:otherMaintainerCode", "@localType"),
    "agencyName": _text("fg:maintainerName", "@lang"),
    "languageDeclaration": _kind("fg:languageDeclaration", "language script descriptiveNote"),
    "conventionDeclaration": _kind("fg:conventionDeclaration", _DECLARED),
    "rightsDeclaration": _kind("fg:rightsDeclaration", f"@localType {_DECLARED}"),
    "localTypeDeclaration": _kind("fg:localTypeDeclaration", _DECLARED),
    "localControl": _kind("fg:localControl", f"@localType term {_DATES}"),
    "maintenanceEvent": _kind("fg:maintenanceEvent", "eventType eventDateTime agentType agent eventDescription"),
    "source": _kind("fg:sourceEntry", "@href sourceEntry descriptiveNote"),
    "entityId": _text("fg:agentIdentifierEntry", "@localType"),
    "nameEntry": _kind("fg:nameEntry", f"@localType {_WRITTEN} part {_DATES} {_FORMS} preferredForm", "", "rico:AgentName"),
    "nameEntryParallel": _kind("fg:parallelNames", f"@localType nameEntry {_DATES} {_FORMS}"),
    "part": _text("fg:namePart", "@localType @lang"),
    "existDates": _kind("fg:existenceEntry", f"@localType {_DATES} descriptiveNote"),
    "place": _kind("fg:placeDescription", f"@localType placeRole placeEntry addressLine {_DATES} citation descriptiveNote"),
    "localDescription": _kind("fg:localDescription", _TRAIT),
    "legalStatus": _kind("fg:legalStatusEntry", _TRAIT),
    "function": _kind("fg:functionEntry", _TRAIT),
    "occupation": _kind("fg:occupationEntry", _TRAIT),
    "mandate": _kind("fg:mandateEntry", _TRAIT),
    "languageUsed": _kind("fg:languageUsed", "@localType language script descriptiveNote"),
    "structureOrGenealogy": _text("fg:structureEntry", "@localType @lang"),
    "generalContext": _text("fg:contextEntry", "@localType @lang"),
    "biogHist": _kind("fg:historyEntry", "@localType @lang abstract chronItem", "fg:historyText"),
    "chronItem": _kind("fg:chronologyEntry", f"@localType {_DATES} placeEntry event"),
    "cpfRelation": _kind("fg:agentRelation", f"@cpfRelationType {_RELATED}"),
    "resourceRelation": _kind("fg:resourceRelation", f"@resourceRelationType {_RELATED}"),
    "functionRelation": _kind("fg:functionRelation", f"@functionRelationType {_RELATED}"),
    "setComponent": _kind("fg:alternativeRecord", "@href componentEntry descriptiveNote"),
    "term": _text("fg:entryHeading", f"{_WRITTEN} @vocabularySource"),
    "sourceEntry": _text("fg:entryHeading", _WRITTEN),
    "relationEntry": _text("fg:entryHeading", f"@localType {_WRITTEN}"),
    "componentEntry": _text("fg:entryHeading", f"@localType {_WRITTEN}"),
    "language": _text("fg:entryHeading", "@languageCode"),
    "script": _text("fg:scriptEntry", "@scriptCode"),
    "citation": _text("fg:citationEntry", "@href @lang"),
    "placeEntry": _text("fg:placeEntry", f"@localType {_WRITTEN} @countryCode @vocabularySource @latitude @longitude"),
    "addressLine": _text("fg:addressLine", "@localType @lang"),
    "date": _date("rico:isAssociatedWithDate"),
    "eventDateTime": _date("rico:isAssociatedWithDate", "@standardDateTime"),
    "dateRange": _kind("fg:dateRange", "@localType fromDate toDate"),
    "fromDate": _date("rico:hasBeginningDate"),
    "toDate": _date("rico:hasEndDate"),
}  # fmt: skip
NARRATIVES = ("biogHist", "generalContext", "structureOrGenealogy")
RENDERINGS = {
    "bold": "font-weight:bold",
    "italic": "font-style:italic",
    "sub": "vertical-align:sub",
    "super": "vertical-align:super",
    "underline": "text-decoration:underline",
}
"""The style of a span for each kind of emphasis."""
FULL_NAME = v.term("fg:fullName")


@dataclass(slots=True)
class Entry:
    """An element with its own `text`, its FIELDS and the entries in it. Equal by content.

    `qualifiers` are its other attributes, and `html` is the markup of one of the NARRATIVES.
    """

    name: str
    text: str = ""
    fields: dict[str, str] = field(default_factory=dict)
    entries: list["Entry"] = field(default_factory=list)
    line: int = field(default=0, compare=False)
    qualifiers: dict[str, str] = field(default_factory=dict)
    html: str = ""

    def get(self, name: str) -> str:
        """One of its fields, or an empty string."""
        return self.fields.get(name, "")

    def named(self, *names: str) -> list["Entry"]:
        """The entries in it with any of these names."""
        return [entry for entry in self.entries if entry.name in names]

    def first(self, name: str) -> "Entry":
        """The first entry of this name in it, or an empty one."""
        return next((entry for entry in self.entries if entry.name == name), Entry(name))

    def below(self, *names: str) -> Iterator["Entry"]:
        """The entries with any of these names, at any depth."""
        for entry in self.entries:
            if entry.name in names:
                yield entry
            yield from entry.below(*names)


def full_name(name_entry: Entry) -> str:
    """The parts of a name as one text."""
    return joined_parts([part.text for part in name_entry.named("part")])


def joined_parts(parts: list[str]) -> str:
    """Parts with commas between them, where they bring no punctuation of their own."""
    name = ""
    for part in filter(None, parts):
        name += (
            part
            if not name
            else f" {part}"
            if name[-1] in ".,:;" or part[0] == "("
            else f", {part}"
        )
    return name


def state_entry(graph: Graph, subject: Iri, entry: Entry) -> None:
    """Add what an entry says to a node. The entries in it become parts of the node."""
    kind = KINDS[entry.name]
    if kind.text and entry.text:
        graph.add(subject, kind.text, literal(entry.text))
    if entry.name == "nameEntry" and (name := full_name(entry)):
        graph.add(subject, FULL_NAME, literal(name))
    for name, text in entry.fields.items():
        graph.add(subject, FIELDS[name], literal(text))
    for attribute in attribute_terms(entry.qualifiers):
        graph.add(subject, ATTRIBUTE, attribute)
    if entry.html:
        graph.add(subject, HTML, literal(entry.html))
    seen: Counter[str] = Counter()
    for position, inner in enumerate(entry.entries, 1):
        seen[inner.name] += 1
        part = iris.part(subject, inner.name, seen[inner.name])
        graph.nodes[subject].setdefault(KINDS[inner.name].link, []).append(part)
        graph.add(part, v.TYPE, KINDS[inner.name].node_class)
        if len(entry.entries) > 1:
            graph.add(part, v.POSITION, integer(position))
        state_entry(graph, part, inner)


def entry_at(graph: Graph, subject: Iri) -> Entry:
    """The record that `state_entry` has put on a node."""
    return _entry_at(graph, subject, RECORD, set())


def _entry_at(graph: Graph, subject: Iri, name: str, seen: set[Iri]) -> Entry:
    """RDF from outside may lead to one part in many ways, and each is read once."""
    kind = KINDS[name]
    entry = Entry(name, (kind.text and graph.text(subject, kind.text)) or "")
    entry.qualifiers, entry.html = attributes_of(graph, subject), graph.text(subject, HTML) or ""
    placed = []
    for inner in kind.content:
        if inner in FIELDS:
            if text := graph.text(subject, FIELDS[inner]):
                entry.fields[inner] = text
            continue
        for part in graph.links(subject, KINDS[inner].link):
            if part not in seen:
                seen.add(part)
                position = integer_of(graph.value(part, v.POSITION)) or 0
                placed.append((position, _entry_at(graph, part, inner, seen)))
    entry.entries = [inner for _, inner in sorted(placed, key=lambda pair: pair[0])]
    return entry
