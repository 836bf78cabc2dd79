"""Sections F and G of the HKB model: services, and the projects that make them."""

from fondsgraph.schemas.hkb.common import (
    LANGUAGES,
    PROJECT_STATUSES,
    RECORD,
    SERVICE_TYPES,
    TO_LOCATION,
    TO_PROJECT,
    TO_SERVICE,
    TO_UNIT,
    key_of,
    open_list,
)
from fondsgraph.schemas.mapping import Field, Group
from fondsgraph.schemas.values import BOOLEAN, EMAIL, PARTIAL_DATE, TEXT, URL

# fmt: off
_SITE = Group("LokacijaUsluge", ("fg:HkbServiceSite",), [
    Field("Identifikator", "1", TO_LOCATION, "rico:relationHasTarget", ("location", "lokacija"), shortcut="rico:hasOrHadLocation"),
    Field("OpisVeze", "0..1", TEXT, "rico:generalDescription", ("description", "opis veze")),
])
SERVICE = Group("Usluga", ("fg:HkbService",), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "F.1"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "F.2"),
    Field("Vrsta", "1", SERVICE_TYPES, "dcterms:type", ("type", "vrsta"), "F.3"),
    Field("Jezik", "1..n", LANGUAGES, "dcterms:language", ("language", "jezik"), "F.4"),
    Field("Status", "0..1", TEXT, "fg:serviceStatus", ("status of the service", "status usluge"), "F.5"),
    Field("Namjena", "0..1", TEXT, "fg:intendedFor", ("intended for", "namjena"), "F.6"),
    Field("PravniStatus", "0..1", TEXT, "fg:legalStatusNote", ("legal status", "pravni status"), "F.7"),
    Field("NacinPristupa", "0..1", TEXT, "fg:wayOfAccess", ("way of access", "način pristupa"), "F.8"),
    Field("Dostupnost", "1", TEXT, "fg:serviceAccess", ("access to the service", "dostupnost usluge"), "F.9"),
    Field("UvjetiKoristenja", "0..1", TEXT, "fg:termsOfService", ("terms of use", "uvjeti korištenja"), "F.10"),
    Field("TehnickiZahtjevi", "0..1", TEXT, "fg:technicalNeeds", ("technical requirements", "tehnički zahtjevi"), "F.11"),
    Field("TehnickiOpis", "0..1", TEXT, "fg:technicalDescription", ("technical description", "tehnički opis"), "F.12"),
    Field("Protokol", "0..1", TEXT, "fg:deliveryProtocol", ("protocol", "protokol"), "F.13"),
    Field("FormatIsporuke", "0..1", TEXT, "fg:deliveryFormat", ("format of delivery", "format isporuke"), "F.14"),
    Field("JediniceGradjeUsluge", "0..n", TO_UNIT, "fg:givesAccessTo", ("gives access to", "jedinice građe usluge"), "F.15"),
    Field("UslugaProjekta", "0..n", TO_PROJECT, "fg:fromProject", ("project", "projekt"), "F.16"),
    Field("LokacijaUsluge", "0..n", _SITE, "fg:serviceSite", ("site of the service", "lokacija usluge"), "F.17"),
    Field("Zapis", "1", RECORD, "", ("entry", "zapis"), "F.18"),
], key=key_of(TO_SERVICE))

_CONTACT = Group("Projekt-KontaktOsoba", ("fg:HkbProjectContact",), [
    Field("Email", "0..1", EMAIL, "fg:contactEmail", ("email", "e-pošta")),
    Field("ImeIPrezime", "0..1", TEXT, "rico:name", ("name", "ime i prezime")),
    Field("Telefon", "0..1", TEXT, "fg:contactPhone", ("telephone", "telefon")),
    Field("Faks", "0..1", TEXT, "fg:contactFax", ("fax", "faks")),
])
_ENROLMENT = Group("HkbStatus", ("fg:HkbEnrolment",), [
    Field("Hkb", "1", BOOLEAN, "fg:inProgramme", ("in the national programme", "uključen u HKB")),
    Field("Status", "1", open_list("enrolment-status"), "fg:enrolmentStatus", ("status of the enrolment", "status obrade")),
    Field("DatumStatusa", "1", PARTIAL_DATE, "fg:statusSince", ("status since", "datum statusa")),
    Field("DatumUpisa", "1", PARTIAL_DATE, "fg:enrolledOn", ("enrolled on", "datum upisa")),
    Field("DatumPrijave", "0..1", PARTIAL_DATE, "fg:appliedOn", ("applied on", "datum prijave")),
    Field("Zaduzenje", "0..1", TEXT, "fg:userInCharge", ("user in charge", "zaduženje"), private=True),
])
PROJECT = Group("Projekt", ("fg:HkbProject", "rico:Activity"), [
    Field("Identifikator", "1", TEXT, "rico:identifier", ("identifier", "identifikator"), "G.1"),
    Field("Naziv", "1", TEXT, "rico:name", ("name", "naziv"), "G.2"),
    Field("Kratica", "0..1", TEXT, "fg:abbreviation", ("abbreviation", "kratica"), "G.3"),
    Field("Opis", "0..1", TEXT, "rico:generalDescription", ("description", "opis"), "G.4"),
    Field("Logo", "0..1", URL, "fg:logoAddress", ("address of the logo", "adresa logotipa"), "G.5"),
    Field("NacinDigitalizacije", "0..1", open_list("digitisation-method"), "fg:digitisationMethod", ("method of digitisation", "način digitalizacije"), "G.6"),
    Field("Status", "1", PROJECT_STATUSES, "fg:projectStatus", ("status of the project", "status projekta"), "G.7"),
    Field("Pocetak", "0..1", PARTIAL_DATE, "rico:beginningDate", ("start", "početak"), "G.8"),
    Field("Zavrsetak", "0..1", PARTIAL_DATE, "rico:endDate", ("end", "završetak"), "G.9"),
    Field("IzvorSredstava", "0..1", TEXT, "fg:fundingNote", ("funding", "izvor sredstava"), "G.10"),
    Field("KontaktOsoba", "0..n", _CONTACT, "fg:contactPerson", ("contact person", "kontakt osoba"), "G.11"),
    Field("KontaktProjekt", "0..1", EMAIL, "fg:contactEmail", ("email", "e-pošta"), "G.12"),
    Field("Web", "0..1", URL, "fg:webAddress", ("web address", "mrežna adresa"), "G.13"),
    Field("HkbStatus", "0..1", _ENROLMENT, "fg:enrolment", ("enrolment in the programme", "HKB status"), "G.14"),
    Field("VisiProjekt", "0..1", TO_PROJECT, "rico:isDirectSubeventOf", ("project above", "viši projekt"), "section 2"),
], key=key_of(TO_PROJECT))
# fmt: on
