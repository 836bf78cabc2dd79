"""What tells one record from another: its title, its number, its facts and its place."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cache, lru_cache
from hashlib import blake2b
from itertools import filterfalse

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.search_text import fold
from fondsgraph.model.terms import Iri, ResourcePath, Term, integer_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.containers import STORED_IN, WITHIN
from fondsgraph.schemas.cross_references import TARGET
from fondsgraph.schemas.descriptor import Format, Provenance
from fondsgraph.schemas.qualifiers import ATTRIBUTE, HTML, is_qualifier, unqualified
from fondsgraph.store.identity.register import Entry, RecordList, Top

Fact = tuple[Iri, str]
"""A predicate with a value, of a record or of one of its parts."""

NUMBER = "number"
"""The key in `source_keys` for a record's own identifier. Short serial numbers are left out."""

_WORD = re.compile(r"\w+")
_FOUR_DIGITS = re.compile("[0-9]{4}")
_DATE, _DATE_TEXT = v.term("rico:isAssociatedWithDate"), v.term("rico:date")
_EXPRESSED_DATE = v.term("rico:expressedDate")
_PLACING = {v.TYPE, v.POSITION, v.SOURCE_POSITION, v.PARENT, v.TOP_UNIT, v.DESCRIBED_IN}
_NO_FACTS = {v.TITLE, v.NAME, v.IDENTIFIER, v.SOURCE_NUMBER, v.LEVEL, v.HOLDER, v.WITHHELD}
# A spell (a run of years) is derived from a date, so it would count that date twice.
_NO_EVIDENCE = {
    ATTRIBUTE,
    HTML,
    v.ROLE_TEXT,
    v.NAMED_IN_TITLE,
    v.WITHHELD,
    v.DATE_SPELL,
    v.YEAR_SPELL,
}
_TEXTS = {v.term(f"rico:{name}") for name in ("scopeAndContent", "note", "generalDescription")}
_LONG_TEXT = 40
_DATES = {v.START_YEAR, v.END_YEAR, _EXPRESSED_DATE, _DATE_TEXT}
# A container counts by its own fields, and an export may deal its ids afresh.
_NO_CONTENT = {*_PLACING, STORED_IN, WITHIN, v.COMPONENT_ID, v.term("fg:barcode"), v.AT_PROVIDER}
_OTHER_IDENTIFIERS = v.term("rico:hasOrHadIdentifier"), v.term("fg:mark")
_IDENTIFIER_KINDS = v.term("rico:type"), v.term("fg:markType"), v.term("rico:generalDescription")
_TEXTUAL_VALUE = v.term("rico:textualValue")
# A number that ends in a short count, such as "12a" or "HR-DAZG-5/3", may pass to the next unit.
_SERIAL = re.compile(
    r".*(?<![0-9A-Za-z])[^\W\d]{0,8}[0-9]{1,6}[^\W\d]?(\.[a-z]{3,4})?|[^\W\d]{0,8}[0-9]{0,6}"
)
# The properties derived from a field, which must be withheld with it.
DERIVED_FIELDS = {
    _DATE: (v.START_YEAR, v.END_YEAR, v.YEAR_SPELL),
    v.term("rico:recordResourceExtent"): (v.LINEAR_METRES,),
}
_TYPING_SLIP = 0.75
_NONE: Node = {}


@dataclass(slots=True, eq=False)
class Record:
    """One record of one revision, reduced to the evidence for matching.

    `title` is folded. `key` is the last segment of the path as read. `number` is the key if that is
    a real identifier, and otherwise empty. `source_keys` are the other identifiers by kind, such as
    a component's `id`. `clue` is a digest of the title and first year.

    `facts` are the other statements, and include the `dates` and `texts`. `containers` are the
    labels of its boxes and folders. `withheld_fields` are the values marked as internal. `content`
    is a hash of everything but the record's place in the hierarchy.
    """

    path: ResourcePath
    kind: Term | None
    label: str
    title: str
    key: str
    number: str
    source_keys: dict[str, str]
    clue: int
    facts: frozenset[Fact]
    dates: frozenset[Fact]
    containers: frozenset[str]
    texts: frozenset[Fact]
    withheld_fields: frozenset[Fact]
    content: int
    top: Top | None = None
    parent: "Record | None" = None
    children: list["Record"] = field(default_factory=list)

    @property
    def own_facts(self) -> frozenset[Fact]:
        """The facts that its parent does not have too."""
        return self.facts - self.parent.facts if self.parent else self.facts

    @property
    def years(self) -> frozenset[Fact]:
        """Its first and its last year."""
        return frozenset(fact for fact in self.dates if fact[0] in (v.START_YEAR, v.END_YEAR))

    def hierarchy(self) -> list["Record"]:
        """This record and all below it, each parent before its children."""
        found = [self]
        for record in found:
            found += record.children
        return found


Matches = dict[Record, Record]
"""The predecessor of each record that has one."""


def digest(text: str) -> int:
    """A 56-bit hash of a text, which fits an SQLite integer."""
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=7).digest())


