"""Solutions as rows, and the operators of the algebra on them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.sql import all_of, any_of, first, negated, restricted
from fondsgraph.sparql.compiler.values import UNBOUND, Value, identical, kinds_of
from fondsgraph.sparql.literals import Kind

Values = Mapping[str, Value]
Order = tuple[tuple[str, str], ...]
"""Columns, each with its direction."""
ASCENDING, DESCENDING = "ASC NULLS FIRST", "DESC NULLS LAST"
# The time that DuckDB takes to order joins grows steeply with their number.
_JOINS_PLANNED_AT_ONCE = 20
_EXTENSION, _COLUMN = "(SELECT *, ", re.compile(r"\bc[0-9]+")


@dataclass(slots=True)
class Relation:
    """`source` may follow FROM, and each part of the `values` is one of its columns."""

    context: Context
    source: str
    values: Values
    order: Order = ()
    extension: tuple[str, frozenset[str]] = ("", frozenset())
    """The source that `extended` last made, and the columns that its SELECT adds."""

    def __getitem__(self, variable: str) -> Value:
        """The value of a variable."""
        return self.values.get(variable, UNBOUND)

    def shared(self) -> str:
        """Have the rows worked out once, so that they can be read twice. Changes `source`."""
        if not self.source.isidentifier():
            self.source = self.context.table(f"FROM {self.source}")
        return self.source

    def where(self, condition: str) -> "Relation":
        """The rows for which a condition is true."""
        if condition == "true":
            return self
        return replace(self, source=f"(FROM {self.source} WHERE {condition})")

    def extended(self, values: Values) -> "Relation":
        """With more variables. An IRI that was computed gets its number, so that it can join."""
        source, settled = self.source, dict(values)
        for variable, value in values.items():
            if value.packed:
                source = (
                    f"(SELECT *, {value.packed} AS {(struct := self.context.name())} FROM {source})"
                )
                value = settled[variable] = value.unpacked(struct)
            if value.loose and value[Kind.IRI]:
                iri, number, text = (self.context.name() for _ in range(3))
                source = f"""(SELECT *, {value[Kind.IRI]} AS {iri} FROM {source}) LEFT JOIN
                    (SELECT id AS {number}, text AS {text} FROM nodes) ON {iri} = {text}"""
                found = {
                    Kind.NODE: str(first(value[Kind.NODE], number)),
                    Kind.IRI: f"CASE WHEN {number} IS NULL THEN {iri} END",
                }
                settled[variable] = Value({**value.parts, **found}, value.certain)
        columns, named = named_columns(self.context, settled)
        added = frozenset(part for value in named.values() for part in value.parts.values())
        last_source, last_added = self.extension
        # Each SELECT repeats all columns, so those that do not read each other share one.
        if source == last_source and last_added.isdisjoint(_COLUMN.findall(columns)):
            source = f"{_EXTENSION}{columns}, {source.removeprefix(_EXTENSION)}"
            added |= last_added
        else:
            source = f"{_EXTENSION}{columns} FROM {source})"
        return Relation(self.context, source, {**self.values, **named}, self.order, (source, added))

    def labelled(self, variables: Iterable[str]) -> "Relation":
        """With the text of these variables' nodes, by a join, which beats a subquery."""
        source, values = self.source, dict(self.values)
        for variable in variables:
            value = values.get(variable, UNBOUND)
            if value[Kind.NODE] and not value.label:
                number, text = self.context.name(), self.context.name()
                test, ending = restricted("id", {*value.among}) if value.among else ("true", "")
                source += f""" LEFT JOIN (SELECT id AS {number}, text AS {text} FROM nodes
                    WHERE {test} {ending}) ON {number} = {value[Kind.NODE]}"""
                values[variable] = replace(value, label=text)
        source = source if source == self.source else f"(FROM {source})"
        return replace(self, source=source, values=values)


def order_by(order: Order) -> str:
    """The clause, if there is an order."""
    return "ORDER BY " * bool(order) + ", ".join(map(" ".join, order))


def named_columns(context: Context, values: Values) -> tuple[str, dict[str, Value]]:
    """A list for SELECT, which is never empty, and the same values as its columns."""
    columns: list[str] = []

    def named(expression: str) -> str:
        columns.append(f"{expression} AS {(name := context.name())}")
        return name

    renamed = {
        variable: Value(
            {kind: named(part) for kind, part in value.parts.items()},
            value.certain,
            among=value.among,
        )
        for variable, value in values.items()
    }
    return ", ".join(columns) or f"1 AS {context.name()}", renamed


