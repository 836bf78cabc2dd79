"""Brings what is public into line with the catalogue, within the transaction of a change.

1. It works out what each changed document withholds, and notes the agents and links that remain.
2. It settles which agents are one. That names the other documents that are affected.
3. It projects each affected document once, unless the result would be the same as before.
4. It describes the shared resources again, and lists and dates all that changed.
5. It brings the stewards' directory of agents in step with that.
"""

import json
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from functools import cache, cached_property
from hashlib import sha256
from itertools import islice

from fondsgraph.model.parallel import Progress, reporting, unreported
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.files import code_files, ontology_files
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.ontology.turtle import read_blocks, resource_blocks, subjects_in, turtle_body
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import agent_paths, format_named
from fondsgraph.store.agents import directory_tables, statements
from fondsgraph.store.agents.settlement import Settlement, settle
from fondsgraph.store.agents.who_is_who import Agents, is_owned
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database, add_state, base_iri, current_state, now
from fondsgraph.store.privacy import counterparts
from fondsgraph.store.publication.additions import additions_to, said_of_records
from fondsgraph.store.publication.census import add_to_census, tally
from fondsgraph.store.publication.datestamps import Datestamps
from fondsgraph.store.publication.document_items import DocumentItems
from fondsgraph.store.publication.entries import dump_entries, entries_of, names_in_documents
from fondsgraph.store.publication.isil_hierarchies import stamp_isil_hierarchies
from fondsgraph.store.publication.object_addresses import Bases, object_bases
from fondsgraph.store.publication.projection import (
    WITH_BASES,
    Context,
    Projection,
    References,
    fingerprint,
    project,
)
from fondsgraph.store.publication.provider_links import harvested_from
from fondsgraph.store.publication.public_parts import Offers, PublicParts, published_version
from fondsgraph.store.publication.resource_tables import Listing
from fondsgraph.store.publication.search_index import clear_search_index
from fondsgraph.store.publication.shared_parts import parts_of
from fondsgraph.store.publication.union import union_of

VOCABULARIES = 0
"""The number under which the ontology and the code lists are published, as if a document."""

_SHARED_BATCH = 2000
_BACKLINKS = """
    SELECT DISTINCT path, predicate, source FROM records JOIN backlinks USING (path)
    WHERE shown_by = ? ORDER BY 1, 2, 3
"""
_ALTERED = """
    SELECT path FROM resources INDEXED BY resources_pending WHERE changed = '' AND NOT is_unit
"""
_SHARED = "SELECT path, turtle FROM shared WHERE path IN (SELECT value FROM json_each(?))"
_SHOWING = """
    SELECT DISTINCT shown_by FROM records
    WHERE path IN (SELECT value FROM json_each(?)) AND shown_by NOT NULL
"""


@cache
def vocabularies_fingerprint() -> str:
    """Changes when a release changes the ontology or a code list."""
    files = (*ontology_files(), *code_files())
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


@cache
def vocabularies_turtle() -> bytes:
    """The ontology and the code lists, which are part of every dump so that it explains itself."""
    return turtle_body(profile.vocabularies()).encode()


