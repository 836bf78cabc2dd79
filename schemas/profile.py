"""The graph's profile: what RiC-O clients expect of every format, stated outright.

It is added to all RDF that goes out, after what is withheld has gone, and taken off RDF that comes
in. So a revision holds only what its file says. docs/graph.md describes it.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from fondsgraph.model.graph import Graph, Node, Triple, add_values, reached_from
from fondsgraph.model.terms import Iri, Term, integer_of, is_iri, literal, plain, typed
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists, code_list, level
from fondsgraph.ontology.files import ontology
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import in_language, reference_code
from fondsgraph.ontology.rico import published_axioms
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas import cross_references
from fondsgraph.schemas.authorities import MARC_SUBDIVISION, authority_address
from fondsgraph.schemas.containers import IMPLIED_CONTAINER, LISTED_AFTER, STORED_IN, boxes_of
from fondsgraph.schemas.coordinates import (
    AS_WKT,
    COORDINATES,
    HAS_GEOMETRY,
    SYSTEM,
    add_geometry,
    wkt_of,
)
from fondsgraph.schemas.inheritance import NOT_INHERITED, add_boxes_from_above
from fondsgraph.schemas.languages import LANGUAGE, LANGUAGES, shared_language
from fondsgraph.schemas.lives import LIFE_DATES, PERSON, life_dates
from fondsgraph.schemas.qualifiers import QUALIFIED_VALUE, QUALIFIES, attributes_of
from fondsgraph.schemas.years import END_DATE, START_DATE, typed_dates

_SET_TYPES = "<https://www.ica.org/standards/RiC/vocabularies/recordSetTypes#"
_RECORD, _RECORD_SET = term("rico:Record"), term("rico:RecordSet")
_SET_TYPE = term("rico:hasRecordSetType")
_INCLUDES = term("rico:directlyIncludes")
_FONDS, _RECORD_GROUP, _ITEM = level("fonds"), level("record-group"), level("item")
_IN_FONDS = {*map(level, ("fonds", "subfonds", "series", "subseries", "file", "item"))}
_ACCRUALS = term("rico:accruals")
_DATES = ((v.START_YEAR, term("rico:beginningDate")), (v.END_YEAR, term("rico:endDate")))
_PROVENANCE = term("rico:hasOrganicProvenance")
_OF_PROVENANCE = (v.CREATOR, term("rico:hasAddressee"))
_FORM = term("rico:DocumentaryFormType")
_OF_FORM = (term("fg:materialType"), term("rico:hasOrHadType"))
_FORM_OF_RECORD = term("rico:hasDocumentaryFormType")
_FORM_OF_SET = term("rico:hasOrHadSomeMembersWithDocumentaryFormType")
_OF_UNIT, _OF_OTHER = term("rico:hasOrHadLanguage"), term("dcterms:language")
_STATED_LANGUAGE, _STATED_BY = term("fg:statedLanguage"), term("fg:linkStatedBy")
_NAMED = (v.AGENT, v.PLACE)
_NAMING = (v.PREFERRED_NAME, v.NAME, v.PREF_LABEL, v.LABEL, v.IDENTIFIER)
# RiC-O keeps these for other classes, so ours stand where an earlier release had them.
_OUTDATED: dict[Term, tuple[Iri, Iri]] = {
    term("fg:StorageContainer"): (term("rico:textualValue"), term("fg:containerNumber")),
    term("fg:ContainerExtent"): (
        term("rico:physicalCharacteristicsNote"),
        term("fg:physicalFacet"),
    ),
}

RESTATING = frozenset(
    {_SET_TYPE, _INCLUDES, _PROVENANCE, _FORM_OF_RECORD, _FORM_OF_SET, *dict(_DATES).values()}
    | {START_DATE, END_DATE, IMPLIED_CONTAINER, LISTED_AFTER, NOT_INHERITED}
)
"""What the profile says of a unit only repeats the unit's own fields."""
FOR_WRITING_BACK = frozenset({_STATED_LANGUAGE, _STATED_BY})


def with_profile(graph: Graph, minter: Minter) -> Graph:
    """A copy of one document's graph with the whole profile."""
    profiled = with_relations(with_shared_languages(graph, minter))
    add_labels(profiled, profiled.nodes)
    return profiled


