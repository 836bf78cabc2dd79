"""Makes resources of the agents, places, subjects and languages that a finding aid names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fondsgraph.ingest.ead.keys import Identity, public_fields
from fondsgraph.ingest.ead.statements import Statements
from fondsgraph.ingest.ead.tree import Tag, line, paragraphs
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import code_list
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas import ead
from fondsgraph.schemas.agents import NO_AGENCY, names_agree
from fondsgraph.schemas.authorities import (
    LOCAL_SOURCES,
    MARC_SUBDIVISION,
    authority_address,
    is_prefixed,
    name_key,
)
from fondsgraph.schemas.coordinates import COORDINATES, SYSTEM
from fondsgraph.schemas.ead.agents import LOCAL, UUID, cited_entry, holder_segments
from fondsgraph.schemas.roles import known_role, properties_for, roles_in
from fondsgraph.schemas.values import OpenList

_SUBDIVISION = re.compile(rf"(?<=\S) ?--(?= ?[^\s-])|{MARC_SUBDIVISION.pattern}")
# The parts of an EAD3 name that say what about the agent, and not who.
_SUBDIVIDING = {"x", "v", "y", "z", "topical", "genre_form", "temporal", "geographic"}
_KINDS = {"persname": "person", "famname": "family", "corpname": "body"}
_ROLES = OpenList(scheme="ead-role")
_WORD = re.compile(r"\w{2,}")


@dataclass(frozen=True, slots=True)
class _Heading:
    """`element` is one of ead.HEADING_CLASSES."""

    element: str
    name: str
    source: str
    number: str
    is_in_text: bool = False

    @property
    def texts(self) -> dict[Iri, str]:
        return {v.NAME: self.name, v.IDENTIFIER: self.number, ead.REGISTER: self.source}


def names_in(tag: Tag) -> list[tuple[Tag, str]]:
    """Each agent of an origination or a repository, with the element that it counts as."""
    is_holder, names = tag.name == "repository", tag.named(*ead.AGENT_ELEMENTS)
    if not names or (is_holder and tag.named("subarea")):
        return [(tag, "corpname" if is_holder else "name")]
    return [(name, name.name) for name in names]


def _name(tag: Tag, without: Sequence[Tag] = ()) -> str:
    aside = ("address", "extref") if tag.has_own_text() else ("address",)
    return line(tag, without=[*tag.named(*aside), *without]) or tag.attributes.get("normal", "")


def _set_coordinates_aside(place: Tag) -> None:
    """They are no part of the name. As a qualifier they go if the unit is withheld."""
    for given in place.named("geographiccoordinates")[:1]:
        place.children.remove(given)
        stated = {COORDINATES: line(given), SYSTEM: given.take("coordinatesystem")}
        place.attributes |= {name: text for name, text in stated.items() if text}


def _heading(tag: Tag, element: str) -> _Heading | None:
    number = tag.take("authfilenumber") or tag.take("identifier")
    heading = _Heading(element, _name(tag), tag.take("source") if number else "", number)
    return heading if heading.name or number else None


class Headings:
    """The named things of one finding aid.

    What is named in an internal place becomes a part of that place. As a shared resource it could
    lend its internal name to a public mention of the same number.
    """

    def __init__(self, graph: Graph, minter: Minter, identity: Identity, archdesc: Tag) -> None:
        self._graph = graph
        self.minter = minter
        self._identity = identity
        self._numbered: dict[Iri, list[tuple[_Heading, Iri]]] = {}
        repositories = public_fields(archdesc, "repository")
        names = (_name(name) for tag in repositories for name, _ in names_in(tag))
        self._holder_name = next(filter(None, names), "")
        # Without a holder, nothing says that a name means the same in another finding aid.
        self._scope: tuple[str, ...] = ("ead-name", identity.scope)
        if self._holder_name or identity.holder:
            self._scope = self._holder_segments(self._holder_name)

    def link(self, to: Statements, predicate: Iri, tag: Tag, element: str, role: str = "") -> None:
        """Link to what a tag names, as its own role or this `role` says, or else by `predicate`."""
        if element == "geogname":
            _set_coordinates_aside(tag)
        heading = _heading(tag, element)
        if heading is None:
            return
        if element not in ead.AGENT_ELEMENTS:
            self._add_normal_form(self._state(to, [predicate], tag, heading), tag, heading)
            return
        agent, subject = _without_subdivisions(tag, heading)
        roles = roles_in(tag.take("role") or tag.take("relator") or role)
        by_role = (properties_for(known_role(each), predicate == v.CREATOR) for each in roles)
        known = [some or [predicate] for some in by_role] or [[predicate]]
        if predicate == ead.ACQUIRED_FROM:
            known.append([predicate])
        resource = self._state(to, [each for some in known for each in some], tag, agent)
        for each in roles:
            is_code = each in code_list("role").concepts
            texts = {v.ROLE_TEXT: each} if known_role(each) and not is_code else {}
            part = to.add_part(v.AGENT_ROLE, "role", v.term("fg:AgentRole"), texts)
            self._graph.add(part, v.RELATION_TARGET, resource)
            self._graph.add(part, v.ROLE, known_role(each) or self._concept(_ROLES, each))
        if subject:
            resource = self._state(to, [ead.SUBJECT], tag, subject)
        self._add_normal_form(resource, tag, heading)

    def link_holders(self, to: Statements, repository: Tag) -> None:
        """Link to each agent of a repository. Its address is that of the first."""
        addresses = [*repository.below("address")]
        for tag, element in names_in(repository):
            if heading := _heading(tag, element):
                holder = self._state(to, [v.HOLDER], tag, heading)
                while addresses:
                    self._describe(holder, {ead.POSTAL_ADDRESS: paragraphs(addresses.pop(0))})

    def link_in_text(self, to: Statements, field: Tag) -> None:
        """Link to what the running text of a field names with an authority number."""
        for tag in field.below(*ead.HEADING_CLASSES):
            if number := tag.take("authfilenumber") or tag.take("identifier"):
                name = tag.take("normal") or line(tag)
                heading = _Heading(tag.name, name, tag.take("source"), number, is_in_text=True)
                self._state(to, [v.NAMED_IN_TEXT], tag, heading)

    def link_in_title(self, to: Statements, title: Tag) -> None:
        """Link to the other names that a title marks. An imprint's say where it was published."""
        for tag in title.below(*ead.HEADING_CLASSES, "bibref", "imprint"):
            is_numbered = not {"authfilenumber", "identifier"}.isdisjoint(tag.given)
            if tag.name in ("bibref", "imprint", "title") or is_numbered or to.withheld:
                continue
            if name := tag.given.get("normal") or line(tag).rstrip(" ,;:"):
                self._state(to, [v.NAMED_IN_TITLE], tag, _Heading(tag.name, name, "", ""))

    def link_holder_by_code(self, to: Statements) -> None:
        """For a top unit that gives only the code of its repository. The header may name that."""
        if (code := self._identity.holder) and not to.withheld:
            holder = self.minter.agent(*self._holder_segments(""))
            self._graph.add(holder, v.TYPE, v.AGENT)
            if name := self._identity.holder_name:
                self._graph.add(holder, v.TYPE, ead.HEADING_CLASSES["corpname"])
            self._describe(
                holder, {ead.AGENCY_CODE: code, v.NAME if name else v.LABEL: name or code}
            )
            to.add(v.HOLDER, holder)

    def _state(self, to: Statements, predicates: list[Iri], tag: Tag, heading: _Heading) -> Iri:
        node_class, texts = ead.HEADING_CLASSES[heading.element], heading.texts
        if to.withheld:
            resource = to.add_part(predicates[0], "heading", node_class, texts)
        else:
            if heading.element in (*ead.AGENT_ELEMENTS, "geogname"):
                resource = self._named(to, predicates == [v.HOLDER], tag, heading)
            else:
                terms = OpenList(scheme=f"ead-{heading.element}")
                resource = self._concept(terms, texts.pop(v.NAME) or heading.number)
                stated = self._graph.text(resource, v.IDENTIFIER)
                if heading.number and stated not in (None, heading.number):
                    to.document.not_carried[f"{tag.written}/@authfilenumber"] += 1
                    texts = {}
            if heading.element in ead.AGENT_ELEMENTS:
                self._graph.add(resource, v.TYPE, v.AGENT)
            self._graph.add(resource, v.TYPE, node_class)
            self._describe(resource, texts)
        for predicate in predicates:
            to.add(predicate, resource)
        return resource

    def _add_normal_form(self, resource: Iri, tag: Tag, heading: _Heading) -> None:
        if (normal := tag.attributes.get("normal", "")) != heading.name:
            self._describe(resource, {v.ALT_LABEL: normal})

    def _concept(self, terms: OpenList, text: str) -> Iri:
        return Iri(terms.lift(text, self.minter, self._graph))

    def _describe(self, resource: Iri, texts: dict[Iri, str]) -> None:
        for predicate, text in texts.items():
            if text:
                self._graph.add(resource, predicate, literal(text))

    def _holder_segments(self, name: str) -> tuple[str, ...]:
        return holder_segments(self._identity.agency if name else self._identity.holder, name)

    def _named(self, to: Statements, is_holder: bool, tag: Tag, heading: _Heading) -> Iri:
        mint = self.minter.place if heading.element == "geogname" else self.minter.agent
        if is_holder and heading.name:
            holder = mint(*self._holder_segments(heading.name))
            if heading.name == self._holder_name:
                self._describe(holder, {ead.AGENCY_CODE: self._identity.holder})
            return holder
        if not heading.number:
            return mint(*self._scope, name_key(f"{heading.element} {heading.name}"))
        entry = self._register_entry(heading)
        earlier = self._numbered.setdefault(mint(*entry), [])
        is_local = not (
            authority_address(heading.source, heading.number) or UUID.fullmatch(heading.number)
        )
        for other, resource in earlier:
            if not _differ(heading, other, is_local):
                return resource
        if entry[0] == LOCAL and heading.number.isdigit() and heading.element in _KINDS:
            # Many systems count their persons, families and bodies apart.
            entry = (*entry, _KINDS[heading.element])
        resource = mint(*entry)
        if earlier:
            fault = tag.warning("ead-number-reused", "authfilenumber", heading.number)
            to.document.faults.append(replace(fault, details={"other": earlier[0][0].name}))
            if any(resource == taken for _, taken in earlier):
                resource = iris.child(resource, name_key(f"{heading.element} {heading.name}"))
        earlier.append((heading, resource))
        return resource

    def _register_entry(self, heading: _Heading) -> tuple[str, ...]:
        source, number = heading.source.lower(), heading.number
        if entry := cited_entry(source, number):
            return entry
        if source not in LOCAL_SOURCES:
            return "ead-register", source, number
        unknown_agency = NO_AGENCY if is_prefixed(number) else self._identity.scope
        return LOCAL, self._identity.agency or unknown_agency, number


def _differ(one: _Heading, other: _Heading, is_local: bool) -> bool:
    """Whether two headings with one number cannot be one. An outside authority knows pseudonyms."""
    if one.element != other.element and "name" not in (one.element, other.element):
        return True
    if is_local and one.name and other.name and not (one.is_in_text or other.is_in_text):
        return not names_agree(one.name, other.name)
    # Running text may call "Miller, Anna" just "Mrs Miller".
    words, others = ({*_WORD.findall(each.name.casefold())} for each in (one, other))
    return is_local and bool(words and others) and not words & others


def _without_subdivisions(tag: Tag, heading: _Heading) -> tuple[_Heading, _Heading | None]:
    """The agent of a heading such as "Hill College -- Students", and the whole as a subject."""
    parts = [p for p in tag.named("part") if p.attributes.get("type", "").lower() in _SUBDIVIDING]
    name = _name(tag, without=parts) if parts else heading.name
    whole = " -- ".join([name, *map(line, parts)])
    name = _SUBDIVISION.split(name)[0]
    if not name or name == whole:
        return heading, None
    return replace(heading, name=name), _Heading("subject", whole, "", "")
