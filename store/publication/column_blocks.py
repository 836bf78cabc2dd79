"""Keeps the fields that lists and searches need as arrays, in blocks of consecutive resource ids.

A server loads the blocks many times faster than it could read the rows that they come from. A
change writes only the blocks of its own resources again.
"""

import json
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fondsgraph.model.archival_dates.spells import spells_in
from fondsgraph.model.collation import BY_CODE, collation_version, key_beginnings
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.model.terms import Iri
from fondsgraph.ontology.properties import lineage
from fondsgraph.ontology.turtle import long_form
from fondsgraph.ontology.vocabulary import term
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database

IDS_A_BLOCK = 512
LAST = 2**31 - 1

NAMED = ("format", "level", "class")
"""These columns hold a place in the block's list of names, in which the empty name is first."""
FLAGS = ("public", "unit", "online", "dated")
# A unit with one year has it at both ends, and years the wrong way round are swapped.
_NUMERIC = {
    "public": "1",
    "unit": "is_unit",
    "online": "is_online",
    # It is -1 for a unit that takes no years from above.
    "dated": "iif(spells = '', -1, coalesce(start_year, end_year) NOT NULL)",
    "label_length": "coalesce(length(label), 0)",
    "position": f"coalesce(position, {LAST})",
    "start": "coalesce(min(start_year, end_year), start_year, end_year, 0)",
    "end": "coalesce(max(start_year, end_year), start_year, end_year, 0)",
}
COLUMNS = (*NAMED, *_NUMERIC, "parent", "holder")

_PROPERTIES = {
    term("rico:hasCreator"): "creator",
    term("rico:hasOrHadSubject"): "subject",
    term("rico:isAssociatedWithPlace"): "place",
    term("fg:theme"): "theme",
    term("fg:broaderTheme"): "theme",
    term("rico:hasOrHadLanguage"): "language",
    term("rico:isOrWasInstantiationOf"): "instantiation",
    term("rico:hasOrHadLocation"): "location",
}
LINKS = tuple(dict.fromkeys(_PROPERTIES.values()))

KEY_WORDS = dict.fromkeys(LANGUAGES, 1) | {BY_CODE: 3}
"""How many words of 8 bytes are kept of each sort key. Codes often begin alike."""

_BLOCKS_AT_ONCE = 64
_IN_BLOCKS = f"""json_each(?) JOIN resources ON status = 'public'
    AND resources.id >= value * {IDS_A_BLOCK} AND resources.id < (value + 1) * {IDS_A_BLOCK}"""
_FETCHED = {name: name for name in (*NAMED, "parent", "holder", "label", "identifier", "spells")}
_FETCHED |= _NUMERIC | {"id": "resources.id", "parent": "resources.parent"}
# Fetched as JSON arrays, which is several times faster than a row at a time.
_ROWS = (
    f"SELECT {', '.join(map('json_group_array({})'.format, _FETCHED.values()))} FROM {_IN_BLOCKS}"
)
_MENTIONS = f"""
    SELECT predicate, json_group_array(resource), json_group_array(target)
    FROM json_each(?) JOIN mentions
        ON resource >= value * {IDS_A_BLOCK} AND resource < (value + 1) * {IDS_A_BLOCK}
    GROUP BY predicate
"""
_IDS = "SELECT value, resources.id FROM json_each(?) JOIN resources ON resources.path = value"
_OUTDATED = """
    SELECT number FROM column_blocks WHERE collation != ? OR EXISTS (
        SELECT 1 FROM json_each(awaited) JOIN resources ON resources.path = value)
"""

Integers = NDArray[np.int32]
Keys = NDArray[np.uint64]


class Block(NamedTuple):
    """`columns` has a row for each of COLUMNS, with zeros for what is not public.

    A row of `links` is (place in LINKS, id, the target's id), and one of `gaps` is (id, last year
    before a gap in its dates, first year after). A target that was never public has the id 0.
    """

    names: list[str]
    columns: Integers
    links: Integers
    gaps: Integers


_unpacked: dict[int, tuple[tuple[Any, ...], Block]] = {}
"""The row that was last read for each block number. Most stay the same from state to state."""


def read_blocks(db: Database) -> list[Block]:
    """All blocks, in order."""
    query = "SELECT number, names, columns, links, gaps FROM column_blocks ORDER BY number"
    blocks = []
    for row in map(tuple, db.execute(query)):
        number, names, columns, links, gaps = row
        known = _unpacked.get(number)
        if known is None or known[0] != row:
            arrays = _integers(columns, len(COLUMNS)), _integers(links, 3).T, _integers(gaps, 3).T
            known = _unpacked[number] = row, Block(json.loads(names), *arrays)
        blocks.append(known[1])
    return blocks


def read_keys(db: Database, language: str) -> Keys | None:
    """The beginnings of the sort keys by id, or None if another version of ICU made them."""
    query = "SELECT 1 FROM column_blocks WHERE collation != ?"
    if db.execute(query, (collation_version(),)).fetchone():
        return None
    rows = db.execute("SELECT keys FROM sort_keys WHERE language = ? ORDER BY block", (language,))
    keys = np.frombuffer(b"".join(unpack(row[0]) for row in rows), ">u8")
    return keys.astype(np.uint64).reshape(-1, KEY_WORDS[language])


