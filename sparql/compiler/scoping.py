"""Finds variables that break the standard's rules on grouping and assignment, or have no value."""

from collections import Counter
from collections.abc import Iterator, Set
from typing import NamedTuple

from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Call,
    Element,
    Expression,
    Group,
    Query,
    Select,
    Side,
    Table,
    Union,
    is_variable,
    patterns_in,
    variables_in,
    variables_in_scope,
)


class Fault(NamedTuple):
    """The fault is at the first use of `term` from the offset `after` on."""

    term: str
    after: int
    template: str

    @property
    def cause(self) -> Note:
        """What is wrong with the term."""
        return Note(self.template, {"name": self.term})


def faults_in(part: Element, outer: Set[str] = frozenset()) -> Iterator[Fault]:
    """The faults of a query or a part of one. `outer` holds what LATERAL has passed in."""
    inner: list[Element] = []
    expressions: list[Expression] = []
    match part:
        case Select():
            yield from _faults_of_projection(part, outer)
            yield from faults_in(part.where, outer & {*variables_in_scope(part)})
            expressions = [*(each.expression for each in part.bindings), *part.having]
        case Group():
            before: set[str] = set()
            for each in part.elements:
                if isinstance(each, Bind) and each.variable in before:
                    yield _assigned_twice(each)
                is_lateral = isinstance(each, Side) and each.keyword == "LATERAL"
                yield from faults_in(each, outer | before if is_lateral else outer)
                before.update(variables_in_scope(each))
            expressions = part.filters
        case Bind():
            yield from [_assigned_twice(part)] * (part.variable in outer)
            expressions = [part.expression]
        case Table():
            for name in outer & {*part.variables}:
                cause = N_("%(name)s is bound before LATERAL, so VALUES cannot assign it there")
                yield Fault(name, part.place, cause)
        case Union():
            inner = [*part.branches]
        case Side():
            inner = [part.group]
    for each in inner:
        yield from faults_in(each, outer)
    for pattern in (pattern for each in expressions for pattern in patterns_in(each)):
        yield from faults_in(pattern)


def _faults_of_projection(select: Select, outer: Set[str]) -> Iterator[Fault]:
    is_grouped = bool(select.keys or select.aggregates)
    if select.variables is None:
        if is_grouped:
            cause = N_("SELECT * cannot go with GROUP BY or an aggregate. Name the variables")
            yield Fault("*", select.place, cause)
        return
    keys = {key.variable for key in select.keys}
    known = keys if is_grouped else {*variables_in_scope(select.where)}
    known |= {*select.table.variables} if select.table else set()
    yield from (_assigned_twice(each) for each in select.bindings if each.variable in known | outer)
    for name, count in Counter(select.variables).items():
        if count > 1:
            yield Fault(name, select.place, N_("%(name)s is selected twice"))
    known |= {each.variable for each in select.bindings}
    used = [*select.variables, *(v for each in select.bindings for v in _read(each.expression))]
    for name in used if is_grouped else ():
        if name[0] == "?" and name not in known:
            cause = N_(
                "%(name)s is selected but not grouped. "
                "Add it to GROUP BY, or use an aggregate such as SAMPLE(%(name)s)"
            )
            yield Fault(name, select.place, cause)


def _assigned_twice(binding: Bind) -> Fault:
    name = binding.variable
    return Fault(name, binding.place, N_("%(name)s is already bound, so AS needs another name"))


def never_bound(query: Query) -> list[str]:
    """The variables that a valid query or a subquery gives out, although nothing binds them."""
    bound = {*variables_in_scope(query.select)}
    used = [*(query.described or ()), *(v for each in query.template for v in variables_in(each))]
    found = [*_selected_in_vain(query.select, set()), *(v for v in used if v not in bound)]
    return [*dict.fromkeys(name for name in found if name[0] == "?")]


def _selected_in_vain(part: Element, outer: Set[str]) -> Iterator[str]:
    match part:
        case Select():
            named = [each for each in part.keys if each.expression != each.variable]
            bound = {*outer, *variables_in_scope(part.where)}
            bound.update(part.table.variables if part.table else ())
            bound.update(each.variable for each in (*named, *part.bindings))
            read = [
                *(part.variables or ()),
                *(each.expression for each in (*part.bindings, *named)),
                *(each.operand for each in part.aggregates if each.operand),
            ]
            yield from (name for each in read for name in _read(each) if name not in bound)
            yield from _selected_in_vain(part.where, outer)
        case Group():
            before = {*outer}
            for element in part.elements:
                is_lateral = isinstance(element, Side) and element.keyword == "LATERAL"
                yield from _selected_in_vain(element, before if is_lateral else outer)
                before.update(variables_in_scope(element))
        case Union():
            for branch in part.branches:
                yield from _selected_in_vain(branch, outer)
        case Side():
            yield from _selected_in_vain(part.group, outer)


def _read(expression: Expression) -> Iterator[str]:
    """The variables outside aggregates and EXISTS."""
    if isinstance(expression, Call):
        for operand in expression.operands:
            yield from _read(operand)
    elif is_variable(expression):
        yield str(expression)
