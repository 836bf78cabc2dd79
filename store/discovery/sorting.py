"""Sorts resources by name in a reader's language, and by reference code.

The store keeps the beginning of each sort key. That finds the few resources that can be on a page,
and only their whole keys are made.
"""

import json
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from fondsgraph.model.collation import BY_CODE, NO_TEXT, collation_keys, key_beginnings
from fondsgraph.schemas.languages import language_name
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.columns import Numbers
from fondsgraph.store.discovery.resources import once_a_state
from fondsgraph.store.publication.column_blocks import KEY_WORDS, Keys, read_keys

_TEXTS = """
    SELECT json_group_array(resources.id), json_group_array({})
    FROM json_each(?) JOIN resources ON resources.id = value
"""
_LANGUAGES = "SELECT id, path FROM resources WHERE path GLOB 'term/language/*'"
_FEW = 100


def in_order(
    db: Database, ids: Sequence[int] | Numbers, language: str, wanted: slice = slice(None)
) -> list[int]:
    """A slice of the ids, once sorted by name or BY_CODE. The sort is stable."""
    start, stop, _ = wanted.indices(len(ids))
    found = np.asarray(ids, np.int64)
    if start >= stop or len(ids) <= _FEW or (keys := _beginnings(language)(db)) is None:
        return _sorted(db, language, found.tolist())[wanted] if start < stop else []
    first_words = keys[found, 0]
    low, high = np.partition(first_words, (start, stop - 1))[[start, stop - 1]]
    found, passed = found[(first_words >= low) & (first_words <= high)], (first_words < low).sum()
    found, start, stop = found[np.lexsort(keys[found].T[::-1])], start - passed, stop - passed
    own = keys[found]
    ties = np.cumsum(np.append(True, (own[1:] != own[:-1]).any(axis=1)))
    is_unsure = (ties >= ties[start]) & (ties <= ties[stop - 1]) & (np.bincount(ties)[ties] > 1)
    is_unsure &= own[:, -1] % 256 > 0  # a key that ends in padding is there whole
    found[is_unsure] = _sorted(db, language, found[is_unsure].tolist())
    return [*found[start:stop].tolist()]


def key_heads(db: Database, ids: Numbers, language: str) -> Keys:
    """The first eight bytes of the sort key of each name, as a number."""
    if (keys := _beginnings(language)(db)) is not None:
        heads: Keys = keys[ids, 0]
        return heads
    texts = _texts(db, language, ids.tolist())
    (joined,) = key_beginnings([texts[id_] for id_ in ids.tolist()], [language], 8)
    return np.frombuffer(joined, ">u8").astype(np.uint64)


def codes_of(db: Database, ids: Numbers) -> dict[int, str]:
    """The reference codes of those resources that have one. Their keys tell which rows to read."""
    has_code = key_heads(db, ids, BY_CODE) < np.uint64(int.from_bytes(NO_TEXT.ljust(8, b"\0")))
    return _texts(db, BY_CODE, ids[has_code].tolist())


def _texts(db: Database, language: str, ids: list[int]) -> dict[int, str]:
    query = _TEXTS.format("identifier" if language == BY_CODE else "label")
    found, listed = map(json.loads, db.execute(query, (json.dumps(ids),)).fetchone())
    return dict(zip(found, listed, strict=True)) | _language_names(db, language)


def _sorted(db: Database, language: str, ids: list[int]) -> list[int]:
    texts = _texts(db, language, ids)
    keys = collation_keys(filter(None, texts.values()), language)
    return sorted(ids, key=lambda id_: keys.get(texts[id_], NO_TEXT))


@cache
def _beginnings(language: str) -> Callable[[Database], Keys | None]:
    @once_a_state
    def beginnings(db: Database) -> Keys | None:
        keys, names = read_keys(db, language), _language_names(db, language)
        if keys is not None and names:
            (own,) = key_beginnings([*names.values()], [language], 8 * KEY_WORDS[language])
            keys[[*names]] = np.frombuffer(own, ">u8").reshape(len(names), -1)
        return keys

    return beginnings


def _language_names(db: Database, language: str) -> dict[int, str]:
    """Pages show a language's name in the reader's language, so its term sorts by that name."""
    terms = db.execute(_LANGUAGES) if language != BY_CODE else ()
    names = ((id_, language_name(path.rpartition("/")[2], language)) for id_, path in terms)
    return {id_: name for id_, name in names if name}
