"""Finds the few nodes that a group's variables can be, so that its scans read only those.

DuckDB would join whole predicates. So, while a query is compiled, small statements called probes
start from its most selective pattern and follow the others. What they find never adds a solution
or takes one away: it only names rows that a later join or filter would drop.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.sparql.compiler import probes
from fondsgraph.sparql.compiler.context import Context
from fondsgraph.sparql.compiler.probes import Nodes
from fondsgraph.sparql.compiler.relations import Relation
from fondsgraph.sparql.compiler.syntax import (
    Bind,
    Call,
    Element,
    Expression,
    Group,
    Table,
    Triple,
    Union,
    is_variable,
    variables_in,
)

Candidates = Mapping[str, Nodes]
"""The nodes that some variables are limited to."""

_BY_TEXT, _BY_NODES, _BY_VALUE, _BY_CLASS, _BY_PREDICATE = range(5)


@dataclass(frozen=True, slots=True)
class Seeds:
    """What a pattern's solutions will be joined with. It may leave out those that fit none."""

    relations: tuple[Relation, ...] = ()
    nodes: Candidates = field(default_factory=dict)

    def plus(self, rows: Relation) -> "Seeds":
        """With more rows to be joined with."""
        nodes = dict(self.nodes)
        for variable, value in rows.values.items():
            _limit(nodes, variable, Nodes(value.among) if value.among else None)
        return Seeds((rows, *self.relations), nodes)

    def narrowed(self, context: Context, group: Group) -> "Seeds":
        """With what the parts of a group that every solution must match add."""
        return replace(self, nodes=_narrowed(context, group, self.nodes))

    def marked(self, rows: Relation) -> Relation:
        """The rows, with their nodes noted for the OPTIONAL, MINUS or EXISTS that follows."""
        values = {
            variable: replace(value, among=(*self.nodes[variable],) or (probes.NO_NODE,))
            for variable, value in rows.values.items()
            if value.certain and variable in self.nodes
        }
        return replace(rows, values={**rows.values, **values})


def _narrowed(context: Context, group: Group, known: Candidates) -> Candidates:
    found = dict(known)
    elements = [*_required(context, group)]
    options = dict(_options(elements, group.filters))
    for variable, terms in options.items():
        _limit(found, variable, probes.nodes_named(context, terms))
    if not probes.is_worthwhile(context):
        return found
    triples = [each for each in elements if isinstance(each, Triple)]
    unions = [each for each in elements if isinstance(each, Union)]
    while True:
        ranked = [
            (rank, each) for each in triples if (rank := _rank(context, each, found, options))
        ]
        # A union may start from a constant, which is better than starting from a whole predicate.
        if unions and all(rank[0] >= _BY_CLASS for rank, _ in ranked):
            _follow_union(context, unions.pop(0), found)
        elif ranked:
            triples.remove(triple := min(ranked, key=lambda each: each[0])[1])
            _follow(context, triple, found, options)
        else:
            return found


def _rank(
    context: Context, triple: Triple, found: Candidates, options: Mapping[str, list[str]]
) -> tuple[int, int] | None:
    """How selective a pattern is likely to be, lowest first. None if a probe would gain nothing."""
    subjects, objects = (_nodes(context, end, found) for end in (triple.subject, triple.object))
    size = probes.size_of(context, triple.verb)
    wants_objects = objects is None and triple.object in context.joined
    if subjects is not None:
        return (_BY_NODES, len(subjects)) if wants_objects else None
    terms = _terms(triple.object, options)
    if terms and probes.are_texts(terms):
        return _BY_TEXT, len(terms)
    if triple.subject not in context.joined and not wants_objects:
        return None
    if objects is not None and not terms:
        return _BY_NODES, len(objects)
    if terms:
        return _BY_CLASS if triple.verb == TYPE else _BY_VALUE, size
    return (_BY_PREDICATE, size) if probes.is_rare(context, triple.verb) else None


