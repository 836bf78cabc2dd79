"""Small statements that find a few nodes. Each gives None if it meets more than FEW."""

from collections.abc import Collection

from fondsgraph.sparql.columnar.digests import digest_of
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.sql import all_of, between, one_of
from fondsgraph.sparql.compiler.syntax import Path, is_variable
from fondsgraph.sparql.literals import Kind

Nodes = frozenset[int]
NO_NODE = 0
"""Among Nodes, this stands for any term that is no node of the graph, such as a literal."""

FEW = 10_000
# A subject seldom has more objects than this for one predicate.
TRIPLES_A_NODE = 5
# A graph with fewer triples is scanned as quickly as it is probed.
SMALL_GRAPH = 30_000
_MOST_STEPS = 32
_NEAR = 2048


def is_worthwhile(context: Context) -> bool:
    """Whether the graph is large enough for probes to save time."""
    return context.triples > SMALL_GRAPH


def size_of(context: Context, verb: Path | str) -> int:
    """How many triples a predicate has. A variable or a path counts as the whole graph."""
    if isinstance(verb, str) and not is_variable(verb):
        return context.predicates[verb].triples if verb in context.predicates else 0
    return context.triples


def is_rare(context: Context, verb: Path | str) -> bool:
    """Whether a predicate may well have few subjects or objects, as each can have several."""
    return isinstance(verb, str) and size_of(context, verb) <= TRIPLES_A_NODE * FEW


def nodes_named(context: Context, terms: Collection[str]) -> Nodes:
    """The nodes of some constants."""
    return Nodes(context.numbers.get(term, NO_NODE) for term in terms)


def are_texts(terms: Collection[str]) -> bool:
    """Whether all are strings, with or without a language."""
    return all(term[0] == '"' and term[-1] != ">" for term in terms)


def ends_of(context: Context, verb: str, subjects: bool) -> Nodes | None:
    """All the subjects or all the objects of a predicate."""
    column = "subject" if subjects else "node"
    ends = f"(SELECT DISTINCT {column} FROM triples WHERE {_has(context, verb)})"
    return _found(context, column, ends, "true")


def subjects_with(context: Context, verb: str, literals: Collection[str]) -> Nodes | None:
    """The subjects that have a value equal to one of the literals, and perhaps a few others."""
    if len(literals) > FEW:
        return None
    kinds, payloads = zip(*context.payloads(literals).values(), strict=True)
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
        return _step(context, verb, starts, backwards)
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


def _step(
    context: Context, verb: str, starts: Nodes, backwards: bool, reads_ahead: bool = False
) -> Nodes | None:
    if backwards and NO_NODE in starts and _has_literals(context, verb):
        return None
    here, there = ("node", "subject") if backwards else ("subject", "node")
    starts -= {NO_NODE}
    if starts and (span := max(starts) - min(starts)) < _NEAR and verb in context.predicates:
        # A range is quicker to plan than a list. The next steps of a path mostly stay in the same
        # fonds, and so ask for the same block, which `fetched` has kept.
        low = min(starts) - (min(starts) % _NEAR if reads_ahead else 0)
        high = max(starts) + (-1 - max(starts)) % _NEAR if reads_ahead else low + span
        test = all_of([_has(context, verb), between(here, (low, high))])
        if (span or reads_ahead) and (lists := _lists(context, [here, there], "triples", test)):
            pairs = zip(*lists, strict=True)
            return Nodes(end or NO_NODE for start, end in pairs if start in starts)
    return _found(context, there, "triples", all_of([_has(context, verb), one_of(here, starts)]))


def _has_literals(context: Context, verb: str) -> bool:
    predicate = context.predicates.get(verb)
    return predicate.kinds != {Kind.NODE} if predicate else is_variable(verb)


def _closure(context: Context, step: Path | str, starts: Nodes, backwards: bool) -> Nodes | None:
    if isinstance(step, Path) and step.operator == "^":
        return _closure(context, step.steps[0], starts, not backwards)
    seen, newest = Nodes(), starts
    for _ in range(_MOST_STEPS):
        if isinstance(step, str):
            onward = _step(context, step, newest, backwards, reads_ahead=True)
        else:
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
    lists = [[]] if condition == "false" else _lists(context, [column], table, condition)
    return Nodes(node or NO_NODE for node in lists[0]) if lists else None


def _lists(
    context: Context, columns: list[str], table: str, condition: str
) -> list[list[int]] | None:
    rows = f"SELECT {', '.join(columns)} FROM {table} WHERE {condition} LIMIT {FEW + 1}"
    lists = ", ".join(f"list({column})" for column in columns)
    found = context.fetched(f"SELECT {lists} FROM ({rows}) HAVING count(*) <= {FEW}")
    return [each or [] for each in found[0]] if found else None


def _if_few(nodes: Nodes) -> Nodes | None:
    return nodes if len(nodes) <= FEW else None
