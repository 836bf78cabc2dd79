"""Migration of what harvesters were told, from the format versions that listed only units."""

from functools import cache, partial

from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.publication.sets import list_of, present_sets, sets_by_path

# A deleted unit that a new base IRI took off the list was marked as being no unit.
_FROM_FORMER_UNITS = (
    """INSERT INTO former_identifiers
    SELECT f.id, f.identifier, resource, iif(is_hierarchy, 'hierarchies', 'resources'),
        sets_by_path(path, format, f.is_top), f.changed
    FROM former_units f JOIN resources r ON r.id = resource""",
    """UPDATE resources SET is_unit = 1, unlisted = 1,
        sets = list_of(sets_by_path(path, format, is_top))
    WHERE NOT is_unit AND status != 'public' AND id IN (SELECT resource FROM former_units)""",
    "DROP TABLE former_units",
)
# A unit with a hierarchy has been in the set of top units, so a harvester must hear if it left.
_PLACE_UNITS = """
    UPDATE resources SET sets = list_of(sets_by_path(
        path, format, is_top OR id IN (SELECT resource FROM hierarchies)))
    WHERE is_unit AND sets IS NULL
"""


def alter_tables(db: Database) -> None:
    """Make way for the new tables."""
    db.execute("DROP INDEX IF EXISTS units_by_change")
    query = "SELECT 1 FROM pragma_table_info('former_identifiers') WHERE name = 'is_hierarchy'"
    if db.execute(query).fetchone():
        db.execute("CREATE TEMP TABLE former_units AS SELECT * FROM former_identifiers")
        db.execute("DROP TABLE former_identifiers")


def note_sets(db: Database) -> None:
    """Put each unit in the sets that harvesters knew it in. Publishing moves it on from there."""
    db.create_function("sets_by_path", 3, sets_by_path)
    db.create_function("list_of", 1, cache(partial(list_of, db)))
    db.execute(_PLACE_UNITS)
    if db.execute("SELECT 1 FROM sqlite_temp_master WHERE name = 'former_units'").fetchone():
        for statement in _FROM_FORMER_UNITS:
            db.execute(statement)
    query = "SELECT DISTINCT former_sets FROM former_identifiers"
    specs = {spec for (sets,) in db.execute(query) for spec in present_sets(sets)}
    db.executemany("INSERT OR IGNORE INTO sets VALUES (?)", zip(specs))
