"""Answers queries from the column index."""

import io
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
import pyoxigraph
from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, RdfFormat, Triple

from fondsgraph.model.errors import QueryError
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri
from fondsgraph.model.translations import N_
from fondsgraph.ontology.vocabulary import TYPE
from fondsgraph.sparql.columnar.dictionary import Dictionary
from fondsgraph.sparql.compiler.context import Predicate, Vocabulary
from fondsgraph.sparql.compiler.statements import Statement, compiled
from fondsgraph.sparql.errors import SourceLostError, TooLargeError
from fondsgraph.sparql.jobs import CheckedQuery
from fondsgraph.sparql.literals import Kind
from fondsgraph.sparql.rare import registry

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # The server has a process for each core, and one thread gives rows in one order each time.
    "threads": 1,
    # A long query nests deeply. It runs in a worker, whose stack is large.
    "max_expression_depth": 100_000,
}
# By ATTACH, as connections of one process to one file would share their settings.
_OPEN = """ATTACH '{}' AS graph (TYPE duckdb, READ_ONLY); USE graph;
    SET enable_external_access = false; SET allowed_configs = ['disabled_optimizers'];
    SET lock_configuration = true"""
# What a worker takes before its first query, and the share of the rest that is left for results.
_BASE_MIB, _RESULT_SHARE = 80, 0.3
_LEAST_MIB = 16
# What does not fit in memory goes to disk, up to this many times the memory limit.
_SPILL_FACTOR, _LEAST_SPILL_MIB = 4, 2048
# How DuckDB fails on a number that is too large, or on a pattern that RE2 cannot read.
_BEYOND_SQL = (duckdb.OutOfRangeException, duckdb.ConversionException, duckdb.InvalidInputException)
_MANY_JOINS = 60
_ROWS_A_FETCH = 20_000
_PREDICATES = "SELECT text, id, kinds, is_vertex, size FROM predicates"


