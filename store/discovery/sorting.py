"""Sorts resources by name in a reader's language, and by reference code."""

import json
from collections.abc import Callable
from functools import cache
from heapq import nsmallest

from fondsgraph.model.collation import BY_CODE, collation_keys
from fondsgraph.schemas.languages import language_name
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.resources import following_changes

_TEXTS = """
    SELECT json_group_array(resources.id), json_group_array({})
    FROM json_each(?) JOIN resources ON resources.id = value
"""
_LANGUAGES = "SELECT id, path FROM resources WHERE path GLOB 'term/language/*'"
# Sorts last, since no ICU key starts with these bytes.
_NO_TEXT = b"\xff\xff\xff"
_FEW = 1000

_Keys = list[bytes | None]


def in_order(db: Database, ids: list[int], language: str, first: int | None = None) -> list[int]:
    """The ids sorted by name or BY_CODE, or only the `first` of them. The sort is stable."""
    key = sort_keys(db, ids, language)
    return nsmallest(first, ids, key) if first and first <= _FEW else sorted(ids, key=key)[:first]


def sort_keys(db: Database, ids: list[int], language: str) -> Callable[[int], bytes]:
    """A function from each of these ids to its sort key.

    Keys are cached until a resource changes.
    """
    keys = _kept_keys(language)(db)
    if missing := [id_ for id_ in ids if keys[id_] is None]:
        query = _TEXTS.format("identifier" if language == BY_CODE else "label")
        found, texts = map(json.loads, db.execute(query, (json.dumps(missing),)).fetchone())
        by_id = dict(zip(found, texts, strict=True))
        # Pages show a language's name in the reader's language, so sort by that name.
        for id_, path in db.execute(_LANGUAGES) if language != BY_CODE else ():
            if id_ in by_id and (name := language_name(path.rpartition("/")[2], language)):
                by_id[id_] = name
        by_text = collation_keys(filter(None, by_id.values()), language)
        for id_, text in by_id.items():
            keys[id_] = by_text.get(text, _NO_TEXT)
    return keys.__getitem__  # type: ignore[return-value]


@cache
def _kept_keys(language: str) -> Callable[[Database], _Keys]:
    @following_changes
    def kept(db: Database, before: _Keys | None, changed: list[int] | None) -> _Keys:
        size = db.execute("SELECT coalesce(max(id), 0) + 1 FROM resources").fetchone()[0]
        keys = [*(before or ())]
        keys += [None] * (size - len(keys))
        for id_ in changed or ():
            keys[id_] = None
        return keys

    return kept
