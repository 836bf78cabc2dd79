"""The IRIs of the agents and places that finding aids name, and the keys that match them."""

import re
from collections.abc import Iterator

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.agents import COUNTRY, NO_AGENCY
from fondsgraph.schemas.authorities import (
    AgentKey,
    agency_key,
    authority_entry,
    authority_keys,
    bare_address,
    creator_key,
    is_telling,
    name_key,
    named_number_keys,
)

LOCAL = "ead-local"
UUID = re.compile(r"(?:uuid-|urn:uuid:)?[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)

_NAMED, _CODED = "ead", "ead-repository"
_HOLDER = re.compile(f"agent/(?:{_NAMED}/([^/]+)/[^/]+|{_CODED}/([^/]+))")
_REGISTER = "ead-register"
_NUMBERED = re.compile(f"(?:agent|place)/(?:{LOCAL}|{_REGISTER})/([^/]+)/([^/]+)(?:/[^/]+)*")


def holder_segments(code: str, name: str) -> tuple[str, ...]:
    """The path of a holder below `agent/`. Its unnumbered headings lie below that."""
    if not name:
        return _CODED, code
    return _NAMED, agency_key(code) or NO_AGENCY, name_key(name)


def agency_of_holder(path: ResourcePath) -> str | None:
    """The agency code in the path of a finding aid's holder, which may be empty. Else None."""
    if not (found := _HOLDER.fullmatch(path)):
        return None
    code = found[1] or found[2]
    return "" if code == NO_AGENCY else iris.identifier_in(Iri(f"</{code}>")).upper()


def holder_of_agency(code: str) -> ResourcePath:
    """The path of the holder that has this agency code and no name."""
    return ResourcePath(f"agent/{_CODED}/{iris.segment(code)}")


def cited_entry(source: str, number: str) -> tuple[str, ...] | None:
    """The path below `agent/` for a number that means the same whoever cites it."""
    if entry := authority_entry(source, number):
        return _REGISTER, *entry
    if address := bare_address(number):
        return "ead-uri", iris.opaque_key(address)
    return (LOCAL, NO_AGENCY, number) if is_telling(number) else None


def is_local_number(path: ResourcePath) -> bool:
    """Whether a path is made from a number that two files may have given to different agents."""
    if not (found := _NUMBERED.fullmatch(path)):
        return False
    register, number = (iris.identifier_in(Iri(f"</{each}>")) for each in found.groups())
    return not (cited_entry(register, number) or UUID.fullmatch(number))


def agent_keys(graph: Graph, minter: Minter) -> Iterator[AgentKey]:
    """A number seeks its authority record. A holder with no code or no name seeks one with both."""
    agencies = map(plain, graph.inverse(v.term("fg:agencyCode")))
    agency, holders = next(filter(None, agencies), ""), dict[tuple[str, ...], None]()
    named = (f"{minter.prefix}agent/", f"{minter.prefix}place/")
    for subject in (subject for subject in graph.nodes if subject.startswith(named)):
        kind, *segments = minter.path_of(subject).split("/")
        if segments[0] in (_NAMED, _CODED):
            holders[tuple(segments[: 3 if segments[0] == _NAMED else 2])] = None
        for number in graph.values(subject, v.IDENTIFIER) if kind == "agent" else ():
            for source in [*map(plain, graph.values(subject, v.SOURCE))] or [""]:
                for key in authority_keys(agency, source, plain(number)):
                    yield AgentKey(subject, key)
            for name in graph.values(subject, v.NAME):
                keys = named_number_keys(agency, plain(number), plain(name))
                yield from (AgentKey(subject, key) for key in keys)
    yield from _creator_keys(graph)
    for holder in holders:
        yield from _holder_keys(
            graph, minter.at(ResourcePath("/".join(("agent", *holder)))), holder
        )


def _creator_keys(graph: Graph) -> Iterator[AgentKey]:
    """A creator with no number seeks the record of its name that cites this finding aid."""
    creators = [c for c in map(Iri, graph.inverse(v.CREATOR)) if not graph.values(c, v.IDENTIFIER)]
    for document in graph.inverse(v.DESCRIBED_IN):
        stated = (graph.text(document, each) for each in (v.term("fg:webAddress"), v.IDENTIFIER))
        for cited in filter(None, stated):
            for creator in creators:
                if key := creator_key(cited, graph.text(creator, v.NAME) or ""):
                    yield AgentKey(creator, key)


def _holder_keys(graph: Graph, holder: Iri, segments: tuple[str, ...]) -> Iterator[AgentKey]:
    kind, code, name = (*segments, "")[:3]
    if kind == _CODED:
        yield AgentKey(holder, f"holder's code {code.upper()}", with_headings=True)
        return
    local = COUNTRY.sub("", code)
    if code == NO_AGENCY:
        yield AgentKey(holder, f"holder's name {name}", with_headings=True)
    elif local == code:
        # One archive's files give its code with and without the country.
        yield AgentKey(holder, f"holder {local} {name}", with_headings=True)
    if code != NO_AGENCY and holder in graph.nodes:
        keys = [f"holder's code {code}", f"holder's name {name}"]
        keys += [f"holder {local} {name}"] if local != code else []
        yield from (AgentKey(holder, key, answers=True) for key in keys)
