"""Gives a new datestamp to every record that a harvester would find changed.

That is more than the resources that were rewritten. A Dublin Core record has the names of the
agents and terms that its unit links to. A finding aid has a whole hierarchy, its objects,
what these link to, and the header of its document. An item that enters or leaves a set has
changed too.
"""

import json
from hashlib import sha256

from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, put_setting, setting
from fondsgraph.store.catalogue.items import IS_HEADER, TABLES
from fondsgraph.store.publication.change_log import ChangeLog
from fondsgraph.store.publication.isil_hierarchies import stamp_isil_hierarchies
from fondsgraph.store.publication.sets import Sets

INSTANTIATION_OF = "rico:isOrWasInstantiationOf"
"""An object with this link to a unit is part of that unit's finding aid."""

_WATCH = (
    "CREATE TEMP TABLE IF NOT EXISTS renamed (path TEXT)",
    "CREATE TEMP TABLE IF NOT EXISTS left_parents (path TEXT)",
    "CREATE TEMP TABLE IF NOT EXISTS former_instantiations (target TEXT, resource INTEGER)",
    f"""CREATE TEMP TRIGGER IF NOT EXISTS note_unlinking AFTER DELETE ON mentions
        WHEN old.predicate = '{INSTANTIATION_OF}'
        BEGIN INSERT INTO former_instantiations VALUES (old.target, old.resource); END""",
    """CREATE TEMP TRIGGER IF NOT EXISTS note_renaming AFTER UPDATE OF label ON resources
        WHEN old.label IS NOT new.label BEGIN INSERT INTO renamed VALUES (old.path); END""",
    """CREATE TEMP TRIGGER IF NOT EXISTS note_leaving AFTER UPDATE OF parent ON resources
        WHEN old.parent IS NOT new.parent
        BEGIN INSERT INTO left_parents VALUES (old.parent); END""",
)
_MARK_MENTIONING = """
    UPDATE resources SET changed = '' WHERE is_unit AND changed != '' AND id IN (
        SELECT resource FROM mentions WHERE target IN (
            SELECT path FROM renamed
            UNION ALL SELECT path FROM resources WHERE id > ? AND NOT is_unit))
"""
_STAMP_HIERARCHIES = f"""
    WITH RECURSIVE altered (path) AS (
        SELECT path FROM left_parents
        UNION SELECT parent FROM resources WHERE changed = ''
        UNION SELECT path FROM resources WHERE changed = '' AND (is_top OR NOT is_unit OR id IN (
            SELECT resource FROM hierarchies))
        UNION SELECT target FROM former_instantiations JOIN resources ON id = resource
            WHERE changed = ''
        UNION SELECT unit.path FROM resources linked
            CROSS JOIN mentions ON target = linked.path
            CROSS JOIN resources unit ON unit.id = mentions.resource
            WHERE linked.changed = '' AND NOT linked.is_unit AND unit.changed != ''
        UNION SELECT path FROM resources WHERE is_top AND status = 'public' AND document IN (
            SELECT document FROM resources WHERE changed = '' AND {IS_HEADER})
        UNION SELECT parent FROM altered JOIN resources USING (path)
        UNION SELECT target FROM altered JOIN resources USING (path) JOIN mentions ON resource = id
            WHERE NOT is_unit AND predicate = '{INSTANTIATION_OF}'
    )
    REPLACE INTO hierarchies
    SELECT id, ? FROM altered JOIN resources USING (path)
    WHERE is_top OR id IN (SELECT resource FROM hierarchies)
"""
_AMONG = "IN (SELECT value FROM json_each(:ids))"
_STAMP = "UPDATE resources SET changed = :time, unlisted = NULL"


def vocabularies_datestamp(db: Database) -> str | None:
    """When the ontology or a code list last changed, or None before anything is published."""
    return setting(db, "vocabularies-changed")


class Datestamps:
    """Watches the `resources` table through one change."""

    def __init__(self, db: Database) -> None:
        self._db = db
        (self._last_id,) = db.execute("SELECT coalesce(max(id), 0) FROM resources").fetchone()
        self._sets, self._log = Sets(db), ChangeLog(db)
        for statement in _WATCH:
            db.execute(statement)

    def stamp(self, state: int, time: str) -> None:
        """Give the time of this new state to all that was altered."""
        db = self._db
        self._log.write(state, time, self._stamp_vocabularies(time))
        moves = self._sets.moves(state)
        if self._last_id:
            db.execute(_MARK_MENTIONING, (self._last_id,))
            db.execute(_STAMP_HIERARCHIES, (time,))
        else:  # all is new, so no link has to be followed
            db.execute("REPLACE INTO hierarchies SELECT id, ? FROM resources WHERE is_top", (time,))
        stamp_isil_hierarchies(db, time)
        # This comes after the hierarchies, which do not change when a term enters another set.
        for sets, ids in moves.items():
            values = {"time": time, "sets": sets, "ids": json.dumps(ids)}
            db.execute(f"{_STAMP}, sets = :sets WHERE id {_AMONG}", values)
            for table in TABLES if min(ids) <= self._last_id else ():
                db.execute(f"UPDATE {table} SET changed = :time WHERE resource {_AMONG}", values)
        db.execute(f"{_STAMP} WHERE changed = ''", {"time": time})
        for table in TABLES:
            db.execute(f"UPDATE {table} SET changed = ? WHERE changed = ''", (time,))

    def _stamp_vocabularies(self, time: str) -> str:
        """Returns the digest of their Turtle."""
        db = self._db
        (packed,) = db.execute("SELECT turtle FROM publications WHERE document = 0").fetchone()
        digest = sha256(unpack(packed)).hexdigest()
        if digest != setting(db, "vocabularies-digest"):
            put_setting(db, "vocabularies-digest", digest)
            put_setting(db, "vocabularies-changed", time)
        return digest
