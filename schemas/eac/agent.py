"""Describes the agent of an authority record in RiC-O, with its places and the agents near it."""

import re
from collections.abc import Iterator

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import term
from fondsgraph.schemas.agents import NO_AGENCY
from fondsgraph.schemas.authorities import authority_address, authority_entry, is_prefixed
from fondsgraph.schemas.coordinates import add_geometry, wkt_of
from fondsgraph.schemas.eac.entries import ENTITY_CLASSES, KINDS, RECORD, Entry, entry_at
from fondsgraph.schemas.eac.existence import existence, in_words
from fondsgraph.schemas.eac.identifiers import agency_code, agency_of
from fondsgraph.schemas.eac.names import names_of
from fondsgraph.schemas.eac.relations import category_of
from fondsgraph.schemas.ead.agents import LOCAL, cited_entry
from fondsgraph.schemas.languages import LANGUAGES
from fondsgraph.schemas.standard_dates import typed_date
from fondsgraph.schemas.values import OpenList

DESCRIBES = term("fg:describesAgent")

_PERSON = ENTITY_CLASSES["person"]
_ASSOCIATED = term("rico:isAgentAssociatedWithAgent")
_FAMILY = term("rico:hasFamilyAssociationWith")
_ABOVE, _BELOW = term("rico:isOrWasSubordinateTo"), term("rico:hasOrHadSubordinate")
_BEFORE, _AFTER = term("rico:isSuccessorOf"), term("rico:hasSuccessor")
_BOTH_WAYS = {
    "hierarchical-parent": (_ABOVE, _BELOW),
    "hierarchical-child": (_BELOW, _ABOVE),
    "temporal-earlier": (_BEFORE, _AFTER),
    "temporal-later": (_AFTER, _BEFORE),
}
_PERSONAL_PLACES = {
    term("rico:hasBirthPlace"): re.compile("birth|naissance|geburt|nascita|nacimiento", re.I),
    term("rico:hasDeathPlace"): re.compile("death|décès|sterbe|morte|fallecimiento", re.I),
}
# The lists are those of finding aids, so that an occupation is one term wherever it is named.
_OCCUPATIONS = OpenList(scheme="ead-occupation", classes=("rico:OccupationType",))
_FUNCTIONS = OpenList(scheme="ead-function", classes=("rico:ActivityType",))
_STATUSES = OpenList(scheme="legal-status", classes=("rico:LegalStatus",))
_LONGEST_TERM = 80
# An article about an agent is not that agent.
_ISIL_KIND = re.compile(r"\bisil\b|15511", re.IGNORECASE)
_ARTICLE = re.compile(r"<https?://[^/]*wikipedia\.org/")


def describe_agents(graph: Graph, minter: Minter) -> None:
    """State what the entries of each record say of its agent. Internal entries are not read."""
    for record in graph.subjects(v.TYPE, KINDS[RECORD].node_class):
        _Agent(graph, minter, record).describe()


def relations_in(record: Entry) -> Iterator[tuple[str, Entry]]:
    """Each relation to an agent, with its category. The more telling of two wordings counts."""
    for relation in record.below("cpfRelation"):
        stated = category_of(relation.name, [relation.get("@cpfRelationType")])
        wordings = [stated, relation.get("@arcrole")]
        yield category_of(relation.name, wordings) or stated, relation


def _isils(record: Entry, names: list[str]) -> list[str]:
    """The numbers that are called ISILs, and the agency's code if it describes itself."""
    numbers = [text for kind, text in own_numbers(record) if _ISIL_KIND.search(kind)]
    if record.first("agencyName").text in names and record.get("agencyCode"):
        numbers.append(record.get("agencyCode"))
    return numbers[:1]


def own_numbers(record: Entry) -> Iterator[tuple[str, str]]:
    """Each identifier of the agent or of its record, after the name of its register."""
    yield "", record.get("recordId")
    for entry in record.below("otherRecordId", "entityId"):
        # A type may be "VIAF ID", or an IRI with the register's name in it.
        kind = entry.get("@localType")
        known = (
            word for word in re.findall("[A-Za-z]+", kind) if authority_entry(word, entry.text)
        )
        yield next(known, kind), entry.text
    for category, relation in relations_in(record):
        if category == "identity":
            yield "", relation.get("@href")


def related_agent(minter: Minter, subject: Iri, record: Entry, relation: Entry) -> Iri:
    """The other side of a relation. With a number, it is the agent that finding aids mean by it."""
    href, code = relation.get("@href"), agency_code(record)
    if cited := cited_entry("", href):
        return minter.agent(*cited)
    if href and (code or is_prefixed(href)):
        return minter.agent(LOCAL, code or NO_AGENCY, href)
    scope = (href and agency_of(record)) or minter.path_of(subject)
    name = href or relation.first("relationEntry").text
    return minter.agent("eac-related", iris.opaque_key(f"{scope}\n{name}"))


