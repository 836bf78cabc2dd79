"""Reduces a document to what tells it from its provider's others: its keys, titles and units."""

import heapq
from dataclasses import dataclass

from fondsgraph.schemas.formats import format_named
from fondsgraph.store.identity.evidence import alike, folded_title
from fondsgraph.store.identity.likeness import differ, is_foreign, units_among
from fondsgraph.store.identity.register import RecordList, Top

_SAMPLE = 256


@dataclass(frozen=True, slots=True)
class Outline:
    """The `keys` and `titles` of a document's top units, and the `first` of those units.

    `sample` has the lowest title digests of its lower units. Two such samples show how many units
    two documents share, without the memory that thousands of whole documents would take.
    """

    format: str
    first: Top | None
    keys: frozenset[str]
    titles: frozenset[int]
    sample: frozenset[int]

    @classmethod
    def of(cls, format_name: str, records: RecordList) -> "Outline":
        """The outline of a revision's records."""
        tops, entries = units_among(records.tops), records.entries
        if format_named(format_name).linked:
            # Many files may restate the fonds and the series above their own units.
            upper = {entry.parent for entry in entries}
            tops = [top for top in tops if top.at not in upper] or tops
        is_top = {top.at for top in records.tops}
        lower = {entry.title for at, entry in enumerate(entries) if at not in is_top}
        return cls(
            format_name,
            tops[0] if tops else None,
            frozenset(top.key for top in tops if top.key),
            frozenset(entries[top.at].title for top in tops),
            frozenset(heapq.nsmallest(_SAMPLE, lower)),
        )

    def shared_keys(self, other: "Outline") -> float:
        """The part of both documents' keys that each has, from 0 to 1."""
        return len(self.keys & other.keys) / (len(self.keys | other.keys) or 1)

    def shared_units(self, other: "Outline") -> float:
        """The part of the smaller document's lower units that the other has too."""
        if not (self.sample and other.sample):
            return 0
        cut = [max(each) for each in (self.sample, other.sample) if len(each) == _SAMPLE]
        ours, theirs = (
            {digest for digest in each if not cut or digest <= min(cut)}
            for each in (self.sample, other.sample)
        )
        return len(ours & theirs) / (min(len(ours), len(theirs)) or 1)

    def has_titles_of(self, other: "Outline") -> bool:
        """Whether most titles of the one with fewer top units are the other's too."""
        return 2 * len(self.titles & other.titles) > min(len(self.titles), len(other.titles))

    def is_titled_like(self, other: "Outline") -> bool:
        """As `has_titles_of`, but for slips of typing and added words."""
        return self.has_titles_of(other) or bool(
            self.first
            and other.first
            and alike(folded_title(self.first.label), folded_title(other.first.label))
        )

    def is_apart_from(self, other: "Outline") -> bool:
        """Whether the two name different holders or languages."""
        one, two = self.first, other.first
        return bool(one and two and (is_foreign(one, two) or differ(one.language, two.language)))

    def reads_like(self, other: "Outline") -> bool:
        """Whether the two have like titles, and mostly the same units if both have any."""
        if self.sample and other.sample:
            return self.shared_units(other) > 0.5 and self.is_titled_like(other)
        return self.has_titles_of(other)

    def is_version_of(self, other: "Outline") -> bool:
        """Whether the keys and the content both say that the two are one document."""
        if self.format != other.format or self.is_apart_from(other) or not self.reads_like(other):
            return False
        # Without a key or units, a title alone proves nothing.
        return self.shared_keys(other) > 0.5 or (
            not (self.keys or other.keys)
            and self.has_titles_of(other)
            and bool(self.sample and other.sample)
        )
