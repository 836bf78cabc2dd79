"""A difference as a page shows it: records by name, fields by label, old value beside new."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache, partial

from flask_babel import gettext as _

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.server.portal.facts import Fact, FactReader, Value
from fondsgraph.server.portal.labels import code_label, term_label
from fondsgraph.server.workbench.access import note_opening
from fondsgraph.store.accounts.log import Opening
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import info_if_stored
from fondsgraph.store.documents.difference import Comparison, Kind, RecordChange

_WORD = re.compile(r"\S+|\s+")
_SENTENCE = re.compile(r"[^.\n]*[.\n]?")
_MOST_WORDS_COMPARED = 6000
_LONGEST_UNMARKED = 240
_LONGEST_MARKED = 4000

Run = tuple[str, bool]
"""A piece of a value, and whether it is marked as differing."""


@dataclass(frozen=True, slots=True)
class Record:
    """A record as a page shows it. `place` names the record above it."""

    name: str
    kind: str
    identifier: str | None
    place: str | None
    facts: list[Fact]


@dataclass(frozen=True, slots=True)
class FieldChange:
    """The values that a field lost, and those that it gained."""

    label: str
    old: list[list[Run]]
    new: list[list[Run]]


@dataclass(frozen=True, slots=True)
class Shown:
    """One change in detail. `was` and `record` are the same if only one revision has it."""

    change: RecordChange
    was: Record
    record: Record
    fields: list[FieldChange]


@dataclass(frozen=True, slots=True)
class Difference:
    """The changes counted as an import does and by kind, and some of them in detail.

    `sources` name the other documents whose records were compared.
    """

    units: Counter[str]
    kinds: Counter[Kind]
    sources: list[str]
    shown: list[Shown]


class RecordReader:
    """Reads the records of one revision."""

    def __init__(self, db: Database, graph: Graph) -> None:
        self._graph = graph
        self._facts = FactReader(db, graph, Minter(base_iri(db)))

    def record(self, subject: Iri) -> Record:
        """The record with this IRI."""
        graph = self._graph
        facts = self._facts.facts(subject)
        if parents := graph.values(subject, v.PARENT):
            facts.append(
                Fact(v.PARENT, _("part of"), [Value(self._name(Iri(parent))) for parent in parents])
            )
        concept = graph.link(subject, v.LEVEL)
        level = code_label(concept) if concept else None
        kind = level or term_label(graph.value(subject, v.TYPE) or v.RECORD_RESOURCE)
        place = ", ".join(map(self._name_and_number, graph.links(subject, v.PARENT))) or None
        return Record(self._name(subject), kind, reference_code(graph, subject), place, facts)

    def _name_and_number(self, subject: Iri) -> str:
        name, identifier = self._name(subject), reference_code(self._graph, subject)
        return f"“{name}” ({identifier})" if identifier and identifier != name else f"“{name}”"

    def _name(self, subject: Iri) -> str:
        return (label_of(self._graph, subject) or "").strip() or iris.identifier_in(subject)


def difference(
    db: Database, name: str, comparison: Comparison, span: slice, how: Opening
) -> Difference:
    """A document's difference, with a span of it in detail. The revisions it reads are logged."""
    for other, number in comparison.compared:
        # A preview also compares with what it has only tried to store.
        if (info := info_if_stored(db, other)) and number <= info.revision:
            note_opening(info, how, number)
    reader, shown = cache(partial(RecordReader, db)), []
    for change in comparison.changes[span]:
        graphs = (graph for graph in (change.old, change.new) if graph is not None)
        records = [reader(graph).record(change.iri) for graph in graphs]
        was, record = records[0], records[-1]
        shown.append(Shown(change, was, record, [*_field_changes(was.facts, record.facts, "")]))
    kinds = Counter(change.kind for change in comparison.changes)
    sources = dict.fromkeys(other for other, _ in comparison.compared if other != name)
    return Difference(comparison.units, kinds, [*sources], shown)


def _field_changes(old: Sequence[Fact], new: Sequence[Fact], within: str) -> Iterator[FieldChange]:
    for label in dict.fromkeys(fact.label for fact in (*new, *old)):
        before, after = _values(old, label), _values(new, label)
        if [*map(_text, before)] == [*map(_text, after)]:
            continue
        lost, gained = _without(before, after), _without(after, before)
        if not lost and not gained:  # only their order changed
            yield FieldChange(within + label, _whole(before), _whole(after))
        elif len(lost) == len(gained) and all(value.facts for value in (*lost, *gained)):
            for was, is_ in zip(lost, gained, strict=True):
                yield from _field_changes(was.facts, is_.facts, f"{within}{label} › ")
        elif len(lost) == len(gained) == 1:
            old_runs, new_runs = _word_by_word(_text(lost[0]), _text(gained[0]))
            yield FieldChange(within + label, [old_runs], [new_runs])
        else:
            yield FieldChange(within + label, _whole(lost), _whole(gained))


def _values(facts: Sequence[Fact], label: str) -> list[Value]:
    return [value for fact in facts if fact.label == label for value in fact.values]


def _text(value: Value) -> str:
    """A part reads as its fields on one line."""
    fields = (f"{fact.label}: {', '.join(map(_text, fact.values))}" for fact in value.facts)
    text = value.text or "; ".join(fields)
    said = [f"{name}: {each}" for name, each in (value.qualifiers or {}).items()]
    return f"{text} ({'; '.join(said)})" if said else text


def _without(values: list[Value], others: list[Value]) -> list[Value]:
    unmatched, left = Counter(map(_text, others)), []
    for value in values:
        unmatched[_text(value)] -= 1
        if unmatched[_text(value)] < 0:
            left.append(value)
    return left


def _whole(values: list[Value]) -> list[list[Run]]:
    return [[_run(_text(value), True)] for value in values]


def _word_by_word(old: str, new: str) -> tuple[list[Run], list[Run]]:
    """Marks just the words that differ, so that one slip in a long note can be seen."""
    before, after = _WORD.findall(old), _WORD.findall(new)
    if len(before) + len(after) > _MOST_WORDS_COMPARED:
        before, after = _SENTENCE.findall(old), _SENTENCE.findall(new)
    steps = SequenceMatcher(None, before, after).get_opcodes()
    return (
        [_run("".join(before[a:b]), step != "equal") for step, a, b, _c, _d in steps if a < b],
        [_run("".join(after[c:d]), step != "equal") for step, _a, _b, c, d in steps if c < d],
    )


def _run(text: str, marked: bool) -> Run:
    half = (_LONGEST_MARKED if marked else _LONGEST_UNMARKED) // 2
    return f"{text[:half]} … {text[-half:]}" if len(text) > 3 * half else text, marked
