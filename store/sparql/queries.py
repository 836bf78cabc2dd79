"""Answers SPARQL queries over the public triples, from whichever index the store has."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from fondsgraph.store.sparql.engine import Engine
from fondsgraph.store.sparql.errors import BusyError, NotAcceptableError, SourceLostError
from fondsgraph.store.sparql.guard import checked
from fondsgraph.store.sparql.index import SparqlIndex
from fondsgraph.store.sparql.jobs import JSON, TURTLE, CheckedQuery, Job, Snapshot, Source
from fondsgraph.store.sparql.workers import Bounds, Workers

_SHORTEST_RETRYING_SECONDS = 30
# A query with more tokens could overflow the stack, which would end the caller's process.
_TOKENS_IN_PROCESS = 300


class Answer(NamedTuple):
    """A whole result."""

    body: bytes
    media_type: str


class QueryRunner:
    """Finds the index for each job, and runs the job again if that was replaced meanwhile."""

    def __init__(
        self, index: SparqlIndex, run: Callable[[Job], bytes], seconds: float | None = None
    ) -> None:
        self._index = index
        self._run = run
        self._seconds = seconds
        self._last: Source | None = None
        self._repairs = 0
        self._repairing = threading.Lock()

    def answer(
        self, query: CheckedQuery, wishes: Sequence[str], state: str | None = None
    ) -> tuple[Answer, str]:
        """The result in the first media type that fits, and the token of the state it is from.

        A caller that knows the current `state` saves a look at the index. Raises QueryError or
        StoreError.
        """
        media_type = next((wish for wish in wishes if wish in query.media_types), None)
        if media_type is None:
            raise NotAcceptableError(f"this result comes as {', '.join(query.media_types)}")
        give_up = time.monotonic() + max(self._seconds or 0, _SHORTEST_RETRYING_SECONDS)
        source = self._last
        if source is None or source.state != state:
            source = self._index.source()
        failures: list[Source] = []
        while True:
            self._last, repairs = source, self._repairs
            try:
                body = self._run(Job(query, media_type, source, self._seconds, bool(failures)))
                return Answer(body, media_type), source.state
            except SourceLostError as error:
                failures.append(source)
                source = self._index.source()
                # The first failure may be that of a stale handle. The third follows a repair.
                if failures.count(source) > 2:
                    raise
                if failures.count(source) == 2 and isinstance(source, Snapshot):
                    self._repair(repairs)
                    source = self._index.source()
                elif source not in failures and time.monotonic() > give_up:
                    raise BusyError("the data kept changing during the query: try again") from error

    def _repair(self, repairs_seen: int) -> None:
        with self._repairing:
            if self._repairs == repairs_seen:
                self._index.replace_damaged()
                self._repairs += 1


def answer(index: SparqlIndex, query: str) -> Answer:
    """The result as SPARQL JSON or Turtle, without limits. Raises QueryError or StoreError."""
    parsed = checked(query)
    with closing(Workers(Bounds())) as workers:
        run = Engine().run if len(parsed.tokens) <= _TOKENS_IN_PROCESS else workers.run
        return QueryRunner(index, run).answer(parsed, (JSON, TURTLE))[0]
