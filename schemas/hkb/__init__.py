"""HKB, the data model of the Croatian Cultural Heritage portal, in an XML form of our own."""

from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import opaque_key
from fondsgraph.ontology.vocabulary import HOME
from fondsgraph.schemas.formats import Format
from fondsgraph.schemas.hkb.common import identifier_of
from fondsgraph.schemas.hkb.deriving import derive
from fondsgraph.schemas.hkb.institutions import INSTITUTION
from fondsgraph.schemas.hkb.marking import mark_for_rules
from fondsgraph.schemas.hkb.objects import (
    DESCRIPTION,
    ELECTRONIC_LOCATION,
    OBJECT,
    PHYSICAL_LOCATION,
)
from fondsgraph.schemas.hkb.privacy import privacy
from fondsgraph.schemas.hkb.services import PROJECT, SERVICE
from fondsgraph.schemas.hkb.units import UNIT
from fondsgraph.schemas.mapping import Field, Group, Mapping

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


FORMAT = Format(
    name="hkb",
    title="HKB",
    language="hr",
    document_class="fg:HkbDocument",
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
    linked=True,
)
