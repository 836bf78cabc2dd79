"""Small pieces of SQL. None stands for an expression that is known to be NULL."""

from collections.abc import Collection, Iterable

TOO_LARGE = "error('a number is too large for SQL')"
"""Stops the statement as an overflow does. It is then compiled again with `beyond_sql`."""

MOST_ROWS = 2**62

_SHORT = 120
# Reading this many numbers too many costs less than planning a join with a list.
_SPARE, _SPARE_EACH = 256, 16


def first(*options: str | None) -> str | None:
    """The first that is not NULL."""
    given = [option for option in options if option]
    return f"coalesce({', '.join(given)})" if given[1:] else next(iter(given), None)


def when(condition: str | None, then: str | None, otherwise: str | None = None) -> str | None:
    """A choice, in which NULL counts as false."""
    if condition == "true":
        return then
    if condition in (None, "false") or not (then or otherwise):
        return otherwise
    return f"CASE WHEN {condition} THEN {then or 'NULL'} ELSE {otherwise or 'NULL'} END"


def all_of(conditions: Iterable[str]) -> str:
    """AND."""
    return _junction(" AND ", conditions, "true", "false")


def any_of(conditions: Iterable[str]) -> str:
    """OR."""
    return _junction(" OR ", conditions, "false", "true")


def _junction(operator: str, conditions: Iterable[str], neutral: str, decisive: str) -> str:
    open_ = [condition for condition in conditions if condition != neutral]
    if decisive in open_:
        return decisive
    return f"({operator.join(open_)})" if open_ else neutral


def negated(condition: str) -> str:
    """NOT."""
    return {"true": "false", "false": "true"}.get(condition, f"(NOT {condition})")


def present(*expressions: str | None) -> str:
    """Whether any of them is not NULL."""
    return any_of(f"({expression}) IS NOT NULL" for expression in expressions if expression)


def filled(template: str, *operands: str | None) -> str | None:
    """A template for `format` that is NULL if an operand is. Each operand is worked out once."""
    given = [operand for operand in operands if operand]
    if len(given) < len(operands):
        return None
    repeats = any(template.count(f"{{{n}}}") > 1 and len(o) > _SHORT for n, o in enumerate(given))
    if not repeats:
        return f"({template.format(*given)})"
    # Written out, nested calls would grow by a factor at each level.
    fields = ", ".join(f"v{number} := {operand}" for number, operand in enumerate(given))
    body = template.format(*(f"given.v{number}" for number in range(len(given))))
    return f"list_transform([struct_pack({fields})], lambda given: {body})[1]"


def in_python(name: str, *operands: str) -> str:
    """The text that a function of `rare.registry` gives for texts, or NULL if one is NULL."""
    return f"in_python('{name}', [{', '.join(operands)}])"


def listed(numbers: Iterable[int], type_: str = "INTEGER") -> str:
    """An expression that gives a row for each number. DuckDB reads one string quicker than many."""
    return f"unnest(string_split('{','.join(map(str, numbers))}', ','))::{type_}"


def between(column: str, numbers: Collection[int]) -> str:
    """Whether a column lies in the range of some numbers. A scan skips the rest of a table."""
    if not numbers:
        return "false"
    low, high = min(numbers), max(numbers)
    return f"{column} = {low}" if low == high else f"{column} BETWEEN {low} AND {high}"


def one_of(column: str, numbers: Collection[int], type_: str = "INTEGER") -> str:
    """Whether a column is one of some distinct numbers.

    The list is a subquery. DuckDB then skips what lies outside its range, and drops the other rows
    before it reads their texts.
    """
    if not numbers or max(numbers) - min(numbers) < len(numbers):
        return between(column, numbers)
    return f"{column} IN (SELECT {listed(sorted(numbers), type_)})"


def restricted(column: str, numbers: Collection[int]) -> tuple[str, str]:
    """A condition that keeps the rows with some numbers and few others, and what ends its SELECT.

    That LIMIT cuts nothing. It keeps DuckDB from joining the whole table with others first.
    """
    if not numbers or max(numbers) - min(numbers) < _SPARE + _SPARE_EACH * len(numbers):
        return between(column, numbers), ""
    return one_of(column, numbers), f"LIMIT {MOST_ROWS}"
