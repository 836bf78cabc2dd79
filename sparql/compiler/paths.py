"""Triple patterns, property paths and VALUES: the patterns that read the graph or a table."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import inf

from fondsgraph.sparql.compiler import probes
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.narrowing import Seeds
from fondsgraph.sparql.compiler.probes import NO_NODE, Nodes
from fondsgraph.sparql.compiler.relations import Relation, joined, selected, union
from fondsgraph.sparql.compiler.scans import all_kinds, fitted, scan, stored_value
from fondsgraph.sparql.compiler.sql import listed, one_of
from fondsgraph.sparql.compiler.syntax import Group, Path, Table, Triple, is_variable, variables_in
from fondsgraph.sparql.compiler.values import Value, identical, kinds_of
from fondsgraph.sparql.literals import SQL_TYPES, Kind

_START, _END = "_start", "_end"


def steps_of(context: Context, triple: Triple) -> Iterator[Triple]:
    """The same pattern, with sequences taken apart and inverses turned round."""
    match triple.verb:
        case Path("^", [step]):
            yield from steps_of(context, Triple(triple.object, step, triple.subject))
        case Path("/", steps):
            stops = [triple.subject, *(f"_{context.name()}" for _ in steps[1:]), triple.object]
            context.joined.update(stops[1:-1])
            for step, (start, end) in zip(steps, pairwise(stops), strict=True):
                yield from steps_of(context, Triple(start, step, end))
        case _:
            yield triple


def is_repeated(verb: Path | str) -> bool:
    """Whether a path is best followed from the nodes that the rest of its group has found."""
    return isinstance(verb, Path) and (verb.operator in "+*?" or any(map(is_repeated, verb.steps)))


def matches(context: Context, triple: Triple, seeds: Seeds) -> Relation:
    """The solutions of a triple pattern or a path pattern."""
    match triple.verb:
        case Path("^" | "/"):
            steps = [*steps_of(context, triple)]
            seeds = seeds.narrowed(context, Group([*steps]))
            found = matches(context, steps[0], seeds)
            for step in steps[1:]:
                found = joined("INNER", found, matches(context, step, seeds.plus(found)))
            return found
        case Path("|", ways):
            branches = [matches(context, replace(triple, verb=way), seeds) for way in ways]
            return _distinct(union(context, branches), triple)
        case Path("!") if not is_variable(triple.subject) and not is_variable(triple.object):
            return _distinct(scan(context, triple, seeds.nodes), triple)
        case Path("+" | "*" | "?" as operator, [step]):
            return _closure(context, operator, replace(triple, verb=step), seeds)
    return scan(context, triple, seeds.nodes)


def table_rows(context: Context, table: Table) -> Relation:
    """The solutions of VALUES."""
    if len(table.variables) == 1 and table.rows:
        numbers = tuple(context.numbers.get(term or "", 0) for (term,) in table.rows)
        if all(numbers):
            value = Value({Kind.NODE: listed(numbers)}, True, among=numbers)
            return selected(context, {table.variables[0]: value})
    terms = {term for row in table.rows for term in row if term}
    payloads = context.payloads(terms)
    values = {}
    for place, variable in enumerate(table.variables):
        cells = [payloads.get(row[place] or "", (None, "")) for row in table.rows]
        kinds = {kind for kind, _ in cells}
        parts = {}
        for kind in (kind for kind in Kind if kind in kinds):
            column = json.dumps([text if each == kind else None for each, text in cells])
            parts[kind] = f"unnest({context.parameter(column)}::JSON::VARCHAR[])::{SQL_TYPES[kind]}"
        among = tuple(int(text) for _, text in cells) if kinds == {Kind.NODE} else None
        values[variable] = Value(parts, bool(parts) and None not in kinds, among=among)
    return selected(context, values, "" if terms else f"FROM range({len(table.rows)})")


def _distinct(rows: Relation, triple: Triple) -> Relation:
    """Each pair of ends once, as Oxigraph has it."""
    ends = {variable: rows[variable] for variable in variables_in(triple)}
    return selected(rows.context, ends, f"FROM {rows.source}", distinct=True)


def _starts(context: Context, term: str, seeds: Seeds) -> Relation | None:
    """The terms that one end of a path can be, if something else says so."""
    if not is_variable(term):
        return selected(context, {_START: context.constant(term)})
    seed = next((seed for seed in seeds.relations if seed[term].certain), None)
    return seed and selected(context, {_START: seed[term]}, f"FROM {seed.shared()}", distinct=True)


def _vertices(context: Context, starts: Relation | None, nodes: Nodes | None) -> Relation:
    """The subjects and objects of the graph, from which a path of no steps leads."""
    only_verbs = [str(each.id) for each in context.predicates.values() if not each.is_vertex]
    rest = f"FROM nodes WHERE id NOT IN ({', '.join(['0', *only_verbs])})"
    rest += f" AND {one_of('id', nodes - {NO_NODE})}" if nodes is not None else ""
    branches = [selected(context, {_START: Value({Kind.NODE: "id"}, True)}, rest)]
    kinds = all_kinds(context).intersection(starts[_START].parts if starts else Kind) - {Kind.NODE}
    if kinds and (nodes is None or NO_NODE in nodes):
        literal = stored_value(kinds)
        rest = f"FROM triples WHERE {replace(literal, certain=False).bound}"
        branches.append(selected(context, {_START: literal}, rest, distinct=True))
    vertices = union(context, branches)
    return joined("SEMI", vertices, starts) if starts else vertices


def _may_stay(verb: Path | str) -> bool:
    """Whether a path leads from a constant to itself, even if the graph does not hold it."""
    if not isinstance(verb, Path) or verb.operator in "/!":
        return False
    return verb.operator in "*?" or any(map(_may_stay, verb.steps))


def _edges(context: Context, verb: Path | str, starts: Nodes | None) -> Relation:
    nodes = {} if starts is None else {_START: starts}
    return matches(context, Triple(_START, verb, _END), Seeds(nodes=nodes))


def _closure(context: Context, operator: str, step: Triple, seeds: Seeds) -> Relation:
    def fixity(end: str) -> tuple[bool, float, bool]:
        few = len(seeds.nodes[end]) if end in seeds.nodes else inf
        return not is_variable(end), -few, any(seed[end].certain for seed in seeds.relations)

    ends, verb = [step.subject, step.object], step.verb
    if fixity(ends[1]) > fixity(ends[0]):
        ends, verb = ends[::-1], Path("^", (verb,))
    is_constant = not is_variable(ends[0])
    firsts = probes.nodes_named(context, ends[:1]) if is_constant else seeds.nodes.get(ends[0])
    reach = None
    if firsts is not None and probes.is_worthwhile(context):
        reach = probes.reached(context, Path(operator, (verb,)), firsts)
    if is_constant and reach and NO_NODE not in reach and not is_repeated(verb):
        # The probes have followed the path to its end, so their nodes are its solutions.
        source = f"(SELECT {listed(sorted(reach))} AS {(column := context.name())})"
        value = Value({Kind.NODE: column}, True, among=(*reach,))
        return fitted(context, source, [(ends[1], value)], [])
    starts = _starts(context, ends[0], seeds)
    if starts:
        starts.shared()
    edges = _edges(context, verb, firsts)
    branches = [joined("SEMI", edges, starts) if starts else edges] * (operator != "*")
    if starts and not is_variable(ends[0]) and _may_stay(Path(operator, (verb,))):
        stays = selected(context, starts.values, f"FROM {starts.source}")
        branches.append(replace(stays, values=dict.fromkeys((_START, _END), stays[_START])))
    elif operator != "+":
        vertices = _vertices(context, starts, firsts)
        branches.append(replace(vertices, values=dict.fromkeys((_START, _END), vertices[_START])))
    base = union(context, branches)
    onward = _edges(context, verb, reach if firsts is None or reach is None else firsts | reach)
    start = base[_START]
    end = Value({kind: context.name() for kind in kinds_of(base[_END], onward[_END])}, True)
    kept, name = ", ".join(start.parts.values()), context.name()
    reached = ", ".join(f"{base[_END].column(kind)} AS {end[kind]}" for kind in end.parts)
    select = f"SELECT DISTINCT {kept}, {reached} FROM {base.source}"
    if operator != "?":
        select += f""" UNION SELECT {kept}, {", ".join(map(onward[_END].column, end.parts))}
            FROM {name} JOIN {onward.source} ON {identical(end, onward[_START])}"""
    return fitted(context, context.table(select, name), [(ends[0], start), (ends[1], end)], [])
