"""What a cover implies: its fonds and inventory, its years and its agents."""

import re
from string import ascii_lowercase

from fondsgraph.model.archival_dates import read_dates
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, integer, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import level
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.order import in_file_order
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.aes.fields import COVER, state_code
from fondsgraph.schemas.aes.fill_rules import reversed_years
from fondsgraph.schemas.aes.restriction import privacy
from fondsgraph.schemas.descriptor import Provenance
from fondsgraph.schemas.languages import LANGUAGES
from fondsgraph.schemas.values import key_text
from fondsgraph.schemas.years import year_statements

_NUMBER = re.compile(r"0*([0-9]{1,15})(?![0-9])[-\s]*([^\W\d_]?)")
_ALPHABETS = ("абвгґдеєжзиіїйклмнопрстуфхцчшщьюя", ascii_lowercase)


def provenance(graph: Graph, case: Iri, document: Iri) -> Provenance:
    """A case belongs to the first archive that its cover names."""
    return Provenance(holder=_archive_code(graph, case))


def derive(graph: Graph, minter: Minter) -> None:
    """Add the triples of the common query pattern."""
    for case, reason in privacy(graph).withheld.items():
        graph.add(case, v.WITHHELD, literal(reason))
    records = graph.inverse(v.PARENT)
    for case in graph.subjects(v.TYPE, COVER.types[0]):
        fonds = _add_hierarchy(graph, minter, case)
        file_name, item = term("fg:recordFileName"), level("item")
        for record in records.get(case, ()):
            node = graph.nodes[record]
            node[v.LEVEL], node[v.TOP_UNIT] = [item], [fonds]
            if file_name in node:
                node[v.IDENTIFIER] = [*node[file_name]]
        _add_years(graph, case)
        _add_agents(graph, minter, case, fonds)
        if code := _text(graph, case, "fg:coverLanguageCode"):
            language = LANGUAGES.lift(code.lower(), minter, graph)
            graph.add(case, term("dcterms:language"), language)
            graph.add(case, term("rico:hasOrHadLanguage"), language)


def _text(graph: Graph, subject: Iri, name: str) -> str:
    return key_text(graph.text(subject, term(name)) or "")


def _in_order(graph: Graph, subject: Iri, name: str) -> list[Iri]:
    return in_file_order(graph, graph.links(subject, term(name)))


def _archive_code(graph: Graph, case: Iri) -> str:
    archives = _in_order(graph, case, "fg:receivingArchive")
    return state_code(_text(graph, archives[0], "fg:stateCode")) if archives else ""


def _add_hierarchy(graph: Graph, minter: Minter, case: Iri) -> Iri:
    """Hang the case under its inventory and its fonds, and return the fonds."""
    archive = _archive_code(graph, case)
    numbers = [_text(graph, case, f"fg:{unit}Number") for unit in ("fonds", "inventory", "case")]
    fonds = minter.mint("fonds", "aes", archive, numbers[0])
    inventory = minter.mint("inventory", "aes", archive, *numbers[:2])
    citation = [f"{word} {n}" for word, n in zip(("ф.", "оп.", "спр."), numbers, strict=True)]
    levels = {fonds: "fonds", inventory: "inventory", case: "file"}
    for depth, (unit, name) in enumerate(levels.items(), 1):
        graph.add(unit, v.TYPE, v.RECORD_RESOURCE)
        graph.add(unit, v.IDENTIFIER, literal(", ".join(citation[:depth])))
        graph.add(unit, v.LEVEL, level(name))
        graph.add(unit, v.TOP_UNIT, fonds)
        if unit != case:
            title = _text(graph, case, f"fg:{name}Name") or citation[depth - 1]
            graph.add(unit, v.TITLE, literal(title))
    for unit, number in ((inventory, numbers[1]), (case, numbers[2])):
        if (position := _position(number)) is not None:
            graph.add(unit, v.POSITION, integer(position))
    graph.add(inventory, v.PARENT, fonds)
    graph.add(case, v.PARENT, inventory)
    return fonds


def _position(number: str) -> int | None:
    """A cover does not know its siblings, so its number alone must place it: 2 is 200, 2а 201."""
    found = _NUMBER.match(number.casefold())
    if not found:
        return None
    places = [alphabet.index(found[2]) + 1 for alphabet in _ALPHABETS if found[2] in alphabet]
    letter = min(places, default=99) if found[2] else 0
    return int(found[1]) * 100 + letter


def _add_years(graph: Graph, case: Iri) -> None:
    text = _text(graph, case, "rico:date")
    reading = read_dates(text, "uk")
    for predicate, value in year_statements(reading.kind, reading.spells):
        graph.add(case, predicate, value)
    if years := reversed_years(text):  # as written, so that the common rule reports them
        graph.add(case, v.START_YEAR, integer(years[0]))
        graph.add(case, v.END_YEAR, integer(years[1]))


def _add_agents(graph: Graph, minter: Minter, case: Iri, fonds: Iri) -> None:
    for number, author in enumerate(_in_order(graph, case, "fg:coverAuthor")):
        only_changed_it = number > 0 and graph.values(author, term("fg:coverChange"))
        if (agent := _agent(graph, minter, author)) and not only_changed_it:
            graph.add(case, v.CREATOR, agent)
    for number, archive in enumerate(_in_order(graph, case, "fg:receivingArchive")):
        if agent := _agent(graph, minter, archive):
            graph.add(case if number else fonds, v.HOLDER, agent)
    for verification in graph.links(case, term("fg:verification")):
        for verifier in graph.links(verification, term("fg:verifier")):
            _agent(graph, minter, verifier)


def _agent(graph: Graph, minter: Minter, mention: Iri) -> Iri | None:
    """The institution with the mention's ЄДРПОУ code. Without a code there is none."""
    code = state_code(_text(graph, mention, "fg:stateCode"))
    if not code:
        return None
    agent = minter.agent("edrpou", code)
    graph.add(mention, term("fg:institution"), agent)
    graph.add(agent, v.TYPE, v.AGENT)
    graph.add(agent, v.TYPE, term("rico:CorporateBody"))
    graph.add(agent, v.IDENTIFIER, literal(code))
    if name := _text(graph, mention, "fg:institutionName"):
        graph.add(agent, v.NAME, literal(name))
    for address in graph.links(mention, term("fg:postalAddress")):
        if place := _settlement(graph, minter, address):
            graph.add(agent, term("rico:agentHasOrHadLocation"), place)
    return agent


def _settlement(graph: Graph, minter: Minter, address: Iri) -> Iri | None:
    """Many settlements share a name, so one is known by its region or else by its postcode too."""
    name, district, region, postcode = (
        _text(graph, address, f"fg:{field}")
        for field in ("settlementName", "districtName", "regionName", "postalIndex")
    )
    if not name or not (region or postcode):
        return None
    place = minter.place("aes", *filter(None, (region or postcode, district, name)))
    graph.add(place, v.TYPE, term("rico:Place"))
    graph.add(place, v.NAME, literal(name))
    return place
