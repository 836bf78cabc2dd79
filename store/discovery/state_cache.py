"""Keeps what is worked out from the public tables until the published state changes."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TypeVar

from fondsgraph.store.catalogue import Database, current_state

Value = TypeVar("Value")

# A reader that began before an import may still ask for the state before the newest.
_KEPT_STATES = 2


def once_a_state(work_out: Callable[[Database], Value]) -> Callable[[Database], Value]:
    """Decorates a function of the public tables. Callers must not change what it gives."""
    kept: dict[str, Value] = {}
    lock = Lock()

    @wraps(work_out)
    def cached(db: Database) -> Value:
        token = current_state(db)[1]
        with lock:
            if token not in kept:
                if len(kept) == _KEPT_STATES:
                    del kept[next(iter(kept))]
                kept[token] = work_out(db)
            return kept[token]

    return cached
