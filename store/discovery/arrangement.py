"""Puts units in their archival order, whatever the order of import."""

import numpy as np

from fondsgraph.model.collation import BY_CODE
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.columns import NONE, Columns, Mask, Numbers, columns
from fondsgraph.store.discovery.resources import once_a_state
from fondsgraph.store.discovery.sorting import in_order


class Arrangement:
    """The public resources in depth-first order, so that each hierarchy is one slice of `listed`.

    These arrays are indexed by id: `ranks` is the position in `listed`, `sizes` counts the resource
    and its descendants, and `depths` counts its ancestors.
    """

    def __init__(self, db: Database, table: Columns) -> None:
        self.parents = table.if_public(table["parent"])
        self._siblings = _by_parent_and_position(db, table, self.parents)
        self.child_counts = np.bincount(self.parents[self._siblings], minlength=len(table))
        self._first_child = np.cumsum(self.child_counts) - self.child_counts
        tops = np.flatnonzero(self.parents == NONE)
        self._levels: list[Numbers] = []
        level = tops
        while len(level := self._below(level)):
            self._levels.append(level)
        self.sizes, self.depths = np.ones(len(table), np.int64), np.zeros(len(table), np.int64)
        for level in reversed(self._levels):
            np.add.at(self.sizes, self.parents[level], self.sizes[level])
        self.ranks = np.full(len(table), -1)
        self.ranks[tops] = np.cumsum(self.sizes[tops]) - self.sizes[tops]
        for depth, level in enumerate(self._levels, 1):
            parents, before = self.parents[level], np.cumsum(self.sizes[level]) - self.sizes[level]
            is_eldest = np.append(True, parents[1:] != parents[:-1])
            before -= np.maximum.accumulate(np.where(is_eldest, before, 0))
            self.ranks[level], self.depths[level] = self.ranks[parents] + 1 + before, depth
        # Units in a cycle are below no top unit, so they go at the end.
        unreached = np.flatnonzero(self.ranks < 0)
        self.ranks[unreached] = np.arange(len(table) - len(unreached), len(table))
        self.listed = np.empty_like(self.ranks)
        self.listed[self.ranks] = np.arange(len(table))

    def children(self, unit: int) -> list[int]:
        """The ids of a unit's children, by position and then by reference code."""
        first = self._first_child[unit]
        found: list[int] = self._siblings[first : first + self.child_counts[unit]].tolist()
        return found

    def hierarchy(self, unit: int) -> Numbers:
        """The ids of a unit and its descendants, in order."""
        return self.listed[self.ranks[unit] : self.ranks[unit] + self.sizes[unit]]

    def arranged(self, wanted: Mask) -> Numbers:
        """The ids of these resources, each unit after the one above it."""
        return self.listed[wanted[self.listed]]

    def with_all_below(self, wanted: Mask) -> Mask:
        """These resources, and the units below them."""
        found = wanted.copy()
        for level in self._levels:
            found[level] |= found[self.parents[level]]
        return found

    def nearest(self, wanted: Mask) -> Numbers:
        """For each id, the nearest wanted resource among itself and its ancestors, else its top."""
        found = np.arange(len(wanted))
        for level in self._levels:
            found[level] = np.where(wanted[level], level, found[self.parents[level]])
        return found

    def _below(self, units: Numbers) -> Numbers:
        counts = self.child_counts[units]
        starts = np.repeat(self._first_child[units] - (np.cumsum(counts) - counts), counts)
        below: Numbers = self._siblings[starts + np.arange(len(starts))]
        return below


def _by_parent_and_position(db: Database, table: Columns, parents: Numbers) -> Numbers:
    ids = np.flatnonzero(parents)
    places = (parents[ids] << 32) + table["position"][ids]
    order = np.argsort(places, kind="stable")
    ids, follows_tie = ids[order], np.diff(places[order], prepend=-1) == 0
    is_tied = follows_tie | np.roll(follows_tie, -1)
    runs = np.zeros(len(table), np.int64)
    runs[ids] = np.cumsum(~follows_tie)
    by_code = np.array(in_order(db, ids[is_tied], BY_CODE), np.int64)
    ids[is_tied] = by_code[np.argsort(runs[by_code], kind="stable")]
    return ids


@once_a_state
def arrangement(db: Database) -> Arrangement:
    """The arrangement of the state that a connection sees."""
    return Arrangement(db, columns(db))
