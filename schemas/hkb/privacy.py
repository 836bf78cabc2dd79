"""What HKB withholds. A status or an access that is missing or unreadable withholds too."""

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.schemas.hkb.common import RELEASED
from fondsgraph.schemas.privacy import Privacy, Reason

NOT_RELEASED = Reason(
    "hkb-not-released",
    "Zapis/Status is not objavljen",
    N_("Records whose status is not “objavljen”"),
    formerly="Zapis/Status is not objavljen",
)
RESTRICTED_LOCATION = Reason(
    "hkb-restricted-location",
    "the location of a master or a restricted object",
    N_("Locations of masters and restricted objects"),
    formerly="the location of a restricted object",
)

UPWARDS = (
    "rico:isDirectlyIncludedIn",
    "rico:isDirectPartOf",
    "rico:isDirectSubordinateTo",
    "rico:isDirectlyContainedBy",
    "rico:isDirectSubeventOf",
)
BELONGING = ("fg:descriptionOf", "rico:isOrWasInstantiationOf")

_UPWARDS = [*map(v.term, UPWARDS)]
_WITH_STATUS = {v.term(f"fg:Hkb{name}") for name in ("Unit", "Institution", "Service")}
_DESCRIPTION = v.term("fg:HkbDescription")
_ELECTRONIC_LOCATION = v.term("fg:HkbElectronicLocation")
_OBJECT = v.term("fg:HkbObject")
_STATUS = v.term("fg:entryStatus")
_ACCESS = v.term("fg:objectAccess")
_LOCATION = v.term("rico:hasOrHadLocation")
_DESCRIPTION_OF, _INSTANTIATION_OF = map(v.term, BELONGING)
_PART_OF = v.term("rico:isDirectPartOf")
_USER_COPY = f"<{v.CODES}hkb-object-access/user-copy>"


def withheld_by_status(graph: Graph) -> dict[Iri, str]:
    """The entities that their own Zapis withholds, each with the reason."""
    return {
        entity: NOT_RELEASED.code
        for entity, node in graph.nodes.items()
        if not _WITH_STATUS.isdisjoint(node.get(v.TYPE, ()))
        and {(graph.text(s, v.PREF_LABEL) or "").casefold() for s in node.get(_STATUS, ())}
        != {RELEASED}
    }


def privacy(graph: Graph) -> Privacy:
    """What the document withholds, and what its entities' visibility hangs on."""
    found = Privacy(withheld_by_status(graph))
    for entity, node in graph.nodes.items():
        if v.DESCRIBED_IN not in node:
            continue
        for predicate in _UPWARDS:
            found.parents += [(entity, upper) for upper in graph.links(entity, predicate)]
        if (first := iris.stem(entity)) != entity:
            # References reach only the first with an identifier, and may mean any of them.
            found.parents.append((entity, first))
        found.owners += [(entity, owner, entity) for owner in _owners(graph, entity)]
        restricted = _is_restricted(graph, entity)
        if restricted and _LOCATION in node:
            found.private_statements[entity, _LOCATION] = RESTRICTED_LOCATION.code
        # A location gives an address away, so it is shown only for the sake of something public.
        user = None if restricted else entity
        found.owners += [(place, user, entity) for place in graph.links(entity, _LOCATION)]
    # Any object at an electronic location can be fetched from its address.
    found.exclusive = [*graph.subjects(v.TYPE, _ELECTRONIC_LOCATION)]
    return found


def _owners(graph: Graph, entity: Iri) -> list[Iri | None]:
    """The units that a description or an object belongs to; None where it should name one."""
    types = graph.values(entity, v.TYPE)
    if _DESCRIPTION in types:
        return [*graph.links(entity, _DESCRIPTION_OF)] or [None]
    if _OBJECT in types:
        units = graph.links(entity, _INSTANTIATION_OF)
        return [*units] if units or graph.links(entity, _PART_OF) else [None]
    return []


def _is_restricted(graph: Graph, entity: Iri) -> bool:
    """C.11 makes only the user's copy one for users, so a master counts as restricted."""
    if _OBJECT not in graph.values(entity, v.TYPE):
        return False
    return set(graph.values(entity, _ACCESS)) != {_USER_COPY}
