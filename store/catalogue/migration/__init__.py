"""Brings a catalogue of an earlier format version up to date."""

from fondsgraph.schemas.formats import all_reasons
from fondsgraph.store.catalogue.database import FORMAT_VERSION, Database, complete_schema
from fondsgraph.store.catalogue.migration import harvest_lists, rereading, version_1
from fondsgraph.store.privacy.copies.finder import pair_all

_FORMER_BASES = """
    INSERT OR IGNORE INTO former_bases SELECT base FROM revisions
    UNION SELECT substr(identifier, 1, instr(identifier, '/id/')) FROM former_identifiers
"""


def _version(db: Database) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_outdated(db: Database) -> bool:
    """Whether a catalogue is of an older format version."""
    return _version(db) < FORMAT_VERSION


def migrate(db: Database) -> None:
    """Migrate within the transaction at hand. All that is derived must then be made again."""
    version = _version(db)
    if version == 1:
        version_1.alter_tables(db)
    # These kept their text, and FTS5 cannot alter a table.
    for table in ("search", "spellings"):
        db.execute(f"DROP TABLE IF EXISTS {table}")
    db.execute("DROP TABLE IF EXISTS listings")
    harvest_lists.alter_tables(db)
    complete_schema(db)
    harvest_lists.note_sets(db)
    if version == 1:
        version_1.make_register(db)
    db.execute(_FORMER_BASES)
    codes = [(each.code, each.formerly) for each in all_reasons() if each.formerly]
    db.executemany("UPDATE restrictions SET reason = ? WHERE reason = ?", codes)
    rereading.read_revisions_again(db)
    pair_all(db)
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
