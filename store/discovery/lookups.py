"""Small look-ups for the server's pages."""

from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue import Database

# "0" is the character after "/", so this is a range of the index.
_BELOW = """
    SELECT path, label FROM resources
    WHERE path > :path || '/' AND path < :path || '0' AND status = 'public'
    ORDER BY path LIMIT :most
"""


def labels_below(db: Database, path: ResourcePath, most: int) -> dict[ResourcePath, str | None]:
    """The labels of the first public resources whose paths go on from this one."""
    return dict(db.execute(_BELOW, {"path": path, "most": most}).fetchall())


def example_unit(db: Database) -> ResourcePath | None:
    """Any one public top unit."""
    query = "SELECT path FROM resources WHERE is_top AND status = 'public' LIMIT 1"
    row = db.execute(query).fetchone()
    return ResourcePath(row[0]) if row else None
