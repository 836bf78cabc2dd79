"""Stops early for a LIMIT without an order.

A join in DuckDB reads one side whole before it gives a row. So the pattern is tried on the first
few of its subjects, then on more, and only then on all. The rows come in the order of those
subjects each time, so that pages neither overlap nor skip.
"""

from collections.abc import Callable
from dataclasses import replace

from fondsgraph.sparql.compiler import probes
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.narrowing import Seeds
from fondsgraph.sparql.compiler.relations import ASCENDING, Relation, selected
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Select,
    Side,
    Triple,
    is_variable,
    triples_in,
    variables_in_scope,
)
from fondsgraph.sparql.literals import Kind

_SUBJECTS_A_ROW = 4
# Longer pages are those of a download, for which sorting would cost more than it saves.
_LONGEST_PAGE = 1000


def first_rows(
    context: Context, select: Select, rows_for: Callable[[Seeds], Relation]
) -> Relation | None:
    """Enough solutions of the query's pattern, distinct if it says so. None if it does not fit."""
    reads_all = select.order or select.keys or select.aggregates or select.having or select.table
    if reads_all or select.outer_key or select.limit is None or select.limit > _LONGEST_PAGE:
        return None
    lead = _lead(context, select) if probes.is_worthwhile(context) else None
    if lead is None or lead.subject in Seeds().narrowed(context, select.where).nodes:
        return None
    shown = variables_in_scope(select)
    if select.distinct and (select.bindings or lead.subject not in shown):
        return None

    def in_order(seeds: Seeds) -> Relation:
        rows = rows_for(seeds)
        if select.distinct:
            rows = selected(context, {v: rows[v] for v in shown}, f"FROM {rows.source}", True)
        return replace(rows, order=((rows[lead.subject].column(Kind.NODE), ASCENDING), *rows.order))

    needed = select.limit + select.offset
    sizes = (_SUBJECTS_A_ROW * needed, probes.FEW)
    for count in (size for size in sizes if 0 < size <= probes.FEW):
        subjects = probes.first_subjects(context, str(lead.verb), lead.object, count)
        if len(subjects) < count:
            break
        rows = in_order(Seeds(nodes={lead.subject: probes.Nodes(subjects)}))
        early = rows.where(f"{rows[lead.subject][Kind.NODE]} <= {subjects[-1]}")
        table, found = context.stored(f"FROM {early.source}")
        if found >= needed:
            return replace(rows, source=table)
    return in_order(Seeds())


def _lead(context: Context, select: Select) -> Triple | None:
    """The smallest pattern about the subject that all the others hang from, if there is one.

    Other shapes can have far more solutions than the graph has triples, too many to sort.
    """
    elements = select.where.elements
    triples = [*triples_in(select.where)]
    if len(triples) < 2 or not all(isinstance(each, Triple | Side | Bind) for each in elements):
        return None
    objects = {each.object for each in triples}
    roots = {each.subject for each in triples} - objects
    leads = [
        each
        for each in elements
        if isinstance(each, Triple) and {each.subject} == roots and each.verb in context.predicates
    ]
    if not leads or not is_variable(leads[0].subject) or not isinstance(elements[0], Triple):
        return None
    return min(leads, key=lambda each: probes.size_of(context, each.verb))
