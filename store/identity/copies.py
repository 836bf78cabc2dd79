"""Finds the copies of a document in other formats that still show what it withholds.

Such a copy has records of its own, and may be another institution's, so it is named and not closed.
"""

from collections import Counter

from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.store import register, revisions
from fondsgraph.store.catalogue import Database

_STILL_SHOWN = N_(
    "%(other)s looks like a copy of it in another format, and still shows records that are "
    "withheld here. Correct that document too, or make it private."
)
# They keep an import linear where thousands of records have one title.
_MOST_TOPS, _MOST_NAMESAKES = 50, 50
_RESTRICTED = "SELECT DISTINCT clue FROM restrictions WHERE source = ? AND field = ''"
_IN_OTHER_FORMATS = """
    SELECT shown_by FROM (SELECT shown_by, format FROM records WHERE clue = ? LIMIT ?)
    WHERE format != ? AND shown_by NOT NULL
"""
_SHOWN = """
    SELECT clue, status IS 'public' FROM records LEFT JOIN resources USING (path) WHERE shown_by = ?
"""


def public_copies(db: Database, document: int) -> list[Note]:
    """A note on each such copy. It has most of the titles and years of the smaller of the two."""
    restricted = {clue for (clue,) in db.execute(_RESTRICTED, (document,))}
    if not restricted:
        return []
    records = register.record_list(db, revisions.find_revision(db, document))
    format_name = revisions.format_of(db, document)
    asked = (
        (records.entries[top.at].clue, _MOST_NAMESAKES, format_name)
        for top in records.tops[:_MOST_TOPS]
    )
    others = {other for values in asked for (other,) in db.execute(_IN_OTHER_FORMATS, values)}
    ours, notes = {entry.clue for entry in records.entries}, []
    # A withheld record may have a public twin, which a copy is right to show.
    open_here = _clues(db, document)[1] if others else Counter[int]()
    for other in sorted(others):
        theirs, open_there = _clues(db, other)
        is_copy = 2 * len(ours & theirs) > min(len(ours), len(theirs))
        if is_copy and not restricted.isdisjoint(open_there - open_here):
            notes.append(Note(_STILL_SHOWN, {"other": revisions.document_info(db, other).name}))
    return notes


def _clues(db: Database, document: int) -> tuple[set[int], Counter[int]]:
    """Those of the records that a document shows, and how many public records have each."""
    rows = db.execute(_SHOWN, (document,)).fetchall()
    return {clue for clue, _ in rows}, Counter(clue for clue, is_public in rows if is_public)
