"""Shortens the long UNIONs and conditions that programs write, by saying each thing once.

DuckDB's time to plan a statement grows faster than its length. So parts that differ only in their
constants become one part, with a list or a VALUES table of those constants.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeVar

from fondsgraph.model.terms import LiteralTerm, literal, plain
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Call,
    Element,
    Expression,
    Group,
    Path,
    Side,
    Table,
    Triple,
    is_variable,
)

MANY = 8
"""Fewer parts of one shape are left as they are."""
MANY_CONDITIONS = 64
"""The same for conditions that need a table, as the join with it is slower for each row."""

VOLATILE = ("RAND", "UUID", "STRUUID", "BNODE")
# All but the first operand of these are quicker as constants.
_WANT_CONSTANTS = ("REGEX", "REPLACE", "STRDT", "STRLANG", "LANGMATCHES", "IN")
_TEXT_TESTS = {"CONTAINS": "{}", "STRSTARTS": "^({})", "STRENDS": "({})$"}
_TEXTS_A_PATTERN = 200
_REGEX_MARK = re.compile(r"[\\|.?*+(){}\[\]^$-]")

_Part = TypeVar("_Part", bound=Expression)


def union_branches(branches: list[Group], new_variable: Callable[[], str]) -> list[Group]:
    """Branches that together have the same solutions."""

    def with_table(table: Table, branch: Group) -> Group:
        return Group([table, *branch.elements], [*_implied_lists(table, branch), *branch.filters])

    return _tabled(branches, MANY, _group_with, with_table, new_variable)


def _implied_lists(table: Table, branch: Group) -> Iterator[Expression]:
    """Filters that drop no solution, but tell `narrowing` the constants that a variable equals."""
    columns = {
        variable: [*dict.fromkeys(map(str, column))]
        for variable, column in zip(table.variables, zip(*table.rows, strict=True), strict=True)
    }
    for part in (*branch.elements, *branch.filters):
        match part:
            case Bind(str() as given, variable) if given in columns:
                if all(term[0] == "<" for term in columns[given]):
                    yield Call("IN", (variable, *columns[given]))
            case Call("=", [str() as variable, str() as given]) if given in columns:
                yield Call("IN", (variable, *columns[given]))


def filters(conditions: list[Expression], new_variable: Callable[[], str]) -> list[Expression]:
    """Filters that keep the same solutions. None of them is a `&&`."""

    def exists(table: Table, condition: Expression) -> Expression:
        return Group([table], [*_conjuncts([condition])])

    def shortened(condition: Expression) -> Expression:
        if not isinstance(condition, Call) or condition.name != "||":
            return condition
        if not _is_repeatable(condition):
            return condition
        # EXISTS is false where `||` fails, which is all one to a filter.
        options = condition.operands
        return _call("||", _tabled(options, MANY_CONDITIONS, _with, exists, new_variable))

    return [*map(shortened, _listed("&&", [*_conjuncts(conditions)]))]


def junction(operator: str, operands: list[Expression]) -> Expression:
    """The operands with `||` or `&&` between them."""
    return _call(operator, _listed(operator, operands))


def _conjuncts(filters: Sequence[Expression]) -> Iterator[Expression]:
    for each in filters:
        if isinstance(each, Call) and each.name == "&&":
            yield from _conjuncts(each.operands)
        else:
            yield each


def _call(operator: str, operands: list[Expression]) -> Expression:
    return Call(operator, tuple(operands)) if operands[1:] else operands[0]


def _listed(operator: str, operands: list[Expression]) -> list[Expression]:
    """Many tests of one value against constants become one IN or a few REGEX."""
    if len(operands) < MANY:
        return operands
    kept: list[Expression] = []
    alike = defaultdict(list)
    for operand in operands:
        test = _test_of(operand if operator == "||" else _negated(operand))
        if test and _is_repeatable(test[1]):
            alike[test[:2]].append((operand, test[2]))
        else:
            kept.append(operand)
    for (name, value), found in alike.items():
        tests = _any_of(name, value, [constant for _, constant in found])
        if len(found) < MANY:
            kept += (operand for operand, _ in found)
        else:
            kept += tests if operator == "||" else map(_negated, tests)
    return kept


def _negated(condition: Expression) -> Expression:
    match condition:
        case Call("!", [inner]):
            return inner
        case Call("!=", operands):
            return Call("=", operands)
    return Call("!", (condition,))


def _test_of(condition: Expression) -> tuple[str, Expression, str] | None:
    """The operator, the value that is tested, and the constant."""
    match condition:
        case Call("=", [value, str() as term]) if not is_variable(term):
            return "=", value, term
        case Call("=", [str() as term, value]) if not is_variable(term):
            return "=", value, term
        case Call(name, [value, str() as term]) if name in _TEXT_TESTS and term[-1] == '"':
            return name, value, term
    return None


def _any_of(name: str, value: Expression, terms: list[str]) -> Iterator[Expression]:
    if name == "=":
        yield Call("IN", (value, *terms))
        return
    texts = [_REGEX_MARK.sub(r"\\\g<0>", plain(LiteralTerm(term))) for term in terms]
    for start in range(0, len(texts), _TEXTS_A_PATTERN):
        pattern = _TEXT_TESTS[name].format("|".join(texts[start : start + _TEXTS_A_PATTERN]))
        yield Call("REGEX", (value, literal(pattern)))


def _is_repeatable(expression: Expression) -> bool:
    if isinstance(expression, Call):
        return expression.name not in VOLATILE and all(map(_is_repeatable, expression.operands))
    return isinstance(expression, str)


def _tabled(
    parts: Sequence[_Part],
    least: int,
    rewritten: Callable[[_Part, Callable[[str], str]], _Part],
    with_table: Callable[[Table, _Part], _Part],
    new_variable: Callable[[], str],
) -> list[_Part]:
    """One part for all that have one shape. `rewritten` maps the terms that a table can give."""
    if len(parts) < least:
        return [*parts]
    shapes = defaultdict(list)
    for part in parts:
        constants: list[str] = []
        shapes[repr(rewritten(part, _collector(constants)))].append((part, constants))
    merged = []
    for alike in shapes.values():
        columns = [*zip(*(constants for _, constants in alike), strict=True)]
        names = {column: new_variable() for column in columns if len({*column}) > 1}
        if len(alike) < least or not names:
            merged += [part for part, _ in alike]
            continue
        table = Table([*names.values()], [[*row] for row in zip(*names, strict=True)])
        terms = [names.get(column, column[0]) for column in columns]
        merged.append(with_table(table, rewritten(alike[0][0], _replacer(terms))))
    return merged


def _collector(constants: list[str]) -> Callable[[str], str]:
    """Takes the constants out of a part, and numbers its blank nodes from 0."""
    blanks: dict[str, int] = defaultdict(count().__next__)

    def collected(term: str) -> str:
        if is_variable(term):
            return term if term[0] == "?" else f"blank {blanks[term]}"
        constants.append(term)
        return "constant"

    return collected


def _replacer(terms: list[str]) -> Callable[[str], str]:
    rest = iter(terms)
    return lambda term: term if is_variable(term) else next(rest)


def _group_with(group: Group, mapped: Callable[[str], str]) -> Group:
    """Maps the terms for which a variable from the start of the group would mean the same."""
    elements = [_element_with(each, mapped) for each in group.elements]
    return Group(elements, [_with(each, mapped) for each in group.filters])


def _element_with(element: Element, mapped: Callable[[str], str]) -> Element:
    match element:
        case Triple(subject, verb, object_) if _takes_steps(verb):
            return Triple(mapped(subject), verb, mapped(object_))
        case Bind(expression, variable):
            return Bind(_with(expression, mapped), variable)
        case Side("OPTIONAL", group) if all(isinstance(each, Triple) for each in group.elements):
            return replace(element, group=_group_with(group, mapped))
    return element


def _takes_steps(verb: Path | str) -> bool:
    """With the other paths, a constant end can give other solutions than a variable does."""
    if isinstance(verb, str):
        return True
    return verb.operator not in "*?!" and all(map(_takes_steps, verb.steps))


def _with(expression: Expression, mapped: Callable[[str], str]) -> Expression:
    if isinstance(expression, str):
        return mapped(expression)
    if isinstance(expression, Group):
        return expression
    end = 1 if expression.name in _WANT_CONSTANTS else len(expression.operands)
    firsts = (_with(operand, mapped) for operand in expression.operands[:end])
    return Call(expression.name, (*firsts, *expression.operands[end:]))
