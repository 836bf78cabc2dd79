"""What a format tells the rest of the program about itself."""

from collections import abc
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import chain
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.model.tree import Element
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.vocabulary import PUBLISHED_BY_SERVER, WITHHELD, term
from fondsgraph.schemas.authorities import AgentKey
from fondsgraph.schemas.mapping import Mapping
from fondsgraph.schemas.privacy import Privacy, Reason, code_of_mark


@dataclass(frozen=True, slots=True)
class Hook:
    """A function of a higher layer, as `module:name`. It is loaded when it is first needed."""

    name: str

    def load(self) -> Callable[..., Any]:
        """The function."""
        function: Callable[..., Any] = resolve_name(self.name)
        return function


@dataclass(frozen=True, slots=True)
class XmlRoot:
    """How a format's XML files begin. `other_names` are the roots of its other versions.

    `wrappers` are the roots of files that deliver any number of its documents.
    """

    name: str
    namespaces: tuple[str, ...]
    children: tuple[str, ...]
    other_names: tuple[str, ...] = ()
    wrappers: tuple[str, ...] = ()

    @property
    def all_names(self) -> tuple[str, ...]:
        """Every root that says a file is of this format."""
        return (self.name, *self.other_names, *self.wrappers)


@dataclass(frozen=True, slots=True, kw_only=True)
class XmlReader:
    """For XML that no mapping describes.

    `read(xml, file, minter)` gives the document, and `mend(editor, root)` makes its certain mends.
    `read_wrapped` takes a wrapper as `read` takes a file, and gives pairs of a root and a document.
    """

    root: XmlRoot
    read: Hook
    mend: Hook
    read_wrapped: Hook | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class FindingAidWriter:
    """For a format that the units of every format can be written in.

    `write(documents, lost)` gives a file, and `element(graph, top)` the hierarchy from one unit
    down, which harvesters get under this `namespace` and `schema`.

    A format `for_portal` is given only what is public, and needs an ISIL. Its `write` takes a
    Delivery too, and its `element` may be given several tops, a `delivery` and `lost`.
    """

    write: Hook
    element: Hook
    namespace: str
    schema: str
    for_portal: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Harvesting:
    """How a harvester knows a format that a server offers, besides by its namespace.

    `schemas` are the names of its XSDs in lower case, the richest first. A format that
    `is_of_agents` is harvested in addition to one that describes holdings.
    """

    schemas: tuple[str, ...] = ()
    is_of_agents: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordWriter:
    """For a format whose records are no units, and are harvested one by one in its own XML.

    `element(graph, record)` gives one, or raises FondsgraphError if it cannot be made valid.
    """

    element: Hook
    namespace: str
    schema: str


@dataclass(frozen=True, slots=True, kw_only=True)
class IriPatterns:
    """What the paths of some of a format's resources begin with.

    After one of `holders` comes a holder's code, which names an OAI-PMH set. That is read from the
    holder's path, or from the unit's if it has no holder.
    `agents` are those outside `agent/`. The `unsearched` have pages, but are no search hits.
    The agent of one of the `authority_records` has that record's path below `agent/`.
    """

    holders: tuple[str, ...] = ()
    agents: tuple[str, ...] = ()
    unsearched: tuple[str, ...] = ()
    authority_records: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class FormChange:
    """A save in a form, for a format that keeps a history of its own.

    `fields` are the names of those that differ, in one unit or, for the root, in the whole
    document. The `order` is the date and the number that the user gave as its grounds.
    """

    time: datetime
    account: str
    role: str
    is_root: bool
    is_first_draft: bool
    fields: tuple[str, ...]
    order: tuple[str, str]


