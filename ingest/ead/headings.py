"""Makes resources of the agents, places, subjects and languages that a finding aid names."""

import re

from fondsgraph.ingest.ead.keys import Identity
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import ead
from fondsgraph.schemas.values import OpenList

_WEB_ADDRESS = re.compile(r"https?://(?:www\.)?(\S+?)/?", re.IGNORECASE)
# Such as FRAN_NP_050218: a number that says itself whose it is.
_PREFIXED = re.compile(r"[A-Za-z]{3,}[^0-9]*[0-9]{3}")
_LOCAL_SOURCES = ("", "local", "ingest", "other")
_LANGUAGE_CLASS = "rico:Language"


class Headings:
    """The named things of one finding aid.

    What is named in an internal place becomes a part of that place. As a shared resource it could
    lend its internal name to a public mention of the same number.
    """

    def __init__(self, graph: Graph, minter: Minter, identity: Identity) -> None:
        self._graph = graph
        self._minter = minter
        self._identity = identity
        self._holders: dict[str, Iri] = {}

    def link(self, to: Statements, predicate: Iri, tag: Tag, element: str) -> None:
        """Link to what a tag names. `element` is one of ead.HEADING_CLASSES."""
        aside = ("address", "extref") if tag.has_own_text() else ("address",)
        name = line(tag, without=tag.named(*aside)) or tag.take("normal")
        number = tag.take("authfilenumber") or tag.take("identifier")
        if not (name or number):
            return
        node_class = ead.HEADING_CLASSES[element]
        is_concept = element not in (*ead.AGENT_ELEMENTS, "geogname")
        source = tag.take("source") if number else ""
        texts = {v.IDENTIFIER: number, ead.REGISTER: source}
        if to.withheld:
            to.add_part(predicate, "heading", node_class, {v.NAME: name} | texts)
            return
        if is_concept:
            resource = self._concept(OpenList(scheme=f"ead-{element}"), name or number)
            if number and self._graph.text(resource, v.IDENTIFIER) not in (None, number):
                to.document.not_carried[f"{tag.written}/@authfilenumber"] += 1
                texts = {}
        else:
            resource = self._named(predicate, element, name, source, number)
            texts[v.NAME] = name
        if element in ead.AGENT_ELEMENTS:
            self._graph.add(resource, v.TYPE, v.AGENT)
        self._graph.add(resource, v.TYPE, node_class)
        self._describe(resource, texts)
        to.add(predicate, resource)

    def link_holder_by_code(self, to: Statements) -> None:
        """For a top unit that gives the code of its repository and not the name."""
        if self._identity.holder and not to.withheld:
            holder = self._coded_holder()
            self._graph.add(holder, v.TYPE, v.AGENT)
            to.add(v.HOLDER, holder)

    def link_language(self, to: Statements, tag: Tag) -> None:
        """Link to a language, which goes by its code if it has one."""
        name, code = line(tag), tag.take("langcode").lower()
        texts = {v.NAME: name, v.NOTATION: code}
        if to.withheld and (name or code):
            to.add_part(ead.LANGUAGE, "language", v.term(_LANGUAGE_CLASS), texts)
        elif name or code:
            languages = OpenList(scheme="language", classes=(_LANGUAGE_CLASS,))
            language = self._concept(languages, code or name)
            self._describe(language, texts)
            to.add(ead.LANGUAGE, language)

    def _concept(self, terms: OpenList, text: str) -> Iri:
        return Iri(terms.lift(text, self._minter, self._graph))

    def _describe(self, resource: Iri, texts: dict[Iri, str]) -> None:
        for predicate, text in texts.items():
            if text:
                self._graph.add(resource, predicate, literal(text))

    def _named(self, predicate: Iri, element: str, name: str, source: str, number: str) -> Iri:
        mint = self._minter.place if element == "geogname" else self._minter.agent
        if number:
            return mint(*self._register_entry(source.lower(), number))
        if predicate == v.HOLDER and self._identity.holder and not self._holders:
            self._holders[name] = self._coded_holder()
        if predicate == v.HOLDER and name in self._holders:
            return self._holders[name]
        return mint("ead-name", self._identity.scope, iris.opaque_key(f"{element}\n{name}"))

    def _coded_holder(self) -> Iri:
        holder = self._minter.agent("ead-repository", self._identity.holder)
        self._describe(holder, dict.fromkeys((ead.AGENCY_CODE, v.LABEL), self._identity.holder))
        return holder

    def _register_entry(self, source: str, number: str) -> tuple[str, ...]:
        if address := _WEB_ADDRESS.fullmatch(number):
            return "ead-uri", iris.opaque_key(address[1])
        if source not in _LOCAL_SOURCES:
            return "ead-register", source, number
        unknown_agency = "none" if _PREFIXED.match(number) else self._identity.scope
        return "ead-local", self._identity.agency or unknown_agency, number
