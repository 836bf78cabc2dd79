"""Migration steps for format version 1, which above all had no register of records."""

from dataclasses import asdict, replace

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import format_named
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_in
from fondsgraph.store.documents import changes
from fondsgraph.store.identity import register
from fondsgraph.store.identity.descriptions import Batch, Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import list_records
from fondsgraph.store.identity.lineage import NewPaths
from fondsgraph.store.identity.matches import match
from fondsgraph.store.privacy import restrictions, withholding

# Version 1 cleared `private` when a document was removed, so that state is read from the events.
_DOCUMENTS = """
    SELECT d.*,
        (SELECT r.id FROM events e JOIN revisions r ON r.document = d.id AND r.number = e.revision
            WHERE e.document = d.id AND action = 'publish' ORDER BY e.id DESC) AS last_published,
        private OR (removed AND 'unpublish' IS (SELECT action FROM events
            WHERE document = d.id AND action IN ('publish', 'unpublish') ORDER BY id DESC))
            AS was_private
    FROM documents d ORDER BY current_revision
"""


def alter_tables(db: Database) -> None:
    """Change the tables of version 1, which must be done before new ones are added."""
    db.execute("ALTER TABLE contents RENAME COLUMN ties TO dependencies")
    db.execute("DROP TABLE claims")


def make_register(db: Database) -> None:
    """Build the register from the revisions.

    Each IRI stays with the record last published there.
    """
    holdings = Holdings(db, Batch())
    documents = db.execute(_DOCUMENTS).fetchall()
    published = {row["current_revision"]: row["last_published"] for row in documents}
    telling = {*published, *filter(None, published.values())}
    every = [row[0] for row in db.execute("SELECT id FROM revisions ORDER BY id").fetchall()]
    for revision in every:
        if revision not in telling:
            _reserve_paths(holdings, revision)
    for revision in sorted(telling):
        _enter(holdings, revision, published.get(revision))

    db.execute("UPDATE records SET shown_by = NULL")
    live = [row for row in documents if not row["removed"]]
    for row in sorted(live, key=lambda row: row["public_revision"] or 0):
        _show(db, row["id"], row["current_revision"], row["public_revision"])
    for row in documents:
        _restrict(
            db, row["id"], row["current_revision"], row["public_revision"], row["was_private"]
        )


def _reserve_paths(holdings: Holdings, revision: int) -> None:
    """Enter a superseded revision's paths as dropped, so that no new record gets their IRIs."""
    db, minter = holdings.db, holdings.minter
    shared = (*minter.shared_prefixes(), f"{minter.prefix}document/")
    paths = (p for p in revisions.paths_in(db, revision) if not minter.at(p).startswith(shared))
    format_name = revisions.revision_row(db, revision)["format"]
    db.executemany(
        "INSERT OR IGNORE INTO records (path, format, top, revision, title, clue, dropped) "
        "VALUES (?1, ?2, ?1, ?3, 0, 0, 1)",
        ((path, format_name, revision) for path in paths),
    )


def _enter(holdings: Holdings, revision: int, published: int | None) -> None:
    """Enter a revision's records in the register, matching a draft's with the published ones."""
    db, document = holdings.db, revisions.load_document(holdings.db, revision)
    format_ = format_named(document.format)
    records = list_records(document.graph, document.iri, format_, holdings.minter)
    dependencies = dependencies_in(document.graph, format_, holdings.minter)
    db.execute(
        "UPDATE contents SET records = ?, dependencies = ? WHERE revision = ?",
        (records.packed(), pack_json(asdict(dependencies)), revision),
    )
    if published and published != revision:
        old, draft = holdings.at(published), replace(holdings.at(revision), is_stored=False)
        records = replace(records, renaming=_renaming(holdings, old, draft))
        query = "UPDATE contents SET renaming = ? WHERE revision = ?"
        db.execute(query, (pack_json(records.renaming), revision))
        register.drop(db, dict.fromkeys(set(old.listed.paths) - set(records.paths)))
    register.enter(db, revision, records)


def _renaming(
    holdings: Holdings, old: RevisionRecords, draft: RevisionRecords
) -> dict[ResourcePath, ResourcePath]:
    """Match a draft's records with the published ones.

    An unmatched record keeps its path if it can.
    """
    tops = [record for record in draft.records if record.top and not draft.format.linked]
    given = {record: old.by_path[record.path] for record in tops if record.path in old.by_path}
    if len(tops) == 1 == len(old.listed.tops):
        given = {tops[0]: old.records[old.listed.tops[0].at]}
    matches = match(old.records, draft.records, draft.format.identity, given)
    known = {record.path: was.path for record, was in matches.items()}
    taken = set(known.values())
    for record in draft.records:
        parent = record.parent and known.get(record.parent.path, record.parent.path)
        stays = record.parent is None or parent == record.parent.path or draft.format.linked
        if record.path not in known and record.path not in taken and stays:
            known[record.path] = record.path
    return NewPaths(holdings).renaming(draft, known)


def _show(db: Database, document: int, current: int, public: int | None) -> None:
    """Where two documents described one record, version 1 showed the later public one."""
    query = "UPDATE records SET shown_by = ? WHERE path = ? AND shown_by IS NULL"
    if public:
        register.show(db, document, public, register.record_list(db, public))
        withholding.release(db, public)
    db.executemany(query, ((document, path) for path in register.record_list(db, current).paths))


def _restrict(db: Database, document: int, current: int, public: int | None, private: bool) -> None:
    """Impose a document's restrictions, except on records that a later public revision shows."""
    query = "SELECT coalesce(public_revision, 0) FROM documents WHERE id = ?"
    for revision in sorted({current, public or current}):
        records = register.record_list(db, revision)
        shown_by = register.shown_by(db, records.paths)
        later = {
            d
            for d in set(shown_by.values())
            if d and db.execute(query, (d,)).fetchone()[0] > revision
        }
        has_units = any(top.is_unit for top in records.tops)
        restated = {records.paths[top.at] for top in records.tops if has_units and not top.is_unit}
        paths = {path for path, other in shown_by.items() if other not in later}
        stated = changes.stated_by(db, document, revision, records)
        restrictions.impose(db, [each for each in stated if each.path in paths])
        if private:
            own = {p for p in paths if p not in restated or shown_by[p] in (None, document)}
            changes.keep_private(db, document, revision, own)
