"""Works out what pages need before a visitor has to wait for it."""

import threading
import time
from contextlib import suppress
from functools import partial
from itertools import count

from flask import Flask

from fondsgraph.model.errors import StoreError
from fondsgraph.server.context import EXTENSION
from fondsgraph.store.accounts.database import AccountsFile
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.dictionaries import dictionary, load_ahead
from fondsgraph.store.discovery.inflection import needed_dictionaries
from fondsgraph.store.discovery.lookups import last_id
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.repository import Repository

_LOOK_SECONDS = 1
_LOOKS_BEFORE_DICTIONARIES = 5
_LULL_SECONDS = 10
# A smaller store is read in no time, and its server should start at once.
_LARGE = 20_000


class _Traffic:
    """Knows whether requests are coming. Work in Python would slow them down."""

    def __init__(self, app: Flask) -> None:
        self._note()
        app.before_request(self._note)

    def _note(self) -> None:
        self._latest = time.monotonic()

    def is_quiet(self) -> bool:
        return time.monotonic() - self._latest > _LULL_SECONDS


def start_warming(app: Flask) -> None:
    """Keep an application warm from now on. For a large store, begin at once."""
    repository = app.extensions[EXTENSION].repository
    threading.Thread(target=_keep_warm, args=(repository, _Traffic(app)), daemon=True).start()
    # A request that meets the same error reports it.
    with suppress(StoreError), repository.catalogue.reading() as db:
        if last_id(db) > _LARGE:
            # These wait for other processes, which work on another core meanwhile.
            threading.Thread(
                target=load_ahead, args=(needed_dictionaries(db),), daemon=True
            ).start()
            _visit(app, "/healthz")
            warm(db)
            _visit(app, "/query")


def warm(db: Database) -> None:
    """Work out all that lists and searches keep of a state."""
    registers(db)


def _visit(app: Flask, address: str) -> None:
    get = partial(app.test_client().get, address, headers={"Accept": "text/html"})
    threading.Thread(target=get, daemon=True).start()


def _keep_warm(repository: Repository, traffic: _Traffic) -> None:
    """Only a state that lasts is warmed, so that a run of imports takes no time from requests."""
    accounts, seen, listed = AccountsFile(repository.catalogue.folder), None, None
    for look in count(1):
        time.sleep(_LOOK_SECONDS)
        with suppress(StoreError), repository.catalogue.reading() as db:
            before, seen = seen, current_state(db)[1]
            if seen == before:
                warm(db)
            if look == _LOOKS_BEFORE_DICTIONARIES:
                for language in needed_dictionaries(db):
                    dictionary(language)
            if seen == before != listed and traffic.is_quiet() and accounts.exists():
                repository.directories.read_ahead(db, traffic.is_quiet)
                listed = seen if traffic.is_quiet() else None
