"""ORDER BY, the projection, DISTINCT, LIMIT and OFFSET."""

from dataclasses import replace

from fondsgraph.sparql.compiler.comparisons import sort_keys
from fondsgraph.sparql.compiler.relations import ASCENDING, DESCENDING, Relation, order_by
from fondsgraph.sparql.compiler.sql import MOST_ROWS
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Element,
    Group,
    Select,
    Side,
    Triple,
    variables_in,
)


def cut_early(select: Select) -> Select:
    """The same query, with the rows of a sorted page chosen before its last OPTIONALs are joined.

    Those drop no row. So this holds if neither a filter nor the order looks at what they add.
    """
    head, tail = [*select.where.elements], list[Element]()
    while head and (isinstance(last := head[-1], Bind) or _is_optional(last)):
        tail.insert(0, head.pop())
    reads_all = select.distinct or select.keys or select.aggregates or select.having or select.table
    if reads_all or select.limit is None or not select.order or not any(map(_is_optional, tail)):
        return select
    certain = {v for each in head if isinstance(each, Triple) for v in variables_in(each)}
    added = {v for each in (*tail, *select.bindings) for v in variables_in(each)} - certain
    deciding = [*select.where.filters, *(expression for expression, _ in select.order)]
    if any(v in added for expression in deciding for v in variables_in(expression)):
        return select
    page = Select(
        Group(head, select.where.filters), order=select.order, limit=select.limit + select.offset
    )
    return replace(select, where=Group([page, *tail]))


def _is_optional(element: Element) -> bool:
    return isinstance(element, Side) and element.keyword == "OPTIONAL"


def modified(rows: Relation, select: Select, keys: list[tuple[str, bool]]) -> Relation:
    """The rows as the query wants them. `keys` are variables, each with whether it descends."""
    shown = select.variables or [variable for variable in rows.values if variable[0] == "?"]
    values = {variable: replace(rows[variable], label=None) for variable in shown}
    parts = dict.fromkeys(part for value in values.values() for part in value.parts.values())
    columns = ", ".join(parts) or f"1 AS {rows.context.name()}"
    sorts_by_shown = all({*rows[key].parts.values()} <= {*parts} for key, _ in keys)
    if select.distinct and sorts_by_shown and (keys or not rows.order):
        kept = values | {key: replace(rows[key], label=None) for key, _ in keys}
        rows = Relation(rows.context, f"(SELECT DISTINCT {columns} FROM {rows.source})", kept)
        rows = _sorted(rows, keys)
    elif select.distinct:
        rows, rank = _sorted(rows, keys), rows.context.name()
        ranked = (
            f"SELECT *, row_number() OVER ({order_by(rows.order)}) AS {rank} FROM {rows.source}"
        )
        firsts = f"SELECT {columns}, min({rank}) AS {rank} FROM ({ranked})"
        source = f"({firsts} GROUP BY ALL HAVING count(*) > 0)"
        rows = Relation(rows.context, source, values, ((rank, ASCENDING),))
    else:
        rows = _sorted(rows, keys)
    # Rows that tie must come in one order, or pages would overlap.
    ties = ((part, ASCENDING) for part in parts if part not in dict(rows.order))
    order = (*rows.order, *ties) if rows.order else ()
    cut = f" LIMIT {min(select.limit, MOST_ROWS)}" if select.limit is not None else ""
    cut += f" OFFSET {min(select.offset, MOST_ROWS)}" * bool(select.offset)
    carried = ", ".join(dict.fromkeys([*parts, *(column for column, _ in order)])) or columns
    rest = f"{order_by(order)}{cut}" if cut else ""
    return Relation(rows.context, f"(SELECT {carried} FROM {rows.source} {rest})", values, order)


def _sorted(rows: Relation, keys: list[tuple[str, bool]]) -> Relation:
    rows = rows.labelled(key for key, _ in keys)
    columns, order = ["*"], []
    for key, descends in keys:
        for expression in sort_keys(rows[key]):
            columns.append(f"{expression} AS {(name := rows.context.name())}")
            order.append((name, DESCENDING if descends else ASCENDING))
    if not order:
        return rows
    return replace(
        rows,
        source=f"(SELECT {', '.join(columns)} FROM {rows.source})",
        order=(*order, *rows.order),
    )
