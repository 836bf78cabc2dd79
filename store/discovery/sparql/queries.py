"""Answers SPARQL queries over the public triples, from whichever index the store has."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import NamedTuple

from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.sparql.datasets import mentions_graphs, names_under
from fondsgraph.sparql.engine import Engine
from fondsgraph.sparql.errors import BusyError, NotAcceptableError, SourceLostError
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import (
    JSON,
    TURTLE,
    Answer,
    CheckedQuery,
    Job,
    Outcome,
    Snapshot,
    Source,
)
from fondsgraph.sparql.workers import Bounds, Workers
from fondsgraph.store.discovery.sparql.index import SparqlIndex
from fondsgraph.store.discovery.sparql.word_search import searches_words

_SHORTEST_RETRYING_SECONDS = 30
_WAIT_SECONDS = 0.05
# A longer or deeper query could overflow the stack, which would end the caller's process.
_TOKENS_IN_PROCESS, _DEPTH_IN_PROCESS = 300, 15


class Origin(NamedTuple):
    """The token of the state that a result is from, and the engine that gave it."""

    state: str
    engine: str


class QueryRunner:
    """Finds the index for each job, and runs the job again if that was replaced meanwhile."""

    def __init__(
        self, index: SparqlIndex, run: Callable[[Job], Outcome], seconds: float | None = None
    ) -> None:
        self._index = index
        self._run = run
        self._seconds = seconds
        self._last: Source | None = None
        self._repairs = 0
        self._repairing = threading.Lock()

    def answer(
        self, query: CheckedQuery, wishes: Sequence[str], state: str | None = None
    ) -> tuple[Answer, Origin]:
        """The result in the first media type that fits, and where it is from.

        A caller that knows the current `state` saves a look at the index. Raises QueryError or
        StoreError.
        """
        media_type = next((wish for wish in wishes if wish in query.media_types), None)
        if media_type is None:
            raise NotAcceptableError(f"this result comes as {', '.join(query.media_types)}")
        outcome, state = self.outcome(query, media_type, state)
        return Answer(outcome.body, media_type), Origin(state, outcome.engine)

    def outcome(
        self, query: CheckedQuery, media_type: str | None, state: str | None = None
    ) -> tuple[Outcome, str]:
        """The outcome of a job, and the token of its state. Raises as `answer` does."""
        give_up = time.monotonic() + max(self._seconds or 0, _SHORTEST_RETRYING_SECONDS)
        if mentions_graphs(query):
            names = (*names_under(self._index.base_iri()), *query.graph_names)
            query = query._replace(graph_names=tuple(dict.fromkeys(names)))
        source = self._last
        if source is None or source.state != state:
            source = self._index.source(self._seconds)
        failures: list[Source] = []
        while True:
            self._last, repairs = source, self._repairs
            resolved = self._index.with_hits(query, source) if searches_words(query) else query
            if resolved is None:
                if time.monotonic() > give_up:
                    raise BusyError(
                        Note(N_("the SPARQL index is being brought up to date: try again"))
                    )
                time.sleep(_WAIT_SECONDS)
                source = self._index.source(self._seconds)
                continue
            try:
                job = Job(resolved, media_type, source, self._seconds, bool(failures))
                return self._run(job), source.state
            except SourceLostError as error:
                failures.append(source)
                source = self._index.source(self._seconds)
                # The first failure may be that of a stale handle. The third follows a repair.
                if failures.count(source) > 2:
                    raise
                if failures.count(source) == 2 and isinstance(source, Snapshot):
                    self._repair(repairs)
                    source = self._index.source(self._seconds)
                elif source not in failures and time.monotonic() > give_up:
                    raise BusyError(
                        Note(N_("the data kept changing during the query: try again"))
                    ) from error

    def _repair(self, repairs_seen: int) -> None:
        with self._repairing:
            if self._repairs == repairs_seen:
                self._index.replace_damaged()
                self._repairs += 1


def answer(index: SparqlIndex, query: str) -> Answer:
    """The result as SPARQL JSON or Turtle, without limits. Raises QueryError or StoreError."""
    parsed = checked(query)
    with _runner(index, parsed) as runner:
        return runner.answer(parsed, (JSON, TURTLE))[0]


def explanation(index: SparqlIndex, query: str) -> str:
    """Which engine answers, why, and which terms are rewritten. Raises as `answer` does."""
    parsed = checked(query)
    with _runner(index, parsed) as runner:
        outcome, _ = runner.outcome(parsed, None)
    return "\n".join([f"{outcome.engine}: {outcome.reason}", *outcome.meanings])


@contextmanager
def _runner(index: SparqlIndex, query: CheckedQuery) -> Iterator[QueryRunner]:
    with closing(Workers(Bounds())) as workers:
        depth = max(token.depth for token in query.tokens)
        in_process = len(query.tokens) <= _TOKENS_IN_PROCESS and depth <= _DEPTH_IN_PROCESS
        yield QueryRunner(index, Engine().run if in_process else workers.run)
