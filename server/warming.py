"""Works out the facets of a new state before a visitor has to wait for them."""

import logging
import time

from fondsgraph.model.errors import StoreError
from fondsgraph.store.catalogue import Catalogue, current_state
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.discovery.statistics import totals

_LOOK_SECONDS = 2

_log = logging.getLogger(__name__)


def keep_warm(catalogue: Catalogue) -> None:
    """Warm each state that lasts, until the process ends."""
    seen = None
    while True:
        try:
            seen = warm_if_settled(catalogue, seen)
        except StoreError as error:
            _log.debug("Not warmed: %s", error)  # a request that meets it reports it
        time.sleep(_LOOK_SECONDS)


def warm_if_settled(catalogue: Catalogue, seen: str | None) -> str:
    """Give the state's token, having warmed the state if it is the one `seen` last time.

    A run of imports thus takes no time from requests for states that nobody will look at.
    """
    with catalogue.reading() as db:
        token = current_state(db)[1]
        if token == seen:
            totals(db)
            registers(db)
    return token
