"""Describes the agents of formats that give them a number and no name."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, literal
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter


def numbered_agent(
    graph: Graph, minter: Minter, format_title: str, register: str, number: str
) -> Iri:
    """The agent with a number in one of a format's registers, such as that of holders."""
    agent = minter.agent(f"{format_title.lower()}-{register}", number)
    graph.add(agent, v.TYPE, v.AGENT)
    graph.add(agent, v.IDENTIFIER, literal(number))
    graph.add(agent, v.LABEL, literal(f"{format_title} {register} {number}"))
    return agent
