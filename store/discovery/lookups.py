"""Small look-ups for the server's pages."""

from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue.database import Database

# "0" is the character after "/", so this is a range of the index.
_BELOW = """
    SELECT path, label FROM resources
    WHERE path > :path || '/' AND path < :path || '0' AND status = 'public'
    ORDER BY path LIMIT :most
"""


def labels_below(db: Database, path: ResourcePath, most: int) -> dict[ResourcePath, str | None]:
    """The labels of the first `most` public resources whose paths start with `path` and a slash."""
    return dict(db.execute(_BELOW, {"path": path, "most": most}).fetchall())


def example_unit(db: Database) -> ResourcePath | None:
    """Any one public top unit."""
    query = "SELECT path FROM resources WHERE is_top AND status = 'public' LIMIT 1"
    row = db.execute(query).fetchone()
    return ResourcePath(row[0]) if row else None


def pages_with_ids(db: Database, ids: range) -> list[tuple[ResourcePath, str]]:
    """The path and change time of each public unit or labelled resource, except documents."""
    query = """SELECT path, changed FROM resources WHERE id >= ? AND id < ? AND status = 'public'
        AND (is_unit OR label NOT NULL) AND path NOT GLOB 'document/*'"""
    return db.execute(query, (ids.start, ids.stop)).fetchall()


def first_times(db: Database) -> tuple[str, str | None]:
    """When the store was made, and when it first published a document."""
    query = """SELECT (SELECT time FROM states WHERE number = 0),
        (SELECT time FROM events WHERE action = 'publish' ORDER BY id LIMIT 1)"""
    made, issued = db.execute(query).fetchone()
    return made, issued


def has_title(db: Database, title: str) -> bool:
    """Whether a public resource has this title, which must be plain words."""
    query = """SELECT 1 FROM search JOIN resources ON id = search.rowid
        WHERE search MATCH ? AND label = ?"""
    return bool(db.execute(query, (f'title : "{fold(title)}"', title)).fetchone())


def last_id(db: Database) -> int:
    """The highest id, which is also how many resources are or were public."""
    return int(db.execute("SELECT coalesce(max(id), 0) FROM resources").fetchone()[0])
