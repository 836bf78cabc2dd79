"""Gives the published triples a mark, and logs what each state replaced, for mirrors of a dump.

The mark is a digest of the triples. So a restored backup, or another store, knows a mark only
if it has published the same triples.
"""

from collections import defaultdict
from hashlib import sha256

from fondsgraph.model.terms import Iri
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri

_MARK_LENGTH = 32
_DIGESTS = 2**56

_WATCH = (
    "CREATE TEMP TABLE IF NOT EXISTS old_digests (id INTEGER PRIMARY KEY, old INTEGER)",
    """CREATE TEMP TRIGGER IF NOT EXISTS note_digest AFTER UPDATE OF digest ON resources
        WHEN old.digest IS NOT new.digest
        BEGIN INSERT OR IGNORE INTO old_digests VALUES (old.id, old.digest); END""",
)
_REPLACED = """
    SELECT id, path, old, digest FROM old_digests CROSS JOIN resources USING (id)
    WHERE id <= ? AND old IS NOT digest
"""
# In halves, as the whole sum would overflow.
_SUM_AFTER = "SELECT sum(digest >> 28), sum(digest & 0xFFFFFFF) FROM resources WHERE id > ?"
_PRUNE = (
    """DELETE FROM marks WHERE state < (
        SELECT max(state) FROM marks WHERE time < strftime('%Y-%m-%dT%H:%M:%SZ', ?, '-1 year'))""",
    "DELETE FROM change_log WHERE state <= (SELECT min(state) FROM marks)",
)


def current_mark(db: Database) -> str:
    """The mark of what is published."""
    row = db.execute("SELECT mark FROM marks ORDER BY state DESC LIMIT 1").fetchone()
    return str(row[0]) if row else "0" * _MARK_LENGTH


class ChangeLog:
    """Watches the digests of the resources through one change."""

    def __init__(self, db: Database) -> None:
        self._db = db
        for statement in _WATCH:
            db.execute(statement)

    def write(self, state: int, time: str, vocabularies: str) -> None:
        """Log a new state. `vocabularies` is a digest of the triples that are no resource's."""
        db = self._db
        basis = f"{base_iri(db)} {vocabularies}"
        last = db.execute("SELECT * FROM marks ORDER BY state DESC LIMIT 1").fetchone()
        growth = self._log(state, last["last_resource"]) if last else None
        if growth is None or last["basis"] != basis:
            db.execute("DELETE FROM marks")
            total = self._sum_after(0) % _DIGESTS
        else:
            total = (last["total"] + growth) % _DIGESTS
        mark = sha256(f"{basis} {total}".encode()).hexdigest()[:_MARK_LENGTH]
        db.execute(
            "INSERT INTO marks SELECT ?, ?, ?, ?, ?, coalesce(max(id), 0) FROM resources",
            (state, mark, time, basis, total),
        )
        db.execute(_PRUNE[0], (time,))
        db.execute(_PRUNE[1])

    def _log(self, state: int, last_resource: int) -> int | None:
        """Log the old subjects of what changed, and return how much the sum of digests grew.

        Returns None if they are not known, as when a rebuild alters triples.
        """
        db, at = self._db, Minter(base_iri(self._db)).at
        replaced = db.execute(_REPLACED, (last_resource,)).fetchall()
        had = {at(path) for _, path, old, _ in replaced if old is not None}
        subjects = self._retired(state, had) if had else {}
        if len(subjects) < len(had):
            return None
        db.executemany(
            "INSERT INTO change_log VALUES (?, ?, ?, ?)",
            ((state, id_, old, subjects.get(at(path), "")) for id_, path, old, _ in replaced),
        )
        growth: int = sum((new or 0) - (old or 0) for _, _, old, new in replaced)
        return growth + self._sum_after(last_resource)

    def _retired(self, state: int, resources: set[Iri]) -> dict[Iri, str]:
        """The value of `change_log.subjects` for each of these that this state has retired."""
        ends: dict[Iri, list[str]] = defaultdict(list)
        for (packed,) in self._db.execute("SELECT subjects FROM retired WHERE state = ?", (state,)):
            for subject in map(Iri, unpack(packed).decode().split("\n")):
                if (resource := iris.whole(subject)) in resources:
                    ends[resource].append(subject[len(resource) - 1 :])
        return {resource: " ".join(each) for resource, each in ends.items()}

    def _sum_after(self, id_: int) -> int:
        high, low = self._db.execute(_SUM_AFTER, (id_,)).fetchone()
        return int(((high or 0) << 28) + (low or 0))
