"""Says which documents a provider no longer has."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import CANDIDATES
from fondsgraph.store.providers.provided import Provided
from fondsgraph.store.providers.registry import Provider
from fondsgraph.store.providers.sources import Delivery

# What went with a document that a steward removed is neither dropped nor gone by a sync.
_ORPHANED = """
    SELECT DISTINCT d.id, public_revision FROM documents d
    JOIN claims c ON c.revision = public_revision JOIN records r USING (path)
    WHERE provider = ? AND shown_by IS NULL
        AND (dropped OR r.revision IN (SELECT went FROM provided WHERE went NOT NULL))
    ORDER BY public_revision DESC
"""


@dataclass(frozen=True, slots=True)
class Absence:
    """The `deleted` go by the provider's word, and the `absent` because a whole listing lacks them.

    The `spared` are absent too, but an unreadable file may stand for them.
    """

    deleted: list[Provided]
    absent: list[Provided]
    spared: list[Provided]

    @property
    def going(self) -> list[Provided]:
        """Those to remove."""
        return self.deleted + self.absent


def is_given_up(document: Provided, delivery: Delivery) -> bool:
    """Whether a document has no identifier, or one that its provider no longer has."""
    item, listed = document.item, delivery.listed
    return item is None or item in delivery.deleted or (listed is not None and item not in listed)


def among(
    undelivered: Iterable[Provided],
    delivery: Delivery,
    unreadable: Collection[str],
    has_new_fault: bool,
) -> Absence:
    """Sort the documents that no file of a delivery has turned out to be.

    An unreadable file stands for what came from its name. In a folder it may also be a renamed
    file, so it stands for all that vanished when it appeared, which `has_new_fault` says is now.
    """
    found, sent = Absence([], [], []), {item.name for item in delivery.items}
    unread_folders = tuple(f"{name}/" for name in unreadable)
    for each in undelivered:
        item = each.item or ""
        if item in delivery.deleted:
            found.deleted.append(each)
        elif item in unreadable:
            found.spared.append(each)
        elif not delivery.are_identifiers and delivery.listed is not None:
            is_covered = has_new_fault or each.is_spared or item.startswith(unread_folders)
            (found.spared if unreadable and is_covered else found.absent).append(each)
        elif item in sent:  # the item has other documents now
            found.deleted.append(each)
        elif delivery.listed is not None and item not in delivery.listed:
            (found.spared if unreadable and not item else found.absent).append(each)
    return found


def records_by_clue(db: Database, going: Iterable[Provided]) -> dict[int, list[ResourcePath]]:
    """The records that could move to another file. Those of a common title could not be told."""
    found: dict[int, list[ResourcePath]] = {}
    for each in going:
        records = register.record_list(db, each.latest)
        for entry, path in zip(records.entries, records.paths, strict=True):
            found.setdefault(entry.clue, []).append(path)
    return {clue: paths for clue, paths in found.items() if len(paths) <= CANDIDATES}


def note_spared(db: Database, provider: Provider, spared: Iterable[Provided]) -> None:
    """Remember the spared documents, which stay so for as long as a file is unreadable."""
    query = "UPDATE provided SET is_spared = 0 WHERE is_spared AND provider = ?"
    db.execute(query, (provider.name,))
    query = "UPDATE provided SET is_spared = 1 WHERE document = ?"
    db.executemany(query, ((each.document,) for each in spared))


def hand_back(db: Database, provider: Provider) -> set[int]:
    """Show the records that went with one file, but that another of the provider still has.

    Returns the documents to republish.
    """
    touched = set()
    for document, revision in db.execute(_ORPHANED, (provider.id,)).fetchall():
        records = register.record_list(db, revision)
        shown = register.shown_by(db, records.paths)
        db.executemany(
            "UPDATE records SET revision = ?, dropped = 0, merged_into = NULL WHERE path = ?",
            ((revision, path) for path in records.paths if shown[path] is None),
        )
        touched |= {document} | register.show(db, document, revision, records)
    return touched
