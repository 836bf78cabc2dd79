"""Carries out jobs, without bounds: with DuckDB if the query compiles, and else with Oxigraph.

Run as a module, it is a worker process: it reads jobs from standard input, and ends when that does.
"""

import os
import pickle
import re
import signal
import sys
import threading
import traceback
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING

import pyoxigraph
from pyoxigraph import QueryBoolean, QueryResultsFormat, QuerySolutions, QueryTriples, RdfFormat

from fondsgraph.model.errors import FondsgraphError, QueryError
from fondsgraph.model.limits import MEBIBYTE
from fondsgraph.ontology.vocabulary import PREFIXES
from fondsgraph.sparql.errors import DeclinedError, SourceLostError, syntax_error
from fondsgraph.sparql.jobs import (
    COLUMN_FILE,
    DUCKDB,
    GLUED,
    LEAST_MIB_FOR_DUCKDB,
    OXIGRAPH,
    RDF_XML,
    REMOTE,
    TURTLE,
    XML,
    CheckedQuery,
    Job,
    Outcome,
    RemoteGraph,
    Snapshot,
    has_room_for_duckdb,
    text_of,
)

if TYPE_CHECKING:
    from fondsgraph.sparql.columnar.reader import ColumnReader
    from fondsgraph.sparql.remote.queries import RemoteReader

Result = QuerySolutions | QueryBoolean | QueryTriples | Iterable[pyoxigraph.Triple]

_SERVICE = re.compile("(serv)(ice)", re.IGNORECASE)
# Only at the start, where no text from the query can stand.
_DAMAGE = re.compile("Corruption|IO error|Not able to find the string|Invalid argument: ")
_REASON = re.compile(r"(?<=, )(?:The|SELECT|Same|Already|A) [A-Za-z *]+")

# Oxigraph recurses once for each operator of a long expression.
_STACK_BYTES = 128 * MEBIBYTE


