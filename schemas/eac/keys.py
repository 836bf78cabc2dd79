"""The keys by which finding aids and other records find the agent of an authority record."""

import re
from collections.abc import Iterator

from fondsgraph.model.graph import Graph
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.authorities import (
    AgentKey,
    agency_key,
    authority_entry,
    authority_keys,
    bare_address,
    creator_key,
    name_key,
    named_number_keys,
)
from fondsgraph.schemas.eac.agent import DESCRIBES, own_numbers, related_agent, relations_in
from fondsgraph.schemas.eac.entries import KINDS, OBSOLETE, RECORD, Entry, entry_at
from fondsgraph.schemas.eac.identifiers import agency_code, agency_of
from fondsgraph.schemas.eac.names import names_of
from fondsgraph.schemas.eac.relations import category_of

# With one of these words for its type, a number is still the agency's own.
_OWN_TYPE = re.compile(r"former|\bold|previous|ancien|merged|local|internal", re.IGNORECASE)


def agent_keys(graph: Graph, minter: Minter) -> Iterator[AgentKey]:
    """A record answers to its numbers, unless it is deleted. Its relations seek other records."""
    for subject in graph.subjects(v.TYPE, KINDS[RECORD].node_class):
        record, agent = entry_at(graph, subject), graph.link(subject, DESCRIBES)
        if agent and record.get("maintenanceStatus") not in OBSOLETE:
            yield from (AgentKey(agent, key, answers=True) for key in dict.fromkeys(_own(record)))
        for category, relation in relations_in(record):
            other = related_agent(minter, subject, record, relation)
            if category != "identity" and other in graph.nodes:
                yield from (AgentKey(other, key) for key in _sought(record, relation))


def _own(record: Entry) -> Iterator[str]:
    names, code = names_of(record), agency_code(record)
    agencies = [code, *(entry.text for entry in record.named("otherAgencyCode", "agencyName"))]
    for source, number in own_numbers(record):
        source = "" if _OWN_TYPE.search(source) else source
        for agency in agencies if number else ():
            yield from authority_keys(agency, source, number)
        for name in names[:1] if number else ():
            yield from named_number_keys(code, number, name, answers=True)
    for name in names[:1]:
        yield from _by_authorised_name(record, name)
        for relation in record.below("resourceRelation"):
            wordings = [relation.get("@resourceRelationType"), relation.get("@arcrole")]
            if category_of(relation.name, wordings) == "creatorOf":
                yield from filter(None, [creator_key(relation.get("@href"), name)])


def _sought(record: Entry, relation: Entry) -> Iterator[str]:
    href, name = relation.get("@href"), relation.first("relationEntry").text
    if href and not bare_address(href):
        # Records that are kept as files refer to each other by the names of those.
        for number in dict.fromkeys((href, href.removesuffix(".xml"))):
            yield from authority_keys(agency_of(record), "", number)
            yield from named_number_keys(agency_code(record), number, name)
        return
    yield from authority_keys("", "", href)
    # Many exports give the address of a page, which no record states of itself.
    if name and not authority_entry("", href):
        yield from _by_authorised_name(record, name)


def _by_authorised_name(record: Entry, name: str) -> list[str]:
    """Within one agency's records, an authorised name is unique."""
    agency = agency_key(agency_of(record))
    return [f"authorised {agency} {name_key(name)}"] if agency else []