def folded_title(label: str) -> str:
    """A title without its case, accents and punctuation."""
    return " ".join(_WORD.findall(fold(label)))


def titled_alike(one: Record, other: Record) -> bool:
    """Whether two records have the same title, apart from typos and added words."""
    return one.title == other.title or alike(one.title, other.title)


@lru_cache(maxsize=4096)
def alike(one: str, other: str) -> bool:
    """Whether two folded titles differ only by slips of typing, or by words added to one."""
    if one.replace(" ", "") == other.replace(" ", "") != "":
        return True
    fewer, more = sorted((one.split(), other.split()), key=len)
    if not fewer or len(more) > 2 * len(fewer) + 1:
        return False
    lacking = []
    for word in fewer:
        if word in more:
            more.remove(word)
        else:
            lacking.append(word)
    return all(any(_is_slip(word, meant) for meant in more) for word in lacking)


@lru_cache(maxsize=4096)
def _is_slip(word: str, meant: str) -> bool:
    if not (word + meant).isalpha() or min(len(word), len(meant)) < 4:
        return False
    return (
        len(set(word) ^ set(meant)) <= 4
        and SequenceMatcher(None, word, meant).ratio() >= _TYPING_SLIP
    )


def list_records(graph: Graph, document: Iri, format_: Format, minter: Minter) -> RecordList:
    """The records of a document, with the few clues that the register keeps of each."""
    tops, entries, at = list[Top](), list[Entry](), dict[Iri | None, int]({None: -1})
    is_top = set(graph.subjects(v.DESCRIBED_IN, document))
    for subject, parent in _in_order(graph, is_top, minter):
        node, path = graph.nodes[subject], minter.path_of(subject)
        at[subject], label = len(entries), _label(graph, subject)
        title = folded_title(label) if v.TITLE in node or v.NAME in node else ""
        clue = digest(f"{title or label} {_first_year(graph, node)}")
        source_key = plain(node[v.COMPONENT_ID][0]) if v.COMPONENT_ID in node else ""
        entries.append(Entry(path, at[parent], digest(title), clue, source_key))
        if subject in is_top:
            rule = format_.identity.provenance
            whose = rule(graph, subject, document) if rule else Provenance()
            key = minter.path_of(iris.stem(subject)) if whose.key is None else whose.key
            is_unit = v.RECORD_RESOURCE in node.get(v.TYPE, ())
            name, language = folded_title(whose.holder_name), whose.language
            issued = whose.holder, name, language, folded_title(whose.publisher)
            tops.append(Top(at[subject], key, label, is_unit, *issued))
    return RecordList(entries, tops)


def _first_year(graph: Graph, node: Node) -> int:
    """A record's first year, or 0.

    Falls back on four digits in an unparsed date, so that copies of withheld records are found.
    """
    if years := node.get(v.START_YEAR) or node.get(v.END_YEAR):
        return _number(years[0])
    texts = (graph.text(date, _EXPRESSED_DATE) or "" for date in node.get(_DATE, ()))
    found = _FOUR_DIGITS.search(" ".join([*texts, *map(plain, node.get(_DATE_TEXT, ()))]))
    return int(found[0]) if found else 0


def _label(graph: Graph, subject: Iri) -> str:
    return label_of(graph, subject) or iris.identifier_in(subject)


def _in_order(graph: Graph, tops: set[Iri], minter: Minter) -> Iterator[tuple[Iri, Iri | None]]:
    """Each record with its parent, depth first. A cycle is cut where it closes."""
    prefix = minter.prefix
    no_records = (*minter.shared_prefixes(), f"{prefix}document/")
    records = {
        subject: node
        for subject, node in graph.nodes.items()
        if "#" not in subject
        and subject.startswith(prefix)
        and (subject in tops or not subject.startswith(no_records))
    }
    first_top = next((subject for subject in records if subject in tops), None)
    below: dict[Term | None, list[Iri]] = {}
    for subject, node in records.items():
        parent: Term | None = node[v.PARENT][0] if v.PARENT in node else None
        if parent not in records:
            parent = None if subject in tops else iris.above(subject)
        below.setdefault(parent, []).append(subject)
    seen: set[Iri] = set()
    starts = *below.get(None, ()), *tops.intersection(records), *records
    for start in filterfalse(seen.__contains__, starts):
        pending = [(start, None if start in tops else first_top)] if first_top else []
        while pending:
            subject, above = pending.pop()
            if subject not in seen:
                seen.add(subject)
                yield subject, above
                if lower := below.get(subject):
                    lower.sort(key=lambda each: _place_in_file(records[each]))
                    pending += [(each, subject) for each in reversed(lower)]


def _place_in_file(node: Node) -> int:
    values = node.get(v.SOURCE_POSITION) or node.get(v.POSITION)
    return _number(values[0]) if values else 0


def _number(term: Term) -> int:
    return integer_of(term) or 0


