"""HKB, the data model of the Croatian Cultural Heritage portal, in an XML form of our own."""

from fondsgraph.model.translations import N_
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import opaque_key
from fondsgraph.ontology.vocabulary import HOME
from fondsgraph.schemas.descriptor import (
    Format,
    FormChange,
    FormHints,
    IdentityRules,
    IriPatterns,
    PageHints,
)
from fondsgraph.schemas.hkb.common import RELEASED, identifier_of
from fondsgraph.schemas.hkb.derivation import derive, provenance
from fondsgraph.schemas.hkb.institutions import INSTITUTION
from fondsgraph.schemas.hkb.markers import mark_for_rules
from fondsgraph.schemas.hkb.objects import (
    DESCRIPTION,
    ELECTRONIC_LOCATION,
    OBJECT,
    PHYSICAL_LOCATION,
)
from fondsgraph.schemas.hkb.privacy import (
    BELONGING,
    NOT_RELEASED,
    RESTRICTED_LOCATION,
    UPWARDS,
    privacy,
)
from fondsgraph.schemas.hkb.services import PROJECT, SERVICE
from fondsgraph.schemas.hkb.units import UNIT
from fondsgraph.schemas.mapping import Field, Group, Mapping
from fondsgraph.schemas.privacy import BELOW_WITHHELD

_ENTITIES = (
    (UNIT, ("unit", "jedinica građe"), "A"),
    (DESCRIPTION, ("description", "opis jedinice"), "B"),
    (OBJECT, ("object", "objekt"), "C"),
    (INSTITUTION, ("institution", "ustanova"), "D"),
    (PHYSICAL_LOCATION, ("physical location", "fizička lokacija"), "E.1"),
    (ELECTRONIC_LOCATION, ("electronic location", "elektronička lokacija"), "E.2"),
    (SERVICE, ("service", "usluga"), "F"),
    (PROJECT, ("project", "projekt"), "G"),
)
_ROOT = Group(
    "HKB",
    ("fg:HkbDocument",),
    [
        Field(group.name, "0..n", group, "fg:describedIn", labels, clause, inverse=True)
        for group, labels, clause in _ENTITIES
    ],
    ordered=False,
)


def _document_key(root: Element) -> str:
    """Units come first, as many files may begin by repeating their institution."""
    for name in _ROOT.elements:
        if first := root.find(name):
            return opaque_key(f"{name} {identifier_of(first)}")
    return "empty"


def _note_change(entity: Element, change: FormChange) -> None:
    """A date that the user has typed stays."""
    modified = entity.find("Zapis", "ZadnjaPromjena")
    if modified and "ZadnjaPromjena" not in change.fields:
        modified.text = change.time.date().isoformat()


FORMAT = Format(
    name="hkb",
    title="HKB",
    language="hr",
    document_class="fg:HkbDocument",
    rank=2,
    mapping=Mapping(
        root_name="HKB",
        namespaces=(f"{HOME}hkb",),
        root=_ROOT,
        standard="HKB model podataka",
        document_key=_document_key,
    ),
    derive=derive,
    mark_for_rules=mark_for_rules,
    privacy=privacy,
    is_local_number=lambda path: path.startswith("agent/hkb-author/"),
    holder_links=("rico:hasOrHadHolder", "fg:keptBy"),
    holder_classes=("fg:HkbInstitution",),
    linked=True,
    # The link to a withheld entity of another file is written, and says as much as a status.
    written_reasons=(BELOW_WITHHELD.code,),
    reasons=(NOT_RELEASED, RESTRICTED_LOCATION),
    identity=IdentityRules(
        provenance=provenance,
        incidental=(
            *("fg:ordinal", "fg:entryStatus", "fg:entryModified", "fg:repeatsIdentifierOf"),
            "fg:referenceCode",
        ),
    ),
    iri_patterns=IriPatterns(holders=("hkb/institution/",), agents=("hkb/institution/",)),
    page_hints=PageHints(
        unshown=(
            "fg:placement",
            "fg:ordinal",
            "fg:entryStatus",
            "fg:repeatsIdentifierOf",
            "fg:entryFor",
        ),
        technical=(
            *("fg:entryCreated", "fg:entryModified", "fg:entrySource", "fg:statedLevel"),
            *("fg:authorEntry", "fg:holding", "fg:digitisation"),
        ),
        leads=("fg:authorEntryName", "fg:inRegion", "fg:relatedTitle", "rdf:value"),
        asides=("fg:responsibilityRole", "fg:inCountry", "fg:roleInProject", "fg:broaderThemeName"),
        labelled=("fg:digitalExtent",),
        copies=("fg:webLocation",),
        illustrations=("fg:illustration",),
        online=("hkb-digital-availability/whole", "hkb-digital-availability/part"),
    ),
    form_hints=FormHints(
        counted=("fg:ordinal",),
        placing=("fg:placement", "rico:isDirectPartOf"),
        codes=("fg:holderMark",),
        referred_to_as={group.name: group.name for group, *_ in _ENTITIES}
        | {"FizickaLokacija": "Lokacija", "ElektronickaLokacija": "Lokacija", "Autor": "Autor"},
        above=UPWARDS,
        belonging=BELONGING,
        carried_on=("fg:entryOwner",),
        prose=(
            "fg:activityNote",
            "fg:holdingsNote",
            "fg:technicalDescription",
            "fg:termsOfService",
        ),
        releasing={"fg:entryStatus": RELEASED},
        unique=("rico:identifier", "fg:holderMark"),
        stamped=("fg:entryModified",),
        note_change=_note_change,
    ),
    workbook_examples=(
        {
            "Identifikator": ("EXAMPLE-1", "PRIMJER-1"),
            "Naziv": ("Example: Postcards of the town", "Primjer: Razglednice grada"),
            "Opis": ("Example: Views of streets and squares", "Primjer: Pogledi na ulice i trgove"),
            "VrijemeNastanka/Razdoblje": ("e.g. 1900-1940", "npr. 1900-1940"),
            "Razina": ("e.g. zbirka", "npr. zbirka"),
            "Predmet": ("e.g. postcards", "npr. razglednice"),
        },
    ),
    workbook_instructions=(
        N_("Each kind of entity has a sheet, and each entity a row. A sheet may stay empty."),
        N_("Refer to another entity, such as a unit's institution, by its identifier."),
        N_("A unit, institution or service is public only if its entry's status is: objavljen"),
        N_("Write a date as 2024-06-30 or 30.6.2024."),
    ),
)
