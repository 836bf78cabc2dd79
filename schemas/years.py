"""The years of a unit, as every format with dates in words states them."""

from collections.abc import Sequence

from fondsgraph.model.archival_dates.spells import Spell, extent_of, in_years
from fondsgraph.model.terms import Iri, Term, integer, literal
from fondsgraph.ontology import vocabulary as v


def year_statements(spells: Sequence[Spell]) -> list[tuple[Iri, Term]]:
    """A unit's first and last year, and its spells if those two do not tell all."""
    if not spells:
        return []
    years = spells if len(spells) == 1 and spells[0].is_exact else in_years(spells)
    whole = extent_of(years) if len(years) > 1 else years[0]
    bounds = ((v.START_YEAR, whole.start_year), (v.END_YEAR, whole.end_year))
    statements: list[tuple[Iri, Term]] = [(p, integer(y)) for p, y in bounds if y is not None]
    if len(years) > 1 or not whole.is_exact:
        statements += [(v.YEAR_SPELL, literal(spell.edtf)) for spell in years]
    return statements
