"""A public resource with all that its page, its JSON and its finding aid say of it."""

from collections.abc import Sequence
from functools import cached_property

from fondsgraph.model.terms import Iri, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.server.portal.browse import Row, rows_of
from fondsgraph.server.portal.description import Describer, ShownResource
from fondsgraph.server.portal.digital_objects import located_objects, own_objects
from fondsgraph.server.portal.labels import name_of
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.portal.ordering import Shelfmark, citation, shelfmarks
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.resources import Resource

_CHILDREN_A_PAGE = 100
_CREATORS_IN_HEADING = 3
_AGENT_KINDS = [v.term(f"rico:{name}") for name in ("Person", "Family", "CorporateBody")]


class Record:
    """A public resource in its context. `above` describes its ancestors, from the top down."""

    def __init__(self, db: Database, resource: Resource) -> None:
        self._db, self.resource = db, resource
        self.minter = minter = Minter(base_iri(db))
        subject = minter.at(resource.path)
        self.iri = plain(subject)
        (self.ancestors,) = navigation.ancestors(db, [resource])
        describer = Describer(db, [resource, *self.ancestors], minter)
        upwards = [resource, *reversed(self.ancestors)]
        holders = self._public([minter.at(unit.holder) for unit in upwards if unit.holder][:1])
        self.holder = holders[0] if holders else None
        stated = (describer.graph.links(minter.at(unit.path), v.CREATOR) for unit in upwards)
        self.creators = self._public(next(filter(None, stated), []))
        # A library names a creator twice: as it is written, and as a heading with a full stop.
        names = [name_of(creator).rstrip(".") for creator in self.creators]
        first = [*dict.fromkeys(names)][:_CREATORS_IN_HEADING]
        self.first_creators = [self.creators[names.index(name)] for name in first]
        shown = [(v.HOLDER, minter.at(holder.path)) for holder in holders]
        shown += [(v.CREATOR, minter.at(creator.path)) for creator in self.first_creators]
        self.description = describer.describe(resource, shown)
        types = describer.graph.values(subject, v.TYPE)
        self.agent_kind = next((each for each in _AGENT_KINDS if each in types), None)
        self.above = [describer.describe(unit) for unit in self.ancestors]
        (self.shelfmark,) = shelfmarks(db, [resource], [self.ancestors], describer.graph)
        self.objects = [
            *own_objects(describer.graph, subject),
            *located_objects(db, resource, minter),
        ]
        # A finding aid may have one address at its provider, which is on its top unit.
        links = (describer.graph.links(minter.at(unit.path), v.AT_PROVIDER) for unit in upwards)
        self.at_provider = [*map(plain, next(filter(None, links), []))]
        self.child_paging = Paging.asked(_CHILDREN_A_PAGE, anchor="contents")

    @cached_property
    def child_ids(self) -> list[int]:
        """The units directly below it, or the top records of a document."""
        resource = self.resource
        if resource.document is not None and resource.path.startswith("document/"):
            return navigation.ids_at_top_of(self._db, resource.document)
        return arrangement(self._db).children(resource.id)

    @cached_property
    def children(self) -> list[tuple[Row, ShownResource, Shelfmark]]:
        """The page of them that is asked for."""
        ids = self.child_ids[self.child_paging.rows]
        resources = navigation.resources_with_ids(self._db, ids)
        describer = Describer(self._db, resources, self.minter)
        marks = shelfmarks(self._db, resources, graph=describer.graph)
        shown = map(describer.describe, resources)
        return [*zip(rows_of(self._db, resources), shown, marks, strict=True)]

    @property
    def conditions_above(self) -> list[ShownResource]:
        """The units above that state conditions of access or use, the nearest first."""
        return [unit for unit in reversed(self.above) if unit.conditions]

    @property
    def citation(self) -> str:
        """From the unit itself up to its holder, and then its permanent address."""
        top = self.ancestors[0] if self.ancestors else None
        dates = self.description.dates
        return citation(self.resource, self.shelfmark, top, self.holder, self.iri, dates)

    @property
    def preferred_citation(self) -> str:
        """The wording that the archive asks for, here or at the nearest level above."""
        stated = (unit.preferred_citation for unit in (self.description, *reversed(self.above)))
        return next(filter(None, stated), "")

    def _public(self, terms: Sequence[Iri]) -> list[Resource]:
        paths = [self.minter.path_of(term) for term in terms if term.startswith(self.minter.prefix)]
        public = navigation.public_resources_at(self._db, paths)
        return [public[path] for path in paths if path in public]
