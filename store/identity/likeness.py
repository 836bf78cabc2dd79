"""The verdict on a pair of top records, and the messages that explain a doubtful one."""

from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from enum import Enum, auto

from fondsgraph.model.notes import Note
from fondsgraph.model.terms import ResourcePath
from fondsgraph.model.translations import N_
from fondsgraph.store.identity.descriptions import Holdings, RevisionRecords
from fondsgraph.store.identity.evidence import Matches, Record
from fondsgraph.store.identity.register import Top

DROPS = N_(
    "It has the identifiers of “%(title)s” in %(other)s, but lacks %(lacking)s of its "
    "%(all)s units."
)
OTHER_TITLE = N_(
    "It has the identifiers of “%(title)s” in %(other)s, but another title, and too little else "
    "bears out that it is the same."
)
OTHER_HOLDER = N_(
    "It has the identifiers and the title of “%(title)s” in %(other)s, but names another holder or "
    "publisher, and too little else bears out that it is the same."
)
OTHER_CONTENT = N_(
    "It has the identifiers and the title of “%(title)s” in %(other)s, but none of its units."
)
OTHER_KEY = N_("It reads as “%(title)s” in %(other)s does, but has other identifiers.")

Identities = Mapping[ResourcePath, ResourcePath | None]
"""The register path stated for each record, by its path as read. None marks a new record."""


class Verdict(Enum):
    """Whether an incoming top record is a stored one. A DOUBTFUL verdict holds the file."""

    SAME = auto()
    DIFFERENT = auto()
    RESEMBLES = auto()  # different, but close enough that a restriction on one must cover both
    DOUBTFUL = auto()


@dataclass(frozen=True, slots=True)
class Likeness:
    """The verdict on an incoming top record against a stored one in the revision `old`.

    `matches` pairs their descendants, and `shared` counts the pairs that support the verdict.
    """

    verdict: Verdict
    old: RevisionRecords
    stored: Record
    incoming: Record
    doubt: Note | None = None
    shared: int = 0
    matches: Matches | None = None


def is_fully_stated(stated: Identities, old: Sized, new: Sized) -> bool:
    """Whether most identities are stated, as by a form or workbook, and not just a few pairs."""
    return 2 * len(stated) > min(len(old), len(new))


def top_of(record: Record) -> Top:
    """The Top of a record that is known to be a top record."""
    assert record.top is not None
    return record.top


def doubt_about(template: str, old: RevisionRecords, stored: Record, **numbers: int) -> Note:
    """One of the sentences above, about a stored record."""
    return Note(template, {"title": stored.label, "other": old.name, **numbers})


def units_among(tops: Iterable[Top]) -> list[Top]:
    """The tops that are units, or all if none is.

    An institution recurs in too many files to count.
    """
    every = list(tops)
    return [top for top in every if top.is_unit] or every


def own_tops(holdings: Holdings, old: RevisionRecords) -> list[ResourcePath]:
    """The top records that tell a document from others."""
    tops = units_among(old.listed.tops)
    if old.format.linked:
        parents = {entry.parent for entry in old.listed.entries}
        tops = [top for top in tops if top.at not in parents] or tops
        tops = [top for top in tops if not holdings.is_restated(old, top)] or tops
    return [old.listed.paths[top.at] for top in tops]


def differ(one: str, other: str) -> bool:
    """Whether two values are both stated, and not equal."""
    return bool(one and other) and one != other


def issuers(one: Top, other: Top) -> tuple[str, str]:
    """Two names to compare: the holders' if both records have one, or else the publishers'."""
    for names in ((one.holder_name, other.holder_name), (one.publisher, other.publisher)):
        if all(names):
            return names
    return one.holder_name or one.publisher, other.holder_name or other.publisher


def mostly_contradict(pairs: Iterable[tuple[Record, Record]]) -> bool:
    """Whether most pairs that both have texts, or both have years, share none of them."""
    clashes = [
        any(ours.isdisjoint(theirs) for ours, theirs in stated)
        for old, new in pairs
        if (stated := [*filter(all, [(old.texts, new.texts), (old.years, new.years)])])
    ]
    return 2 * sum(clashes) > len(clashes)


def is_foreign(one: Top, other: Top) -> bool:
    """Whether two top records have different holder codes. "DAZG" counts as "HR-DAZG"."""
    ours, theirs = sorted((one.holder, other.holder), key=len)
    return differ(ours, theirs) and theirs[2:] != f"-{ours}"
