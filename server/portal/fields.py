"""Says where each field stands on a page, from the ontology and the hints of each format."""

from collections.abc import Callable, Iterable
from functools import cache

from fondsgraph.model.terms import Iri, Term
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.properties import lineage
from fondsgraph.schemas import profile
from fondsgraph.schemas.containers import WITHIN
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.lives import LIFE_DATES
from fondsgraph.schemas.mapping import SCHEMA_HINTS

_HINTS = [format_.page_hints for format_ in all_formats()]


def _terms(*names: str, hinted: Iterable[Iterable[str]] = ()) -> tuple[Iri, ...]:
    return tuple(map(v.term, (*names, *(name for some in hinted for name in some))))


def _kinds_of(*names: str) -> Callable[[Iri], bool]:
    """Tells whether a property is one of these, or below one."""
    parents = frozenset(_terms(*names))
    return cache(lambda predicate: not parents.isdisjoint(lineage(predicate)))


BOOKKEEPING = frozenset(
    (
        *(v.TYPE, v.POSITION, v.VALUE_ORDER, v.TOP_UNIT, v.DESCRIBED_IN, v.PARENT, v.XML_NAMESPACE),
        *(v.SOURCE_POSITION, v.DATE_SPELL, *SCHEMA_HINTS.values()),
        *profile.FOR_WRITING_BACK,
        *LIFE_DATES,
        v.term("fg:repeatsNumberOf"),
        *map(v.term, ("fg:qualifiedValue", "fg:html")),
        WITHIN,
        v.AT_PROVIDER,
    )
)
UNSHOWN = BOOKKEEPING.union(_terms("fg:yearSpell", hinted=(hints.unshown for hints in _HINTS)))
TECHNICAL = frozenset(_terms(hinted=(hints.technical for hints in _HINTS)))
LABELLED = frozenset(_terms(hinted=(hints.labelled for hints in _HINTS)))
COPIES = _terms(hinted=(hints.copies for hints in _HINTS))
ILLUSTRATIONS = _terms(hinted=(hints.illustrations for hints in _HINTS))
LEADS = _terms(
    *("rico:relationHasTarget", "fg:theme", "rico:textualValue", "rico:expressedDate"),
    *("rico:normalizedDateValue", "rdfs:label", "rico:name", "geo:asWKT"),
    hinted=(hints.leads for hints in _HINTS),
)
"""The first of these that a part has is what it names."""
ASIDES = frozenset(
    _terms(
        *("rico:type", "dcterms:type", "rico:note", "rico:generalDescription", "fg:role"),
        *("rico:dateQualifier", "fg:dateOf", "fg:dateEra", "fg:dateCalendar"),
        hinted=(hints.asides for hints in _HINTS),
    )
)
"""These are understood without their labels."""
REPEATING = {
    v.term("rico:expressedDate"): _terms("rico:normalizedDateValue"),
    v.term("fg:theme"): _terms("rico:name", "fg:broaderTheme"),
    v.LABEL: _terms("rico:type", "fg:containerNumber"),
}
"""What only says a lead again."""
SYMBOLS: dict[Term, str] = {
    Iri(f"<{v.CODES}{code}>"): symbol for hints in _HINTS for code, symbol in hints.symbols.items()
}
LAST = 1000

is_measure = _kinds_of("rico:hasUnitOfMeasurement")
is_container = _kinds_of("fg:container")
is_extent = _kinds_of("rico:hasExtent", "rico:recordResourceExtent")
is_date = _kinds_of("rico:isAssociatedWithDate", "rico:date")
is_identifier = _kinds_of("rico:identifier", "rico:hasOrHadIdentifier")
is_condition = _kinds_of(
    "rico:conditionsOfAccess", "rico:conditionsOfUse", "fg:legalStatus", "fg:accessCode"
)
is_summary = _kinds_of("dcterms:abstract", "rico:scopeAndContent")
is_outside_link = _kinds_of("owl:sameAs", "skos:exactMatch", "rdfs:seeAlso")
# Access points are looked up by name. Other values, such as creators, have a rank.
is_heading = _kinds_of("rico:hasOrHadSubject", "rico:isAssociatedWithPlace", "rico:hasOrHadType")

# A reader wants the content first, and then the other areas of ISAD(G).
_AREAS = (
    _kinds_of("dcterms:abstract"),
    _kinds_of("rico:scopeAndContent", "rico:generalDescription"),
    _kinds_of("dcterms:alternative", "rico:hasOrHadTitle", "rico:hasOrHadAgentName", "rico:name"),
    _kinds_of("rico:isAssociatedWithDate", "rico:date", "fg:periodNote", "dcterms:temporal"),
    is_extent,
    _kinds_of("rico:hasCreator", "fg:agentRole", "fg:creatorHistory"),
    _kinds_of("rico:history"),
    _kinds_of("rico:recordResourceStructure", "fg:appraisal", "fg:accrualsNote"),
    _kinds_of("rico:hasOrHadLanguage", "fg:languageNote", "fg:physicalDescription"),
    _kinds_of("rico:conditionsOfAccess"),
    is_condition,
    is_heading,
)


@cache
def prominence(predicate: Iri) -> int:
    """The lower, the earlier a field stands in a description."""
    return next((rank for rank, has in enumerate(_AREAS) if has(predicate)), len(_AREAS))
