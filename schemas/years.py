"""The years of a unit, as every format with dates in words states them, and its days."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from fondsgraph.model.archival_dates import Kind, read_dates
from fondsgraph.model.archival_dates.kinds import foremost, kind_of
from fondsgraph.model.archival_dates.spells import Spell, extent_of, in_years
from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, Term, integer, integer_of, literal, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.standard_dates import standard_date, typed_date

START_DATE, END_DATE = v.term("fg:startDate"), v.term("fg:endDate")

_DATE, _DATE_OF = v.term("rico:isAssociatedWithDate"), v.term("fg:dateOf")
_IN_WORDS = (v.term("rico:date"), v.term("fg:periodNote"))
_DATING = (_DATE, *_IN_WORDS)
_YEARS = (v.START_YEAR, v.END_YEAR)
_YEAR_ONLY = len("-1900")


def year_statements(kind: Kind, spells: Sequence[Spell]) -> list[tuple[Iri, Term]]:
    """A unit's first and last year, and its spells if those two do not tell all."""
    if not spells or kind is Kind.OTHER:
        return []
    years = spells if len(spells) == 1 and spells[0].is_exact else in_years(spells)
    whole = extent_of(years) if len(years) > 1 else years[0]
    bounds = ((v.START_YEAR, whole.start_year), (v.END_YEAR, whole.end_year))
    statements: list[tuple[Iri, Term]] = [(p, integer(y)) for p, y in bounds if y is not None]
    if len(years) > 1 or not whole.is_exact:
        statements += [(v.YEAR_SPELL, literal(spell.edtf)) for spell in years]
    return statements


def typed_dates(graph: Graph, unit: Node) -> Iterator[tuple[Iri, Term]]:
    """A unit's start and end, where its dates give the month or the day within its years."""
    if unit.keys().isdisjoint(_DATING):
        return
    stated = [(d, edtf) for d in unit.get(_DATE, ()) for edtf in graph.values(d, v.DATE_SPELL)]
    if unit.keys().isdisjoint(_IN_WORDS) and not any("-" in edtf for _, edtf in stated):
        return  # most units have only years
    dated = [(kind_of(graph.text(date, _DATE_OF) or ""), _spell(edtf)) for date, edtf in stated]
    for predicate in _IN_WORDS:
        for text in unit.get(predicate, ()):
            reading = read_dates(plain(text))
            # A note may speak of anything, so it counts only if it is nothing but a date.
            if predicate == _IN_WORDS[0] or not (reading.problem or reading.has_remarks):
                dated += [(reading.kind, spell) for spell in reading.spells]
    spells = foremost(dated)[1]
    first, last = (integer_of(next(iter(unit.get(year, ())), None)) for year in _YEARS)
    start = min((s.start for s in spells if s.start_year == first), default="")
    # A whole year or month ends after the days in it.
    end = max((s.end for s in spells if s.end_year == last), key="{}~".format, default="")
    for predicate, date in ((START_DATE, start), (END_DATE, end)):
        if len(date) > _YEAR_ONLY and standard_date(date):
            yield predicate, typed_date(date)


@lru_cache(maxsize=4096)
def _spell(edtf: Term) -> Spell:
    return Spell.from_edtf(plain(edtf))
