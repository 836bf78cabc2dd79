"""Adds what queries need and HKB does not spell out: agents, places, themes and shared levels."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, is_iri, literal, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import level
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Provenance
from fondsgraph.schemas.hkb.common import LEVEL_CODES, PLACES, THEMES, TO_AUTHOR
from fondsgraph.schemas.hkb.order import add_positions, first_holder_in_file
from fondsgraph.schemas.hkb.privacy import withheld_by_status
from fondsgraph.schemas.hkb.units import UNIT
from fondsgraph.schemas.roles import known_role, properties_for, roles_in
from fondsgraph.schemas.values import ValueType, key_text

_STATED_LEVEL = v.term("fg:statedLevel")
_HOLDER_MARK = v.term("fg:holderMark")
_PLACE_NAME = v.term("fg:placeOfMakingName")
_PLACE_OF_MAKING = v.term("fg:placeOfMaking")
_ASSOCIATED_PLACE = v.term("rico:isAssociatedWithPlace")
_THEME_ENTRY = v.term("fg:themeEntry")
_THEME = v.term("fg:theme")
_BROADER_NAME = v.term("fg:broaderThemeName")
_BROADER = v.term("fg:broaderTheme")
_SUBJECT = v.term("rico:hasOrHadSubject")
_RESPONSIBILITY = v.term("fg:responsibility")
_ROLE = v.term("fg:responsibilityRole")
_AUTHOR_ENTRY = v.term("fg:authorEntry")
_AUTHOR_IDENTIFIER = v.term("fg:authorIdentifier")
_AUTHOR_NAME = v.term("fg:authorEntryName")
_ENTRY_FOR = v.term("fg:entryFor")


def derive(graph: Graph, minter: Minter) -> None:
    """Add the derived triples. A second run adds nothing."""
    units = graph.subjects(v.TYPE, UNIT.types[0])
    for unit in units:
        _add_level(graph, unit)
        _add_reference_code(graph, unit)
        _add_places_and_themes(graph, minter, unit)
        _add_authors(graph, minter, unit)
    _add_top_units(graph, units)
    add_positions(graph)
    for entity, reason in withheld_by_status(graph).items():
        graph.nodes[entity].setdefault(v.WITHHELD, [literal(reason)])


def provenance(graph: Graph, entity: Iri, document: Iri) -> Provenance:
    """A unit belongs to its first institution, or else to that of the unit at its top."""
    top = graph.link(entity, v.TOP_UNIT) or entity
    holder = first_holder_in_file(graph, entity) or first_holder_in_file(graph, top)
    if holder is None:
        return Provenance()
    return Provenance(holder=iris.identifier_in(holder), publisher=graph.text(holder, v.NAME) or "")


def _add_level(graph: Graph, unit: Iri) -> None:
    if stated := graph.value(unit, _STATED_LEVEL):
        name = LEVEL_CODES.get((graph.text(stated, v.PREF_LABEL) or "").casefold())
        if name:
            graph.add(unit, v.LEVEL, level(name))


def _add_reference_code(graph: Graph, unit: Iri) -> None:
    mark = graph.value(unit, _HOLDER_MARK)
    if mark and key_text(plain(mark)):
        graph.add(unit, v.REFERENCE_CODE, mark)


def _resources(
    graph: Graph, minter: Minter, subject: Iri, predicate: Iri, kind: ValueType
) -> list[Iri]:
    """The resources that a field's texts name. A blank text names none."""
    lifted = (kind.lift(plain(text), minter, graph) for text in graph.values(subject, predicate))
    return list(filter(is_iri, lifted))


def _add_places_and_themes(graph: Graph, minter: Minter, unit: Iri) -> None:
    for place in _resources(graph, minter, unit, _PLACE_NAME, PLACES):
        graph.add(unit, _PLACE_OF_MAKING, place)
        graph.add(unit, _ASSOCIATED_PLACE, place)
    for entry in graph.links(unit, _THEME_ENTRY):
        themes = _resources(graph, minter, entry, v.NAME, THEMES)
        for theme in themes:
            graph.add(entry, _THEME, theme)
            graph.add(unit, _SUBJECT, theme)
        for upper in _resources(graph, minter, entry, _BROADER_NAME, THEMES):
            graph.add(entry, _BROADER, upper)
            for theme in themes:
                if theme != upper:
                    graph.add(theme, v.BROADER, upper)


def _add_authors(graph: Graph, minter: Minter, unit: Iri) -> None:
    """An author that has no role, or one of unknown meaning, is a creator."""
    agents: dict[Iri, list[Iri]] = {}
    for entry in graph.links(unit, _RESPONSIBILITY):
        role = graph.text(graph.value(entry, _ROLE) or entry, v.PREF_LABEL) or ""
        known = [properties_for(known_role(each)) for each in roles_in(role)] or [[]]
        for agent in graph.links(entry, v.RELATION_TARGET):
            agents.setdefault(agent, []).extend(p for some in known for p in some or [v.CREATOR])
    for entry in graph.links(unit, _AUTHOR_ENTRY):
        for agent in _resources(graph, minter, entry, _AUTHOR_IDENTIFIER, TO_AUTHOR):
            graph.add(entry, _ENTRY_FOR, agent)
            agents.setdefault(agent, [v.CREATOR])
            for name in graph.values(entry, _AUTHOR_NAME):
                graph.add(agent, v.NAME, name)
    for agent, predicates in agents.items():
        graph.add(agent, v.TYPE, v.AGENT)
        graph.add(agent, v.IDENTIFIER, literal(iris.identifier_in(agent)))
        for predicate in predicates:
            graph.add(unit, predicate, agent)


def _add_top_units(graph: Graph, units: list[Iri]) -> None:
    """Only for units whose whole line of parents is in this document."""
    children = graph.inverse(v.PARENT)
    pending = [(unit, unit) for unit in units if v.PARENT not in graph.nodes[unit]]
    for unit, top in pending:
        graph.nodes[unit][v.TOP_UNIT] = [top]
        lower = children.get(unit, ())
        pending += [(child, top) for child in lower if graph.value(child, v.PARENT) == unit]
