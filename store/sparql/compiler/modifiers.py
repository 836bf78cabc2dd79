"""ORDER BY, the projection, DISTINCT, LIMIT and OFFSET."""

from dataclasses import replace

from fondsgraph.store.sparql.compiler.comparisons import sort_keys
from fondsgraph.store.sparql.compiler.relations import ASCENDING, DESCENDING, Relation, order_by
from fondsgraph.store.sparql.compiler.syntax import Select

_MOST_ROWS = 2**62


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
    order = (*rows.order, *((part, ASCENDING) for part in parts)) if rows.order else ()
    cut = f" LIMIT {min(select.limit, _MOST_ROWS)}" if select.limit is not None else ""
    cut += f" OFFSET {min(select.offset, _MOST_ROWS)}" * bool(select.offset)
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
        rows, source=f"(SELECT {', '.join(columns)} FROM {rows.source})", order=(*order,)
    )
