"""Tells a steward what a document's copies and translations mean for what it withholds."""

import json
from collections.abc import Collection

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.identity import register
from fondsgraph.store.privacy import counterparts, restrictions

_STILL_SHOWN = N_(
    "%(other)s looks like a copy or a translation of it, and shows records that are withheld "
    "here. It names another holder, so it stays as it is. If the two holders are one institution, "
    "merge them."
)
_OF_ANOTHER_PROVIDER = N_(
    "%(other)s looks like a copy or a translation of it, and shows records that are withheld "
    "here. It does not belong to this provider, so it stays as it is."
)
_INHERITED = N_(
    "It is a copy or a translation of %(other)s, so what is withheld there is withheld here too."
)
_PUBLIC = """
    SELECT document FROM resources
    WHERE path IN (SELECT value FROM json_each(?)) AND status = 'public'
"""


def notes_on_copies(db: Database, document: int) -> list[Note]:
    """Notes on the originals that withhold a document's records, and on copies still public."""
    if not counterparts.has_copies(db):
        return []
    paths = register.shown_in(db, document)
    originals = {each.original for each in counterparts.inherited(db, paths)}
    latest = register.latest_revisions(db, originals).values()
    names = sorted({revisions.revision_row(db, revision)["name"] for revision in {*latest}})
    notes = [Note(_INHERITED, {"other": some_of(names)})] if names else []
    provider = revisions.provider_of(db, document)
    for other in sorted(_showing_copies(db, paths, provider)):
        is_outside = provider and revisions.provider_of(db, other) != provider
        template = _OF_ANOTHER_PROVIDER if is_outside else _STILL_SHOWN
        notes.append(Note(template, {"other": revisions.document_info(db, other).name}))
    return notes


def _showing_copies(
    db: Database, paths: Collection[ResourcePath], provider: int | None
) -> set[int]:
    closed = {each.path for each in restrictions.on(db, paths) if not each.field}
    family, copies = counterparts.Family(db, ()), list[ResourcePath]()
    for each in counterparts.pairings_of(db, closed).values():
        others = each.ours if closed.isdisjoint(each.ours) else each.theirs
        is_outside = provider and {*register.providers_of(db, others).values()} != {provider}
        if is_outside or not family.has_one_holder(each):
            copies += others
    return {row[0] for row in db.execute(_PUBLIC, (json.dumps(copies),))}