class Publisher:
    """Publishes the outcome of one change. It calls `before_stamp` before it reads the clock."""

    def __init__(self, db: Database, before_stamp: Callable[[], object]) -> None:
        self._db = db
        self._before_stamp = before_stamp
        self._datestamps = Datestamps(db)
        self._state = current_state(db)[0] + 1
        self._changed = False
        self._listing = Listing(db)
        self._items = DocumentItems(db)
        self._touched_shared: dict[ResourcePath, int] = {}
        self._offers: Offers = {}
        self._bases: Bases = {}
        self._census = Counter[str]()
        self._touched_agents: set[ResourcePath] = set()
        self._stated_agents: dict[int, str] = {}

    @cached_property
    def _minter(self) -> Minter:
        """Made on first use, because the change may have set a new base IRI."""
        return Minter(base_iri(self._db))

    def offer(self, revision: int, print_: str, load: Callable[[], Projection]) -> None:
        """Offer a worker's projection. It is used if the rest of the store alters nothing in it."""
        self._offers[revision, print_] = load

    def offer_agents(self, revision: int, stated: str) -> None:
        """Offer what a worker found a revision to say of its agents."""
        self._stated_agents[revision] = stated

    def publish(
        self,
        touched: Collection[int],
        new_state: bool = False,
        before_listing: Callable[[Database], None] | None = None,
        progress: Progress = unreported,
    ) -> None:
        """Republish all that a change to these documents affects, as a new state if it differs.

        `before_listing` is called as soon as the public triples are written.
        """
        progress("finding what is public", 0, 0)
        self._publish_vocabularies()
        self._publish_documents(touched, progress)
        if before_listing and self._changed:
            before_listing(self._db)
        progress("indexing for search", 0, 0)
        self._listing.write()
        self._update_directory()
        add_to_census(self._db, self._census)
        self._census.clear()
        if self._items.update() or self._changed or new_state:
            self._before_stamp()
            time = now()
            self._datestamps.stamp(self._state, time)
            add_state(self._db, self._state, time)

    def publish_agents(self, paths: Collection[ResourcePath]) -> None:
        """Republish after a steward's change to these agents."""
        self._touched_shared = dict.fromkeys(map(Agents(self._db).published, paths), VOCABULARIES)
        self._touched_agents.update(paths)
        # A new state is needed even if no triple changes, because a redirect may have.
        self.publish(counterparts.with_two_holders(self._db), new_state=True)

    def publish_anew(self) -> None:
        """Make all that is public again from the revisions."""
        db = self._db
        self._touched_shared |= db.execute("SELECT path, document FROM shared_parts").fetchall()
        published = "publications", "shared_parts", "shared", "mentions"
        listed = "column_blocks", "sort_keys", "census", *directory_tables.TABLES
        self._touched_agents.update(statements.paths(db))
        for table in (*References._fields, *published, *listed):
            db.execute(f"DELETE FROM {table}")
        clear_search_index(db)
        self.publish([row[0] for row in db.execute("SELECT id FROM documents").fetchall()])
        stamp_isil_hierarchies(db, current_state(db)[2], check_all=True)

    def _update_directory(self) -> None:
        altered, kinds = (row[0] for row in self._db.execute(_ALTERED)), agent_paths()
        touched = [path for path in (*self._touched_agents, *altered) if path.startswith(kinds)]
        directory_tables.update_directory(self._db, self._minter, touched, self._stated_agents)

    def _publish_vocabularies(self) -> None:
        print_ = vocabularies_fingerprint()
        if published_version(self._db, VOCABULARIES) != (0, print_):
            turtle, size = pack(vocabularies_turtle()), len(profile.vocabularies())
            census = tally(vocabularies_turtle().decode(), self._minter.prefix)
            published = Projection(turtle, size, dump_entries([]), {}, census, {})
            self._replace(VOCABULARIES, 0, print_, published, None)

    def _publish_documents(self, touched: Collection[int], progress: Progress) -> None:
        parts = PublicParts(self._db, self._minter, self._offers)
        parts.update(touched)
        settled = self._settle(parts)
        self._touched_shared = dict.fromkeys(settled.paths, VOCABULARIES) | self._touched_shared
        self._items.paths.update(self._touched_shared)
        self._touched_agents |= settled.answered | parts.reshown
        self._bases = object_bases(self._db, settled.agents)
        parts.include(settled.documents | self._showing(parts.relinked))
        parts.include(self._with_other_bases(settled.agents))
        for document in settled.documents.union(parts.changed):
            self._update_parts_of_records(document, parts, settled.agents)
        parts.include(self._showing(filter(is_owned, self._touched_shared)))
        for document in reporting(sorted(parts.shown), len(parts.shown), "publishing", progress):
            self._publish_document(document, parts, settled)
        # Whether an agent is withheld or gone depends on the document that named it, and not on
        # one whose own agent was only merged into it.
        for path in parts.named_by.keys() & self._touched_shared:
            self._touched_shared[path] = parts.named_by[path]
        paths = iter(sorted(path for path in self._touched_shared if not is_owned(path)))
        while batch := list(islice(paths, _SHARED_BATCH)):
            self._merge_shared(batch, settled.agents)

    def _settle(self, parts: PublicParts) -> Settlement:
        settled = settle(self._db)
        if settled.has_moved_kept and (copies := counterparts.with_two_holders(self._db)):
            # A restriction reaches only the copies of its own holder. A successor can make two
            # holders one, and so change what a copy shows.
            parts.update(copies)
            first, settled = settled, settle(self._db)
            settled.documents.update(first.documents)
            settled.paths.update(first.paths)
            settled.answered.update(first.answered)
        return settled

    def _showing(self, records: Iterable[ResourcePath]) -> set[int]:
        return {row[0] for row in self._db.execute(_SHOWING, (json.dumps([*records]),))}

    def _with_other_bases(self, agents: Agents) -> set[int]:
        """The documents of the touched agents that have a base for their objects, or had one."""

        def showing(paths: Iterable[ResourcePath]) -> set[int]:
            return agents.documents_showing(
                [p for each in paths for p in agents.published_as(each)]
            )

        query = "SELECT document FROM publications WHERE fingerprint LIKE ?"
        rows = self._db.execute(query, (f"% {WITH_BASES}",)) if self._touched_shared else ()
        had = {row[0] for row in rows}
        gaining = showing(self._bases.keys() & self._touched_shared)
        return gaining | (had & showing(self._touched_shared) if had else had)

    def _update_parts_of_records(self, document: int, parts: PublicParts, agents: Agents) -> None:
        """Store what a document says of agents that are merged into a record.

        The record's own document takes this in, and may be projected before this one.
        """
        db, shown = self._db, parts.shown[document]
        rows = db.execute("SELECT path FROM shared_parts WHERE document = ?", (document,))
        old = [(path, document) for (path,) in rows if is_owned(path)]
        db.executemany("DELETE FROM shared_parts WHERE path = ? AND document = ?", old)
        self._touched_shared |= old
        moved = agents.moved(shown[1].agents) if shown else {}
        if any(map(is_owned, moved.values())):
            said = said_of_records(parts.redacted(document).graph, moved, self._minter)
            self._add_parts(document, parts_of(said, self._minter))

    def _publish_document(self, document: int, parts: PublicParts, settled: Settlement) -> None:
        db, shown = self._db, parts.shown[document]
        if shown is None:
            if published_version(db, document):
                self._withdraw(document)
            return
        (revision, omissions), format_name = shown, revisions.format_of(db, document)
        moved = settled.agents.moved(omissions.agents)
        agents = [moved.get(agent, agent) for agent in omissions.agents]
        backlinks = db.execute(_BACKLINKS, (document,)) if format_named(format_name).linked else ()
        context = Context(
            moved,
            {agent: settled.links[agent] for agent in agents if agent in settled.links},
            [*map(tuple, backlinks)],
            additions_to(db, filter(is_owned, omissions.agents), settled.agents),
            {agent: self._bases[agent] for agent in agents if agent in self._bases},
            harvested_from(db, document),
        )
        print_ = f"{fingerprint(omissions)} {context.fingerprint()}".strip()
        if published_version(db, document) != (revision, print_):
            offer = self._offers.get((revision, print_.partition(" ")[0]))
            projection = offer() if offer else None
            if projection is None or projection.context != context.fingerprint():
                projection = project(parts.redacted(document, keep=False), self._minter, context)
            self._replace(document, revision, print_, projection, format_name)

    def _withdraw(self, document: int) -> None:
        db = self._db
        self._changed = True
        self._items.documents.add(document)
        for (turtle,) in db.execute(
            "SELECT turtle FROM publications WHERE document = ?", (document,)
        ):
            self._note_retired(unpack(turtle).decode(errors="replace"))
        db.execute("DELETE FROM publications WHERE document = ?", (document,))
        self._listing.drop_document(document)
        query = "SELECT path, document FROM shared_parts WHERE document = ?"
        self._touched_shared |= db.execute(query, (document,)).fetchall()
        db.execute("DELETE FROM shared_parts WHERE document = ?", (document,))

    def _replace(
        self, document: int, revision: int, print_: str, new: Projection, format_name: str | None
    ) -> None:
        self._withdraw(document)
        self._db.execute(
            "INSERT INTO publications VALUES (?, ?, ?, ?, ?, ?, ?)",
            (
                document,
                revision,
                print_,
                self._state,
                new.triples,
                json.dumps(new.withheld),
                new.turtle,
            ),
        )
        query = "UPDATE documents SET withheld_records = ? WHERE id = ?"
        self._db.execute(query, (new.withheld_records, document))
        self._census.update(new.census)
        self._listing.add(new.entries, document, format_name)
        self._add_parts(document, new.shared)

    def _add_parts(self, document: int, parts: dict[ResourcePath, str]) -> None:
        rows = ((path, document, triples) for path, triples in parts.items())
        self._db.executemany("INSERT INTO shared_parts VALUES (?, ?, ?)", rows)
        for path in parts:
            self._touched_shared.setdefault(path, document)

    def _merge_shared(self, paths: list[ResourcePath], agents: Agents) -> None:
        """Describe each shared resource by all that the public documents say of it."""
        db, at = self._db, self._minter.at
        merged, formats = union_of(db, paths, agents, self._minter)
        blocks = resource_blocks(merged)
        sizes = dict.fromkeys(blocks, 0)
        for subject, _, _ in merged:
            sizes[iris.whole(subject)] += 1
        stored = dict(db.execute(_SHARED, (json.dumps(paths),)).fetchall())
        retired, rows = list[str](), list[tuple[str, int, int, str]]()
        for path in paths:
            resource, old = at(path), stored.get(path)
            if old and old == blocks.get(resource):
                continue
            self._changed = True
            retired.append(old or "")
            if old and label_of(read_blocks(old), resource) != label_of(merged, resource):
                self._items.paths.add(path)
            if resource in blocks:
                rows.append((path, self._state, sizes[resource], blocks[resource]))
            else:
                db.execute("DELETE FROM shared WHERE path = ?", (path,))
                self._listing.drop_shared(path, self._touched_shared[path])
        db.executemany("REPLACE INTO shared VALUES (?, ?, ?, ?)", rows)
        self._note_retired("".join(retired))
        self._census.update(tally("".join(row[3] for row in rows), self._minter.prefix))
        names = names_in_documents(db, self._minter)
        entries = [e._replace(offset=0) for e in entries_of(merged, blocks, self._minter, names)]
        for format_name in set(formats.values()):
            own = [entry for entry in entries if formats[entry.path] == format_name]
            self._listing.add(dump_entries(own), None, format_name)

    def _note_retired(self, turtle: str) -> None:
        self._census.subtract(tally(turtle, self._minter.prefix))
        if text := "\n".join(subjects_in(turtle)):
            self._db.execute(
                "INSERT INTO retired VALUES (?, ?)", (self._state, pack(text.encode()))
            )