def records_in(graph: Graph, listed: RecordList, format_: Format, minter: Minter) -> list[Record]:
    """All evidence on the listed records of a graph as it was read, in the order of the list."""
    parts: dict[Iri, list[Node]] = {}
    qualifiers: dict[Iri, list[Node]] = {}
    for subject in graph.nodes:
        if "#" in subject:
            found = qualifiers if is_qualifier(subject) else parts
            found.setdefault(iris.whole(subject), []).append(unqualified(graph, subject))
    incidental, shared = {*map(v.term, format_.identity.incidental)}, minter.shared_prefixes()
    stated_title = v.term(format_.identity.stated_title or "rico:title")
    ranges = {*map(v.term, format_.identity.ranges)}

    @cache
    def value_of(term: Term) -> str:
        """A shared resource's name, since its IRI may depend on the file's own identifiers."""
        return (term.startswith(shared) and label_of(graph, term)) or term

    def facts_of(node: Node, above: Term | None) -> Iterator[Fact]:
        for predicate, values in node.items():
            if predicate not in _NO_CONTENT:
                for value in values:
                    if not is_iri(value):
                        yield predicate, value
                    elif value != above and not ("#" in value and value in graph.nodes):
                        yield predicate, value_of(value)

    records: list[Record] = []
    for entry, path in zip(listed.entries, listed.paths, strict=True):
        subject = minter.at(entry.path)
        node = unqualified(graph, subject)
        parent = records[entry.parent] if entry.parent >= 0 else None
        above = minter.at(listed.entries[entry.parent].path) if parent else None
        own = frozenset(facts_of(node, above))
        containers = graph.links(subject, STORED_IN)
        boxes = (graph.nodes.get(each, _NONE) for each in containers if "#" not in each)
        of_parts = [f for part in (*parts.get(subject, ()), *boxes) for f in facts_of(part, above)]
        # A new label changes a record, but says nothing of which record it is.
        qualifying = [
            (at, fact)
            for at, part in enumerate(qualifiers.get(subject, ()))
            for fact in facts_of(part, above)
            if fact[0] != TARGET
        ]
        identifiers = [each for name in _OTHER_IDENTIFIERS for each in graph.links(subject, name)]
        of_identifiers = {
            f for each in identifiers for f in facts_of(graph.nodes.get(each, _NONE), above)
        }
        facts = frozenset(
            _range_length(fact) if fact[0] in ranges else fact
            for fact in (
                *(fact for fact in own if fact[0] not in _NO_FACTS),
                *(fact for fact in of_parts if fact not in of_identifiers),
            )
            if fact[0] not in incidental and fact[0] not in _NO_EVIDENCE
        )
        label = _label(graph, subject)
        title = (parent and graph.text(subject, stated_title)) or label
        key = iris.identifier_in(subject)
        is_numbered = v.IDENTIFIER in node or v.SOURCE_NUMBER in node
        number = key if is_numbered or format_.identity.unique_keys else ""
        record = Record(
            path=path,
            kind=node[v.TYPE][0] if v.TYPE in node else None,
            label=label,
            title=folded_title(title) if v.TITLE in node or v.NAME in node else "",
            key=key,
            number=number,
            source_keys=_source_keys(graph, identifiers, entry, number and _number_of(node, key)),
            clue=entry.clue,
            facts=facts,
            dates=frozenset(fact for fact in facts if fact[0] in _DATES),
            containers=frozenset(graph.text(each, v.LABEL) or "" for each in containers),
            texts=frozenset(filter(_is_text, facts)),
            withheld_fields=_withheld_fields(parts.get(subject, [])),
            content=hash((own, frozenset(of_parts), frozenset(qualifying))),
            parent=parent,
        )
        records.append(record)
        if parent:
            parent.children.append(record)
    for top in listed.tops:
        records[top.at].top = top
    return records


def _number_of(node: Node, key: str) -> str:
    """A record's full identifier. The key has only a digest of a long one."""
    stated = node.get(v.SOURCE_NUMBER) or node.get(v.IDENTIFIER)
    return plain(stated[0]) if stated else key


def _source_keys(graph: Graph, identifiers: list[Iri], entry: Entry, number: str) -> dict[str, str]:
    keys = {"id": entry.source_key, NUMBER: "" if _SERIAL.fullmatch(number) else number}
    for each in identifiers:
        kind = " ".join(graph.text(each, predicate) or "" for predicate in _IDENTIFIER_KINDS)
        keys.setdefault(kind, graph.text(each, _TEXTUAL_VALUE) or "")
    return {kind: key for kind, key in keys.items() if key}


def _range_length(fact: Fact) -> Fact:
    numbers = [*map(int, re.findall("[0-9]{1,9}", fact[1]))]
    return (fact[0], str(numbers[-1] - numbers[0])) if numbers else fact


def _is_text(fact: Fact) -> bool:
    predicate, value = fact
    return predicate in _TEXTS or (len(value) > _LONG_TEXT and value[-1] == '"' and " " in value)


def _withheld_fields(parts: list[Node]) -> frozenset[Fact]:
    return frozenset(
        (withheld, plain(value))
        for part in parts
        if v.WITHHELD in part
        for predicate, values in part.items()
        if predicate not in (v.TYPE, v.WITHHELD)
        for withheld in (predicate, *DERIVED_FIELDS.get(predicate, ()))
        for value in values
    )