def _follow(
    context: Context, triple: Triple, found: dict[str, Nodes], options: Mapping[str, list[str]]
) -> None:
    """Limit one end of a pattern by what is known of the other."""
    subject, verb, object_ = triple.subject, triple.verb, triple.object
    objects, terms = _nodes(context, object_, found), _terms(object_, options)
    if (subjects := _nodes(context, subject, found)) is not None:
        _limit(found, object_, probes.reached(context, verb, subjects))
    elif terms and isinstance(verb, str) and all(term[0] == '"' for term in terms):
        _limit(found, subject, probes.subjects_with(context, verb, terms))
    elif objects is not None:
        _limit(found, subject, probes.reached(context, verb, objects, backwards=True))
    elif isinstance(verb, str):
        for end, is_subject in ((subject, True), (object_, False)):
            if end in context.joined:
                _limit(found, end, probes.ends_of(context, verb, is_subject))


def _follow_union(context: Context, union: Union, found: dict[str, Nodes]) -> None:
    branches = [_narrowed(context, branch, found) for branch in union.branches]
    # A branch that leaves a variable unbound joins with any value of it.
    bound = [{*_bound_by(branch)} for branch in union.branches]
    for variable in set.intersection(*bound).intersection(*branches):
        nodes = Nodes().union(*(branch[variable] for branch in branches))
        _limit(found, variable, nodes)


def _limit(found: dict[str, Nodes], term: str, nodes: Nodes | None) -> None:
    if nodes is not None and len(nodes) <= probes.FEW and is_variable(term):
        found[term] = found.get(term, nodes) & nodes


def _nodes(context: Context, term: str, found: Candidates) -> Nodes | None:
    return found.get(term) if is_variable(term) else probes.nodes_named(context, [term])


def _terms(term: str, options: Mapping[str, list[str]]) -> list[str] | None:
    return options.get(term) if is_variable(term) else [term]


def _bound_by(group: Group) -> Iterator[str]:
    for element in group.elements:
        if isinstance(element, Triple):
            yield from variables_in(element)
        elif isinstance(element, Group):
            yield from _bound_by(element)


def _required(context: Context, group: Group) -> Iterator[Element]:
    """The elements of a group and of the groups in it, and the triples of its FILTER EXISTS."""
    for element in group.elements:
        if isinstance(element, Group):
            yield from _required(context, element)
        else:
            yield element
    bound = {*_bound_by(group)}
    for pattern in (each for each in group.filters if isinstance(each, Group)):
        triples = [each for each in pattern.elements if isinstance(each, Triple)]
        # Its other variables may be its own, and another EXISTS may use the same names.
        own = {v: f"_{context.name()}" for v in variables_in(pattern) if v not in bound}
        context.joined.update(own[v] for v in own.keys() & context.joined)
        for each in triples:
            ends = (own.get(end, end) for end in (each.subject, each.object))
            yield replace(each, subject=next(ends), object=next(ends))


def _options(
    elements: Sequence[Element], filters: Sequence[Expression]
) -> Iterator[tuple[str, list[str]]]:
    """The variables that must equal one of some constants, with those."""
    for element in elements:
        match element:
            case Table(variables, rows):
                for index, variable in enumerate(variables):
                    if len(terms := [term for row in rows if (term := row[index])]) == len(rows):
                        yield variable, terms
            case Bind(str() as term, variable) if not is_variable(term):
                yield variable, [term]
    yield from filter(None, map(_equality, filters))


def _equality(condition: Expression) -> tuple[str, list[str]] | None:
    match condition:
        case Call("=" | "SAMETERM", [str() as term, str() as variable]) if not is_variable(term):
            return (variable, [term]) if is_variable(variable) else None
        case Call("=" | "SAMETERM" | "IN", [str() as variable, *operands]) if is_variable(variable):
            terms = [each for each in operands if isinstance(each, str) and not is_variable(each)]
            return (variable, terms) if len(terms) == len(operands) else None
        case Call("||", operands):
            tests = [test for each in operands if (test := _equality(each))]
            if len(tests) == len(operands) and len({variable for variable, _ in tests}) == 1:
                return tests[0][0], [term for _, terms in tests for term in terms]
    return None
