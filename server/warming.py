"""Works out what pages need before a visitor has to wait for it."""

import logging
import threading
import time

from flask import Flask

from fondsgraph.model.errors import StoreError
from fondsgraph.server.context import EXTENSION
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.navigation import registers

_LOOK_SECONDS = 1

_log = logging.getLogger(__name__)


def start_warming(app: Flask) -> None:
    """Keep an application warm from now on."""
    threading.Thread(target=_keep_warm, args=(app,), daemon=True).start()


def warm(db: Database) -> None:
    """Work out all that lists and searches keep of a state."""
    registers(db)


def _keep_warm(app: Flask) -> None:
    """Only a state that lasts is warmed, so that a run of imports takes no time from requests."""
    catalogue = app.extensions[EXTENSION].repository.catalogue
    seen = None
    while True:
        time.sleep(_LOOK_SECONDS)
        try:
            with catalogue.reading() as db:
                if seen == (seen := current_state(db)[1]):
                    warm(db)
        except StoreError as error:
            _log.debug("Not warmed: %s", error)  # a request that meets it reports it
