"""Runs a query on DuckDB or on an outside store. `workers` enforces the limits.

Run as a module, it is a worker process, which reads jobs until its standard input closes.
"""

import os
import pickle
import shutil
import signal
import sys
import threading
import traceback
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING

from fondsgraph.model.errors import FondsgraphError, QueryError
from fondsgraph.model.limits import MEBIBYTE
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.datasets import on_default_graph
from fondsgraph.sparql.inference.rewriting import rewritten
from fondsgraph.sparql.inference.spelling import Spelling
from fondsgraph.sparql.jobs import (
    COLUMN_FILE,
    DUCKDB,
    REMOTE,
    Job,
    Outcome,
    RemoteGraph,
    Snapshot,
)
from fondsgraph.sparql.results import written
from fondsgraph.sparql.syntax_check import check_syntax

if TYPE_CHECKING:
    from fondsgraph.sparql.columnar.reader import ColumnReader
    from fondsgraph.sparql.remote.queries import RemoteReader

# The parsers and the compiler recurse once for each operator of a long expression.
_RECURSION_LIMIT = 500_000
_STACK_BYTES = 128 * MEBIBYTE


class Engine:
    """Keeps the last snapshot or outside store open between jobs. For one thread."""

    def __init__(self, spill_folder: Path | None = None) -> None:
        self._spill_folder = spill_folder
        self._columns: tuple[Snapshot, ColumnReader] | None = None
        self._remote: RemoteReader | None = None

    def run(self, job: Job) -> Outcome:
        """The whole result. Raises QueryError, SourceLostError or RemoteStoreError."""
        if job.reopen:
            self._columns = None
        check_syntax(job.query)
        job = job._replace(query=on_default_graph(job.query))
        source, media_type = job.source, job.media_type
        try:
            if isinstance(source, RemoteGraph):
                reader = self._reader(source)
                query, meanings = reader.in_stated_terms(job)
                body = written(reader.result(job, query), media_type) if media_type else b""
                return Outcome(body, REMOTE, "the setting sparql-store names one", meanings)
            columns = self._column_reader(source, job.memory_mib)
            query, meanings = rewritten(job.query, columns.present, Spelling)
            if media_type:
                body = written(columns.result(query), media_type)
            else:
                body = b""
                columns.statement(query)
            return Outcome(body, DUCKDB, "all of it compiles to SQL", meanings)
        except (OSError, SyntaxError) as error:
            raise QueryError(
                Note(N_("the result cannot be written: %(cause)s"), {"cause": str(error)})
            ) from error

    def _column_reader(self, source: Snapshot, memory_mib: int | None) -> "ColumnReader":
        from fondsgraph.sparql.columnar.reader import ColumnReader

        if self._columns is None or self._columns[0] != source:
            self._columns = None  # frees its memory before the next one opens
            file = Path(source.folder, COLUMN_FILE)
            self._columns = source, ColumnReader(file, memory_mib, self._spill_folder)
        return self._columns[1]

    def _reader(self, source: RemoteGraph) -> "RemoteReader":
        from fondsgraph.sparql.remote.queries import RemoteReader

        if self._remote is None or self._remote.address != source.address:
            self._remote = RemoteReader(source.address)
        return self._remote


def run_worker(spill_folder: Path) -> None:
    """Queries run on a second thread, so that this one sees at once that the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: SimpleQueue[Job] = SimpleQueue()
    sys.setrecursionlimit(_RECURSION_LIMIT)
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=_work, args=(jobs, spill_folder)).start()
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    except (EOFError, pickle.UnpicklingError):
        shutil.rmtree(spill_folder, ignore_errors=True)
        os._exit(0)


def _reply(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _work(jobs: SimpleQueue[Job], spill_folder: Path) -> None:
    try:
        engine = Engine(spill_folder)
        # Loading DuckDB must not count towards the first query's time limit.
        import_module("fondsgraph.sparql.columnar.reader")
        _reply(os.getpid())
        while True:
            try:
                _reply(engine.run(jobs.get()))
            except FondsgraphError as error:
                _reply(error)
    except BrokenPipeError:
        pass  # the server has gone, and the main thread cleans up
    except BaseException:  # a panic in Rust is no Exception
        traceback.print_exc()
        os._exit(1)


if __name__ == "__main__":
    run_worker(Path(sys.argv[1]))
