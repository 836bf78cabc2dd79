"""Chooses among a server's metadata formats, by their namespaces and schemas."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fondsgraph.ingest import relay
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import all_formats


class Offer(NamedTuple):
    """A metadata format as a server lists it."""

    prefix: str
    namespace: str = ""
    schema: str = ""

    @property
    def is_complete(self) -> bool:
        """Whether it carries all that the server publishes, its authority records too."""
        return self.namespace == relay.NAMESPACE

    @property
    def is_of_agents(self) -> bool:
        """Whether its records are authority records."""
        found = _recognised(self)
        return bool(found and found[0].harvesting.is_of_agents)


def choices(offers: Sequence[Offer]) -> list[list[Offer]]:
    """The formats that are read, the richest first: those for holdings, and those for agents."""
    ranks = {offer: rank for offer in offers if (rank := _rank(offer))}
    ranked = sorted(ranks, key=ranks.__getitem__)
    kinds = ([each for each in ranked if each.is_of_agents == wanted] for wanted in (False, True))
    return [kind for kind in kinds if kind]


def _rank(offer: Offer) -> tuple[int, int] | None:
    if offer.is_complete:
        return -1, 0
    found = _recognised(offer)
    return (found[0].rank, found[1]) if found else None


def _recognised(offer: Offer) -> tuple[Format, int] | None:
    """The format, and how far down its list of schemas this one is.

    The schema comes first: profiles share a namespace, and ArchivesSpace lists none.
    """
    file = re.split("[?#]", offer.schema)[0].rpartition("/")[2].lower()
    for format_ in all_formats():
        own = (f"{format_.name}.xsd",) if format_.mapping else ()
        if file in (schemas := (*own, *format_.harvesting.schemas)):
            return format_, schemas.index(file)
    for format_ in all_formats():
        namespaces = format_.xml_root.namespaces if format_.xml_root else ()
        if offer.namespace and _bare(offer.namespace) in map(_bare, namespaces):
            return format_, 1
    return None


def _bare(namespace: str) -> str:
    return namespace.removeprefix("https:").removeprefix("http:").rstrip("/#")