def with_shared_languages(graph: Graph, minter: Minter) -> Graph:
    """The graph with one resource for each language. It is the very graph if it names none."""
    concepts = f"{minter.prefix}term/"
    stated = [s for s in graph.nodes if s.startswith(concepts) and _is_a(graph, s, LANGUAGE)]
    if not stated:
        return graph
    graph, ours = graph.copy(), minter.scheme(LANGUAGES.scheme)
    shared: dict[Term, Iri] = {}
    for each in stated:
        if (language := shared_language(graph, each, minter)) in (None, each):
            continue
        assert language
        shared[each], node = language, graph.nodes[each]
        if ours in node.get(v.IN_SCHEME, ()):
            del graph.nodes[each]
            for predicate in (v.NAME, v.NOTATION):
                add_values(graph.nodes[language], predicate, node.get(predicate, ()))
        else:
            graph.nodes[each] = node | {v.TYPE: [v.CONCEPT], v.EXACT_MATCH: [language]}
    for subject, node in graph.nodes.items():
        for predicate in (_OF_UNIT, _OF_OTHER):
            if predicate in node and shared.keys() & (values := node[predicate]):
                changed: Node = {predicate: [*dict.fromkeys(shared.get(o, o) for o in values)]}
                if any(value in graph.nodes for value in values if value in shared):
                    changed[_STATED_LANGUAGE] = values
                node = graph.nodes[subject] = node | changed
        if QUALIFIES in node and shared.keys() & (values := node.get(v.VALUE, [])):
            graph.nodes[subject] = node | {
                v.VALUE: [*dict.fromkeys(shared.get(o, o) for o in values)]
            }
    return graph


def with_relations(graph: Graph, from_elsewhere: Iterable[Triple] = ()) -> Graph:
    """A copy with RiC-O's classes and links. `from_elsewhere` are other documents' `backlinks`."""
    profiled = Graph()
    nodes = profiled.nodes = {subject: node.copy() for subject, node in graph.nodes.items()}
    inverses: dict[tuple[Iri, Iri], list[Term]] = {}
    for target, predicate, source in (*_inverted(graph), *from_elsewhere):
        if target in nodes:
            inverses.setdefault((target, predicate), []).append(source)
    for (target, predicate), sources in inverses.items():
        node = nodes[target]
        if predicate != _INCLUDES:
            add_values(node, _STATED_BY, [s for s in sources if s not in node.get(predicate, ())])
        add_values(node, predicate, sources)
    for subject, node in [*nodes.items()]:
        if v.RECORD_RESOURCE in node.get(v.TYPE, ()):
            _describe_unit(profiled, node)
            if QUALIFIED_VALUE in node:
                cross_references.add_references(profiled, subject)
            if v.SUBJECT in node:
                _describe_places(profiled, subject)
            if STORED_IN in node:
                boxes = boxes_of(profiled, subject)
                if implied := [box for box in boxes if box not in node[STORED_IN]]:
                    add_values(node, IMPLIED_CONTAINER, implied)
        elif "#" not in subject:
            add_values(
                node, v.TYPE, [up for each in node.get(v.TYPE, ()) for up in _rico_classes(each)]
            )
            _link_to_authority(node)
    add_boxes_from_above(profiled)
    return profiled


def backlinks(graph: Graph) -> list[tuple[Iri, Iri, Iri]]:
    """The inverses of a graph's links to resources that it does not describe."""
    return [link for link in _inverted(graph) if link[0] not in graph.nodes]


def add_labels(graph: Graph, subjects: Iterable[Iri]) -> None:
    """Give each unit, agent, place and term one label, and each person the dates of a life.

    An agent and a place also get a name. This comes last, after all that stewards have entered.
    """
    for subject in (subject for subject in subjects if "#" not in subject):
        node = graph.nodes[subject]
        types = node.get(v.TYPE, ())
        if v.RECORD_RESOURCE in types:
            node[v.LABEL] = [_unit_label(graph, subject)]
            continue
        is_named = any(each in types for each in _NAMED)
        if is_named or v.CONCEPT in types:
            texts = next((node[naming] for naming in _NAMING if naming in node), [])
            label = in_language(texts, "en") or iris.identifier_in(subject)
            node[v.LABEL] = [literal(MARC_SUBDIVISION.sub(" -- ", label))]
            # A record's own name is a field of its file, and must stay as it is there.
            if is_named and iris.is_shared(subject):
                add_values(node, v.NAME, [literal(label)])
        if PERSON in types:
            node.update(life_dates(node))
        if LANGUAGE in types and len(spellings := node.get(v.PREF_LABEL, [])) > 1:
            first, *others = sorted(spellings, key=lambda text: (-len(text), text))
            node[v.PREF_LABEL] = [first]
            add_values(node, v.ALT_LABEL, others)


