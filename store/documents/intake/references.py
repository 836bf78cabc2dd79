"""Resolves a linked format's references, which use identifiers, to records in the register."""

from collections.abc import Collection

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.formats import all_formats
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack_json
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.identity import register
from fondsgraph.store.identity.register import HELD
from fondsgraph.store.privacy import restrictions


def bind_references(db: Database, fresh: Collection[int]) -> set[int]:
    """Resolve the references of the `fresh` revisions, and older references that were dangling.

    A resolved reference follows its record through a renumbering. Returns the changed documents.
    """
    changed = set()
    for format_ in all_formats():
        query = """SELECT d.id, r.id FROM documents d
            JOIN revisions r ON r.id IN (d.current_revision, d.public_revision)
            WHERE format = ? AND NOT removed AND held IS NULL"""
        rows = db.execute(query, (format_.name,)).fetchall() if format_.linked else []
        if not any(revision in fresh for _, revision in rows):
            continue
        by_key = _renumbered(db, format_.name)
        for document, revision in rows if by_key else ():
            renaming = revisions.renaming_of(db, revision)
            bound = {
                target: by_key[target]
                for target in dependencies_of(db, revision).targets
                if by_key.get(target, target) != target
                and (revision in fresh or not (target in renaming or register.find(db, target)))
            }
            if bound:
                query = "UPDATE contents SET renaming = ? WHERE revision = ?"
                db.execute(query, (pack_json(renaming | bound), revision))
                changed.add(document)
    return changed


def _renumbered(db: Database, format_name: str) -> dict[ResourcePath, ResourcePath]:
    """Map an identifier's path to its record, for identifiers that a renumbered record has.

    If several records share the identifier, prefer a live one, then a withheld one (the safe
    choice), then the oldest.
    """
    rows = db.execute(
        """SELECT substr(key, length(?1) + 2), path, dropped OR shown_by IS NULL FROM records
        WHERE path NOT GLOB ?2 AND key IN (SELECT key FROM records
            WHERE format = ?1 AND key != ?1 || ' ' || path AND path NOT GLOB ?2)
        ORDER BY id""",
        (format_name, f"{HELD}*"),
    ).fetchall()
    withheld = {
        each.path for each in restrictions.on(db, (row[1] for row in rows)) if not each.field
    }
    rows.sort(key=lambda row: (row[2], row[1] not in withheld))
    return {key: path for key, path, _ in reversed(rows)}