class Engine:
    """Keeps open what it queried last. For one thread."""

    def __init__(self) -> None:
        self._nothing = pyoxigraph.Store()
        self._snapshot: tuple[Snapshot, pyoxigraph.Store] | None = None
        self._columns: tuple[Snapshot, ColumnReader] | None = None
        self._remote: RemoteReader | None = None

    def run(self, job: Job) -> Outcome:
        """The whole result. Raises QueryError, SourceLostError or RemoteStoreError."""
        query = job.query
        text = text_of(query.tokens)
        if job.reopen:
            self._snapshot = self._columns = None
        try:
            if _SERVICE.search(text):
                # Should the guard have missed the keyword, misspelling it makes a syntax error.
                self._nothing.query(_SERVICE.sub(r"\1qx\2", text), base_iri=query.base)
            return self._outcome(job, text)
        except SyntaxError as error:
            raise self._explained(query) from error
        except (OSError, RuntimeError) as error:
            if _DAMAGE.match(str(error)):
                raise SourceLostError(f"the SPARQL index cannot be read: {error}") from error
            raise QueryError(f"the query cannot be answered: {error}") from error

    def _outcome(self, job: Job, text: str) -> Outcome:
        query, source, media_type = job.query, job.source, job.media_type
        blank = self._nothing.query(text, base_iri=query.base)
        if query.names_dataset:
            # The public graph has no name, so any dataset that is named is empty.
            return Outcome(
                _written(blank, media_type) if media_type else b"", OXIGRAPH, "it names a dataset"
            )
        if isinstance(source, RemoteGraph):
            body = (
                _written(self._reader(source).result(job, blank), media_type) if media_type else b""
            )
            return Outcome(body, REMOTE, "the setting sparql-store names one")
        try:
            variables = blank.variables if isinstance(blank, QuerySolutions) else []
            body = self._from_columns(job, source, [*map(str, variables)])
            return Outcome(body, DUCKDB, "all of it compiles to SQL")
        except DeclinedError as declined:
            reason = str(declined)
            if declined.__cause__:  # it has run, and may hold most of the memory
                self._columns = None
        if not media_type:
            return Outcome(b"", OXIGRAPH, reason)
        result = self._index(source).query(text, base_iri=query.base)
        return Outcome(_written(result, media_type), OXIGRAPH, reason)

    def _from_columns(self, job: Job, source: Snapshot, variables: list[str]) -> bytes:
        if not has_room_for_duckdb(job.memory_mib):
            raise DeclinedError(f"the memory limit is under {LEAST_MIB_FOR_DUCKDB} MiB")
        from fondsgraph.sparql.columnar.reader import ColumnReader

        if self._columns is None or self._columns[0] != source:
            self._columns = None
            self._columns = source, ColumnReader(Path(source.folder, COLUMN_FILE), job.memory_mib)
        try:
            result = self._columns[1].result(job.query, variables)
            return _written(result, job.media_type) if job.media_type else b""
        except SyntaxError as error:
            raise DeclinedError("its result has a term that is not well-formed") from error

    def _index(self, source: Snapshot) -> pyoxigraph.Store:
        if self._snapshot is None or self._snapshot[0] != source:
            self._snapshot = None
            try:
                self._snapshot = source, pyoxigraph.Store.read_only(source.folder)
            except (OSError, RuntimeError) as error:
                raise SourceLostError(f"the SPARQL index cannot be opened: {error}") from error
        return self._snapshot[1]

    def _reader(self, source: RemoteGraph) -> "RemoteReader":
        from fondsgraph.sparql.remote.queries import RemoteReader

        if self._remote is None or self._remote.address != source.address:
            self._remote = RemoteReader(source.address)
        return self._remote

    def _explained(self, query: CheckedQuery) -> QueryError:
        """Find the token at which the parser gives up.

        It reports a place up to a keyword's length too late, so each token gets a long line.
        """
        lines = text_of(query.tokens, " " * 20 + "\n")
        firsts = [token for token in query.tokens if token.text not in GLUED]
        message = ""
        try:
            self._nothing.query(_SERVICE.sub(r"\1qx\2", lines), base_iri=query.base)
        except SyntaxError as error:
            message = str(error)
        line = re.match(r"error at (\d+)", message)
        rest = firsts[int(line[1]) - 1 :] if line else firsts
        if reason := _REASON.search(message):
            cause = reason[0]
        else:
            cause = f"unexpected {rest[0].text[:100]}" if rest else "the query ends too soon"
        return syntax_error(query.written, rest[0].offset if rest else len(query.written), cause)


def run_worker() -> None:
    """Queries run on a second thread, so that this one sees at once that the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: SimpleQueue[Job] = SimpleQueue()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_work, args=(jobs,)).start()
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        os._exit(0)


def _written(result: Result, media_type: str) -> bytes:
    if isinstance(result, QuerySolutions | QueryBoolean):
        body = result.serialize(format=QueryResultsFormat.from_media_type(media_type))
    elif isinstance(result, QueryTriples) and media_type not in (TURTLE, RDF_XML):
        body = result.serialize(format=RdfFormat.from_media_type(media_type))
    else:
        prefixes = PREFIXES if media_type in (TURTLE, RDF_XML) else None
        syntax = RdfFormat.from_media_type(media_type)
        body = pyoxigraph.serialize(result, format=syntax, prefixes=prefixes)
    assert body is not None
    # An XML parser would turn a raw carriage return in a literal into a line feed.
    return body.replace(b"\r", b"&#13;") if media_type in (XML, RDF_XML) else body


def _reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _work(jobs: SimpleQueue[Job]) -> None:
    try:
        engine = Engine()
        for module in sys.argv[1:]:  # loading these must not count towards a time limit
            import_module(module)
        _reply(os.getpid())
        while True:
            try:
                _reply(engine.run(jobs.get()))
            except FondsgraphError as error:
                _reply(error)
    except BrokenPipeError:
        os._exit(0)
    except BaseException:  # a panic in Rust is no Exception
        traceback.print_exc()
        os._exit(1)


if __name__ == "__main__":
    run_worker()