@cache
def vocabularies() -> Graph:
    """The ontology and the code lists, as each store publishes them. Callers must not change it."""
    graph = Graph((*ontology(), *all_code_lists(), *published_axioms()))
    for set_type in dict.fromkeys(_set_types().values()):
        name = literal(set_type.removeprefix(_SET_TYPES)[:-1].lower())
        graph.nodes[set_type] = {v.TYPE: [term("rico:RecordSetType"), v.CONCEPT], v.LABEL: [name]}
    add_labels(graph, graph.nodes)
    return graph


def remove_profile(graph: Graph) -> None:
    """Leave only what the documents' files say, in the terms of this release."""
    for subject in vocabularies().nodes.keys() & graph.nodes.keys():
        del graph.nodes[subject]
    for subject in [subject for subject, node in graph.nodes.items() if AS_WKT in node]:
        del graph.nodes[subject]
    remove_relations(graph)
    for subject, node in graph.nodes.items():
        node.pop(HAS_GEOMETRY, None)
        node.pop(NOT_INHERITED, None)
        types = node.get(v.TYPE, ())
        is_unit = v.RECORD_RESOURCE in types
        if not is_unit and "#" not in subject and {v.CONCEPT, *_NAMED}.intersection(types):
            if v.NAME in node or v.PREF_LABEL in node:
                node.pop(v.LABEL, None)
            for predicate in LIFE_DATES:
                node.pop(predicate, None)
            if iris.is_shared(subject):
                _remove(node, v.NAME, node.get(v.IDENTIFIER, ()))
            if _is_a(graph, graph.value(subject, v.EXACT_MATCH), LANGUAGE):
                add_values(node, v.TYPE, [LANGUAGE])
        if stated := node.pop(_STATED_LANGUAGE, None):
            node[_OF_UNIT if is_unit else _OF_OTHER] = stated
        for old, new in (_OUTDATED[each] for each in types if each in _OUTDATED):
            add_values(node, new, node.pop(old, ()))


def remove_relations(graph: Graph) -> None:
    """Take off what `with_relations` can say again of units, and the inverses of links."""
    for subject, node in graph.nodes.items():
        if v.RECORD_RESOURCE in node.get(v.TYPE, ()):
            _remove(node, v.TYPE, (_RECORD, _RECORD_SET))
            cross_references.remove_references(graph, subject)
            _remove(node, v.ASSOCIATED_PLACE, node.get(v.SUBJECT, ()))
            _remove(node, v.SUBJECT, node.get(v.NAMED_IN_TEXT, ()))
            # A format may state a provenance of its own, which stays.
            _remove(node, _PROVENANCE, [agent for p in _OF_PROVENANCE for agent in node.get(p, ())])
            for predicate in (*RESTATING - {_PROVENANCE, NOT_INHERITED}, v.LABEL):
                node.pop(predicate, None)
        if others := node.pop(_STATED_BY, None):
            for predicate in _inverses().keys() - {v.PARENT}:
                _remove(node, predicate, others)


def _unit_label(graph: Graph, unit: Iri) -> Term:
    """Its first title. One whose title is withheld or missing goes by its code."""
    return graph.value(unit, v.TITLE) or literal(
        reference_code(graph, unit) or iris.identifier_in(unit)
    )


