"""Small statements that find a few nodes. Each gives None if it meets more than FEW."""

from collections.abc import Collection

from fondsgraph.sparql.columnar.digests import digest_of
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.sql import all_of, one_of
from fondsgraph.sparql.compiler.syntax import Path, is_variable
from fondsgraph.sparql.literals import Kind, classified

Nodes = frozenset[int]
NO_NODE = 0
"""Among Nodes, this stands for any term that is no node of the graph, such as a literal."""

FEW = 10_000
# A graph with fewer triples is scanned as quickly as it is probed.
SMALL_GRAPH = 30_000
_MOST_STEPS = 32


def is_worthwhile(context: Context) -> bool:
    """Whether the graph is large enough for probes to save time."""
    return sum(each.triples for each in context.predicates.values()) > SMALL_GRAPH


def size_of(context: Context, verb: Path | str) -> int:
    """How many triples a predicate has. A variable or a path counts as the whole graph."""
    if isinstance(verb, str) and not is_variable(verb):
        return context.predicates[verb].triples if verb in context.predicates else 0
    return max(FEW + 1, sum(each.triples for each in context.predicates.values()))


def nodes_named(context: Context, terms: Collection[str]) -> Nodes:
    """The nodes of some constants."""
    return Nodes(context.numbers.get(term, NO_NODE) for term in terms)


def are_texts(terms: Collection[str]) -> bool:
    """Whether all are strings, with or without a language."""
    return all(term[0] == '"' and term[-1] != ">" for term in terms)


def ends_of(context: Context, verb: str, subjects: bool) -> Nodes | None:
    """All the subjects or all the objects of a predicate."""
    return _found(context, "subject" if subjects else "node", "triples", _has(context, verb))


def subjects_with(context: Context, verb: str, literals: Collection[str]) -> Nodes | None:
    """The subjects that have a value equal to one of the literals, and perhaps a few others."""
    if len(literals) > FEW:
        return None
    kinds, payloads = zip(*classified([*literals]), strict=True)
    if {*kinds} <= {Kind.STRING, Kind.TAGGED}:
        table, test = "digests", one_of("digest", {*map(digest_of, payloads)}, "UINTEGER")
    elif verb in context.predicates and {*kinds, *context.predicates[verb].kinds} == {Kind.INTEGER}:
        table, test = "triples", one_of('"integer"', {*map(int, payloads)}, "BIGINT")
    else:  # such a value may equal one of another kind, or in another spelling
        return None
    return _found(context, "subject", table, all_of([_has(context, verb), test]))


def first_subjects(context: Context, verb: str, object_: str, count: int) -> list[int]:
    """The lowest numbers among the subjects of a pattern. Only an IRI counts as its object."""
    test = f"node = {context.numbers[object_]}" if object_ in context.numbers else "true"
    select = f"SELECT subject FROM triples WHERE {_has(context, verb)} AND {test}"
    return [row[0] for row in context.fetched(f"{select} ORDER BY subject LIMIT {count}")]


def nodes_in(context: Context, table: str, column: str) -> Nodes | None:
    """The nodes in a column of a stored table."""
    return _found(context, column, table, "true")


def reached(
    context: Context, verb: Path | str, starts: Nodes, backwards: bool = False
) -> Nodes | None:
    """Where a predicate, a variable or a path leads from some nodes."""
    if isinstance(verb, str):
        if not backwards:
            test = one_of("subject", starts - {NO_NODE})
            return _found(context, "node", "triples", all_of([_has(context, verb), test]))
        if NO_NODE in starts and has_literals(context, verb):
            return None
        test = one_of("node", starts - {NO_NODE})
        return _found(context, "subject", "triples", all_of([_has(context, verb), test]))
    nodes: Nodes | None = starts
    match verb.operator:
        case "^":
            return reached(context, verb.steps[0], starts, not backwards)
        case "/":
            for step in verb.steps[:: -1 if backwards else 1]:
                nodes = nodes and reached(context, step, nodes, backwards)
            return nodes
        case "|":
            ways = [reached(context, step, starts, backwards) for step in verb.steps]
            return None if None in ways else _if_few(Nodes().union(*filter(None, ways)))
        case "?":
            nodes = reached(context, verb.steps[0], starts, backwards)
        case "+" | "*":
            nodes = _closure(context, verb.steps[0], starts, backwards)
        case _:
            return None
    return nodes if nodes is None or verb.operator == "+" else _if_few(nodes | starts)


def has_literals(context: Context, verb: str) -> bool:
    """Whether a predicate or a variable may have an object that is no node."""
    predicate = context.predicates.get(verb)
    return predicate.kinds != {Kind.NODE} if predicate else is_variable(verb)


def _closure(context: Context, step: Path | str, starts: Nodes, backwards: bool) -> Nodes | None:
    seen, newest = Nodes(), starts
    for _ in range(_MOST_STEPS):
        onward = reached(context, step, newest, backwards)
        if onward is None or len(seen | onward) > FEW:
            break
        newest, seen = onward - seen, seen | onward
        if not newest:
            return seen
    return None


def _has(context: Context, verb: str) -> str:
    if is_variable(verb):
        return "true"
    return f"predicate = {context.numbers[verb]}" if verb in context.predicates else "false"


def _found(context: Context, column: str, table: str, condition: str) -> Nodes | None:
    if condition == "false":
        return Nodes()
    rows = f"SELECT {column} AS id FROM {table} WHERE {condition} LIMIT {FEW + 1}"
    found = context.fetched(f"SELECT list(id) FROM ({rows}) HAVING count(*) <= {FEW}")
    return Nodes(node or NO_NODE for node in found[0][0] or ()) if found else None


def _if_few(nodes: Nodes) -> Nodes | None:
    return nodes if len(nodes) <= FEW else None
