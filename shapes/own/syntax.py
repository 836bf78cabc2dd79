"""What SHACL lets a shape say. Left to the engines, one refuses what the other passes over."""

from collections.abc import Callable, Iterator

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, Term, datatype_of, integer_of, is_iri
from fondsgraph.ontology.vocabulary import TYPE, term
from fondsgraph.shapes.own.files import Statements, shown
from fondsgraph.shapes.paths import is_path, members


def sh(names: str) -> tuple[Iri, ...]:
    """SHACL's terms of these local names."""
    return tuple(term(f"sh:{name}") for name in names.split())


PATH, PROPERTY, SPARQL, MESSAGE, PARAMETER = sh("path property sparql message parameter")
TARGETS = sh("targetClass targetSubjectsOf targetObjectsOf targetNode target")
SHAPE_TYPES = sh("NodeShape PropertyShape")
ON_VALUES = sh(
    "class datatype nodeKind minExclusive minInclusive maxExclusive maxInclusive minLength "
    "maxLength pattern languageIn equals disjoint not and or xone node property closed hasValue "
    "in sparql expression"
)
ON_PATHS = sh("minCount maxCount uniqueLang lessThan lessThanOrEquals qualifiedValueShape")

_NESTING = sh("property node not qualifiedValueShape")
_LOGICAL = sh("and or xone")
_NODE_KINDS = sh("IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral")
_BOUNDS = sh("minExclusive minInclusive maxExclusive maxInclusive")
_COUNTS = sh("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount")
_SWITCHES = sh("closed uniqueLang deactivated qualifiedValueShapesDisjoint")
_LISTS = sh("in languageIn ignoredProperties")
_ONCE = {
    *(*_BOUNDS, *_COUNTS, *_SWITCHES, *_LISTS),
    *sh("path datatype nodeKind flags severity select ask qualifiedValueShape"),
}
_NAMING = sh(
    "class datatype equals disjoint lessThan lessThanOrEquals severity "
    "targetClass targetSubjectsOf targetObjectsOf"
)
_PATH_FORMS = "a property, a list of two or more steps, or a path such as [ sh:inversePath … ]"
_TAKES: list[tuple[tuple[Iri, ...], str, Callable[[Graph, Term], bool]]] = [
    (_COUNTS, "a whole number, without quotation marks", lambda _, o: _is_count(o)),
    (_SWITCHES, "true or false, without quotation marks", lambda _, o: datatype_of(o) == "boolean"),
    (_BOUNDS, "a number, a date or a text", lambda _, o: o[0] == '"'),
    (sh("pattern flags select ask"), "a string", lambda _, o: datatype_of(o) == "string"),
    ((MESSAGE,), "a string", lambda _, o: o[0] == '"'),
    (_NAMING, "an IRI", lambda _, o: is_iri(o)),
    (sh("nodeKind"), " or ".join(map(shown, _NODE_KINDS)), lambda _, o: o in _NODE_KINDS),
    (_LISTS, "a list in round brackets", lambda g, o: members(g, o) is not None),
    (_LOGICAL, "a list of shapes in round brackets", lambda g, o: _are_shapes(members(g, o))),
    (_NESTING, "one shape", lambda g, o: _are_shapes([o]) and members(g, o) is None),
    (sh("sparql target"), "a node with sh:select", lambda _, o: o[0] != '"'),
    ((PATH,), _PATH_FORMS, is_path),
]
_RULE_OF = {
    predicate: (what, fits) for predicates, what, fits in _TAKES for predicate in predicates
}


def _is_count(value: Term) -> bool:
    number = integer_of(value)
    return number is not None and number >= 0


def _are_shapes(values: list[Term] | None) -> bool:
    return bool(values) and all(value[0] != '"' for value in values or ())


def nested_shapes(graph: Graph, shape: Iri) -> Iterator[tuple[Iri, Term, Iri]]:
    """Each shape that a shape names, after the predicate and the object that name it."""
    for predicate in (*_NESTING, *_LOGICAL):
        for value in graph.values(shape, predicate):
            inner = members(graph, value) if predicate in _LOGICAL else [value]
            yield from ((predicate, value, Iri(each)) for each in inner or () if each[0] != '"')


def shapes_in(graph: Graph) -> list[Iri]:
    """The nodes that are shapes. A parameter is written like one, and is none."""
    marks = {*TARGETS, *ON_VALUES, *ON_PATHS, PATH}
    parameters = graph.inverse(PARAMETER)
    nested = {inner for shape in graph.nodes for _, _, inner in nested_shapes(graph, shape)}
    return [
        subject
        for subject, node in graph.nodes.items()
        if subject not in parameters
        and (subject in nested or marks & node.keys() or {*SHAPE_TYPES} & {*node.get(TYPE, ())})
    ]


def refuse_ill_formed(statements: Statements) -> None:
    """Raises InputError for the first value that is not of the kind that its predicate takes."""
    graph = statements.graph
    for statement in graph:
        subject, predicate, value = statement
        if predicate in _ONCE and value != graph.value(subject, predicate):
            raise statements.refusal(statement, f"a shape may have only one {shown(predicate)}")
        if predicate in _RULE_OF and not _RULE_OF[predicate][1](graph, value):
            cause = f"{shown(predicate)} takes {_RULE_OF[predicate][0]}, and has {shown(value)}"
            raise statements.refusal(statement, cause)
        if predicate == term("sh:node") and graph.value(value, PATH):
            raise statements.refusal(statement, "a shape with sh:path goes under sh:property")
