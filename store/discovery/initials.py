"""Groups resources by the first letter of their names, in the alphabet of a reader's language."""

from collections.abc import Sequence
from functools import cache
from string import ascii_uppercase

import numpy as np

from fondsgraph.model.collation import collation_keys
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.columns import Numbers
from fondsgraph.store.discovery.sorting import key_heads

OTHER = "#"
"""Stands for digits, signs and the letters of other scripts."""

# A plain letter comes before those that a language may file under it.
_LETTERS = (
    *ascii_uppercase,
    *"ČĆĐŘŠŽ",
    *("Ch", "Dž", "Lj", "Nj"),
    *"АБВГДЕЄЖЗИІКЛМНОПРСТУФХЦЧШЩЫЭЮЯҐЇЙЂЈЉЊЋЏ",
)
_END_OF_LETTERS = b"\x01"  # in an ICU key, accents and case follow it


def by_initial(db: Database, ids: Sequence[int] | Numbers, language: str) -> dict[str, Numbers]:
    """The ids under each letter that has any, in the order of the alphabet. OTHER is last."""
    found = np.asarray(ids, np.int64)
    heads, left = key_heads(db, found, language), np.ones(len(found), bool)
    groups = {}
    for letter, start in _alphabet(language):
        low, high = (int.from_bytes(start.ljust(8, padding)) for padding in (b"\0", b"\xff"))
        is_under = (heads >= np.uint64(low)) & (heads <= np.uint64(high))
        groups[letter] = found[is_under]
        left &= ~is_under
    return {letter: some for letter, some in (groups | {OTHER: found[left]}).items() if len(some)}


@cache
def _alphabet(language: str) -> list[tuple[str, bytes]]:
    """The letters that a language files separately, each with how its names' sort keys begin."""
    starts: dict[str, bytes] = {}
    for letter, key in collation_keys(_LETTERS, language).items():
        start = key.partition(_END_OF_LETTERS)[0]
        if not start.startswith((*starts.values(),)):
            starts[letter] = start
    return sorted(starts.items(), key=lambda pair: pair[1])
