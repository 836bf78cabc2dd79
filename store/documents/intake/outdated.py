"""Tells whether a workbook that was downloaded earlier would undo what has been changed since."""

from collections import Counter
from collections.abc import Iterator

from fondsgraph.model.notes import Note, some_of
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Record
from fondsgraph.store.identity.likeness import Identities
from fondsgraph.store.identity.rearrangement import moved

_OUTDATED = N_(
    "It was downloaded from revision %(number)s of %(other)s, and undoes later changes to "
    "%(titles)s. To keep them, download the document again and make your changes there."
)


def undone_changes(
    holdings: Holdings,
    new: RevisionRecords,
    current: RevisionRecords,
    stated: Identities,
    downloaded: int,
    actor: str | None,
) -> Note | None:
    """Names the records that have changed after revision `downloaded`, and differ in `new`."""
    query = "SELECT * FROM revisions WHERE document = ? AND number >= ? ORDER BY number"
    rows = holdings.db.execute(query, (current.document, min(downloaded, 2**62))).fetchall()
    if len(rows) < 2 or not current.by_path.keys() & stated.values():
        return None
    seen = rows[0]
    for row in rows:
        # A steward who mends a workbook and sends it again means to replace the earlier attempt.
        is_named_alike = revisions.file_name(row["file"]) == revisions.file_name(new.file)
        is_same_source = (row["actor"], row["location"]) == (actor, new.location)
        if is_named_alike and is_same_source and (actor or new.location):
            seen = row
    if seen is rows[-1]:
        return None
    titles = [record.label for record in _undone(holdings.at(seen["id"]), current, new, stated)]
    values = {"other": current.name, "titles": some_of(titles, quoted=True)}
    return Note(_OUTDATED, {"number": downloaded, **values}) if titles else None


def _undone(
    base: RevisionRecords, current: RevisionRecords, new: RevisionRecords, stated: Identities
) -> Iterator[Record]:
    mine = {stated.get(record.path): record for record in new.records}
    keyless = Counter(record.content for record in new.records if not stated.get(record.path))
    was = {r: base.by_path[r.path] for r in current.records if r.path in base.by_path}
    will_be = {r: mine[r.path] for r in current.records if r.path in mine}
    moved_back = moved(was, current.records) & moved(will_be, current.records)
    for record in current.records:
        is_changed = record not in was or was[record].content != record.content
        if record in will_be:
            if record in moved_back or (is_changed and will_be[record].content != record.content):
                yield record
        elif is_changed and not keyless[record.content]:
            yield record
    yield from (r for r in base.records if r.path not in current.by_path and r.path in mine)
