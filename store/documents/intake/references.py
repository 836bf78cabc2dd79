"""Resolves a linked format's references, which use identifiers, to records in the register."""

from collections.abc import Collection, Mapping
from itertools import chain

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
        query = """SELECT d.id, r.id, provider FROM documents d
            JOIN revisions r ON r.id IN (d.current_revision, d.public_revision)
            WHERE format = ? AND NOT removed AND held IS NULL
                AND r.id NOT IN (SELECT revision FROM relayed_revisions)"""
        rows = db.execute(query, (format_.name,)).fetchall() if format_.linked else []
        if not any(revision in fresh for _, revision, _ in rows):
            continue
        by_key = _renumbered(db, format_.name)
        has_providers = any(provider for _, _, provider in rows)
        for document, revision, provider in rows if by_key or has_providers else ():
            if _bind(db, revision, provider, by_key, revision in fresh):
                changed.add(document)
    return changed


def _bind(
    db: Database,
    revision: int,
    provider: int | None,
    by_key: Mapping[ResourcePath, list[ResourcePath]],
    is_fresh: bool,
) -> bool:
    """Bind a revision's references to its own provider's records first, and never to another's.

    Returns whether any has changed.
    """
    renaming, targets = revisions.renaming_of(db, revision), dependencies_of(db, revision).targets
    choices = {target: by_key.get(target, [target]) for target in targets}
    present = {target: renaming.get(target, target) for target in targets}
    owners = register.providers_of(db, {*present.values(), *chain(*choices.values())})
    bound = {}
    for target, was in present.items():
        known = [path for path in choices[target] if path in owners]
        if known and (is_fresh or was not in owners or owners[was] != provider):
            own = (path for path in known if owners[path] == provider)
            allowed = (path for path in (was, *known) if path in owners)
            allowed = (path for path in allowed if None in (provider, owners[path]))
            # Namesakes are numbered from 2, so this path is no record's.
            path = next(chain(own, allowed), ResourcePath(f"{target}@0"))
            if path != was:
                bound[target] = path
    if bound:
        query = "UPDATE contents SET renaming = ? WHERE revision = ?"
        db.execute(query, (pack_json(renaming | bound), revision))
        # A steward who published a record without its parent need not do so again.
        query = "INSERT OR IGNORE INTO released SELECT path, ? FROM released WHERE awaited = ?"
        db.executemany(query, ((p, present[t]) for t, p in bound.items() if p not in owners))
    return bool(bound)


def _renumbered(db: Database, format_name: str) -> dict[ResourcePath, list[ResourcePath]]:
    """Map an identifier's path to its records, for identifiers that a renumbered record has.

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
    found: dict[ResourcePath, list[ResourcePath]] = {}
    for key, path, _ in rows:
        found.setdefault(key, []).append(path)
    return found
