"""Gives the names in a unit's description the roles that the unit states for them."""

from collections.abc import Iterator

from fondsgraph.export.ead.elements import XmlElement, name_of
from fondsgraph.export.ead.fields import agent_name
from fondsgraph.export.ead.values import UnitView, Value
from fondsgraph.model.graph import Node
from fondsgraph.model.terms import Iri, Term, is_iri, plain
from fondsgraph.model.text import for_xml
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists, code_list
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.properties import lineage
from fondsgraph.schemas import ead
from fondsgraph.schemas.roles import known_role, properties_for

_CONTRIBUTOR = v.term("fg:contributor")


class Roles:
    """The roles of one unit's agents. Each is written once."""

    def __init__(self, subject: Term, node: Node, view: UnitView) -> None:
        self._view = view
        self._contributors = node.get(_CONTRIBUTOR, ())
        self._left: dict[Term, dict[Term, str]] = {}
        for predicate, parts in node.items():
            if v.AGENT_ROLE in lineage(predicate) and not view.withholding.is_private(
                subject, predicate
            ):
                for part in parts:
                    self._note(view.graph.nodes.get(Iri(part), {}))
        self._all = [role for roles in self._left.values() for role in roles]

    def mark(self, field: XmlElement, predicate: Iri, agent: Term) -> None:
        """Put on a field's name the roles that give this property, and those of unknown meaning."""
        name = field[0] if name_of(field) == "origination" else field
        if agent in self._left and name_of(name) in ead.AGENT_ELEMENTS:
            as_creator = agent not in self._contributors
            roles = [role for role in self._left[agent] if self._gives(role, predicate, as_creator)]
            self._put(name, agent, roles)

    def other_names(self) -> Iterator[tuple[Term, XmlElement]]:
        """An access point for each agent with roles that no field took. It is the last step."""
        for agent, roles in self._left.items():
            if roles:
                name = agent_name(Value(agent, self._view))
                self._put(name, agent, [*roles])
                yield agent, name
        self._view.said.update(map(plain, self._all))

    def _note(self, part: Node) -> None:
        roles = [role for p, values in part.items() if v.ROLE in lineage(p) for role in values]
        for agent in filter(is_iri, part.get(v.RELATION_TARGET, ())):
            written = "".join(map(plain, part.get(v.ROLE_TEXT, ())))
            self._view.said.add(written)
            self._left.setdefault(agent, {}).update(dict.fromkeys(roles, written))

    def _gives(self, role: Term, predicate: Iri, as_creator: bool) -> bool:
        known = role if properties_for(role) else known_role(self._text(role))
        properties = properties_for(known, as_creator)
        return not properties or predicate in properties

    def _put(self, name: XmlElement, agent: Term, roles: list[Term]) -> None:
        texts = [self._left[agent].pop(role) or self._text(role) for role in roles]
        if text := ", ".join(filter(str.strip, texts)):
            name.set("role", for_xml(text))

    def _text(self, role: Term) -> str:
        """The relator code of a shared role, and the name of any other."""
        graphs = (self._view.graph, all_code_lists())
        names = (label_of(graph, role) for graph in graphs)
        return code_list("role").codes.get(role) or next(filter(None, names), plain(role))
