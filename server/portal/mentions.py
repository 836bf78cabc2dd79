"""What links to a resource, as its page lists it: an agent's by role, a box's as its contents."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask_babel import gettext as _

from fondsgraph.model.terms import Iri, local_name
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.containers import LISTED_AFTER, STORED_IN
from fondsgraph.schemas.roles import properties_for, role_properties
from fondsgraph.server.portal.description import Describer
from fondsgraph.server.portal.facts import Fact
from fondsgraph.server.portal.labels import code_label, name_of, term_label
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.portal.ordering import Shelfmark, shelfmarks
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import Columns, Mask, columns
from fondsgraph.store.discovery.resources import Resource

_MENTIONS_A_PAGE = 25


@dataclass(frozen=True, slots=True)
class _Mention:
    """A resource that links to the page's. One with no name to go by shows its `facts`."""

    resource: Resource
    mark: Shelfmark
    above: list[Resource]
    roles: list[str]
    facts: Sequence[Fact]


@dataclass(frozen=True, slots=True)
class Mentions:
    """A page of those that link to it in one way."""

    heading: str
    count: int
    paging: Paging
    listed: list[_Mention]


def mentions_of(db: Database, target: Resource, minter: Minter) -> list[Mentions]:
    """The lists on the page of a public resource."""
    table, by_link = columns(db), navigation.mentions_by_predicate(db, target.path)
    linking = {link: table.mask_of(ids) for link, ids in by_link.items()}
    roles = _role_names(db, [*linking], minter)
    others = table.mask_of([id_ for ids in by_link.values() for id_ in ids])
    others[arrangement(db).children(target.id)] = False
    groups: dict[str, tuple[str, Mask]] = {}
    if navigation.register_of(target.node_class or "") == "agents":
        for link, units in _by_role(table, linking, roles):
            heading = _("As %(role)s", role=roles.get(link) or term_label(link))
            name = f"as-{iris.identifier_in(link) if link in roles else local_name(link)}"
            name, before = groups.get(heading, (name, units))
            groups[heading] = name, before | units
    elif STORED_IN in linking:
        groups[_("In this container")] = "stored", linking[STORED_IN]
        if LISTED_AFTER in linking:
            heading = _("Listed after an entry in this container, so perhaps in it too")
            groups[heading] = "listed-after", linking[LISTED_AFTER]
    for _name, units in groups.values():
        others &= ~units
    groups[_("Mentioned in")] = "mentions", others
    found = []
    for heading, (name, wanted) in groups.items():
        if ids := navigation.in_order_of_mention(db, target.path, wanted):
            paging = Paging.asked(_MENTIONS_A_PAGE, name, anchor=name)
            resources = navigation.resources_with_ids(db, ids[paging.rows])
            links = linking if wanted is others else {}
            listed = _listed(db, resources, minter.at(target.path), links, roles, minter)
            found.append(Mentions(heading, len(ids), paging, [*listed]))
    return found


def _listed(
    db: Database,
    resources: list[Resource],
    target: Iri,
    linking: dict[Iri, Mask],
    roles: dict[Iri, str],
    minter: Minter,
) -> Iterator[_Mention]:
    reader = Describer(db, [each for each in resources if not each.label], minter).reader
    chains = navigation.ancestors(db, resources)
    marks = shelfmarks(db, resources, chains)
    for resource, mark, above in zip(resources, marks, chains, strict=True):
        links = [link for link, some in linking.items() if some[resource.id]]
        names = (roles.get(link) or term_label(link) for link in links if link != v.RELATION_TARGET)
        here = [(link, target) for link in links]
        facts = () if resource.label else reader.facts(minter.at(resource.path), here)
        yield _Mention(resource, mark, above, [*dict.fromkeys(names)], facts)


def _role_names(db: Database, links: list[Iri], minter: Minter) -> dict[Iri, str]:
    """The names of the links that are roles: those of our list, and the sources' own."""
    own = (minter.path_of(link) for link in links if link.startswith(minter.prefix))
    public = navigation.public_resources_at(db, own)
    names = {minter.at(path): name_of(role) for path, role in public.items()}
    return names | {link: name for link in links if (name := code_label(link))}


def _by_role(
    table: Columns, linking: dict[Iri, Mask], roles: dict[Iri, str]
) -> Iterator[tuple[Iri, Mask]]:
    """A stated role, such as photographer, takes its units from the property that it gives.

    A format's own link mostly repeats a role, and counts only for the units that have none.
    """
    known = dict.fromkeys((v.CREATOR, v.HOLDER, *sorted(role_properties()), v.SUBJECT))
    stated = sorted(roles, key=roles.__getitem__)
    in_order = [v.CREATOR, *stated, *[*known][1:]]
    without_role = table["unit"].copy()
    for link in (*in_order, *sorted(linking.keys() - {*in_order, v.RELATION_TARGET})):
        if link in linking:
            units = linking[link] & (table["unit"] if link in in_order else without_role)
            for role in stated:
                if link in (*properties_for(role), *properties_for(role, as_creator=False)):
                    units &= ~linking[role]
            without_role &= ~units
            if units.any():
                yield link, units