def selected(context: Context, values: Values, rest: str = "", distinct: bool = False) -> Relation:
    """The rows of a SELECT, of which `rest` is all that follows the columns."""
    columns, named = named_columns(context, values)
    return Relation(context, f"(SELECT {'DISTINCT ' * distinct}{columns} {rest})", named)


def union(context: Context, branches: Sequence[Relation], order: Order = ()) -> Relation:
    """All rows of each. Each must have the columns of the `order`."""
    variables = dict.fromkeys(variable for branch in branches for variable in branch.values)
    kinds = {v: kinds_of(*(branch[v] for branch in branches)) for v in variables}
    values = {
        v: Value({k: context.name() for k in kinds[v]}, all(b[v].certain for b in branches))
        for v in variables
    }
    selects = []
    for branch in branches:
        columns = [f"{branch[v].column(k)} AS {values[v][k]}" for v in variables for k in kinds[v]]
        columns += dict.fromkeys(column for column, _ in order)
        selects.append(
            f"SELECT {', '.join(columns) or f'1 AS {context.name()}'} FROM {branch.source}"
        )
    return Relation(context, f"({' UNION ALL '.join(selects)})", values, order)


def compatible(left: Values, right: Values) -> str:
    """Whether two solutions agree on each variable that both bind."""
    return all_of(
        any_of([identical(one, other), negated(one.bound), negated(other.bound)])
        for variable, one in left.items()
        if (other := right.get(variable))
    )


def merged(left: Values, right: Values) -> dict[str, Value]:
    """The variables of two solutions that are compatible."""
    values = {**right, **left}
    for variable in left.keys() & right.keys():
        one, other = left[variable], right[variable]
        if one.certain and other.certain:
            parts = {kind: part for kind, part in one.parts.items() if other[kind]} or one.parts
            values[variable] = replace(one, parts=parts, among=one.among or other.among)
        elif other.certain:
            values[variable] = other
        elif not one.certain:
            values[variable] = Value(
                {k: str(first(one[k], other[k])) for k in kinds_of(one, other)}
            )
    return values


def joined(
    how: str, left: Relation, right: Relation, condition: Callable[[Values], str] | None = None
) -> Relation:
    """An INNER, LEFT, SEMI or ANTI join of compatible rows. `condition` is given those merged."""
    for side in (left, right):
        if side.source.count(" JOIN ") > _JOINS_PLANNED_AT_ONCE:
            side.shared()
    shared = [
        variable for variable in left.values if left[variable].parts and right[variable].parts
    ]
    order = left.order or (right.order if how == "INNER" else ())
    if not any(left[v].certain and right[v].certain for v in shared):
        # A join on what may be unbound compares all pairs, so the bound rows go by themselves.
        if key := next((v for v in shared if right[v].certain), None):
            right.shared()
            halves = [joined(how, half, right, condition) for half in _split(left, key)]
            return union(left.context, halves, order)
        if how == "INNER" and any(left[v].certain for v in shared):
            return joined(how, replace(right, order=() if left.order else order), left, condition)
    extra = condition(merged(left.values, right.values)) if condition else "true"
    on = all_of([compatible(left.values, right.values), extra])
    source = f"(FROM {left.source} {how} JOIN {right.source} ON {on})"
    if how in ("SEMI", "ANTI"):
        return replace(left, source=source)
    added = right.values
    if how == "LEFT":
        added = {v: replace(value, certain=False, among=None) for v, value in added.items()}
    values = merged(left.values, added)
    computed = {v: value for v, value in values.items() if not _are_columns(value)}
    relation = Relation(left.context, source, values, order)
    return relation.extended(computed) if computed else relation


def _are_columns(value: Value) -> bool:
    return all(part.isidentifier() for part in value.parts.values())


def _split(relation: Relation, variable: str) -> tuple[Relation, Relation]:
    """The rows that bind a variable, and those that do not."""
    relation.shared()
    value = relation[variable]
    bound, unbound = relation.where(value.bound), relation.where(negated(value.bound))
    return (
        replace(bound, values={**relation.values, variable: replace(value, certain=True)}),
        replace(unbound, values={v: each for v, each in relation.values.items() if v != variable}),
    )
