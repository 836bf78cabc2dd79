"""Section A of the HKB model: the unit."""

from fondsgraph.schemas.hkb.common import (
    COUNTRIES,
    DIGITAL_TYPES,
    LANGUAGES,
    LEVELS,
    PERSONS,
    PLACES,
    RECORD,
    THEMES,
    TO_AUTHOR,
    TO_DESCRIPTION,
    TO_INSTITUTION,
    TO_PROJECT,
    TO_SERVICE,
    TO_UNIT,
    key_of,
    open_list,
)
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import INTEGER, TEXT, URL, Code

_SUBJECT = "rico:hasOrHadSubject"

# fmt: off
_MARK = Group("DrugaOznaka", ("fg:HkbMark",), [
    Field("Vrijednost", "1", TEXT, "rico:textualValue", ("value", "vrijednost")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
    Field("Dodijelio", "0..1", TEXT, "fg:markGivenBy", ("given by", "dodijelio")),
])
_OTHER_TITLE = Group("JedinicaGradje-DrugiNaziv", ("fg:HkbTitle",), [
    Field("Vrijednost", "1", TEXT, "rico:textualValue", ("value", "vrijednost")),
    Field("Vrsta", "0..1", open_list("title-type"), "dcterms:type", ("type", "vrsta")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_PLACEMENT = Group("JedinicaGradje-HijerarhijskiOdnos", ("fg:HkbUnitPlacement",), [
    Field("IdViseJedinice", "1", TO_UNIT, "rico:relationHasTarget", ("unit above", "viša jedinica"), shortcut="rico:isDirectlyIncludedIn"),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
])
_TIME = Group("VrijemeNastanka", (), [
    Field("Razdoblje", "1", open_list("period"), "dcterms:temporal", ("period", "razdoblje"), "A.10"),
    Field("PocetnaGodina", "0..1", INTEGER, "fg:startYear", ("start year", "početna godina"), "A.10"),
    Field("ZadnjaGodina", "0..1", INTEGER, "fg:endYear", ("end year", "zadnja godina"), "A.10"),
    Field("Napomena", "0..1", TEXT, "fg:periodNote", ("note on the period", "napomena o razdoblju"), "A.10"),
])
_THEME = Group("Tema", ("fg:HkbTheme",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), listed=THEMES),
    Field("VisaTema", "0..1", TEXT, "fg:broaderThemeName", ("broader theme", "viša tema"), listed=THEMES),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
])
_AREA = Group("Podrucje", ("fg:HkbArea",), [
    Field("Regija", "1", open_list("region", "rico:Place"), "fg:inRegion", ("region", "regija"), shortcut="rico:isAssociatedWithPlace"),
    Field("Zemlja", "1", COUNTRIES, "fg:inCountry", ("country", "zemlja"), shortcut="rico:isAssociatedWithPlace"),
])
_CROSS_REFERENCE = Group("JedinicaGradje-Veze", ("fg:HkbCrossReference",), [
    Field("NazivJedinice", "1", TEXT, "fg:relatedTitle", ("title of the other unit", "naziv jedinice")),
    Field("VrstaVeze", "1", open_list("unit-relation"), "dcterms:type", ("type of relation", "vrsta veze")),
    Field("Lokacija", "0..1", URL, "fg:webAddress", ("web address", "lokacija")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_HOLDING = Group("JedinicaGradje-Ustanova", ("fg:HkbHolding",), [
    Field("Identifikator", "1", TO_INSTITUTION, "rico:relationHasTarget", ("institution", "ustanova"), shortcut="rico:hasOrHadHolder"),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
])
_RESPONSIBILITY = Group("OdgovornostZaNastanak", ("fg:HkbResponsibility",), [
    Field("Identifikator", "1", TO_AUTHOR, "rico:relationHasTarget", ("author", "autor")),
    Field("Uloga", "1", open_list("role"), "fg:responsibilityRole", ("role", "uloga")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_AUTHOR = Group("Autor", ("fg:HkbAuthorEntry",), [
    Field("Identifikator", "1", TEXT, "fg:authorIdentifier", ("author's identifier", "identifikator autora")),
    Field("Naziv", "1", TEXT, "fg:authorEntryName", ("author's name", "naziv autora")),
    Field("DrugiNaziv", "0..n", TEXT, "fg:authorOtherName", ("author's other name", "drugi naziv autora")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
])
_ILLUSTRATION = Group("Ilustracija", ("fg:HkbIllustration",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("RedniBroj", "1", INTEGER, "fg:ordinal", ("ordinal", "redni broj")),
    Field("Lokacija", "1", URL, "fg:webAddress", ("web address", "lokacija")),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis")),
    Field("Autor", "0..1", TEXT, "fg:illustrationCredit", ("credit", "autor")),
    Field("PravniStatus", "1", TEXT, "fg:legalStatusNote", ("legal status", "pravni status")),
])
_DIGITISATION = Group("Digitalizacija", ("fg:HkbDigitisation",), [
    Field("NacinSnimanja", "1", open_list("capture-method"), "fg:captureMethod", ("method of capture", "način snimanja")),
    Field("Izvor", "0..1", TEXT, "fg:capturedFrom", ("captured from", "izvor snimanja")),
    Field("Izvrsitelj", "0..1", TEXT, "fg:capturedBy", ("captured by", "izvršitelj")),
])
_WEB_LOCATION = Group("Lokacija", ("fg:HkbWebLocation",), [
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv")),
    Field("Link", "1", URL, "fg:webAddress", ("web address", "mrežna adresa")),
])
_OTHER_DATA = Group("DrugiPodaci", ("fg:HkbOtherData",), [
    Field("Naziv", "1", open_list("data-name"), "dcterms:type", ("name", "naziv")),
    Field("Vrijednost", "1", TEXT, "rdf:value", ("value", "vrijednost")),
])
UNIT = Group("JedinicaGradje", ("fg:HkbUnit", "rico:RecordResource"), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "A.1"),
    Field("Oznaka", "0..1", TEXT, "fg:holderMark", ("holder's mark", "oznaka"), "A.2"),
    Field("DrugaOznaka", "0..n", _MARK, "rico:hasOrHadIdentifier", ("other mark", "druga oznaka"), "A.3"),
    Field("Naziv", "1", TEXT, "rico:title", ("title", "naziv"), "A.4"),
    Field("KraticaNaziva", "0..1", TEXT, "fg:abbreviation", ("abbreviation", "kratica naziva"), "A.5"),
    Field("DrugiNaziv", "0..n", _OTHER_TITLE, "rico:hasOrHadTitle", ("other title", "drugi naziv"), "A.6"),
    Field("HijerarhijskiOdnos", "0..1", _PLACEMENT, "fg:placement", ("place in the hierarchy", "hijerarhijski odnos"), "A.7"),
    Field("Opis", "1", TEXT, "rico:scopeAndContent", ("description", "opis"), "A.8"),
    Field("Povijest", "0..1", TEXT, "rico:history", ("history", "povijest"), "A.9"),
    Field("VrijemeNastanka", "1", _TIME, "", ("time of making", "vrijeme nastanka"), "A.10"),
    Field("MjestoNastanka", "0..n", TEXT, "fg:placeOfMakingName", ("place of making", "mjesto nastanka"), "A.11", listed=PLACES),
    Field("Kolicina", "0..1", TEXT, "rico:recordResourceExtent", ("quantity", "količina"), "A.12"),
    Field("Razina", "1", LEVELS, "fg:statedLevel", ("level as stated", "razina"), "A.13"),
    Field("Jezik", "0..n", LANGUAGES, "rico:hasOrHadLanguage", ("language", "jezik"), "A.14"),
    Field("FizickaSvojstva", "0..1", TEXT, "fg:physicalProperties", ("physical properties", "fizička svojstva"), "A.15"),
    Field("Sacuvanost", "0..1", TEXT, "rico:integrityNote", ("completeness", "sačuvanost"), "A.16"),
    Field("Obrada", "0..1", TEXT, "fg:processingStatement", ("arrangement and processing", "obrada"), "A.17"),
    Field("Prirast", "0..1", TEXT, "fg:growthNote", ("accruals", "prirast"), "A.18"),
    Field("PravniStatus", "0..1", open_list("legal-status", "rico:LegalStatus"), "fg:unitLegalStatus", ("legal status", "pravni status"), "A.19"),
    Field("Dostupnost", "0..1", TEXT, "rico:conditionsOfAccess", ("access", "dostupnost"), "A.20"),
    Field("OpisJedinice", "0..n", TO_DESCRIPTION, "fg:hasDescription", ("other description", "opis jedinice"), "A.21"),
    Field("VrstaGradje", "0..n", open_list("material", "rico:DocumentaryFormType"), "fg:materialType", ("type of material", "vrsta građe"), "A.22"),
    Field("Predmet", "1..n", open_list("subject"), "fg:subjectHeading", ("subject heading", "predmet"), "A.23", shortcut=_SUBJECT),
    Field("Tema", "1..n", _THEME, "fg:themeEntry", ("theme", "tema"), "A.23A"),
    Field("Podrucje", "0..n", _AREA, "fg:areaCovered", ("area covered", "područje"), "A.24"),
    Field("Osoba", "0..n", PERSONS, "fg:aboutPerson", ("about the person", "osoba"), "A.25", shortcut=_SUBJECT),
    Field("Dogadjaj", "0..n", open_list("event"), "fg:aboutEvent", ("about the event", "događaj"), "A.26", shortcut=_SUBJECT),
    Field("ZnacajanObjekt", "0..n", open_list("notable-item"), "fg:notableItem", ("notable item", "značajan objekt"), "A.27"),
    Field("Mjesto", "0..n", PLACES, "fg:aboutPlace", ("about the place", "mjesto"), "A.28", shortcut="rico:isAssociatedWithPlace"),
    Field("Kultura", "0..n", open_list("culture"), "fg:aboutCulture", ("about the culture", "kultura"), "A.29", shortcut=_SUBJECT),
    Field("Publika", "0..n", open_list("audience"), "dcterms:audience", ("audience", "publika"), "A.30"),
    Field("Veze", "0..n", _CROSS_REFERENCE, "fg:crossReference", ("related unit", "veze"), "A.31"),
    Field("Ustanova", "0..n", _HOLDING, "fg:holding", ("holding", "ustanova"), "A.32"),
    Field("OdgovornostZaNastanak", "0..n", _RESPONSIBILITY, "fg:responsibility", ("responsibility for the making", "odgovornost za nastanak"), "A.33"),
    Field("Autor", "0..n", _AUTHOR, "fg:authorEntry", ("author", "autor"), "A.34"),
    Field("Projekt", "0..1", TO_PROJECT, "fg:fromProject", ("project", "projekt"), "A.35"),
    Field("Usluga", "0..n", TO_SERVICE, "fg:availableThrough", ("available through", "usluga"), "A.36"),
    Field("Ilustracija", "0..n", _ILLUSTRATION, "fg:illustration", ("illustration", "ilustracija"), "A.37"),
    Field("DigitalnaDostupnost", "1", Code(list_name="hkb-digital-availability"), "fg:digitalAvailability", ("digital availability", "digitalna dostupnost"), "A.38"),
    Field("DigitalnaVrsta", "0..n", DIGITAL_TYPES, "fg:digitalType", ("type of digital content", "digitalna vrsta"), "A.39"),
    Field("DigitalniFormat", "0..n", open_list("file-format"), "dcterms:format", ("file format", "digitalni format"), "A.40"),
    Field("KolicinaZapisa", "0..1", TEXT, "fg:digitalExtent", ("quantity of digital records", "količina zapisa"), "A.41"),
    Field("Digitalizacija", "0..1", _DIGITISATION, "fg:digitisation", ("digitisation", "digitalizacija"), "A.42"),
    Field("Zapis", "1", RECORD, "", ("entry", "zapis"), "A.43"),
    Field("Lokacija", "0..n", _WEB_LOCATION, "fg:webLocation", ("location on the web", "lokacija"), "A.44"),
    Field("DrugiPodaci", "0..n", _OTHER_DATA, "fg:otherData", ("other data", "drugi podaci"), "A.45"),
], key=key_of(TO_UNIT))
# fmt: on
