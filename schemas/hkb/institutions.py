"""Section D of the HKB model: the institution."""

from fondsgraph.schemas.hkb.common import (
    COUNTRIES,
    PLACES,
    RECORD,
    TO_INSTITUTION,
    TO_PROJECT,
    TO_SERVICE,
    key_of,
    open_list,
)
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import DIGITS, EMAIL, TEXT, URL

# fmt: off
_OTHER_NAME = Group("Ustanova-DrugiNaziv", ("fg:HkbInstitutionName",), [
    Field("Vrijednost", "1", TEXT, "rico:textualValue", ("value", "vrijednost")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_PLACEMENT = Group("Ustanova-HijerarhijskiOdnos", ("fg:HkbInstitutionPlacement",), [
    Field("IdViseUstanove", "1", TO_INSTITUTION, "rico:relationHasTarget", ("institution above", "viša ustanova"), shortcut="rico:isDirectSubordinateTo"),
    Field("Napomena", "0..1", TEXT, "rico:note", ("note", "napomena")),
])
_JURISDICTION = Group("Jurisdikcija", ("fg:HkbJurisdiction",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("Napomena", "0..1", TEXT, "rico:note", ("note", "napomena")),
])
_LOGO = Group("Logo", ("fg:HkbLogo",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("Lokator", "1", URL, "fg:webAddress", ("web address", "lokator")),
])
_TYPE = Group("Vrsta", (), [
    Field("Vrsta", "1", open_list("institution-type"), "fg:institutionType", ("type of institution", "vrsta ustanove"), "D.8"),
    Field("Podvrsta", "0..1", open_list("institution-subtype"), "fg:institutionSubtype", ("subtype of institution", "podvrsta ustanove"), "D.8"),
])
_ADDRESS = Group("Adresa", ("fg:HkbAddress",), [
    Field("Mjesto", "1", PLACES, "fg:inTown", ("town", "mjesto"), shortcut="rico:isAgentAssociatedWithPlace"),
    Field("UlicaIBroj", "0..1", TEXT, "fg:streetAndNumber", ("street and number", "ulica i broj")),
    Field("PostanskiBroj", "0..1", DIGITS, "fg:postalNumber", ("postcode", "poštanski broj")),
    Field("PostanskiPretinac", "0..1", DIGITS, "fg:postBox", ("post office box", "poštanski pretinac")),
    Field("Zupanija", "1", open_list("county", "rico:Place"), "fg:inCounty", ("county", "županija")),
    Field("Zemlja", "1", COUNTRIES, "fg:inCountry", ("country", "zemlja")),
    Field("Url", "0..n", URL, "fg:webAddress", ("web address", "mrežna adresa")),
    Field("Email", "0..n", EMAIL, "fg:contactEmail", ("email", "e-pošta")),
    Field("Telefon", "0..n", TEXT, "fg:contactPhone", ("telephone", "telefon")),
    Field("Faks", "0..1", TEXT, "fg:contactFax", ("fax", "faks")),
    Field("Napomena", "0..1", TEXT, "rico:note", ("note", "napomena")),
])
_CONTACT = Group("Ustanova-KontaktOsoba", ("fg:HkbInstitutionContact",), [
    Field("ImeIPrezime", "1", TEXT, "rico:name", ("name", "ime i prezime")),
    Field("Funkcija", "0..1", TEXT, "fg:contactFunction", ("function", "funkcija")),
    Field("Email", "0..n", EMAIL, "fg:contactEmail", ("email", "e-pošta")),
    Field("Telefon", "0..n", TEXT, "fg:contactPhone", ("telephone", "telefon")),
    Field("Faks", "0..1", TEXT, "fg:contactFax", ("fax", "faks")),
])
_ASSOCIATION = Group("Ustanova-Veze", ("fg:HkbAssociation",), [
    Field("Identifikator", "1", TO_INSTITUTION, "rico:relationHasTarget", ("other institution", "druga ustanova"), shortcut="rico:isAgentAssociatedWithAgent"),
    Field("VrstaVeze", "1", open_list("institution-relation"), "dcterms:type", ("type of relation", "vrsta veze")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_PARTICIPATION = Group("ProjektUstanove", ("fg:HkbParticipation",), [
    Field("Identifikator", "1", TO_PROJECT, "rico:relationHasTarget", ("project", "projekt"), shortcut="rico:isOrWasParticipantIn"),
    Field("Uloga", "1", TEXT, "fg:roleInProject", ("role in the project", "uloga u projektu")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_PROVISION = Group("UslugaUstanove", ("fg:HkbProvision",), [
    Field("Identifikator", "1", TO_SERVICE, "rico:relationHasTarget", ("service", "usluga"), shortcut="fg:providesService"),
    Field("OpisVeze", "0..1", TEXT, "rico:generalDescription", ("description", "opis veze")),
])
INSTITUTION = Group("Ustanova", ("fg:HkbInstitution", "rico:Agent"), [
    Field("OznakaUstanove", "1", TEXT, "rico:identifier", ("identifier", "oznaka ustanove"), "D.1"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "D.2"),
    Field("KraticaNaziva", "0..1", TEXT, "fg:abbreviation", ("abbreviation", "kratica naziva"), "D.3"),
    Field("DrugiNaziv", "0..n", _OTHER_NAME, "rico:hasOrHadAgentName", ("other name", "drugi naziv"), "D.4"),
    Field("HijerarhijskiOdnos", "0..1", _PLACEMENT, "fg:placement", ("place in the hierarchy", "hijerarhijski odnos"), "D.5"),
    Field("Jurisdikcija", "0..n", _JURISDICTION, "fg:jurisdiction", ("jurisdiction", "jurisdikcija"), "D.6"),
    Field("Logo", "0..1", _LOGO, "fg:logo", ("logo", "logo"), "D.7"),
    Field("Vrsta", "1", _TYPE, "", ("type", "vrsta"), "D.8"),
    Field("Djelatnost", "0..1", TEXT, "fg:activityNote", ("activity", "djelatnost"), "D.9"),
    Field("Povijest", "0..1", TEXT, "rico:history", ("history", "povijest"), "D.10"),
    Field("PravniStatus", "0..1", TEXT, "fg:legalStatusNote", ("legal status", "pravni status"), "D.11"),
    Field("Gradja", "0..1", TEXT, "fg:holdingsNote", ("holdings", "građa"), "D.12"),
    Field("Adresa", "0..1", _ADDRESS, "fg:contactAddress", ("address", "adresa"), "D.13"),
    Field("KontaktOsoba", "0..n", _CONTACT, "fg:contactPerson", ("contact person", "kontakt osoba"), "D.14"),
    Field("Veze", "0..n", _ASSOCIATION, "fg:association", ("related institution", "veze"), "D.15"),
    Field("ProjektUstanove", "0..n", _PARTICIPATION, "fg:projectPart", ("part in a project", "projekt ustanove"), "D.16"),
    Field("UslugaUstanove", "0..n", _PROVISION, "fg:provision", ("provision of a service", "usluga ustanove"), "D.17"),
    Field("Zapis", "1", RECORD, "", ("entry", "zapis"), "D.18"),
], key=key_of(TO_INSTITUTION))
# fmt: on
