"""Triple patterns, property paths and VALUES: the patterns that read the graph or a table."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.relations import Relation, joined, selected, union
from fondsgraph.sparql.compiler.sql import all_of
from fondsgraph.sparql.compiler.syntax import Path, Table, Triple, is_variable, variables_in
from fondsgraph.sparql.compiler.values import Value, identical, kinds_of
from fondsgraph.sparql.literals import SQL_TYPES, STORED, Kind

Seeds = Sequence[Relation]
"""Rows that a pattern's own will be joined with. It may leave out those that fit none."""

_START, _END = "_start", "_end"
_FEW_NODES = 100


def steps_of(context: Context, triple: Triple) -> Iterator[Triple]:
    """The same pattern, with sequences taken apart and inverses turned round."""
    match triple.verb:
        case Path("^", [step]):
            yield from steps_of(context, Triple(triple.object, step, triple.subject))
        case Path("/", steps):
            stops = [triple.subject, *(f"_{context.name()}" for _ in steps[1:]), triple.object]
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
            found = matches(context, steps[0], seeds)
            for step in steps[1:]:
                found = joined("INNER", found, matches(context, step, [found, *seeds]))
            return found
        case Path("|", ways):
            branches = [matches(context, replace(triple, verb=way), seeds) for way in ways]
            return _distinct(union(context, branches), triple)
        case Path("!") if not is_variable(triple.subject) and not is_variable(triple.object):
            return _distinct(_scan(context, triple, seeds), triple)
        case Path("+" | "*" | "?" as operator, [step]):
            return _closure(context, operator, replace(triple, verb=step), seeds)
    return _scan(context, triple, seeds)


def table_rows(context: Context, table: Table) -> Relation:
    """The solutions of VALUES."""
    if len(table.variables) == 1 and table.rows:
        numbers = tuple(context.numbers.get(term or "", 0) for (term,) in table.rows)
        if all(numbers):
            listed = context.parameter(",".join(map(str, numbers)))
            rows = f"unnest(string_split({listed}, ','))::INTEGER"
            value = Value({Kind.NODE: rows}, True, among=numbers)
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


def _stored(kinds: Iterable[Kind]) -> Value:
    return Value({kind: f'"{kind}"' for kind in STORED if kind in kinds}, certain=True)


def _all_kinds(context: Context) -> frozenset[Kind]:
    return frozenset([Kind.NODE]).union(*(each.kinds for each in context.predicates.values()))


def _scan(context: Context, triple: Triple, seeds: Seeds) -> Relation:
    verb, kinds = triple.verb, _all_kinds(context)
    places = [(triple.subject, Value({Kind.NODE: "subject"}, True))]
    conditions = []
    if isinstance(verb, Path):
        conditions = [f"predicate != {context.numbers.get(str(iri), 0)}" for iri in verb.steps]
    else:
        places.append((verb, Value({Kind.NODE: "predicate"}, True)))
        kinds = context.predicates[verb].kinds if verb in context.predicates else kinds
    places.append((triple.object, _stored(kinds)))
    for term, value in places:
        among = next(filter(None, (seed[term].among for seed in seeds)), None)
        if among and len(among) <= _FEW_NODES and value[Kind.NODE]:
            conditions.append(f"{value[Kind.NODE]} IN ({', '.join(map(str, among))})")
    return _fitted(context, "triples", places, conditions)


def _fitted(
    context: Context, source: str, places: list[tuple[str, Value]], conditions: list[str]
) -> Relation:
    """The rows that have a pattern's constants, and one term for each of its variables."""
    values: dict[str, Value] = {}
    for term, value in places:
        if is_variable(term) and term not in values:
            values[term] = value
        else:
            conditions.append(identical(value, values.get(term) or context.constant(term)))
    return selected(context, values, f"FROM {source} WHERE {all_of(conditions)}")


def _starts(context: Context, term: str, seeds: Seeds) -> Relation | None:
    """The terms that one end of a path can be, if something else says so."""
    if not is_variable(term):
        return selected(context, {_START: context.constant(term)})
    seed = next((seed for seed in seeds if seed[term].certain), None)
    return seed and selected(context, {_START: seed[term]}, f"FROM {seed.shared()}", distinct=True)


def _vertices(context: Context, starts: Relation | None) -> Relation:
    """The subjects and objects of the graph, from which a path of no steps leads."""
    only_verbs = [str(each.id) for each in context.predicates.values() if not each.is_vertex]
    rest = f"FROM nodes WHERE id NOT IN ({', '.join(['0', *only_verbs])})"
    branches = [selected(context, {_START: Value({Kind.NODE: "id"}, True)}, rest)]
    kinds = _all_kinds(context).intersection(starts[_START].parts if starts else Kind) - {Kind.NODE}
    if kinds:
        literal = _stored(kinds)
        rest = f"FROM triples WHERE {replace(literal, certain=False).bound}"
        branches.append(selected(context, {_START: literal}, rest, distinct=True))
    vertices = union(context, branches)
    return joined("SEMI", vertices, starts) if starts else vertices


def _may_stay(verb: Path | str) -> bool:
    """Whether a path leads from a constant to itself, even if the graph does not hold it."""
    if not isinstance(verb, Path) or verb.operator in "/!":
        return False
    return verb.operator in "*?" or any(map(_may_stay, verb.steps))


def _closure(context: Context, operator: str, step: Triple, seeds: Seeds) -> Relation:
    ends, verb = [step.subject, step.object], step.verb
    is_seeded = [any(seed[end].certain for seed in seeds) for end in ends]
    fixed = [(not is_variable(end), seeded) for end, seeded in zip(ends, is_seeded, strict=True)]
    if fixed[1] > fixed[0]:
        ends, verb = ends[::-1], Path("^", (verb,))
    starts = _starts(context, ends[0], seeds)
    if starts:
        starts.shared()
    edges = matches(context, Triple(_START, verb, _END), ())
    branches = [joined("SEMI", edges, starts) if starts else edges] * (operator != "*")
    if starts and not is_variable(ends[0]) and _may_stay(Path(operator, (verb,))):
        stays = selected(context, starts.values, f"FROM {starts.source}")
        branches.append(replace(stays, values=dict.fromkeys((_START, _END), stays[_START])))
    elif operator != "+":
        vertices = _vertices(context, starts)
        branches.append(replace(vertices, values=dict.fromkeys((_START, _END), vertices[_START])))
    base = union(context, branches)
    onward = matches(context, Triple(_START, verb, _END), ())
    start = base[_START]
    end = Value({kind: context.name() for kind in kinds_of(base[_END], onward[_END])}, True)
    kept, name = ", ".join(start.parts.values()), context.name()
    reached = ", ".join(f"{base[_END].column(kind)} AS {end[kind]}" for kind in end.parts)
    select = f"SELECT DISTINCT {kept}, {reached} FROM {base.source}"
    if operator != "?":
        select += f""" UNION SELECT {kept}, {", ".join(map(onward[_END].column, end.parts))}
            FROM {name} JOIN {onward.source} ON {identical(end, onward[_START])}"""
    return _fitted(context, context.table(select, name), [(ends[0], start), (ends[1], end)], [])
