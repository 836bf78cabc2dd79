"""Works out what pages need before a visitor has to wait for it."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count

from flask import Flask

from fondsgraph.model.errors import StoreError
from fondsgraph.server.context import EXTENSION
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.dictionaries import dictionary, load_ahead
from fondsgraph.store.discovery.inflection import LATIN, needed_dictionaries
from fondsgraph.store.discovery.lookups import last_id
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.repository import Repository

_LOOK_SECONDS = 1
_LOOKS_BEFORE_DICTIONARIES = 5
# A smaller store is read in no time, and its server should start at once.
_LARGE = 20_000


def start_warming(app: Flask) -> None:
    """Keep an application warm from now on. For a large store, begin at once."""
    repository = app.extensions[EXTENSION].repository
    threading.Thread(target=_keep_warm, args=(repository,), daemon=True).start()
    # A request that meets the same error reports it.
    with suppress(StoreError), repository.catalogue.reading() as db:
        if last_id(db) > _LARGE:
            # These wait for other processes, which work on another core meanwhile.
            _in_turn(partial(load_ahead, LATIN))
            _in_turn(partial(_visit, app, "/healthz"))
            warm(db)
            # Few searches need the Cyrillic dictionary, so it comes last.
            _in_turn(partial(_visit, app, "/query"), partial(load_ahead, needed_dictionaries(db)))


def warm(db: Database) -> None:
    """Work out all that lists and searches keep of a state."""
    registers(db)


def _visit(app: Flask, address: str) -> None:
    app.test_client().get(address, headers={"Accept": "text/html"})


def _in_turn(*steps: Callable[[], None]) -> None:
    """Run them one after the other, in the background."""

    def run() -> None:
        for step in steps:
            step()

    threading.Thread(target=run, daemon=True).start()


def _keep_warm(repository: Repository) -> None:
    """Only a state that lasts is warmed, so that a run of imports takes no time from requests."""
    seen = None
    for look in count(1):
        time.sleep(_LOOK_SECONDS)
        with suppress(StoreError), repository.catalogue.reading() as db:
            before, seen = seen, current_state(db)[1]
            if seen == before:
                warm(db)
            if look == _LOOKS_BEFORE_DICTIONARIES:
                for language in needed_dictionaries(db):
                    dictionary(language)
