"""Sections B, C and E of the HKB model: descriptions, objects, and the locations they are at."""

from fondsgraph.schemas.hkb.common import (
    TO_DESCRIPTION,
    TO_INSTITUTION,
    TO_LOCATION,
    TO_OBJECT,
    TO_PROJECT,
    TO_UNIT,
    key_of,
)
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import INTEGER, TEXT, URL, Code

# fmt: off
_EXTERNAL_SOURCE = Group("OpisJedinice-Izvor", ("fg:HkbExternalSource",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("WebStranica", "0..1", URL, "fg:webAddress", ("web address", "web stranica")),
    Field("Adresa", "0..1", TEXT, "fg:addressText", ("address", "adresa")),
])
DESCRIPTION = Group("OpisJedinice", ("fg:HkbDescription",), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "B.1"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "B.2"),
    Field("Lokacija", "0..1", TO_LOCATION, "rico:hasOrHadLocation", ("location", "lokacija"), "B.3"),
    Field("Izvor", "0..1", _EXTERNAL_SOURCE, "fg:externalSource", ("external source", "izvor"), "B.4"),
    Field("Pravila", "0..1", TEXT, "rico:ruleFollowed", ("rules followed", "pravila"), "B.5"),
    Field("Napomena", "0..1", TEXT, "rico:note", ("note", "napomena"), "B.6"),
    Field("JedinicaGradje", "1", TO_UNIT, "fg:descriptionOf", ("description of", "jedinica građe"), "B.7"),
    Field("Projekt", "0..1", TO_PROJECT, "fg:fromProject", ("project", "projekt"), "section 2"),
], key=key_of(TO_DESCRIPTION))

_BELONGING = Group("Objekt-JedinicaGradje", ("fg:HkbBelonging",), [
    Field("Identifikator", "1", TO_UNIT, "rico:relationHasTarget", ("unit", "jedinica građe"), shortcut="rico:isOrWasInstantiationOf"),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
])
_OBJECT_PLACEMENT = Group("Objekt-HijerarhijskiOdnos", (), [
    Field("IdVisegObjekta", "0..1", TO_OBJECT, "rico:isDirectPartOf", ("object above", "viši objekt"), "C.7"),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj"), "C.7"),
])
_DERIVATION = Group("Objekt-Izvor", ("fg:HkbDerivation",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
    Field("IdentifikatorPredloska", "0..1", TO_OBJECT, "rico:relationHasTarget", ("made from", "predložak"), shortcut="rico:isOrWasDerivedFromInstantiation"),
])
OBJECT = Group("Objekt", ("fg:HkbObject", "rico:Instantiation"), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "C.1"),
    Field("Tip", "1", Code(list_name="hkb-object-type"), "fg:objectType", ("digital or physical", "tip objekta"), "C.2"),
    Field("JedinicaGradje", "0..n", _BELONGING, "fg:belonging", ("belonging to a unit", "jedinica građe"), "C.3"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "C.4"),
    Field("Vrsta", "0..1", TEXT, "rico:type", ("kind", "vrsta"), "C.5"),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis"), "C.6"),
    Field("HijerarhijskiOdnos", "1", _OBJECT_PLACEMENT, "", ("place in the hierarchy", "hijerarhijski odnos"), "C.7"),
    Field("Lokacija", "0..1", TO_LOCATION, "rico:hasOrHadLocation", ("location", "lokacija"), "C.8"),
    Field("Izvor", "0..n", _DERIVATION, "fg:derivation", ("source", "izvor"), "C.9"),
    Field("Pridruzivanje", "0..n", TO_UNIT, "fg:mayJoin", ("may join", "pridruživanje"), "C.10"),
    Field("Dostupnost", "1", Code(list_name="hkb-object-access"), "fg:objectAccess", ("access to the object", "dostupnost objekta"), "C.11"),
], key=key_of(TO_OBJECT))

_LOCATION_PLACEMENT = Group("FizickaLokacija-HijerarhijskiOdnos", ("fg:HkbLocationPlacement",), [
    Field("IdViseLokacije", "1", TO_LOCATION, "rico:relationHasTarget", ("location above", "viša lokacija"), shortcut="rico:isDirectlyContainedBy"),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
])
_KEEPERS = Group("UstanovaLokacije", (), [
    Field("Ustanova", "1", TO_INSTITUTION, "fg:keptBy", ("kept by", "ustanova lokacije"), "E.1.6"),
    Field("DrugiKorisnik", "0..n", TO_INSTITUTION, "fg:alsoUsedBy", ("also used by", "drugi korisnik"), "E.1.6"),
])
PHYSICAL_LOCATION = Group("FizickaLokacija", ("fg:HkbPhysicalLocation", "fg:HkbLocation"), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "E.1.1"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "E.1.2"),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis"), "E.1.3"),
    Field("Adresa", "0..1", TEXT, "fg:addressText", ("address", "adresa"), "E.1.4"),
    Field("HijerarhijskiOdnos", "0..1", _LOCATION_PLACEMENT, "fg:placement", ("place in the hierarchy", "hijerarhijski odnos"), "E.1.5"),
    Field("UstanovaLokacije", "1", _KEEPERS, "", ("institutions", "ustanova lokacije"), "E.1.6"),
], key=key_of(TO_LOCATION))
ELECTRONIC_LOCATION = Group("ElektronickaLokacija", ("fg:HkbElectronicLocation", "fg:HkbLocation"), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "E.2.1"),
    Field("Tip", "1", Code(list_name="hkb-location-type"), "fg:locationType", ("internal or external", "tip lokacije"), "E.2.2"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "E.2.3"),
    Field("Lokator", "1", URL, "fg:webAddress", ("web address", "lokator"), "E.2.4"),
], key=key_of(TO_LOCATION))
# fmt: on
