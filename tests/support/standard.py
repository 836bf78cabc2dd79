"""Evaluates a query by the definitions of SPARQL 1.1 (section 18), slowly and with no optimiser.

It settles the cases in which the engine and Oxigraph disagree. Each function is still Oxigraph's,
one call at a time, except where `oracle_faults` corrects it.
"""

from collections import defaultdict

import pyoxigraph
from pyoxigraph import RdfFormat

from fondsgraph.sparql.compiler.parser import parsed
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Group,
    Path,
    Select,
    Side,
    Table,
    Triple,
    Union,
    is_variable,
    variables_in_scope,
)
from fondsgraph.sparql.datasets import on_default_graph
from fondsgraph.sparql.guard import checked
from tests.support import oracle_faults as faults
from tests.support.engines import comparable, shown
from tests.support.oracle_faults import FALSE, TRUE, by_value, called, truth


class Standard:
    """A term is its N-Triples text, and a solution is a dict. `met` gathers the faults met."""

    def __init__(self, store):
        self.triples = [tuple(map(str, quad.triple)) for quad in store]
        self.vertices = {term for s, _, o in self.triples for term in (s, o)}
        self.met = set()

    def answer(self, text):
        """As `Engines.expected`."""
        query = parsed(on_default_graph(checked(text)).tokens)
        rows = self.select(query.select, {})
        if query.form == "ASK":
            return bool(rows)
        if query.form == "SELECT":
            return [tuple((v[1:], shown(row[v])) for v in sorted(row)) for row in rows]
        if query.form == "DESCRIBE":
            triples = self.described({row.get(t, t) for row in rows for t in query.described})
        else:
            shapes = [(each.subject, each.verb, each.object) for each in query.template]
            triples = [
                [row.get(t) if is_variable(t) else t for t in shape]
                for row in rows
                for shape in shapes
            ]
        whole = (t for t in triples if all(t) and t[0][0] in "<_" and t[1][0] == "<")
        lines = "".join(f"{' '.join(triple)} .\n" for triple in whole)
        return comparable(pyoxigraph.parse(lines, RdfFormat.N_TRIPLES, lenient=True))

    def described(self, nodes):
        found = [triple for triple in self.triples if triple[0] in nodes]
        below = {o for _, _, o in found if o[0] == "_"}
        return found if below <= nodes else self.described(nodes | below)

    def select(self, select, outer):
        names = variables_in_scope(select)
        bindings = (*select.keys, *select.bindings)
        assigned = {each.variable for each in bindings if each.expression != each.variable}
        rows = self.group(select.where, only(outer, {*names} - assigned))
        if select.keys or select.aggregates:
            rows = self.grouped(select, rows)
        rows = [row for row in rows if self.passes(select.having, row)]
        if select.table:
            rows = joined(rows, self.solutions(select.table, {}))
        for binding in select.bindings:
            rows = self.extended(rows, binding)
        if select.order:
            keys = [[self.value(key, row) for key, _ in select.order] for row in rows]
            directions = [descends for _, descends in select.order]
            rows = [rows[place] for place in faults.sorted_places(keys, directions, self.met)]
        rows = [only(row, names) for row in rows]
        if select.distinct:
            rows = distinct(rows)
        return rows[select.offset :][: select.limit]

    def grouped(self, select, rows):
        groups = defaultdict(list, {} if select.keys else {(): []})
        for row in rows:
            terms = (self.value(key.expression, row) for key in select.keys)
            groups[tuple(map(faults.unsigned, terms))].append(row)
        result = []
        for terms, members in groups.items():
            row = {key.variable: term for key, term in zip(select.keys, terms, strict=True)}
            row |= {each.variable: self.aggregate(each, members) for each in select.aggregates}
            result.append({variable: term for variable, term in row.items() if term})
        return result

    def aggregate(self, aggregate, rows):
        if aggregate.operand is None:
            named = [only(row, [v for v in row if v[0] == "?"]) for row in rows]
            return faults.integer(len(distinct(named) if aggregate.distinct else rows))
        terms = [self.value(aggregate.operand, row) for row in rows]
        return faults.aggregated(aggregate, terms, self.met)

    def group(self, group, outer):
        rows = [outer]
        for element in group.elements:
            match element:
                case Bind():
                    rows = self.extended(rows, element)
                case Side("LATERAL", inner):
                    rows = [found for row in rows for found in self.group(inner, row)]
                case Side("OPTIONAL", inner):
                    right = self.group(Group(inner.elements), outer)
                    rows = [each for row in rows for each in self.kept(row, right, inner.filters)]
                case Side("MINUS", inner):
                    right = self.group(inner, outer)
                    own = [only(row, variables_in_scope(inner)) for row in right]
                    rows = [row for row in rows if not any(overlap(row, each) for each in own)]
                case _:
                    rows = joined(rows, self.solutions(element, outer))
        return [row for row in rows if self.passes(group.filters, row)]

    def kept(self, row, right, filters):
        return [each for each in joined([row], right) if self.passes(filters, each)] or [row]

    def extended(self, rows, binding):
        terms = (self.value(binding.expression, row) for row in rows)
        added = ({binding.variable: term} if term else {} for term in terms)
        return [row | new for row, new in zip(rows, added, strict=True) if compatible(row, new)]

    def solutions(self, element, outer):
        match element:
            case Group():
                return self.group(element, outer)
            case Union():
                return [row for branch in element.branches for row in self.group(branch, outer)]
            case Select():
                return self.select(element, outer)
            case Table(variables, rows):
                cells = (zip(variables, row, strict=True) for row in rows)
                return [{v: by_value(term) for v, term in row if term} for row in cells]
            case Triple(start, Path() as path, end):
                ends = [t if is_variable(t) else by_value(t) for t in (start, end)]
                absent = [set() if is_variable(t) else {t} - self.vertices for t in ends]
                pairs = self.pairs(path, *absent)
                is_test = path.operator == "!" and not any(map(is_variable, ends))
                return fitted(ends, {*pairs} if is_test else pairs)
        terms = (element.subject, element.verb, element.object)
        return fitted([t if is_variable(t) else by_value(t) for t in terms], self.triples)

    def pairs(self, path, start, end):
        """The ends of a path. `start` and `end` hold its constants that the graph lacks."""
        if isinstance(path, str):
            return [(s, o) for s, p, o in self.triples if p == path]
        operator, (first, *rest) = path.operator, path.steps
        if operator == "!":
            return [(s, o) for s, p, o in self.triples if p not in path.steps]
        if operator == "^":
            return [(o, s) for s, o in self.pairs(first, end, start)]
        if operator == "|":
            return {pair for step in path.steps for pair in self.pairs(step, start, end)}
        if operator == "/":
            onward = Path("/", tuple(rest)) if rest[1:] else rest[0]
            return composed(self.pairs(first, start, set()), self.pairs(onward, set(), end))
        found = steps = {*self.pairs(first, start, set() if start else end)}
        while operator != "?" and (further := {*composed(found, steps)} - found):
            found = found | further
        if operator == "+":
            return found
        self.met.update([faults.ZERO_LENGTH] * bool(start or end))
        return found | {(term, term) for term in self.vertices | start | end}

    def passes(self, conditions, row):
        return all(truth(self.value(condition, row)) for condition in conditions)

    def value(self, expression, row):
        """None is an error."""
        if isinstance(expression, Group):
            return TRUE if self.group(expression, row) else FALSE
        if isinstance(expression, str):
            return row.get(expression) if is_variable(expression) else by_value(expression)
        return called(expression.name, [self.value(e, row) for e in expression.operands], self.met)


def only(row, variables):
    return {variable: term for variable, term in row.items() if variable in variables}


def distinct(rows):
    keys = (frozenset((v, faults.unsigned(term)) for v, term in row.items()) for row in rows)
    return [dict(key) for key in dict.fromkeys(keys)]


def compatible(one, other):
    return all(one.get(variable, term) == term for variable, term in other.items())


def overlap(one, other):
    return compatible(one, other) and not one.keys().isdisjoint(other)


def joined(left, right):
    return [one | other for one in left for other in right if compatible(one, other)]


def composed(first, second):
    return [(start, end) for start, stop in first for again, end in second if stop == again]


def fitted(pattern, rows):
    found = ((dict(zip(pattern, row, strict=True)), row) for row in rows)
    return [
        only(solution, [*filter(is_variable, pattern)])
        for solution, row in found
        if [solution[term] if is_variable(term) else term for term in pattern] == [*row]
    ]