@dataclass(frozen=True, slots=True, kw_only=True)
class FormHints:
    """What makes a form handier and the shapes do not say, by the terms of fields.

    The `counted` start one above the highest among their siblings, and the `carried_on` as they
    are in the sibling before. A lower unit is not asked for the `top_only`. Any value but the
    `releasing` one withholds a record. The tree calls a unit by one of the `marks` and one of the
    `titles`. In the part that is or holds a `placing` field, a unit names its parent and its
    `counted` ordinal there, which orders the tree. One of the `codes` decides a tie.

    `referred_to_as` has the `target` of the references to each group, whose first field is its
    identifier. An entity names its parent by one of the relations `above`, or else stands under
    the first entity that it names by one of `belonging`.

    The `leading` fields come first, in this order. A duplicate lacks the `unique` ones. A new
    document has the `carried_over` fields and parts of the latest, but for the `not_carried`, and
    the next free `running` number. `complete` gets the texts of a form and gives those of the
    `derived` fields, for any that are blank. A file fills a key of `files`, and its name that key's
    value. With `grid`, the root's units are rows of its form.

    `note_change` writes the `stamped` fields into the element of a changed unit, and of the root.
    It wants to know the order for a change if the format `asks_for_order`.
    """

    counted: tuple[str, ...] = ()
    carried_on: tuple[str, ...] = ()
    top_only: tuple[str, ...] = ()
    prose: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    marks: tuple[str, ...] = ()
    placing: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    referred_to_as: abc.Mapping[str, str] = field(default_factory=dict)
    above: tuple[str, ...] = ()
    belonging: tuple[str, ...] = ()
    starting_texts: abc.Mapping[str, str] = field(default_factory=dict)
    releasing: abc.Mapping[str, str] = field(default_factory=dict)
    leading: tuple[str, ...] = ()
    unique: tuple[str, ...] = ()
    carried_over: tuple[str, ...] = ()
    not_carried: tuple[str, ...] = ()
    running: str | None = None
    derived: tuple[str, ...] = ()
    complete: Callable[[abc.Mapping[str, str]], abc.Mapping[str, str]] | None = None
    files: abc.Mapping[str, str] = field(default_factory=dict)
    grid: bool = False
    stamped: tuple[str, ...] = ()
    note_change: Callable[[Element, FormChange], None] | None = None
    asks_for_order: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class PageHints:
    """How the catalogue shows a format's records, by the terms of fields.

    The `unshown` only repeat what a page says anyway, and the `technical` are about the file. A
    part is written as one of its `leads`, with its `asides` in brackets. The `labelled` are extents
    and containers that make no sense without their label. `symbols` stand for measures: 0.3 m.

    A part under one of the `copies` has the web address of the records themselves, and one under
    `illustrations` that of a picture. A unit with one of the `online` codes can be had online.
    `untitled` is the reader's title for a unit that has none, where `{}` is its identifier.
    """

    unshown: tuple[str, ...] = ()
    technical: tuple[str, ...] = ()
    leads: tuple[str, ...] = ()
    asides: tuple[str, ...] = ()
    labelled: tuple[str, ...] = ()
    symbols: abc.Mapping[str, str] = field(default_factory=dict)
    copies: tuple[str, ...] = ()
    illustrations: tuple[str, ...] = ()
    online: tuple[str, ...] = ()
    untitled: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Provenance:
    """Whose a top record is. What a file does not say is empty.

    `holder` is the code of its holder or originator, and `language` that of the description.
    `publisher` names who issued the file, which tells two files apart where no holder's name does.
    `key` stands in for the record's path where that does not show its identifiers as they are.
    """

    holder: str = ""
    holder_name: str = ""
    publisher: str = ""
    language: str = ""
    key: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class IdentityRules:
    """How a store recognises a format's records. docs/identity.md has the rules that use these.

    `provenance` takes a graph, one of its top records and its document node. The `incidental`
    terms number a record or tell its status, so they are no evidence of which record it is. Of
    the `ranges`, which run on from record to record, only the length is. With `unique_keys`,
    an identifier is meant to name one record. With `fixed_keys`, a lower record is nothing but its
    identifier, so under another it is another record. `stated_title` is the term for a title as
    the file has it, where the reader builds `rico:title` from more. One shared value of a
    `telling` term bears out that a lone record under another title is the same.
    `shared_units` are the kinds of path of the units that several of its documents describe.
    """

    provenance: Callable[[Graph, Iri, Iri], Provenance] | None = None
    incidental: tuple[str, ...] = ()
    ranges: tuple[str, ...] = ()
    stated_title: str | None = None
    unique_keys: bool = True
    fixed_keys: bool = False
    telling: tuple[str, ...] = ()
    shared_units: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class CodedHolders:
    """The agency code in the path of a format's holder, and the path for a code alone."""

    agency_of: Callable[[ResourcePath], str | None]
    path_for: Callable[[str], ResourcePath]


