"""Makes and changes the file of the column index."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from fondsgraph.model.parallel import available_cores
from fondsgraph.model.terms import Iri
from fondsgraph.sparql.columnar import digests, staging
from fondsgraph.sparql.literals import SQL_TYPES, STORED

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "512MiB",  # what does not fit goes to a folder beside the file
    "threads": 1,
}
# For a small graph, starting DuckDB and planning the statements take longer than running them.
_SMALL_SETTINGS = dict(_SETTINGS, async_threads=0, enable_optimizer=False, temp_directory="")
_idle_instances: list[duckdb.DuckDBPyConnection] = []
# Small groups of rows let a query for one subject or node skip most of the file.
# An unfinished file is thrown away, so it needs no log.
_OPEN = """ATTACH '{}' AS graph (TYPE duckdb, BLOCK_SIZE 65536, ROW_GROUP_SIZE 32768,
    RECOVERY_MODE no_wal_writes); USE graph"""
# Added triples stand at the end, where every query has to look at them.
_UNSORTED_SHARE, _FEW_TRIPLES = 0.2, 100_000
_MANY_BYTES = 8_000_000

_COLUMNS = ", ".join(f'"{kind}" {SQL_TYPES[kind]}' for kind in STORED)
_TABLES = f"""
    CREATE TABLE triples (predicate INTEGER, subject INTEGER, {_COLUMNS});
    CREATE TABLE nodes (id INTEGER, text VARCHAR);
    CREATE TABLE predicates (id INTEGER, text VARCHAR, kinds VARCHAR[], is_vertex BOOLEAN);
    CREATE TABLE digests (digest UINTEGER, predicate INTEGER, subject INTEGER);
    CREATE TABLE additions (triples BIGINT)
"""
_PAYLOADS = ", ".join(
    f"CASE WHEN kind = '{kind}' THEN payload::{SQL_TYPES[kind]} END" for kind in STORED[1:]
)
_TRIPLES_WHERE = f"""
    SELECT predicate, subject, node, {_PAYLOADS}
    FROM (FROM ({staging.DISTINCT_ROWS}) WHERE {{}} ORDER BY predicate, subject)
"""
_NEW_TRIPLES = _TRIPLES_WHERE.format("true")
# DuckDB compresses no text in a group of rows that has a longer one, so those get their own group.
_LONG_BYTES = 16_384
_LONG_TEXTS_APART = f"""
    INSERT INTO triples {_TRIPLES_WHERE.format(f"coalesce(strlen(payload), 0) < {_LONG_BYTES}")};
    CHECKPOINT graph;
    INSERT INTO triples {_TRIPLES_WHERE.format(f"strlen(payload) >= {_LONG_BYTES}")}
"""
_MAYBE_STALE = digests.NODES.format("md5_number_lower(text)", "stale")
_FIND_STALE = f"""
    CREATE TEMP TABLE dropped AS
    WITH stale AS (SELECT unnest(string_split($1, ' ')) AS text)
    SELECT predicate, subject, node FROM triples WHERE subject IN (
        SELECT id FROM (FROM nodes WHERE id IN ({_MAYBE_STALE}))
        WHERE text IN (FROM stale)
    )
"""
# The IRI of what is no longer public must not stay in the index.
_CHANGE = f"""
    DELETE FROM triples WHERE subject IN (SELECT subject FROM dropped);
    INSERT INTO triples FROM ({_NEW_TRIPLES} EXCEPT FROM triples WHERE subject IN (
        SELECT id FROM subjects))
    ORDER BY predicate, subject;
    INSERT INTO additions SELECT count(*) FROM staged;
    CREATE TEMP TABLE doubtful AS SELECT unnest([predicate, subject, node]) AS id FROM dropped
    EXCEPT SELECT unnest([predicate, subject, node]) FROM staged;
    DELETE FROM nodes WHERE id IN (
        FROM doubtful
        EXCEPT SELECT subject FROM triples WHERE subject IN (FROM doubtful)
        EXCEPT SELECT node FROM triples WHERE node IN (FROM doubtful)
        EXCEPT SELECT predicate FROM triples WHERE predicate IN (FROM doubtful)
    );
    CREATE TEMP TABLE touched AS
    FROM doubtful UNION SELECT subject FROM dropped
    UNION SELECT unnest([predicate, subject, node]) FROM staged;
    DELETE FROM digests WHERE subject IN (FROM touched);
    INSERT INTO digests {digests.ROWS.format("IN (FROM touched)")}
