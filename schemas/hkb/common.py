"""What the HKB entities share: their keys, the references between them, and the value lists."""

from collections.abc import Callable
from dataclasses import replace

from fondsgraph.model.terms import Iri
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.mapping import Field, Group, Key
from fondsgraph.schemas.values import DATE_OR_TIME, TEXT, OpenList, Reference, key_text


def identifier_of(entity: Element) -> str:
    """An entity's identifier as references spell it. Empty if it has none."""
    found = entity.find("OznakaUstanove" if entity.name == "Ustanova" else "Identifikator")
    return key_text(found.text) if found else ""


def _minting(kind: str) -> Callable[[Minter, str], Iri]:
    return lambda minter, identifier: minter.mint("hkb", kind, identifier)


def key_of(reference: Reference) -> Key:
    """Gives an entity the IRI that references to it have."""
    return lambda minter, entity, _document: reference.mint(minter, identifier_of(entity))


def open_list(name: str, *classes: str, known: tuple[str, ...] = ()) -> OpenList:
    """An open value list, whose concepts also have the `classes`."""
    return OpenList(scheme=f"hkb-{name}", classes=classes, known=known)


class _Languages(OpenList):
    def known_terms(self) -> tuple[str, ...]:
        from babel import Locale  # slow to load, and most commands never ask

        return tuple(sorted(n for code, n in Locale("hr").languages.items() if "_" not in code))


TO_UNIT = Reference(target="JedinicaGradje", mint=_minting("unit"))
TO_DESCRIPTION = Reference(target="OpisJedinice", mint=_minting("description"))
TO_OBJECT = Reference(target="Objekt", mint=_minting("object"))
TO_INSTITUTION = Reference(target="Ustanova", mint=_minting("institution"))
TO_LOCATION = Reference(target="Lokacija", mint=_minting("location"))
TO_SERVICE = Reference(target="Usluga", mint=_minting("service"))
TO_PROJECT = Reference(target="Projekt", mint=_minting("project"))
TO_AUTHOR = Reference(target="Autor", mint=lambda minter, key: minter.agent("hkb-author", key))

RELEASED = "objavljen"
# "Predmet" is left out: it is a case to an archivist, and an item to a museum.
LEVEL_CODES = {
    "fond": "fonds",
    "podfond": "subfonds",
    "zbirka": "collection",
    "serija": "series",
    "podserija": "subseries",
    "dosje": "file",
    "komad": "item",
    "dokument": "item",
}

LEVELS = open_list("level", known=tuple(LEVEL_CODES))
STATUSES = open_list("record-status", known=(RELEASED,))
PERSONS = replace(open_list("person"), of_names=True)
PLACES = open_list("place", "rico:Place")
COUNTRIES = open_list("country", "rico:Place")
LANGUAGES = _Languages(scheme="hkb-language", classes=("rico:Language",))
THEMES = open_list("theme")
# The model prints these as examples, at A.39, F.3 and G.7.
DIGITAL_TYPES = open_list(
    "digital-type", known=("tekst", "slike", "pokretne slike", "zvučni zapis")
)
SERVICE_TYPES = open_list(
    "service-type", known=("website", "on-line baza", "baza", "CD/DVD", "čitaonica")
)
PROJECT_STATUSES = open_list(
    "project-status", known=("u pripremi", "u tijeku", "dovršen", "obustavljen")
)

# fmt: off
RECORD = Group("Zapis", (), [
    Field("Status", "1", STATUSES, "fg:entryStatus", ("status of the entry", "status zapisa")),
    Field("Nastanak", "1", DATE_OR_TIME, "fg:entryCreated", ("entry made", "nastanak zapisa")),
    Field("ZadnjaPromjena", "1", DATE_OR_TIME, "fg:entryModified", ("entry last changed", "zadnja promjena zapisa")),
    Field("Izvor", "0..1", TEXT, "fg:entrySource", ("source of the entry", "izvor zapisa")),
    Field("Vlasnik", "1", TEXT, "fg:entryOwner", ("owner of the entry", "vlasnik zapisa"), private=True),
])
# fmt: on
