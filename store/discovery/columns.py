"""The fields that lists and searches need of every public resource, as arrays indexed by id.

Counting a hundred thousand hits in memory takes a fraction of the time of a join.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.resources import TO_BE_DESTROYED, once_a_state
from fondsgraph.store.publication.column_blocks import (
    COLUMNS,
    FLAGS,
    IDS_A_BLOCK,
    LINKS,
    NAMED,
    Block,
    read_blocks,
)

Numbers = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

NONE = 0
"""No resource has this id, and no name this number."""


class Links(NamedTuple):
    """Parallel arrays: the resource `sources[i]` has the value `values[i]`."""

    sources: Numbers
    values: Numbers

    def where(self, kept: Mask) -> "Links":
        """The links at which `kept` is true."""
        return Links(self.sources[kept], self.values[kept])


class Columns:
    """The columns of one published state.

    A format, a level or a class is its index in `names`. A parent, a holder and the value of a
    link are ids. A row of `gaps` is (id, last year before a gap in its dates, first year after).
    """

    def __init__(self, blocks: list[Block]) -> None:
        self.names = sorted({"", *(name for block in blocks for name in block.names)})
        self.numbers = {name: number for number, name in enumerate(self.names)}
        empty = np.zeros((len(COLUMNS), 1), np.int32)
        arrays = np.concatenate([block.columns for block in blocks] or [empty], axis=1)
        for at, block in enumerate(blocks):
            own = arrays[: len(NAMED), at * IDS_A_BLOCK : (at + 1) * IDS_A_BLOCK]
            own[:] = np.array([*map(self.numbers.get, block.names)], np.int32).take(own)
        self._arrays: dict[str, NDArray[Any]] = {
            name: array > 0 if name in FLAGS else array
            for name, array in zip(COLUMNS, arrays, strict=True)
        }
        self.own_years: Mask = arrays[COLUMNS.index("dated")] != 0
        """A mask of the resources that take no years from above."""
        none = np.zeros((0, 3), np.int64)
        self.gaps: Numbers = np.concatenate([none, *(block.gaps for block in blocks)])
        kinds, *ends = np.concatenate([none, *(block.links for block in blocks)]).T
        self.links = {kind: Links(*ends).where(kinds == at) for at, kind in enumerate(LINKS)}

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._arrays[name]

    def __len__(self) -> int:
        return len(self["public"])

    @cached_property
    def holdings(self) -> Mask:
        """A mask of the units, except those that are to be destroyed."""
        mask: Mask = self["unit"] & (self["class"] != self.numbers.get(TO_BE_DESTROYED, -1))
        return mask

    def if_public(self, ids: Numbers) -> Numbers:
        """These ids, with NONE in place of each that is not public."""
        return np.where(self["public"][ids], ids, NONE).astype(np.int64)

    def mask_of(self, ids: Sequence[int] | Numbers) -> Mask:
        """True at these ids."""
        mask = np.zeros(len(self), bool)
        mask[ids] = True
        return mask


@once_a_state
def columns(db: Database) -> Columns:
    """The columns of the state that a connection sees."""
    return Columns(read_blocks(db))