def _describe_unit(graph: Graph, node: Node) -> None:
    """Only an item is known to be one record, and in RiC-O only a set includes or accrues any."""
    its_level = node[v.LEVEL][0] if v.LEVEL in node else None
    is_record = its_level == _ITEM and _INCLUDES not in node and _ACCRUALS not in node
    add_values(node, v.TYPE, [_RECORD if is_record else _RECORD_SET])
    if its_level in _set_types() and not _is_no_fonds(graph, node, its_level):
        node[_SET_TYPE] = [_set_types()[its_level]]
    for year, date in _DATES:
        if year in node and (typed_year := _as_year(node[year][0])):
            node[date] = [typed_year]
    for predicate, day in typed_dates(graph, node):
        node[predicate] = [day]
    for predicate in _OF_PROVENANCE:
        if predicate in node:
            add_values(node, _PROVENANCE, node[predicate])
    if v.NAMED_IN_TEXT in node:
        add_values(node, v.SUBJECT, node[v.NAMED_IN_TEXT])
    for predicate in _OF_FORM:
        if predicate in node:
            forms = [f for f in node[predicate] if f in _coded_forms() or _is_a(graph, f, _FORM)]
            add_values(node, _FORM_OF_RECORD if is_record else _FORM_OF_SET, forms)


def _is_no_fonds(graph: Graph, node: Node, its_level: Term | None) -> bool:
    """A record group is a fonds only at the top, and no fonds lies in a fonds or in its parts."""
    if its_level not in (_FONDS, _RECORD_GROUP) or v.PARENT not in node:
        return False
    above = reached_from(node[v.PARENT], lambda unit: graph.values(unit, v.PARENT))
    return its_level != _FONDS or any(graph.value(unit, v.LEVEL) in _IN_FONDS for unit in above)


def _describe_places(graph: Graph, unit: Iri) -> None:
    """Link a unit to the places that it is about, and give these the coordinates that it has."""
    places = [each for each in graph.links(unit, v.SUBJECT) if _is_a(graph, each, v.PLACE)]
    add_values(graph.nodes[unit], v.ASSOCIATED_PLACE, places)
    for part in graph.links(unit, QUALIFIED_VALUE) if places else ():
        place = graph.link(part, v.VALUE)
        if place and place in places and COORDINATES in (given := attributes_of(graph, part)):
            add_geometry(graph, place, wkt_of(given[COORDINATES], given.get(SYSTEM, "")))


def _link_to_authority(node: Node) -> None:
    types = node.get(v.TYPE, ())
    is_named = any(each in types for each in _NAMED)
    for number in node.get(v.IDENTIFIER, ()) if is_named or v.CONCEPT in types else ():
        for source in node.get(v.SOURCE) or [literal("")]:
            if address := authority_address(plain(source), plain(number)):
                add_values(node, v.SAME_AS if is_named else v.EXACT_MATCH, [address])


def _inverted(graph: Graph) -> Iterator[tuple[Iri, Iri, Iri]]:
    inverses = _inverses()
    for subject, node in graph.nodes.items():
        if "#" not in subject:
            for predicate in filter(inverses.__contains__, node):
                for value in filter(is_iri, node[predicate]):
                    yield value, inverses[predicate], subject


def _remove(node: Node, predicate: Iri, values: Iterable[Term]) -> None:
    if predicate in node:
        gone = set(values)
        node[predicate] = [value for value in node[predicate] if value not in gone]
        if not node[predicate]:
            del node[predicate]


def _is_a(graph: Graph, subject: Term | None, node_class: Iri) -> bool:
    return subject is not None and node_class in graph.values(subject, v.TYPE)


@lru_cache(maxsize=4096)
def _as_year(number: Term) -> Term | None:
    year = integer_of(number)
    return (
        typed(f"{year:0{5 if year < 0 else 4}}", "gYear") if year and abs(year) < 10_000 else None
    )


@cache
def _inverses() -> dict[Iri, Iri]:
    declared = ontology().inverse(term("owl:inverseOf"))
    return {v.PARENT: _INCLUDES} | {Iri(one): others[0] for one, others in declared.items()}


@cache
def _set_types() -> dict[Term | None, Iri]:
    """RiC-O's type of set for each level that has one."""
    return {s: Iri(o) for s, _, o in code_list("level").graph if o.startswith(_SET_TYPES)}


@cache
def _coded_forms() -> frozenset[Term]:
    return frozenset(all_code_lists().subjects(v.TYPE, _FORM))


@cache
def _rico_classes(node_class: Term) -> list[Iri]:
    """The classes of RiC-O that one of ours is a kind of."""
    above = ontology().links(node_class, term("rdfs:subClassOf"))
    found = [each for upper in above for each in (upper, *_rico_classes(upper))]
    rico = f"<{v.PREFIXES['rico']}"
    return [each for each in found if each.startswith(rico) and each != term("rico:Thing")]
