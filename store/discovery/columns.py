"""The fields that lists and searches need of every public resource, as arrays indexed by id.

Counting a hundred thousand hits in memory takes a fraction of the time of a join. After a change,
only the changed resources are read again.
"""

import json
from collections.abc import Sequence
from copy import copy
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fondsgraph.model.archival_dates.spells import spells_in
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.resources import TO_BE_DESTROYED, following_changes

Numbers = NDArray[np.int64]
Mask = NDArray[np.bool_]

NONE = 0
"""No resource has this id, and no name this number."""
LAST = np.iinfo(np.int64).max

_NAMED = ("format", "level", "class", "holder", "parent")
# A unit with one year has it at both ends, and years the wrong way round are swapped.
_NUMERIC = {
    "public": "1",
    "unit": "is_unit",
    "online": "is_online",
    "label_length": "coalesce(length(label), 0)",
    "position": f"coalesce(position, {LAST})",
    "dated": "coalesce(start_year, end_year) NOT NULL",
    "start": "coalesce(min(start_year, end_year), start_year, end_year, 0)",
    "end": "coalesce(max(start_year, end_year), start_year, end_year, 0)",
}
_FLAGS = ("public", "unit", "online", "dated")
# Fetched as JSON arrays, because sqlite3 must reacquire the GIL for every row.
_ROWS = "SELECT {} FROM resources WHERE status = 'public' AND ".format(
    ", ".join(f"json_group_array({each})" for each in ("id", *_NAMED, *_NUMERIC.values()))
)
_SPELLS = "SELECT spells, json_group_array(id) FROM resources WHERE spells NOT NULL AND "
_MENTIONS = "SELECT predicate, json_group_array(resource), json_group_array(target) FROM mentions"
_IDS = """
    SELECT json_group_array(key), json_group_array(resources.id)
    FROM json_each(?) JOIN resources ON resources.path = value
"""
_LINKS = {
    term("rico:hasCreator"): "creator",
    term("rico:hasOrHadSubject"): "subject",
    term("rico:isAssociatedWithPlace"): "place",
    term("fg:theme"): "theme",
    term("fg:broaderTheme"): "theme",
    term("rico:hasOrHadLanguage"): "language",
    term("rico:isOrWasInstantiationOf"): "instantiation",
    term("rico:hasOrHadLocation"): "location",
}


class Links(NamedTuple):
    """Parallel arrays: the resource `sources[i]` links to the name `values[i]`."""

    sources: Numbers
    values: Numbers

    def where(self, kept: Mask) -> "Links":
        """The links at which `kept` is true."""
        return Links(self.sources[kept], self.values[kept])


class Columns:
    """The columns of one published state.

    A text is stored as its index in `names`. If the text is a path, `ids` has its resource's id at
    that index. Each row of `gaps` is (id, last year before a gap in its dates, first year after).
    """

    def __init__(self) -> None:
        self.names: list[str] = [""]
        self.numbers: dict[str | None, int] = {None: NONE}
        self.ids: Numbers = np.zeros(1, np.int64)
        self.gaps: Numbers = np.zeros((0, 3), np.int64)
        self.links = {kind: Links(self.ids[:0], self.ids[:0]) for kind in _LINKS.values()}
        self._arrays: dict[str, NDArray[Any]] = {
            name: np.zeros(1, bool if name in _FLAGS else np.int64) for name in (*_NAMED, *_NUMERIC)
        }

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __len__(self) -> int:
        return len(self["public"])

    @property
    def holdings(self) -> Mask:
        """A mask of the units, except those that are to be destroyed."""
        mask: Mask = self["unit"] & (self["class"] != self.numbers.get(TO_BE_DESTROYED, -1))
        return mask

    def public_ids(self, numbers: Numbers) -> Numbers:
        """The id for each of these numbered paths, or NONE where the resource is not public."""
        ids = self.ids[numbers]
        return np.where(self["public"][ids], ids, NONE)

    def mask_of(self, ids: Sequence[int] | Numbers) -> Mask:
        """True at these ids."""
        mask = np.zeros(len(self), bool)
        mask[ids] = True
        return mask

    def updated(self, db: Database, changed: list[int] | None) -> "Columns":
        """A copy with the `changed` resources read again, or all of them if that is None."""
        new = copy(self)
        new.names, new.numbers = [*self.names], {**self.numbers}
        size = db.execute("SELECT coalesce(max(id), 0) + 1 FROM resources").fetchone()[0]
        new._arrays = {name: np.pad(a, (0, size - len(a))) for name, a in self._arrays.items()}
        is_kept = ~new.mask_of(changed or [])
        for array in new._arrays.values():
            array[changed or []] = 0
        among = "NOT NULL" if changed is None else f"IN ({','.join(map(str, changed))})"
        new._read_rows(db, among)
        new.gaps = np.concatenate((self.gaps[is_kept[self.gaps[:, 0]]], new._read_gaps(db, among)))
        new.links = {kind: old.where(is_kept[old.sources]) for kind, old in self.links.items()}
        new._read_links(db, among)
        new._find_ids(db)
        return new

    def _numbered(self, names: list[str | None]) -> Numbers:
        for name in dict.fromkeys(names).keys() - self.numbers.keys():
            self.numbers[name] = len(self.names)
            self.names.append(name or "")
        return np.fromiter(map(self.numbers.__getitem__, names), np.int64, len(names))

    def _read_rows(self, db: Database, among: str) -> None:
        listed, *arrays = map(json.loads, db.execute(f"{_ROWS} id {among}").fetchone())
        ids = np.array(listed, np.int64)
        for name, values in zip((*_NAMED, *_NUMERIC), arrays, strict=True):
            self[name][ids] = self._numbered(values) if name in _NAMED else values

    def _read_gaps(self, db: Database, among: str) -> Numbers:
        gaps: list[tuple[int, int, int]] = []
        for text, listed in db.execute(f"{_SPELLS} id {among} GROUP BY spells"):
            if reaches := [spell.reach for spell in spells_in(text)]:
                ids = json.loads(listed)
                self["start"][ids], self["end"][ids] = reaches[0][0], reaches[-1][1]
                self["dated"][ids] = True
                gaps += [(i, one[1], later[0]) for one, later in pairwise(reaches) for i in ids]
        return np.array(gaps, np.int64).reshape(-1, 3)

    def _read_links(self, db: Database, among: str) -> None:
        query = f"{_MENTIONS} WHERE resource {among} GROUP BY predicate"
        for predicate, sources, targets in db.execute(query):
            if kind := _kind_of(Iri(f"<{predicate}>")):
                old = self.links[kind]
                self.links[kind] = Links(
                    np.append(old.sources, json.loads(sources)),
                    np.append(old.values, self._numbered(json.loads(targets))),
                )

    def _find_ids(self, db: Database) -> None:
        """Look up the paths with no id yet.

        An id never changes, but a link may precede its target.
        """
        self.ids = np.pad(self.ids, (0, len(self.names) - len(self.ids)))
        unknown = np.flatnonzero(self.ids == NONE)
        paths = json.dumps([self.names[number] for number in unknown.tolist()])
        places, ids = map(json.loads, db.execute(_IDS, (paths,)).fetchone())
        self.ids[unknown[places]] = ids


@cache
def _kind_of(predicate: Iri) -> str | None:
    return next(filter(None, map(_LINKS.get, lineage(predicate))), None)


@following_changes
def columns(db: Database, before: Columns | None, changed: list[int] | None) -> Columns:
    """The columns of the state that a connection sees."""
    return (before or Columns()).updated(db, changed)