@dataclass(eq=False, kw_only=True)
class Format:
    """One format of archival description. Lists of formats are in the order of `rank`.

    The `document_class` is the class of its files in the graph. A format that is only written has
    none, and needs nothing but a `finding_aid_writer`.

    A `mapping` reads and writes its XML. Without one, it has an `xml_reader`, or a `table_reader`
    that takes `(sheets, file, minter)` and gives no documents for a table that is not its own.
    An `xml_writer` takes `(document, lost)` and gives the file that an `xml_reader` reads.
    With `workbook_instructions`, the mapping reads and writes workbooks too. The
    `workbook_examples` are rows of a template's first sheet, by heading, in English and Croatian.
    A reader knows them by these texts, so they never change. `shapes` is the folder of its SHACL
    files, if that is not `shapes/NAME/`.

    `derive` adds the triples that queries need and the writer does not read: shortcuts, and all
    that is said of agents. It must be repeatable, as it runs again on what is left of a graph once
    the withheld part is gone. `mark_for_rules` states what a shape needs and cannot work out; it
    also runs on RDF from outside, which may be in any state. `reasons` are those for which its
    `privacy` or its reader withholds something. By the `agent_keys` of its public graph, a store
    finds the agents that other documents describe more fully. Where an agent's path
    `is_local_number`, another name in another document makes it another agent.

    Its own XML keeps what its `privacy` withholds, and the marks with one of the `written_reasons`.

    A resource that documents share is the union of what they say. Where they differ, `settle` gets
    that union to change, and what each of them says, in an order that must not matter.

    A document belongs to the holders that its `holder_links` lead to, and to those of the
    `holder_classes` that it describes. If a format `states_agency`, the holder in its provenance is
    an agency code, which a bound steward must have too. A `linked` format has references across
    documents. The faults of a `guest` format are only warnings, and its files may use entities that
    cannot be read.
    """

    name: str
    title: str
    language: str
    document_class: str = ""
    rank: int = 100
    mapping: Mapping | None = None
    xml_reader: XmlReader | None = None
    xml_writer: Hook | None = None
    table_reader: Hook | None = None
    finding_aid_writer: FindingAidWriter | None = None
    record_writer: RecordWriter | None = None
    workbook_instructions: tuple[str, ...] = ()
    workbook_examples: tuple[abc.Mapping[str, tuple[str, str]], ...] = ()
    shapes: Path | None = None
    iri_patterns: IriPatterns = field(default_factory=IriPatterns)
    harvesting: Harvesting = field(default_factory=Harvesting)
    form_hints: FormHints = field(default_factory=FormHints)
    page_hints: PageHints = field(default_factory=PageHints)
    derive: Callable[[Graph, Minter], None] | None = None
    settle: Callable[[Node, Sequence[Node]], None] | None = None
    mark_for_rules: Callable[[Graph], None] | None = None
    agent_keys: Callable[[Graph, Minter], Iterable[AgentKey]] | None = None
    is_local_number: Callable[[ResourcePath], bool] | None = None
    privacy: Callable[[Graph], Privacy] | None = None
    reasons: tuple[Reason, ...] = ()
    written_reasons: tuple[str, ...] = ()
    identity: IdentityRules = field(default_factory=IdentityRules)
    holder_links: tuple[str, ...] = ("rico:hasOrHadHolder",)
    holder_classes: tuple[str, ...] = ()
    states_agency: bool = False
    coded_holders: CodedHolders | None = None
    linked: bool = False
    guest: bool = False

    @cached_property
    def document_type(self) -> Iri:
        """The class of its document nodes, as a term."""
        return term(self.document_class)

    @cached_property
    def xml_root(self) -> XmlRoot | None:
        """How its files begin, if they are XML."""
        if mapping := self.mapping:
            return XmlRoot(mapping.root_name, mapping.namespaces, tuple(mapping.root.elements))
        return self.xml_reader.root if self.xml_reader else None

    @property
    def has_own_xml(self) -> bool:
        """Whether its documents, and no others, are written back as its XML."""
        return bool(self.mapping or self.xml_writer)

    @cached_property
    def private_fields(self) -> dict[Iri, str]:
        """The predicates that are never public, each with the name of a field that uses it."""
        groups = self.mapping.groups if self.mapping else []
        return {f.predicate: f.name for group in groups for f in group.fields if f.private}

    def privacy_of(self, graph: Graph) -> Privacy:
        """What the format's rules and the graph's own marks withhold."""
        rules = self.rules_for(graph).privacy
        privacy = rules(graph) if rules else Privacy()
        for subject, node in graph.nodes.items():
            for mark in node.get(WITHHELD, ()):
                code = code_of_mark(plain(mark), self.reasons)
                if privacy.withheld.setdefault(subject, code) != code:
                    privacy.further.setdefault(subject, []).append(code)
        return privacy

    def rules_for(self, graph: Graph) -> "Format":
        """The format as it applies to a graph. Another fondsgraph has applied its rules already.

        Run again on what is left, they would withhold more, and undo what stewards did to agents.
        """
        return self._for_relayed if graph.has(PUBLISHED_BY_SERVER) else self

    @cached_property
    def _for_relayed(self) -> "Format":
        return replace(self, derive=None, privacy=self._dependants, agent_keys=self._answering_keys)

    def _dependants(self, graph: Graph) -> Privacy:
        """Withholds nothing, but takes along what hangs on a record that a steward closes."""
        found = self.privacy(graph) if self.privacy else Privacy()
        return Privacy(
            parents=[
                (lower, upper)
                for lower, upper in found.parents
                if upper in chain.from_iterable(graph.nodes[lower].values())
            ],
            owners=[(owned, owner, by) for owned, owner, by in found.owners if owner],
        )

    def _answering_keys(self, graph: Graph, minter: Minter) -> Iterator[AgentKey]:
        """Other documents may find its authority records. Its own agents are matched already."""
        keys = self.agent_keys(graph, minter) if self.agent_keys else ()
        return (key for key in keys if key.answers)
