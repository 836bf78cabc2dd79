"""Keeps the results that were asked for last."""

import threading
from collections import OrderedDict
from typing import NamedTuple

from fondsgraph.model.limits import MEBIBYTE

CACHE_BYTES = 128 * MEBIBYTE

_BOOKKEEPING_BYTES = 500


class Representation(NamedTuple):
    """A result as it is sent. One that may differ each time has no `tag`."""

    body: bytes
    media_type: str
    gzipped: bool
    tag: str | None


class ResultCache:
    """Bounded in bytes, and safe to share between threads."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[str, Representation] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: str) -> Representation | None:
        """What is kept under a key."""
        with self._lock:
            if found := self._entries.get(key):
                self._entries.move_to_end(key)
            return found

    def put(self, key: str, result: Representation) -> None:
        """Keep a result, unless it would push out much of the rest."""
        if _size(result) > self._capacity // 4:
            return
        with self._lock:
            if key not in self._entries:
                self._entries[key] = result
                self._size += _size(result)
            while self._size > self._capacity:
                self._size -= _size(self._entries.popitem(last=False)[1])


def _size(result: Representation) -> int:
    return len(result.body) + _BOOKKEEPING_BYTES
