"""Answers the queries of one application, within its bounds and from its cache."""

import gzip
import logging
import threading
from hashlib import blake2b
from typing import NamedTuple

from cachetools import LRUCache
from flask import current_app

from fondsgraph.model.errors import FondsgraphError, StoreError
from fondsgraph.model.limits import MEBIBYTE
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.server.context import Site
from fondsgraph.sparql import errors
from fondsgraph.sparql.datasets import names_under
from fondsgraph.sparql.guard import checked
from fondsgraph.sparql.jobs import Dataset
from fondsgraph.sparql.workers import Bounds, Workers
from fondsgraph.store.discovery.sparql.queries import QueryRunner
from fondsgraph.store.discovery.sparql.state_watch import StateWatch

EXTENSION = "fondsgraph.sparql"
CACHE_BYTES = 128 * MEBIBYTE

_BOOKKEEPING_BYTES = 500
_SMALLEST_TO_GZIP = 1024
_STATUSES = (
    (errors.NotAcceptableError, 406),
    (errors.QueryTooLongError, 413),
    (errors.TooLargeError, 422),
    (errors.RemoteRefusalError, 502),
    (errors.TimeLimitError, 504),
    (errors.BusyError, 503),
    (StoreError, 503),
)

_log = logging.getLogger(__name__)


class Representation(NamedTuple):
    """A result as it is sent. One that may differ each time has no `tag`."""

    body: bytes
    media_type: str
    gzipped: bool
    tag: str | None
    engine: str


def _size(result: Representation) -> int:
    return len(result.body) + _BOOKKEEPING_BYTES


class Question(NamedTuple):
    """All that a result depends on, but for the state. `wishes` are media types, best first."""

    query: str
    wishes: tuple[str, ...]
    dataset: Dataset = Dataset()
    address: str | None = None
    """Where the site was reached. /.well-known/void names the dataset under that address."""


class QueryService:
    """Safe to share between threads. Each call may raise QueryError or StoreError."""

    def __init__(self, site: Site) -> None:
        options = site.options
        workers = Workers(Bounds(options.query_timeout_seconds, options.query_memory_mib))
        self._runner = QueryRunner(
            site.repository.index, workers.run, options.query_timeout_seconds
        )
        self._watch = StateWatch(site.repository.catalogue)
        self._cache = LRUCache[tuple[str, bool], Representation](CACHE_BYTES, _size)
        self._cache_lock = threading.Lock()

    def state(self) -> str:
        """The token of the published state."""
        return self._watch.token()

    def tag(self, question: Question, state: str) -> str:
        """Names the result of a question in a state."""
        return blake2b(ascii((state, *question)).encode(), digest_size=16).hexdigest()

    def result(
        self, question: Question, state: str, may_gzip: bool = False, fresh: bool = False
    ) -> Representation:
        """The result in that state or a neighbouring one. A `fresh` one is not from the cache."""
        key = self.tag(question, state), may_gzip
        with self._cache_lock:
            if not fresh and (kept := self._cache.get(key)):
                return kept
        names = names_under(question.address) if question.address else ()
        query = checked(question.query)._replace(dataset=question.dataset, graph_names=names)
        (body, media_type), (state, engine) = self._runner.answer(query, question.wishes, state)
        if gzipped := may_gzip and len(body) >= _SMALLEST_TO_GZIP:
            body = gzip.compress(body, 1, mtime=0)
        tag = None if query.volatile else self.tag(question, state)
        result = Representation(body, media_type, gzipped, tag, engine)
        # A larger result would push out much of the rest.
        if tag and _size(result) <= CACHE_BYTES // 4:
            with self._cache_lock:
                self._cache[tag, may_gzip] = result
        return result


def service() -> QueryService:
    """The service of the current request."""
    found: QueryService = current_app.extensions[EXTENSION]
    return found


def status_of(error: FondsgraphError) -> int:
    """The HTTP status for a query that failed."""
    return next((status for kind, status in _STATUSES if isinstance(error, kind)), 400)


def fit_to_show(error: FondsgraphError) -> FondsgraphError:
    """The error, or one in its place if it names files on the server. That one is logged."""
    if isinstance(error, StoreError) and not isinstance(error, errors.RemoteStoreError):
        _log.error("%s", error)
        return StoreError(Note(N_("the store cannot be read: the server's log says why")))
    return error
