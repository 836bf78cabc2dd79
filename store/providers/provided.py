"""Which documents belong to a provider, and how it last delivered each."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from fondsgraph.model.notes import Note
from fondsgraph.schemas.privacy import RESEMBLES_WITHHELD
from fondsgraph.store.catalogue import events, revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.documents import changes
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import counterparts, restrictions
from fondsgraph.store.privacy.restrictions import Restriction
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.reports import SyncEntry

_DOCUMENTS = """
    SELECT d.id, format, item, address, r.id, r.original, r.part, r.encoding, current_revision,
        CASE WHEN r.original != latest.original THEN latest.id
            WHEN edit >= coalesce(public_revision, 0) THEN edit END,
        removed, removed AND went IS NOT current_revision, coalesce(is_spared, 0)
    FROM documents d LEFT JOIN provided p ON p.document = d.id AND d.provider NOT NULL
    JOIN revisions r ON r.id = coalesce(p.revision, current_revision)
    JOIN revisions latest ON latest.id = current_revision
    WHERE d.provider IS ? AND held IS NULL ORDER BY d.id
"""


@dataclass(frozen=True, slots=True, eq=False)
class Provided:
    """A document, with the `item` and the `revision` that its provider last delivered it as.

    That revision is the document `part` of the file `sha256`, read in any named `encoding`. `edit`
    is a steward's revision that a delivery must not replace in public. `is_barred` says that a
    steward removed the document.
    """

    document: int
    format: str
    item: str | None
    address: str | None
    revision: int
    sha256: str
    part: int
    encoding: str | None
    latest: int
    edit: int | None
    is_removed: bool
    is_barred: bool
    is_spared: bool


def documents_of(db: Database, provider: int | None) -> list[Provided]:
    """A provider's documents, removed ones too, or with None the store's own."""
    return [Provided(*row) for row in db.execute(_DOCUMENTS, (provider,))]


def note_delivery(
    db: Database,
    provider: Provider,
    document: int,
    revision: int,
    item: str | None,
    address: str | None = None,
    edit: int | None = None,
) -> None:
    """Note that a provider has delivered a document as this revision."""
    values = document, provider.name, item, address, revision, edit
    db.execute("REPLACE INTO provided VALUES (?, ?, ?, ?, ?, ?, NULL, 0)", values)


def note_adoption(db: Database, provider: Provider, document: int) -> None:
    """Take a document's last file for its delivery. What was saved in the workbench is an edit."""
    query = """SELECT id FROM revisions WHERE document = ?
        ORDER BY iif(location NOT NULL OR actor IS NULL, id, 0) DESC, id LIMIT 1"""
    note_delivery(db, provider, document, db.execute(query, (document,)).fetchone()[0], None)


def take_out(db: Database, gone: Provided, actor: str | None, provider: Provider) -> set[int]:
    """Remove a document so that it can come back. Returns the documents to republish."""
    query = "UPDATE provided SET went = ?, edit = ?, is_spared = 0 WHERE document = ?"
    db.execute(query, (gone.latest, gone.edit, gone.document))
    return changes.remove(db, gone.document, actor, provider.name)


def give(db: Database, provider: Provider, documents: Collection[int], actor: str | None) -> None:
    """Make documents a provider's.

    Their marks then stop reaching the copies that others have. What those marks withhold there is
    given a restriction of its own, so that nothing opens.
    """
    paired = [row[0] for row in db.execute("SELECT DISTINCT path FROM counterparts")]
    before = counterparts.inherited(db, paired)
    for document in documents:
        db.execute("UPDATE documents SET provider = ? WHERE id = ?", (provider.id, document))
        events.record(db, "adopt", document, actor, provider.name)
    after = {(each.path, each.field) for each in counterparts.inherited(db, paired)}
    for each in before:
        if (each.path, each.field) not in after and (row := register.find(db, each.path)):
            source = revisions.revision_row(db, row["revision"])["document"]
            origin = source, False, row["revision"], RESEMBLES_WITHHELD.code, each.original
            restrictions.impose(db, [Restriction(each.path, each.field, *origin)])


def entry_for(
    db: Database,
    document: int,
    item: str | None,
    *notes: Note,
    units: Mapping[str, int] | None = None,
) -> SyncEntry:
    """A document as a report names it."""
    info = revisions.document_info(db, document)
    return SyncEntry(
        document=info.name,
        title=info.title,
        item=item or "",
        state=info.state,
        violations=info.violations,
        units={**(units or {})},
        notes=notes,
    )
