"""Works out the public part of each document in a change, and notes what that part refers to."""

import pickle
from collections.abc import Callable, Collection

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import graph_of, pack, unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.privacy.withholding import Omissions, omissions_after
from fondsgraph.store.publication.projection import (
    Projection,
    Redacted,
    References,
    fingerprint,
    redact,
)

Version = tuple[int, str]
"""A revision, and the fingerprint of all else that its public form depends on."""
Offers = dict[Version, Callable[[], Projection]]


def published_version(db: Database, document: int) -> Version | None:
    """What a document was last projected from, if it is public."""
    query = "SELECT revision, fingerprint FROM publications WHERE document = ?"
    row = db.execute(query, (document,)).fetchone()
    return None if row is None else (row[0], row[1])


class PublicParts:
    """The documents that one change may affect.

    `shown` has the public revision and the omissions of each, or None if it is not public.
    `changed` are those whose public part differs from the published one. `named_by` has a changed
    document for each agent that it showed before, and `relinked` the records whose backlinks
    may have changed. `reshown` are the agents that a document has begun or ceased to show.
    """

    def __init__(self, db: Database, minter: Minter, offers: Offers) -> None:
        self._db = db
        self._minter = minter
        self._offers = offers
        self.shown: dict[int, tuple[int, Omissions] | None] = {}
        self.changed: dict[int, Version | None] = {}
        self.named_by: dict[ResourcePath, int] = {}
        self.relinked: set[ResourcePath] = set()
        self.reshown: set[ResourcePath] = set()
        # Graphs wait on disk for their projection, as those of a rebuild would not fit in memory.
        db.execute("CREATE TEMP TABLE IF NOT EXISTS redacted (revision, fingerprint, pickled)")
        db.execute("CREATE INDEX IF NOT EXISTS temp.redacted_by_revision ON redacted (revision)")

    def update(self, touched: Collection[int]) -> None:
        """Add these documents and those whose omissions follow theirs, and note any change."""
        for document, shown in sorted(omissions_after(self._db, touched).items()):
            self.shown[document] = shown
            version = shown and (shown[0], fingerprint(shown[1]))
            before = published_version(self._db, document)
            before = before and (before[0], before[1].partition(" ")[0])  # without the context
            if version != self.changed.get(document, before):
                self.changed[document] = version
                if version is None:
                    self._put_references(document, References())
                elif offer := self._offers.get(version):
                    self._put_references(document, offer().references)
                else:
                    self._put_references(document, self.redacted(document).references)

    def include(self, documents: set[int]) -> None:
        """Add documents that have not changed themselves, but whose context may have."""
        self.shown = omissions_after(self._db, documents - self.shown.keys()) | self.shown

    def redacted(self, document: int, keep: bool = True) -> Redacted:
        """The public part of a document. With `keep`, the next call need not parse it again."""
        db, shown = self._db, self.shown[document]
        assert shown
        revision, omissions = shown
        version = revision, fingerprint(omissions)
        query = "SELECT pickled FROM redacted WHERE revision = ? AND fingerprint = ?"
        if row := db.execute(query, version).fetchone():
            kept: Redacted = pickle.loads(unpack(row[0]))
            return kept
        graph = graph_of(revisions.turtle_as_read(db, revision))
        format_ = format_named(revisions.format_of(db, document))
        redacted = redact(graph, format_, self._minter, omissions)
        if keep:
            row = *version, pack(pickle.dumps(redacted))
            db.execute("INSERT INTO redacted VALUES (?, ?, ?)", row)
        return redacted

    def _put_references(self, document: int, new: References) -> None:
        db, lasting = self._db, Agents(self._db).lasting
        old = db.execute("SELECT path FROM public_agents WHERE document = ?", (document,))
        before, agents = {path: document for (path,) in old}, {*map(lasting, new.public_agents)}
        self.named_by |= before
        self.reshown |= agents.symmetric_difference(before)
        old = db.execute("SELECT path FROM backlinks WHERE document = ?", (document,))
        self.relinked.update(link[0] for link in (*old, *new.backlinks))
        for table in References._fields:
            db.execute(f"DELETE FROM {table} WHERE document = ?", (document,))
        db.executemany("INSERT INTO public_agents VALUES (?, ?)", ((p, document) for p in agents))
        keys, links = ([(document, *row) for row in r] for r in (new.agent_keys, new.backlinks))
        db.executemany("INSERT INTO agent_keys VALUES (?, ?, ?, ?, ?)", keys)
        db.executemany("INSERT INTO backlinks VALUES (?, ?, ?, ?)", links)
