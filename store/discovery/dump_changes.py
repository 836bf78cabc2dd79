"""What has changed since a dump: the subjects to drop from it, and the triples to add."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from fondsgraph.export.rdf import from_turtle
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import HEADER
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.dumps import SUFFIXES, gzipped, mark_line, written_as
from fondsgraph.store.discovery.resources import Descriptions, resource_of

CHANGE_SUFFIXES = (*SUFFIXES, "ru", "ru.gz")

_A_CHUNK = 2000

# The first entry after a state says what a resource was in it. One that was not public then has
# no subjects there, so nothing that came and went between two dumps is named.
_ALTERED = """(
    SELECT r.*, subjects FROM (
        SELECT resource, min(state), digest AS old, subjects FROM change_log
        WHERE state > :state AND resource <= :last_resource GROUP BY resource
    ) CROSS JOIN resources r ON id = resource WHERE old IS NOT digest)"""
_TO_ADD = f"""
    SELECT json_group_array(id) FROM (
        SELECT id, document FROM {_ALTERED} WHERE status = 'public'
        UNION ALL SELECT id, document FROM resources WHERE id > :last_resource AND status = 'public'
    ) GROUP BY document
"""
_AMONG = "SELECT * FROM resources WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id"


@dataclass(frozen=True, slots=True)
class DumpChanges:
    """The changes since a `state`, in which no resource had a higher id than `last_resource`."""

    db: Database
    state: int
    last_resource: int

    def written_as(self, suffix: str) -> Iterator[bytes]:
        """Chunks of a file with one of the CHANGE_SUFFIXES. Its last line has the present mark."""
        syntax = suffix.removesuffix(".gz")
        if syntax == "ru":
            chunks = chain(map(_delete, self._dropped()), map(_insert, self._added()))
        else:
            chunks = chain(map(_comments, self._dropped()), written_as(self._added(), syntax))
        whole = chain(chunks, [mark_line(self.db)])
        return whole if syntax == suffix else gzipped(whole)

    @property
    def _values(self) -> dict[str, int]:
        return {"state": self.state, "last_resource": self.last_resource}

    def _dropped(self) -> Iterator[list[str]]:
        at = Minter(base_iri(self.db)).at
        rows = self.db.execute(f"SELECT path, subjects FROM {_ALTERED}", self._values)
        subjects = (at(path)[:-1] + end for path, ends in rows for end in ends.split())
        while chunk := [*islice(subjects, _A_CHUNK)]:
            yield chunk

    def _added(self) -> Iterator[bytes]:
        """Turtle without the header. Going by document, each publication is unpacked once."""
        descriptions = Descriptions()
        for (ids,) in self.db.execute(_TO_ADD, self._values):
            rows = self.db.execute(_AMONG, (ids,))
            while chunk := rows.fetchmany(_A_CHUNK):
                yield descriptions.joined(self.db, map(resource_of, chunk)).encode()


def changes_since(db: Database, mark: str) -> DumpChanges | None:
    """The changes since the dump with this mark, or None if the store cannot tell."""
    query = "SELECT state, last_resource FROM marks WHERE mark = ? ORDER BY state DESC LIMIT 1"
    row = db.execute(query, (mark,)).fetchone()
    return DumpChanges(db, *row) if row else None


def _comments(subjects: Iterable[str]) -> bytes:
    return "".join(f"# drop {subject}\n" for subject in subjects).encode()


def _delete(subjects: Iterable[str]) -> bytes:
    values = "\n".join(subjects)
    return f"DELETE {{ ?s ?p ?o }} WHERE {{ VALUES ?s {{\n{values}\n}} ?s ?p ?o }} ;\n".encode()


def _insert(turtle: bytes) -> bytes:
    return b"INSERT DATA {\n" + from_turtle(HEADER.encode() + turtle, "ntriples") + b"} ;\n"
