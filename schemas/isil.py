"""Finds and checks the ISIL (ISO 15511) under which a portal lists a finding aid."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from unicodedata import normalize

from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.graph import Graph, reached_from
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, Term, plain
from fondsgraph.model.translations import N_
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.apeead.codes import COUNTRIES
from fondsgraph.schemas.formats import all_formats

ISIL = v.term("fg:isil")
COUNTRY = v.term("fg:agencyCountry")
_CODE = v.term("fg:agencyCode")

_FORM = re.compile(r"([A-Za-z]{1,4})-((?=.*[A-Za-z0-9])[A-Za-z0-9:/-]{1,11})")
_LEADING_WORD = re.compile(r"^ISIL[: ]+", re.IGNORECASE)
_DASH = re.compile(r" ?[-\u2010-\u2015\u2212] ?")
_SPACE_AFTER_COUNTRY = re.compile(r"(?<=^[A-Za-z]{2}) ")
# The prefixes that belong to no country. In a file, any other is part of a local code.
_REGISTERS = ("EUR", "GTB", "M", "O", "OCLC", "ZDB")
# A national format numbers its holders freely, so MG-1 is no archive in Madagascar.
_NATIONAL = re.compile(r"/id/(?:agent/)?([a-z]+)")

_NO_ISIL = N_(
    "“%(value)s” is no ISIL. Write a country code, a hyphen and up to 11 letters or digits, "
    "like NL-HaNA."
)
_UNKNOWN_COUNTRY = N_(
    "“%(value)s” is not a country code that Archives Portal Europe knows, such as HR or NL."
)
_NEEDS_COUNTRY = N_("The ISIL %(value)s does not begin with a country code. Give the country too.")
_ONLY_COUNTRY = N_("A country is only needed beside an ISIL. Give the ISIL too.")


class Agency(NamedTuple):
    """An institution's ISIL, and the code of its country."""

    isil: str
    country: str


class IsilError(FondsgraphError):
    """What was typed as the `isil` or as the `country` cannot be taken. `field` says which."""

    def __init__(self, note: Note, field: str = "isil") -> None:
        super().__init__(note, field)
        self.note = note
        self.field = field

    def __str__(self) -> str:
        return str(self.note)


def typed_agency(isil: str, country: str = "") -> Agency:
    """The agency that someone has typed. Raises IsilError."""
    code, stated = _tidied(isil), country.strip().upper()
    if stated and stated not in COUNTRIES:
        raise IsilError(Note(_UNKNOWN_COUNTRY, {"value": country.strip()}), "country")
    if not code and stated:
        raise IsilError(Note(_ONLY_COUNTRY))
    if not (found := _FORM.fullmatch(code)):
        raise IsilError(Note(_NO_ISIL, {"value": isil.strip()}))
    prefix = found[1].upper()
    if len(prefix) == 2 and prefix not in COUNTRIES:
        raise IsilError(Note(_UNKNOWN_COUNTRY, {"value": prefix}))
    if not (stated := stated or {2: prefix}.get(len(prefix)) or "EU" * (prefix == "EUR")):
        raise IsilError(Note(_NEEDS_COUNTRY, {"value": code}), "country")
    return Agency(f"{prefix}-{found[2]}", stated)


def stated_agency(code: str, country: str = "") -> Agency | None:
    """The agency that a file's code stands for, which may leave its country to an attribute."""
    code, country = _tidied(code), country.strip().upper()
    country = country if country in COUNTRIES else ""
    prefix = code.partition("-")[0].upper() if "-" in code else ""
    # The American ISILs are MARC codes, some of which begin like a country: CU-BANC.
    is_whole = prefix in _REGISTERS or (len(prefix) == 2 and (country != "US" or prefix == "US"))
    try:
        if is_whole:
            return typed_agency(code, country if prefix in _REGISTERS else "")
        return typed_agency(f"{country}-{code}") if country else None
    except IsilError:
        return None


def agency_of(graph: Graph, holder: Term | None, document: Term | None) -> Agency | None:
    """A holder's own ISIL, or else the first code of the header or the holder that is one."""
    own = Iri(holder or "")
    for isil in graph.values(own, ISIL):
        try:
            return typed_agency(plain(isil), graph.text(own, COUNTRY) or "")
        except IsilError:  # RDF from outside may state anything
            continue
    country = graph.text(document or Iri(""), COUNTRY) or ""
    stated = (stated_agency(code, country) for code in codes_of(graph, holder, document))
    return next(filter(None, stated), None) or next(_identifying(graph, own), None)


def codes_of(graph: Graph, holder: Term | None, document: Term | None) -> list[str]:
    """The agency codes of a header and a holder, whatever their form."""
    return [plain(c) for s in (document, holder) if s for c in sorted(graph.values(s, _CODE))]


def holder_and_header(graph: Graph, unit: Iri) -> tuple[Iri | None, Iri | None]:
    """The nearest holder of a unit, and the node of its document."""
    upwards = reached_from([unit], lambda each: graph.links(each, v.PARENT)[:1])
    holder, document = (
        next((found for each in upwards for found in graph.links(each, link)), None)
        for link in (v.HOLDER, v.DESCRIBED_IN)
    )
    return holder, document


def _identifying(graph: Graph, holder: Iri) -> Iterator[Agency]:
    """A holder's numbers that are said to be ISILs, or are such in the country of its format."""
    is_said = any(plain(each).upper() == "ISIL" for each in graph.values(holder, v.SOURCE))
    for number in sorted(graph.values(holder, v.IDENTIFIER)):
        agency = stated_agency(plain(number))
        if agency and (is_said or agency.country == _country_of_format(holder)):
            yield agency


def _country_of_format(holder: Iri) -> str:
    from babel.core import get_global

    name = [*_NATIONAL.findall(holder), ""][0]
    languages = (each.language for each in all_formats() if each.name == name and not each.guest)
    return next((get_global("likely_subtags")[each][-2:] for each in languages), "")


def _tidied(code: str) -> str:
    """A code that was pasted from a page or a word processor, as it was meant."""
    visible = "".join(c for c in " ".join(normalize("NFKC", code).split()) if c.isprintable())
    return _SPACE_AFTER_COUNTRY.sub("-", _DASH.sub("-", _LEADING_WORD.sub("", visible)))
