"""Finds the records that were added, changed or dropped between two revisions."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import integer_of
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of

# These change with a record's neighbours, though nobody has touched it.
_INCIDENTAL = (v.POSITION, v.TOP_UNIT)

_Content = set[tuple[str, str, str]]


@dataclass(frozen=True, slots=True)
class RecordChange:
    """A record by its IRI before and after. These differ if it was renumbered or moved.

    It is `reordered` if it has another place among the records beside it.
    """

    old: str | None
    new: str | None
    reordered: bool = False

    @property
    def kind(self) -> Literal["added", "changed", "gone"]:
        """What became of the record."""
        return "added" if self.old is None else "gone" if self.new is None else "changed"


def records_in(graph: Graph, minter: Minter) -> list[str]:
    """What a document describes in its own right, in the order of its source.

    That leaves out the parts of records, and the agents and terms that they only mention.
    """
    shared = minter.shared_prefixes()
    return [
        subject
        for subject, node in graph.nodes.items()
        if "#" not in subject
        and node.keys() - {v.TYPE, v.XML_NAMESPACE}
        and (not subject.startswith(shared) or v.RECORD_RESOURCE in node.get(v.TYPE, ()))
    ]


def changed_records(old: Graph, new: Graph, minter: Minter) -> list[RecordChange]:
    """The changes in the order of the new revision, and then the records that are gone."""
    before, after = _contents(old), _contents(new)
    gone = [record for record in records_in(old, minter) if record not in after]
    added = [record for record in records_in(new, minter) if record not in before]
    old_names, new_names = _by_unique_name(old, gone), _by_unique_name(new, added)
    moved = {new_names[name]: old_names[name] for name in new_names.keys() & old_names.keys()}
    reordered = _reordered(old, new)
    fresh, changes = set(added), []
    for record, content in after.items():
        if record in fresh:
            changes.append(RecordChange(moved.get(record), record))
        elif record in reordered or before.get(record, content) != content:
            changes.append(RecordChange(record, record, record in reordered))
    found_again = set(moved.values())
    return changes + [RecordChange(record, None) for record in gone if record not in found_again]


def _contents(graph: Graph) -> dict[str, _Content]:
    contents: dict[str, _Content] = {}
    for subject, node in graph.nodes.items():
        record = iris.whole(subject)
        contents.setdefault(record, set()).update(
            (subject, predicate, value)
            for predicate, values in node.items()
            if subject != record or predicate not in _INCIDENTAL
            for value in values
        )
    return contents


def _by_unique_name(graph: Graph, records: Iterable[str]) -> dict[tuple[str, ...], str]:
    named: dict[tuple[str, ...], list[str]] = {}
    for record in records:
        if label := label_of(graph, record):
            named.setdefault((label, *sorted(graph.values(record, v.TYPE))), []).append(record)
    return {name: found[0] for name, found in named.items() if len(found) == 1}


def _reordered(old: Graph, new: Graph) -> set[str]:
    """The few records whose moving explains the new order of each run of siblings."""
    siblings: dict[str | None, list[str]] = {}
    for record, node in new.nodes.items():
        parent = new.value(record, v.PARENT)
        if "#" not in record and v.POSITION in node and old.value(record, v.POSITION):
            siblings.setdefault(parent, []).append(record)
    reordered = set()
    for records in siblings.values():
        before, after = _in_order(old, records), _in_order(new, records)
        if before != after:
            blocks = SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks()
            stayed = {record for _, at, size in blocks for record in after[at : at + size]}
            reordered |= set(records) - stayed
    return reordered


def _in_order(graph: Graph, records: list[str]) -> list[str]:
    return sorted(records, key=lambda record: integer_of(graph.value(record, v.POSITION)) or 0)
