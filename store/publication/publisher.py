"""Brings what is public into line with the catalogue, within the transaction of a change."""

import json
import pickle
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import cache, cached_property
from hashlib import sha256
from itertools import islice

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.files import code_files, ontology_files
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import resource_blocks, subjects_in, turtle_body
from fondsgraph.schemas import profile
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.agents.additions import additions_to
from fondsgraph.store.agents.aliases import add_successors, is_named, settle_successors
from fondsgraph.store.agents.links import AgentLinks
from fondsgraph.store.agents.mergers import Mergers, is_owned
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of, pack, unpack
from fondsgraph.store.catalogue.database import Database, add_state, base_iri, current_state, now
from fondsgraph.store.privacy import counterparts
from fondsgraph.store.privacy.withholding import Omissions, omissions_after
from fondsgraph.store.publication.datestamps import Datestamps
from fondsgraph.store.publication.entries import entries_of, names_in_documents
from fondsgraph.store.publication.projection import Context, Projection, fingerprint, project
from fondsgraph.store.publication.resource_tables import Listing
from fondsgraph.store.publication.union import union_of

VOCABULARIES = 0
"""The number under which the ontology and the code lists are published, as if a document."""

_SHARED_BATCH = 2000
_BY_DOCUMENT = ("public_agents", "shared_parts", "agent_keys", "backlinks")
_BACKLINKS = """
    SELECT DISTINCT path, predicate, source FROM records JOIN backlinks USING (path)
    WHERE shown_by = ? ORDER BY 1, 2, 3
"""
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
        self._touched_shared: dict[ResourcePath, int] = {}
        self._relinked: set[ResourcePath] = set()
        self._mergers_before: Mergers | None = None
        self._offers: dict[tuple[int, str], Callable[[], Projection]] = {}

    @cached_property
    def _minter(self) -> Minter:
        """Read late, as the change may be to the base IRI."""
        return Minter(base_iri(self._db))

    def offer(self, revision: int, print_: str, load: Callable[[], Projection]) -> None:
        """Offer a projection made beforehand. It is used if the store's own would be the same."""
        self._offers[revision, print_] = load

    def publish(
        self,
        touched: Collection[int],
        new_state: bool = False,
        alongside: Callable[[Database], AbstractContextManager[object]] = nullcontext,
    ) -> None:
        """Republish what a change to these documents affects, and begin a new state if any is.

        `alongside` is entered once the public triples stand, while the other tables are filled.
        """
        self._publish_vocabularies()
        self._publish_documents(touched)
        with alongside(self._db):
            self._listing.write()
        if linked := AgentLinks(self._db).documents_to_show_or_hide():
            self._publish_documents(linked)
            self._listing.write()
        if self._changed or new_state:
            self._before_stamp()
            time = now()
            self._datestamps.stamp(time)
            self._listing.log(self._state)
            add_state(self._db, self._state, time)

    def publish_agents(self, before: Mergers, paths: Iterable[ResourcePath]) -> None:
        """Republish after a steward's change to these agents."""
        after, paths = Mergers(self._db), [*paths]
        present = [*map(after.present, paths), *map(before.present, paths)]
        self._touched_shared = dict.fromkeys(present, VOCABULARIES)
        self._mergers_before = before
        # Even with no triple changed, an IRI may lead elsewhere.
        self.publish(counterparts.with_two_holders(self._db), new_state=True)

    def publish_anew(self) -> None:
        """Make all that is public again from the revisions."""
        db = self._db
        self._touched_shared |= db.execute("SELECT path, document FROM shared_parts").fetchall()
        for table in (*_BY_DOCUMENT, "publications", "shared", "mentions", "search", "spellings"):
            db.execute(f"DELETE FROM {table}")
        self.publish([row[0] for row in db.execute("SELECT id FROM documents").fetchall()])

    def _publish_vocabularies(self) -> None:
        print_ = vocabularies_fingerprint()
        if self._published(VOCABULARIES) != (0, print_):
            turtle, size = pack(vocabularies_turtle()), len(profile.vocabularies())
            published = Projection(turtle, size, pickle.dumps([]), {}, {})
            self._replace(VOCABULARIES, 0, print_, published, None)

    def _publish_documents(self, touched: Collection[int]) -> None:
        """These first, and then those that their agents and links bear on."""
        db = self._db
        before, self._mergers_before = self._mergers_before or Mergers(db), None
        moved = settle_successors(db)
        first = Mergers(db) if moved else before
        self._publish_in_context(touched, first)
        mergers = Mergers(db)
        # When an authority record goes, the agent lives on in the finding aids that had found it.
        ended = mergers.aliases.matches_ended_since(first.aliases)
        if gone := {was: now for was, now in ended.items() if not is_named(db, was)}:
            add_successors(db, gone)
            moved += settle_successors(db)
            mergers = Mergers(db)
        affected = mergers.documents_changed_since(before) | self._showing(self._relinked)
        affected |= AgentLinks(db).documents_led_elsewhere(before, mergers)
        if moved:
            affected |= mergers.documents_changed_since(first)
            affected.update(counterparts.with_two_holders(db))
        self._publish_in_context(affected, mergers)
        for path in (each.present(path) for path in moved for each in (before, mergers)):
            self._touched_shared.setdefault(path, VOCABULARIES)
        # A record takes in what other documents say of the agents that are merged into it.
        self._publish_in_context(self._showing(filter(is_owned, self._touched_shared)), mergers)
        self._relinked.clear()
        paths = iter(sorted(path for path in self._touched_shared if not is_owned(path)))
        while batch := list(islice(paths, _SHARED_BATCH)):
            self._merge_shared(batch, mergers)
        self._touched_shared.clear()

    def _showing(self, records: Iterable[ResourcePath]) -> set[int]:
        return {row[0] for row in self._db.execute(_SHOWING, (json.dumps([*records]),))}

    def _publish_in_context(self, documents: Collection[int], mergers: Mergers) -> None:
        db, links = self._db, AgentLinks(self._db).shown(mergers)
        for document, shown in sorted(omissions_after(db, documents).items()):
            if shown is None:
                if self._published(document):
                    self._withdraw(document)
                continue
            revision, omissions = shown
            format_name = revisions.format_of(db, document)
            moved = mergers.among(omissions.agents)
            agents = (moved.get(agent, agent) for agent in omissions.agents)
            linking = (
                db.execute(_BACKLINKS, (document,)) if format_named(format_name).linked else ()
            )
            context = Context(
                moved,
                {agent: links[agent] for agent in agents if agent in links},
                [*map(tuple, linking)],
                additions_to(db, filter(is_owned, omissions.agents), mergers),
            )
            print_ = fingerprint(omissions, context)
            if self._published(document) != (revision, print_):
                projection = self._projection(revision, format_name, print_, omissions, context)
                self._replace(document, revision, print_, projection, format_name)

    def _published(self, document: int) -> tuple[int, str] | None:
        query = "SELECT revision, fingerprint FROM publications WHERE document = ?"
        row = self._db.execute(query, (document,)).fetchone()
        return None if row is None else (row[0], row[1])

    def _projection(
        self,
        revision: int,
        format_name: str,
        print_: str,
        omissions: Omissions,
        context: Context,
    ) -> Projection:
        if offer := self._offers.get((revision, print_)):
            return offer()
        graph = graph_of(revisions.turtle_as_read(self._db, revision))
        return project(graph, format_named(format_name), self._minter, omissions, context)

    def _withdraw(self, document: int) -> None:
        db = self._db
        self._changed = True
        for (turtle,) in db.execute(
            "SELECT turtle FROM publications WHERE document = ?", (document,)
        ):
            self._note_retired(subjects_in(unpack(turtle).decode(errors="replace")))
        db.execute("DELETE FROM publications WHERE document = ?", (document,))
        self._listing.drop_document(document)
        query = "SELECT path FROM public_agents WHERE document = ?"
        own = {row[0] for row in db.execute(query, (document,))}
        for (path,) in db.execute("SELECT path FROM shared_parts WHERE document = ?", (document,)):
            # Whether an agent is withheld or gone is for a document that names it to say, and not
            # for one whose own agent was only merged into it.
            if path in own or not path.startswith("agent/") or path not in self._touched_shared:
                self._touched_shared[path] = document
        query = "SELECT path FROM backlinks WHERE document = ?"
        self._relinked.update(row[0] for row in db.execute(query, (document,)))
        for table in _BY_DOCUMENT:
            db.execute(f"DELETE FROM {table} WHERE document = ?", (document,))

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
        self._listing.add(new.entries, document, format_name)
        self._db.executemany(
            "INSERT INTO shared_parts VALUES (?, ?, ?)",
            ((path, document, triples) for path, triples in new.shared.items()),
        )
        for path in new.shared:
            self._touched_shared.setdefault(path, document)
        keys, links = ([(document, *row) for row in r] for r in (new.agent_keys, new.backlinks))
        self._db.executemany("INSERT INTO agent_keys VALUES (?, ?, ?, ?, ?)", keys)
        self._db.executemany("INSERT INTO backlinks VALUES (?, ?, ?, ?)", links)
        agents = ((path, document) for path in new.agents)
        self._db.executemany("INSERT INTO public_agents VALUES (?, ?)", agents)
        self._relinked.update(link[0] for link in new.backlinks)

    def _merge_shared(self, paths: list[ResourcePath], mergers: Mergers) -> None:
        """Describe each shared resource by all that the public documents say of it."""
        db, at = self._db, self._minter.at
        merged, formats = union_of(db, paths, mergers, self._minter)
        blocks = resource_blocks(merged)
        sizes = dict.fromkeys(blocks, 0)
        for subject, _, _ in merged:
            sizes[iris.whole(subject)] += 1
        retired: list[str] = []
        for path in paths:
            resource = at(path)
            old = db.execute("SELECT turtle FROM shared WHERE path = ?", (path,)).fetchone()
            if old and old[0] == blocks.get(resource):
                continue
            retired += subjects_in(old[0]) if old else []
            if resource in blocks:
                row = (path, self._state, sizes[resource], blocks[resource])
                db.execute("REPLACE INTO shared VALUES (?, ?, ?, ?)", row)
            else:
                db.execute("DELETE FROM shared WHERE path = ?", (path,))
                self._listing.drop_shared(path, self._touched_shared[path])
        self._note_retired(retired)
        names = names_in_documents(db, self._minter)
        entries = [e._replace(offset=0) for e in entries_of(merged, blocks, self._minter, names)]
        for format_name in set(formats.values()):
            own = [entry for entry in entries if formats[entry.path] == format_name]
            self._listing.add(pickle.dumps(own), None, format_name)

    def _note_retired(self, subjects: Iterable[str]) -> None:
        if text := "\n".join(subjects):
            self._db.execute(
                "INSERT INTO retired VALUES (?, ?)", (self._state, pack(text.encode()))
            )
