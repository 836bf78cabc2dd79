"""Works out what pages need before a visitor has to wait for it."""

import logging
import threading
import time
from itertools import count

import numpy as np
from flask import Flask

from fondsgraph.model.collation import BY_CODE
from fondsgraph.model.errors import StoreError
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.server.context import EXTENSION
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.inflection import load_dictionaries
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.discovery.sorting import sort_keys

_LOOK_SECONDS = 1
_LOOKS_BEFORE_DICTIONARIES = 5
# A smaller store is read in no time, and its server should start at once.
_LARGE = 20_000
_START_SECONDS = 15
_FIRST_PAGES = ("/", "/search?q=a", "/query", "/shapes", "/ontology")

_log = logging.getLogger(__name__)


def start_warming(app: Flask) -> None:
    """Keep an application warm from now on. For a large store, wait a while for the first time."""
    is_ready = threading.Event()
    threading.Thread(target=_keep_warm, args=(app, is_ready), daemon=True).start()
    is_ready.wait(_START_SECONDS)


def warm(db: Database) -> None:
    """Work out all that lists and searches keep of a state."""
    registers(db)
    ids = np.flatnonzero(columns(db)["public"]).tolist()
    for language in (BY_CODE, *LANGUAGES):
        sort_keys(db, ids, language)


def _keep_warm(app: Flask, is_ready: threading.Event) -> None:
    """Only a state that lasts is warmed, so that a run of imports takes no time from requests."""
    catalogue = app.extensions[EXTENSION].repository.catalogue
    seen = warmed = None
    for look in count():
        try:
            with catalogue.reading() as db:
                token = current_state(db)[1]
                is_large_at_start = look == 0 and len(columns(db)) > _LARGE
                if is_large_at_start or token == seen != warmed:
                    warm(db)
                    warmed = token
                seen = token
            if is_large_at_start or look == _LOOKS_BEFORE_DICTIONARIES:
                load_dictionaries()
            for address in _FIRST_PAGES if is_large_at_start else ():
                app.test_client().get(address, headers={"Accept": "text/html"})
        except StoreError as error:
            _log.debug("Not warmed: %s", error)  # a request that meets it reports it
        is_ready.set()
        time.sleep(_LOOK_SECONDS)