class ColumnReader:
    """One file, open for reading. For one thread. Each call may raise SourceLostError."""

    def __init__(
        self, file: Path, memory_mib: int | None = None, spill_folder: Path | None = None
    ) -> None:
        # DuckDB makes this folder when it first spills, and removes it when it closes.
        spill = Path(spill_folder or tempfile.gettempdir(), f"fondsgraph-spill-{uuid.uuid4().hex}")
        settings = _SETTINGS | {"temp_directory": str(spill)}
        if memory_mib:
            own = max(int((memory_mib - _BASE_MIB) * (1 - _RESULT_SHARE)), _LEAST_MIB)
            settings["memory_limit"] = f"{own}MiB"
            on_disk = max(_SPILL_FACTOR * memory_mib, _LEAST_SPILL_MIB)
            settings["max_temp_directory_size"] = f"{on_disk}MiB"
        try:
            self._db = duckdb.connect(config=settings)
            self._db.execute(_OPEN.format(str(file).replace("'", "''")))
            self._db.execute(registry.STAND_IN)
            rows = self._db.execute(_PREDICATES).fetchall()
        except duckdb.Error as error:
            raise SourceLostError(f"the SPARQL index cannot be opened: {error}") from error
        self._predicates = {
            f"<{iri}>": Predicate(number, frozenset(map(Kind, kinds)), is_vertex, size)
            for iri, number, kinds, is_vertex, size in rows
        }
        self._dictionary = Dictionary(partial(_look_up, self._db))
        self._stored: list[str] = []
        self._disabled = ""

    def present(self, terms: set[Iri]) -> set[Iri]:
        """Those of some terms that are the predicate of a triple, or the class of a resource."""
        found = {t for t in terms if t in self._predicates and self._predicates[t].triples}
        if TYPE in self._predicates and (others := self._dictionary.numbers([*terms - found])):
            found.update(Iri(iri) for iri, number in others.items() if number in self._classes)
        return found

    @cached_property
    def _classes(self) -> set[int]:
        select = f"SELECT DISTINCT node FROM triples WHERE predicate = {self._predicates[TYPE].id}"
        return {row[0] for row in self._fetch(select)}

    def statement(self, query: CheckedQuery, beyond_sql: bool = False) -> Statement:
        """As `compiled`, for this graph."""
        numbers = self._dictionary.numbers
        vocabulary = Vocabulary(self._predicates, numbers, self._fetch, self._store, beyond_sql)
        return compiled(query, vocabulary)

    def result(self, query: CheckedQuery) -> QuerySolutions | QueryBoolean | Iterator[Triple]:
        """The result of a valid query. Raises QueryError, also while it runs."""
        beyond_sql = False
        while True:
            try:
                return self._result(query, self.statement(query, beyond_sql))
            except QueryError as error:
                if str(error.__cause__).endswith(registry.NOT_REGISTERED):
                    registry.register(self._db)
                elif isinstance(error.__cause__, _BEYOND_SQL) and not beyond_sql:
                    beyond_sql = True
                else:
                    raise
            finally:
                self._drop_stored()

    def _result(
        self, query: CheckedQuery, statement: Statement
    ) -> QuerySolutions | QueryBoolean | Iterator[Triple]:
        rows = self._solutions(statement)
        form = query.tokens[0].text
        if form in ("CONSTRUCT", "DESCRIBE"):
            text = "".join(dict.fromkeys(_triples(statement, rows)))
            quads = pyoxigraph.parse(text, RdfFormat.N_TRIPLES, lenient=True)
            return (quad.triple for quad in quads)
        table = io.BytesIO()
        if form == "ASK":
            table.write(b"true" if [*rows] else b"false")
        else:
            lines = chain([statement.variables], rows)
            table.writelines(("\t".join(row) + "\n").encode() for row in lines)
        table.seek(0)
        return pyoxigraph.parse_query_results(table, QueryResultsFormat.TSV)

    def _run(self, sql: str, parameters: dict[str, str]) -> None:
        # The time that this step of DuckDB's planning takes grows with the cube of the joins.
        disabled = "projection_pullup" if sql.count(" JOIN ") > _MANY_JOINS else ""
        if disabled != self._disabled:
            self._db.execute(f"SET disabled_optimizers = '{disabled}'")
            self._disabled = disabled
        self._db.execute(sql, parameters)

    def _fetch(self, select: str) -> list[tuple[Any, ...]]:
        with _failures_explained():
            return self._db.execute(select).fetchall()

    def _store(self, select: str, parameters: dict[str, str]) -> tuple[str, int]:
        self._stored.append(table := f"stored{len(self._stored)}")
        with _failures_explained():
            self._run(f"CREATE OR REPLACE TEMP TABLE {table} AS {select}", parameters)
            return table, self._db.fetchall()[0][0]

    def _drop_stored(self) -> None:
        while self._stored:
            self._fetch(f"DROP TABLE IF EXISTS temp.{self._stored.pop()}")

    def _solutions(self, statement: Statement) -> Iterator[Sequence[str]]:
        """Nodes get their IRIs here: in the statement, a wrong estimate makes that join slow."""
        with _failures_explained():
            self._run(statement.sql, statement.parameters)
            while rows := self._db.fetchmany(_ROWS_A_FETCH):
                cells = set(chain.from_iterable(rows))
                terms = {cell: f"_:b{cell[1:]}" for cell in cells if cell[:1] == "-"}
                iris = self._dictionary.iris(map(int, filter(str.isdecimal, cells)))
                terms.update(zip(map(str, iris), iris.values(), strict=True))
                columns = zip(*rows, strict=True)
                yield from zip(*(map(terms.get, column, column) for column in columns), strict=True)


def _look_up(db: duckdb.DuckDBPyConnection, select: str) -> list[tuple[Any, ...]]:
    """On a connection of its own, as the other may be in the middle of a result."""
    with _failures_explained(), db.cursor() as cursor:
        return cursor.execute(select).fetchall()


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise TooLargeError(Note(N_("the query needs more memory than it may have"))) from error
    except (duckdb.IOException, duckdb.FatalException, duckdb.SerializationException) as error:
        if "fondsgraph-spill-" in str(error):
            raise TooLargeError(
                Note(N_("the query needs more temporary disk space than is free"))
            ) from error
        raise SourceLostError(f"the SPARQL index cannot be read: {error}") from error
    except duckdb.Error as error:
        cause = str(error).partition("\n")[0]
        if cause.startswith("Corrupt database file"):  # DuckDB has no class for this
            raise SourceLostError(f"the SPARQL index cannot be read: {cause}") from error
        raise QueryError(
            Note(N_("the query cannot be answered: %(cause)s"), {"cause": cause})
        ) from error


def _triples(statement: Statement, rows: Iterator[Sequence[str]]) -> Iterator[str]:
    shapes = [(each.subject, str(each.verb), each.object) for each in statement.template]
    blanks = dict.fromkeys(term for shape in shapes for term in shape if term[0] == "_")
    for place, row in enumerate(rows):
        terms = dict(zip(statement.variables, row, strict=False))
        terms.update((blank, f"_:r{place}n{number}") for number, blank in enumerate(blanks))
        for shape in shapes:
            subject, predicate, object_ = (terms.get(term, term) for term in shape)
            if subject[:1] in ("<", "_") and predicate[:1] == "<" and object_:
                yield f"{subject} {predicate} {object_} .\n"