def write_blocks(db: Database, changed: Collection[int]) -> None:
    """Bring the blocks in step, after the resources with these ids were listed or retired."""
    (last_id,) = db.execute("SELECT coalesce(max(id), 0) FROM resources").fetchone()
    (written,) = db.execute("SELECT count(*) FROM column_blocks").fetchone()
    numbers = {id_ // IDS_A_BLOCK for id_ in changed}
    numbers.update(range(written, last_id // IDS_A_BLOCK + 1))
    numbers.update(row[0] for row in db.execute(_OUTDATED, (collation_version(),)))
    in_order = sorted(numbers)
    for start in range(0, len(in_order), _BLOCKS_AT_ONCE):
        _Batch(db, in_order[start : start + _BLOCKS_AT_ONCE]).write()


class _Batch:
    """Works out several blocks side by side, as the rows of a few larger arrays."""

    def __init__(self, db: Database, numbers: list[int]) -> None:
        self._db, self._numbers = db, numbers
        fetched = db.execute(_ROWS, (json.dumps(numbers),)).fetchone()
        self._rows: dict[str, Any] = dict(zip(_FETCHED, map(json.loads, fetched), strict=True))
        self._ids = np.array(self._rows["id"], np.int64)
        self._at = np.searchsorted(numbers, self._ids // IDS_A_BLOCK), self._ids % IDS_A_BLOCK
        self._awaited: dict[int, set[str]] = {number: set() for number in numbers}

    def write(self) -> None:
        gaps = self._take_years_from_spells()
        columns = np.zeros((len(self._numbers), len(COLUMNS), IDS_A_BLOCK), "<i4")
        names, numbered = self._numbered_names()
        for name in ("parent", "holder"):
            numbered[name] = self._targets(self._rows["id"], self._rows[name])
        for at, name in enumerate(COLUMNS):
            values = numbered[name] if name in numbered else np.array(self._rows[name], float)
            columns[:, at][self._at] = np.clip(values, -LAST, LAST)
        links = self._links()
        for number, own in zip(self._numbers, columns, strict=True):
            used, places = np.unique(np.append(0, own[: len(NAMED)]), return_inverse=True)
            own[: len(NAMED)] = places[1:].reshape(len(NAMED), -1)
            row = (
                number,
                collation_version(),
                json.dumps(sorted(self._awaited[number])),
                json.dumps([names[each] for each in used]),
                pack(own.tobytes()),
                pack(links[:, links[1] // IDS_A_BLOCK == number].tobytes()),
                pack(gaps[:, gaps[0] // IDS_A_BLOCK == number].tobytes()),
            )
            self._db.execute("REPLACE INTO column_blocks VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        self._write_keys("label", LANGUAGES)
        self._write_keys("identifier", [BY_CODE])

    def _write_keys(self, column: str, languages: Sequence[str]) -> None:
        size = 8 * KEY_WORDS[languages[0]]
        keys = np.zeros((len(self._numbers), IDS_A_BLOCK), f"V{size}")
        found = key_beginnings(self._rows[column], languages, size)
        for language, joined in zip(languages, found, strict=True):
            keys[self._at] = np.frombuffer(joined, keys.dtype)
            packed = zip(self._numbers, (pack(own.tobytes()) for own in keys), strict=True)
            self._db.executemany(
                "REPLACE INTO sort_keys VALUES (?, ?, ?)", ((language, *each) for each in packed)
            )

    def _numbered_names(self) -> tuple[list[str], dict[str, Integers]]:
        names = sorted({each or "" for name in NAMED for each in {None, *self._rows[name]}})
        places = {None: 0} | {name: at for at, name in enumerate(names)}
        return names, {n: np.array([*map(places.get, self._rows[n])], np.int32) for n in NAMED}

    def _take_years_from_spells(self) -> Integers:
        """Gives the gaps between the spells."""
        rows, gaps = self._rows, list[tuple[int, int, int]]()
        reaches_in = cache(lambda text: [spell.reach for spell in spells_in(text)])
        for at, text in enumerate(rows["spells"]):
            if text and (reaches := reaches_in(text)):
                rows["start"][at], rows["end"][at] = reaches[0][0], reaches[-1][1]
                rows["dated"][at] = 1
                gaps += [(rows["id"][at], one[1], later[0]) for one, later in pairwise(reaches)]
        bounded = np.clip(np.array(sorted(gaps), float), -LAST, LAST)
        return np.asarray(bounded.reshape(-1, 3).T, "<i4")

    def _links(self) -> Integers:
        found = [np.zeros((3, 0), "<i4")]
        for predicate, listed, paths in self._db.execute(_MENTIONS, (json.dumps(self._numbers),)):
            if kind := _kind_of(Iri(long_form(predicate))):
                ids = json.loads(listed)
                ends = ids, self._targets(ids, json.loads(paths))
                found.append(np.array([[LINKS.index(kind)] * len(ids), *ends], "<i4"))
        links = np.hstack(found)
        in_order: Integers = links[:, np.lexsort(links[::-1])]
        return in_order

    def _targets(self, sources: Sequence[int], paths: Sequence[str | None]) -> Integers:
        """The id of each path. A link may precede its target, so its block then awaits that."""
        wanted = {*filter(None, paths)}
        ids = dict(self._db.execute(_IDS, (json.dumps([*wanted]),)).fetchall())
        for source, path in zip(sources, paths, strict=True) if len(ids) < len(wanted) else ():
            if path and path not in ids:
                self._awaited[source // IDS_A_BLOCK].add(path)
        return np.array([ids.get(path, 0) for path in paths], np.int32)


def _integers(packed: bytes, rows: int) -> Integers:
    return np.frombuffer(unpack(packed), "<i4").reshape(rows, -1)


@cache
def _kind_of(predicate: Iri) -> str | None:
    return next(filter(None, map(_PROPERTIES.get, lineage(predicate))), None)