class _Agent:
    def __init__(self, graph: Graph, minter: Minter, subject: Iri) -> None:
        self._graph, self._minter, self._subject = graph, minter, subject
        self._record = entry_at(graph, subject)
        self._iri = minter.at(iris.agent_of(minter.path_of(subject)))
        self._class = ENTITY_CLASSES.get(self._record.get("entityType"))

    def describe(self) -> None:
        graph, record, agent = self._graph, self._record, self._iri
        graph.add(self._subject, DESCRIBES, agent)
        for node_class in filter(None, (v.AGENT, self._class)):
            graph.add(agent, v.TYPE, node_class)
        names = names_of(record)
        self._add_texts(v.NAME, names)
        self._add_texts(v.PREFERRED_NAME, names[:1])
        self._add_texts(v.IDENTIFIER, [record.get("recordId")])
        graph.add(agent, term("fg:authorityRecord"), self._subject)
        for source, number in own_numbers(record):
            if address := authority_address(source, number):
                graph.add(
                    agent, term("rdfs:seeAlso") if _ARTICLE.match(address) else v.SAME_AS, address
                )
        self._add_texts(term("fg:isil"), _isils(record, names))
        self._add_existence(record.first("existDates"))
        self._add_texts(term("rico:history"), [*map(_history, record.below("biogHist"))])
        contexts = record.below("structureOrGenealogy", "generalContext")
        self._add_texts(term("rico:generalDescription"), [entry.text for entry in contexts])
        self._add_traits()
        for place in record.below("place"):
            self._add_place(place)
        for category, relation in relations_in(record):
            if category != "identity":
                self._add_relation(category, relation)

    def _add_texts(self, predicate: Iri, texts: list[str]) -> None:
        for text in filter(None, texts):
            self._graph.add(self._iri, predicate, literal(text))

    def _add_existence(self, dates: Entry) -> None:
        self._add_texts(term("fg:datesOfExistence"), ["; ".join(map(in_words, dates.entries))])
        for name, date in zip(
            ("rico:beginningDate", "rico:endDate"), existence(dates), strict=True
        ):
            if date:
                self._graph.add(self._iri, term(name), typed_date(date))

    def _add_traits(self) -> None:
        """A whole sentence in a term is no term of a list, and stays in the record."""
        active = term("fg:hasFunction")
        occupied = term("rico:hasOrHadOccupationOfType") if self._class == _PERSON else active
        for name, predicate, terms in (
            ("occupation", occupied, _OCCUPATIONS),
            ("function", active, _FUNCTIONS),
            ("legalStatus", term("rico:hasOrHadLegalStatus"), _STATUSES),
        ):
            for entry in self._record.below(name):
                for heading in entry.named("term"):
                    if 0 < len(heading.text) <= _LONGEST_TERM:
                        self._add_concept(predicate, terms, heading.text)
        for used in self._record.below("languageUsed"):
            for language in used.named("language"):
                code = language.get("@languageCode").lower()
                self._add_concept(term("rico:hasOrHadLanguage"), LANGUAGES, code or language.text)
                if code:
                    self._graph.add(
                        self._minter.concept(LANGUAGES.scheme, code), v.NOTATION, literal(code)
                    )

    def _add_concept(self, predicate: Iri, terms: OpenList, text: str) -> None:
        concept = terms.lift(text, self._minter, self._graph)
        if concept in self._graph.nodes:
            self._graph.add(self._iri, predicate, concept)

    def _add_place(self, described: Entry) -> None:
        graph = self._graph
        for entry in (entry for entry in described.named("placeEntry") if entry.text):
            source = entry.get("@vocabularySource")
            # Without a number in it, the address is that of the gazetteer and not of the place.
            address = authority_address("", source) if re.search("/.*/.*/.*[0-9]", source) else None
            local = (agency_of(self._record), source, entry.get("@countryCode"), entry.text)
            place = self._minter.place("eac", iris.opaque_key(address or "\n".join(local)))
            graph.add(place, v.TYPE, v.PLACE)
            graph.add(place, v.NAME, literal(entry.text))
            if address:
                graph.add(place, v.SAME_AS, address)
            pair = "; ".join(entry.get(name) for name in ("@latitude", "@longitude"))
            add_geometry(graph, place, wkt_of(pair))
            graph.add(self._iri, term("rico:isAgentAssociatedWithPlace"), place)
            role = " ".join(
                (described.get("placeRole"), *(e.get("@localType") for e in (described, entry)))
            )
            for predicate, words in _PERSONAL_PLACES.items():
                if self._class == _PERSON and words.search(role):
                    graph.add(self._iri, predicate, place)

    def _add_relation(self, category: str, relation: Entry) -> None:
        graph, href = self._graph, relation.get("@href")
        name = relation.first("relationEntry").text
        if not (name or href):
            return
        other = related_agent(self._minter, self._subject, self._record, relation)
        graph.add(other, v.TYPE, v.AGENT)
        role = re.split("[#/]", relation.get("@role"))[-1].casefold()
        classes = [each for kind, each in ENTITY_CLASSES.items() if kind.casefold() == role]
        for node_class in classes:
            graph.add(other, v.TYPE, node_class)
        graph.add(other, v.NAME if name else v.LABEL, literal(name or href))
        if (address := authority_address("", href)) and not _ARTICLE.match(address):
            graph.add(other, v.SAME_AS, address)
        pairs = [(_ASSOCIATED, _ASSOCIATED), *filter(None, [_BOTH_WAYS.get(category)])]
        # RiC-O has family associations between persons only.
        if category == "family" and self._class == _PERSON and _PERSON in classes:
            pairs.append((_FAMILY, _FAMILY))
        for there, back in pairs:
            graph.add(self._iri, there, other)
            graph.add(other, back, self._iri)


def _history(history: Entry) -> str:
    lines = []
    for item in history.named("chronItem"):
        when = ", ".join(map(in_words, item.named("date", "dateRange")))
        where = "".join(f" ({place.text})" for place in item.named("placeEntry") if place.text)
        lines.append(": ".join(filter(None, (when, item.get("event")))) + where)
    return "\n\n".join(filter(None, (history.get("abstract"), history.text, "\n".join(lines))))