"""
_UNSORTED = "SELECT (SELECT sum(triples) FROM additions) > $1 * count(*) + $2 FROM triples"
_SORT = """
    CREATE OR REPLACE TABLE triples AS FROM triples ORDER BY predicate, subject;
    CREATE OR REPLACE TABLE digests AS FROM digests ORDER BY ALL;
    DELETE FROM additions
"""
# The compiler leaves out the kinds of term that a predicate never has, and starts
# from the predicates that have few triples.
_DESCRIBE_PREDICATES = """
    CREATE OR REPLACE TABLE predicates AS
    WITH seen AS MATERIALIZED (
        SELECT id, list(kind) AS kinds FROM (
            SELECT id, unnest(kinds) AS kind FROM predicates
            UNION SELECT predicate, kind::VARCHAR FROM (SELECT DISTINCT predicate, kind FROM staged)
        ) GROUP BY id
    )
    SELECT id, text, kinds, id IN (
        SELECT subject FROM triples WHERE subject IN (SELECT id FROM seen)
        UNION SELECT node FROM triples WHERE node IN (SELECT id FROM seen)
    ) AS is_vertex, coalesce(size, 0) AS size
    FROM seen JOIN nodes USING (id)
    LEFT JOIN (SELECT predicate AS id, count(*) AS size FROM triples GROUP BY ALL) USING (id)
"""


class ColumnLoader:
    """One change to a file, which is made if there is none. Each call may raise OSError.

    The file is whole only after `finish`. `is_small` says that it has at most some thousands of
    triples, before and after.
    """

    def __init__(self, file: Path, is_small: bool = False) -> None:
        self._is_new, self._is_small = not file.exists(), is_small
        self._bytes_added = 0
        self.is_awaited = False
        """Set once the caller has nothing else to do, so that its core may be used."""
        with _failures_explained():
            self._instance: duckdb.DuckDBPyConnection | None = _instance(file, is_small)
            self._db = self._instance.cursor()  # its temporary tables go when it closes
            self._db.execute(_OPEN.format(str(file).replace("'", "''")))
            self._db.execute(f"{staging.TABLES}; {_TABLES * self._is_new}")

    def add(self, turtle: bytes) -> None:
        """Take whole blocks of the catalogue's Turtle."""
        self._bytes_added += len(turtle)
        with _failures_explained():
            staging.stage(self._db, turtle)

    def take_back(self, places: Collection[range]) -> None:
        """Leave out some added subjects, counted from 0. This works once, on a new file."""
        assert self._is_new
        with _failures_explained():
            staging.unstage(self._db, places)

    def interrupt(self) -> None:
        """Make a call that another thread is in fail."""
        with suppress(duckdb.Error):
            self._db.interrupt()

    def finish(self, stale: Collection[Iri] = ()) -> None:
        """Drop the triples that the `stale` subjects had, write what was added, and close."""
        with _failures_explained(), self._db as db:
            is_large = self._bytes_added > _MANY_BYTES
            self._take_free_core()
            if self._is_new:
                db.execute(_LONG_TEXTS_APART if is_large else f"INSERT INTO triples {_NEW_TRIPLES}")
                self._take_free_core()
                db.execute(f"INSERT INTO digests {digests.ROWS.format('IS NOT NULL')}")
            else:
                db.execute(_FIND_STALE, [" ".join(subject.strip("<>") for subject in stale)])
                db.execute(_CHANGE)
                if db.execute(_UNSORTED, [_UNSORTED_SHARE, _FEW_TRIPLES]).fetchall()[0][0]:
                    db.execute(_SORT)
            db.execute(f"{_DESCRIBE_PREDICATES}; CHECKPOINT graph; USE memory; DETACH graph")
        if self._is_small and self._instance:
            _idle_instances.append(self._instance)
            self._instance = None
        self.close()

    def _take_free_core(self) -> None:
        if self._bytes_added > _MANY_BYTES and (self.is_awaited or available_cores() > 2):
            self._db.execute("SET threads = 2")

    def close(self) -> None:
        """Free the file."""
        with suppress(duckdb.Error):
            if self._instance:
                self._instance.close()


def _instance(file: Path, is_small: bool) -> duckdb.DuckDBPyConnection:
    if not is_small:
        return duckdb.connect(config=_SETTINGS | {"temp_directory": f"{file}.tmp"})
    try:
        return _idle_instances.pop()
    except IndexError:
        return duckdb.connect(config=_SMALL_SETTINGS)


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise OSError(f"the column index cannot be written: {error}") from error
