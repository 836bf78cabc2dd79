"""Grouping. Each aggregate passes over the rows in which its operand is unbound or an error."""

from fondsgraph.sparql.compiler.comparisons import sort_keys
from fondsgraph.sparql.compiler.numbers import arithmetic, promoted
from fondsgraph.sparql.compiler.relations import ASCENDING, Relation, order_by, selected
from fondsgraph.sparql.compiler.sql import TOO_LARGE, all_of, filled, first, negated, present, when
from fondsgraph.sparql.compiler.syntax import Aggregate
from fondsgraph.sparql.compiler.values import LITERALS, NUMBERS, Value, chosen, pack, value_of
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
    beyond_sql = rows.context.beyond_sql
    match aggregate.name:
        case "COUNT" if aggregate.operand is None:
            return _count_of_rows(rows, distinct)
        case "COUNT":
            return _count(value, distinct)
        case "SUM":
            return _sum(value, distinct, beyond_sql)
        case "AVG":
            count = _count(value, distinct)
            mean = arithmetic("/", _sum(value, distinct, beyond_sql), count, beyond_sql)
            return chosen(f"{count[Kind.INTEGER]} = 0", Value({Kind.INTEGER: "0::BIGINT"}), mean)
        case "MIN" | "MAX":
            return _extreme(aggregate.name, value)
        case "SAMPLE":
            taken = f"first({{0}} {order_by(rows.order)}) FILTER ({value.bound})"
            return value_of({kind: taken.format(part) for kind, part in value.parts.items()})
    return _concatenation(value, aggregate, rows)


def _never(condition: str) -> str:
    return "true" if condition == "false" else f"count(*) FILTER ({condition}) = 0"


def _count_of_rows(rows: Relation, distinct: bool) -> Value:
    if not distinct:
        return Value({Kind.INTEGER: "count(*)"}, certain=True)
    parts = [part for value in rows.values.values() for part in value.parts.values()]
    return Value({Kind.INTEGER: f"count(DISTINCT row({', '.join(['1', *parts])}))"}, certain=True)


def _count(value: Value, distinct: bool) -> Value:
    counts = [f"count({'DISTINCT ' * distinct}{part})" for part in value.parts.values()]
    return Value({Kind.INTEGER: f"({' + '.join(counts) or '0::BIGINT'})"}, certain=True)


def _sum(value: Value, distinct: bool, beyond_sql: bool) -> Value:
    """A term that is no number makes the sum an error."""
    others = [kind for kind in value.parts if kind not in NUMBERS]
    is_no_number = all_of([value.is_of(*others), negated(value.is_huge)]) if others else "false"
    are_numbers = _never(is_no_number)
    if beyond_sql and (number := value.for_python):
        listed = f"list({'DISTINCT ' * distinct}{number}) FILTER ({number} IS NOT NULL)"
        calls = {
            kind: f"in_python('calculate', ['SUM', '{kind}'] || coalesce({listed}, []))"
            for kind in (*NUMBERS, Kind.RARE)
        }
        return value_of({k: when(are_numbers, f"{c}::{SQL_TYPES[k]}") for k, c in calls.items()})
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
        parts[kind] = when(all_of([is_highest, are_numbers]), total)
    parts[Kind.INTEGER] = when(_never(value.is_huge), parts[Kind.INTEGER], TOO_LARGE)
    return value_of(parts)


def _extreme(name: str, value: Value) -> Value:
    if len(value.parts) == 1 and value.parts.keys() <= {*_ORDERED_AS_STORED}:
        return value_of({kind: f"{name}({part})" for kind, part in value.parts.items()})
    if not value.parts:
        return value
    # One aggregate for all kinds. DuckDB cannot move what it keeps for each group to disk.
    numbers = (value[kind] for kind in NUMBERS if value[kind])  # so that 1 and 1.0 do not tie
    keys = ", ".join(f"{key}, '{ASCENDING}'" for key in (*sort_keys(value), *numbers))
    found = f"arg_{name}({pack(value.parts)}, create_sort_key({keys})) FILTER ({value.bound})"
    return value_of(value.unpacked(f"({found})").parts)


def _concatenation(value: Value, aggregate: Aggregate, rows: Relation) -> Value:
    """The texts of IRIs and literals. A blank node has none, and is passed over."""
    separator = rows.context.parameter(aggregate.separator)
    text = first(value.iri, value.text(*LITERALS)) or "NULL::VARCHAR"
    if not aggregate.distinct:
        joined = f"string_agg({text}, {separator} {order_by(rows.order)})"
    elif len(value.parts) < 2 and not value[Kind.TAGGED]:
        joined = f"string_agg(DISTINCT {text}, {separator})"
    else:
        # Two terms may have one text, and DISTINCT keeps both.
        terms = f"list(DISTINCT struct_pack(text := {text}, term := {pack(value.parts)}))"
        texts = f"list_transform({terms}, lambda each_term: each_term.text)"
        joined = f"list_aggregate({texts}, 'string_agg', {separator})"
    return Value({Kind.STRING: f"coalesce({joined}, '')"}, certain=True)
