"""Grouping. As in Oxigraph, an unbound operand spoils every aggregate but COUNT and SAMPLE."""

from fondsgraph.sparql.compiler.comparisons import sort_keys
from fondsgraph.sparql.compiler.numbers import FINITE, arithmetic, promoted, rare_guard
from fondsgraph.sparql.compiler.relations import ASCENDING, DESCENDING, Relation, order_by, selected
from fondsgraph.sparql.compiler.sql import all_of, filled, first, negated, present, when
from fondsgraph.sparql.compiler.syntax import Aggregate
from fondsgraph.sparql.compiler.values import NUMBERS, TAIL, Value, chosen, value_of
from fondsgraph.sparql.literals import SQL_TYPES, Kind

_ORDERED_AS_STORED = (Kind.STRING, Kind.DATE, Kind.BOOLEAN, *NUMBERS)


def grouped(rows: Relation, keys: list[str], aggregates: list[Aggregate]) -> Relation:
    """One row a group. The rows hold the operand of each aggregate under its variable."""
    values = {key: rows[key] for key in keys}
    values |= {each.variable: _aggregated(each, rows) for each in aggregates}
    columns = ", ".join(part for key in keys for part in rows[key].parts.values())
    # Without keys there is one group, also of no rows.
    having = "count(*) > 0" if keys and not columns else "count(*) >= 0"
    rest = f"GROUP BY {columns}" if columns else f"HAVING {having}"
    return selected(rows.context, values, f"FROM {rows.source} {rest}")


def _aggregated(aggregate: Aggregate, rows: Relation) -> Value:
    value, distinct = rows[aggregate.variable], aggregate.distinct
    match aggregate.name:
        case "COUNT" if aggregate.operand is None:
            return _count_of_rows(rows, distinct)
        case "COUNT":
            return _count(value, distinct)
        case "SUM":
            return _sum(value, distinct)
        case "AVG":
            mean = arithmetic("/", _sum(value, distinct), _count(value, distinct))
            return chosen("count(*) = 0", Value({Kind.INTEGER: "0::BIGINT"}), mean)
        case "MIN" | "MAX":
            return _extreme(aggregate.name, value)
        case "SAMPLE":
            taken = f"first({{0}} {order_by(rows.order)}) FILTER ({value.bound})"
            return value_of({kind: taken.format(part) for kind, part in value.parts.items()})
    return _concatenation(value, aggregate, rows)


def _always(condition: str) -> str:
    return "true" if condition == "true" else f"count(*) FILTER ({negated(condition)}) = 0"


def _count_of_rows(rows: Relation, distinct: bool) -> Value:
    if not distinct:
        return Value({Kind.INTEGER: "count(*)"}, certain=True)
    parts = [part for value in rows.values.values() for part in value.parts.values()]
    return Value({Kind.INTEGER: f"count(DISTINCT row({', '.join(['1', *parts])}))"}, certain=True)


def _count(value: Value, distinct: bool) -> Value:
    counts = [f"count({'DISTINCT ' * distinct}{part})" for part in value.parts.values()]
    return Value({Kind.INTEGER: f"({' + '.join(counts) or '0::BIGINT'})"}, certain=True)


def _sum(value: Value, distinct: bool) -> Value:
    sums = {
        kind: f"sum({'DISTINCT ' * distinct}{value[kind]})::{SQL_TYPES[kind]}"
        for kind in NUMBERS
        if value[kind]
    }
    parts: dict[Kind, str | None] = {}
    for index, kind in enumerate(NUMBERS):
        lower = (promoted(value_of({each: sums.get(each)}), kind) for each in NUMBERS[:index])
        total = first(sums.get(kind), "0::BIGINT" if kind == Kind.INTEGER else None)
        total = filled(" + ".join(["{0}", *(f"coalesce({s}, 0)" for s in lower if s)]), total)
        is_highest = negated(present(*map(sums.get, NUMBERS[index + 1 :])))
        total = filled(FINITE, total) if kind in (Kind.FLOAT, Kind.DOUBLE) else total
        parts[kind] = when(all_of([is_highest, _always(value.is_of(*NUMBERS))]), total)
    guard = filled("max(({0})::BIGINT)", rare_guard(value))
    return value_of(parts | {Kind.INTEGER: first(guard, parts[Kind.INTEGER])})


def _extreme(name: str, value: Value) -> Value:
    if len(value.parts) == 1 and value.parts.keys() <= {*_ORDERED_AS_STORED}:
        template = f"{name}({{0}})"
    else:
        direction = ASCENDING if name == "MIN" else DESCENDING
        keys = [*sort_keys(value), *value.parts.values()]
        template = f"first({{0}} ORDER BY {', '.join(f'{key} {direction}' for key in keys)})"
    is_whole = _always(value.bound)
    return value_of(
        {kind: when(is_whole, template.replace("{0}", part)) for kind, part in value.parts.items()}
    )


def _concatenation(value: Value, aggregate: Aggregate, rows: Relation) -> Value:
    separator = rows.context.parameter(aggregate.separator)
    is_whole = _always(value.is_of(Kind.STRING, Kind.TAGGED))
    if aggregate.distinct and value[Kind.TAGGED]:
        terms = first(value[Kind.TAGGED], filled("' ' || {0}", value[Kind.STRING]))
        texts = f"list_transform(list(DISTINCT {terms}), lambda term: {TAIL.format('term')})"
        text = f"list_aggregate({texts}, 'string_agg', {separator})"
    elif aggregate.distinct:
        text = f"string_agg(DISTINCT {value.column(Kind.STRING)}, {separator})"
    else:
        text = f"string_agg({value.string or 'NULL::VARCHAR'}, {separator} {order_by(rows.order)})"
    text = f"coalesce({text}, '')"
    tags = value.language
    alike = tags and f"count({tags}) = count(*) AND min({tags}) = max({tags})"
    return value_of(
        {
            Kind.STRING: when(is_whole, when(alike, None, text)),
            Kind.TAGGED: when(alike, f"min({tags}) || ' ' || {text}"),
        }
    )
