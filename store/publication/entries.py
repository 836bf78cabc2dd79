"""What the catalogue notes of each public resource, for pages, search and harvesting."""

import pickle
from collections.abc import Callable, Iterable
from functools import cache
from hashlib import blake2b
from typing import NamedTuple

from fondsgraph.model.graph import Graph, Node
from fondsgraph.model.search_text import code_tokens, fold, spellings
from fondsgraph.model.terms import Iri, ResourcePath, Term, integer_of, plain
from fondsgraph.model.text import is_web_address
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.ontology.turtle import short_form
from fondsgraph.schemas import profile, qualifiers
from fondsgraph.schemas.containers import IMPLIED_CONTAINER, LISTED_AFTER, STORED_IN, WITHIN
from fondsgraph.schemas.formats import all_formats
from fondsgraph.schemas.inheritance import NOT_INHERITED
from fondsgraph.schemas.mapping import SCHEMA_HINTS
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.publication.shared_parts import triples_in

_TO_BOXES = {IMPLIED_CONTAINER, LISTED_AFTER}
_PASSED_OVER = {
    *(v.TYPE, v.TITLE, v.PARENT, v.TOP_UNIT, v.DESCRIBED_IN, v.POSITION, v.VALUE, v.XML_NAMESPACE),
    *(v.SOURCE_POSITION, v.DATE_SPELL, v.YEAR_SPELL, *SCHEMA_HINTS.values()),
    *(profile.RESTATING - _TO_BOXES),
    WITHIN,
    *(qualifiers.ATTRIBUTE, qualifiers.HTML),
    v.COMPONENT_ID,
}
_NONE = (None,)
_NOTE = v.term("rico:note")
_HINTS = [format_.page_hints for format_ in all_formats()]
_COPIES = {v.term(name) for hints in _HINTS for name in hints.copies}
_ONLINE = {f"<{v.CODES}{code}>" for hints in _HINTS for code in hints.online}
# Documents have pages, but nobody looks for them by a word.
_UNSEARCHED = ("document/", *(path for f in all_formats() for path in f.iri_patterns.unsearched))

NameOf = Callable[[Iri, Iri], str]
"""Takes a resource and a shared one that it links to. Gives the latter's name, for search."""


class Entry(NamedTuple):
    """The columns of `resources` from `is_unit` on, then its search text and its mentions.

    The first entry of a document has the `spellings` of all its entries. Search never finds an
    entry whose search text is empty.
    """

    path: ResourcePath
    digest: int
    is_unit: bool
    is_top: bool
    node_class: str | None
    label: str | None
    parent: str | None
    position: int | None
    level: str | None
    holder: str | None
    start_year: int | None
    end_year: int | None
    offset: int
    length: int
    identifier: str | None
    spells: str | None
    is_online: bool
    search_title: str
    search_body: str
    spellings: str
    mentions: tuple[tuple[str, str], ...]


def dump_entries(entries: Iterable[Entry]) -> bytes:
    """Pickle them as plain tuples, which is several times quicker both ways, and pack that."""
    return pack(pickle.dumps([*map(tuple, entries)]), is_temporary=True)


def load_entries(dumped: bytes) -> list[Entry]:
    """The inverse of `dump_entries`."""
    return [tuple.__new__(Entry, each) for each in pickle.loads(unpack(dumped))]


def with_boxes_of(profiled: Graph, stated: Graph) -> Graph:
    """What a file states, with the boxes that the profile adds, so that they list their units."""
    found = stated.copy()
    for unit, node in profiled.nodes.items():
        if IMPLIED_CONTAINER in node or LISTED_AFTER in node:
            found.nodes[unit] = stated.nodes[unit] | {p: node[p] for p in node if p in _TO_BOXES}
    return found


def entries_of(
    graph: Graph, blocks: dict[Iri, str], minter: Minter, name_of: NameOf | None = None
) -> list[Entry]:
    """An entry for each of the blocks, whose Turtle is stored joined in this order.

    Pass `name_of` for shared resources. Each keeps its own spellings, as each can go by itself.
    """
    own_name = cache(lambda linked: label_of(graph, linked) or "")
    words, mentions, online = _words_and_links(
        graph, minter, name_of or (lambda _, linked: own_name(linked))
    )
    name_in, class_in = cache(iris.identifier_in), cache(_class_name)
    path_in = cache(lambda iri: minter.path_of(iri) if iri and iri.startswith(prefix) else None)
    holders: dict[Term | None, Term | None] = {}
    entries, offset, prefix, texts = [], 0, minter.prefix, list[str]()
    for resource, block in blocks.items():
        node = graph.nodes.get(resource, {})
        parent, level = node.get(v.PARENT, _NONE)[0], node.get(v.LEVEL, _NONE)[0]
        holder = holders[resource] = node.get(v.HOLDER, _NONE)[0] or holders.get(parent)
        types = node.get(v.TYPE, ())
        is_unit = v.RECORD_RESOURCE in types
        label = label_of(graph, resource)
        path, code = minter.path_of(resource), reference_code(graph, resource) if is_unit else None
        title = body = ""
        if is_unit or (label and not path.startswith(_UNSEARCHED)):
            title, body = _title(node, label, is_unit), " ".join(words[resource])
            texts += title, body
        entries.append(
            Entry(
                path,
                int.from_bytes(blake2b(block.encode(), digest_size=7).digest()),
                is_unit,
                is_unit and parent is None,
                class_in(types[0]) if types else None,
                label,
                path_in(parent),
                integer_of(node.get(v.POSITION, _NONE)[0]),
                name_in(level) if level else None,
                path_in(holder),
                integer_of(node.get(v.START_YEAR, _NONE)[0]),
                integer_of(node.get(v.END_YEAR, _NONE)[0]),
                offset,
                len(block),
                code,
                _spells(node) if v.YEAR_SPELL in node or NOT_INHERITED in node else None,
                resource in online,
                fold(title),
                " ".join((fold(body), *code_tokens(code))) if code else fold(body),
                spellings((title, body)) if name_of else "",
                tuple(mentions.get(resource, ())),
            )
        )
        offset += len(block)
    if entries and not name_of:
        entries[0] = entries[0]._replace(spellings=spellings(texts))
    return entries


def _spells(node: Node) -> str | None:
    """Empty for a unit that has no years and takes none from above."""
    if v.START_YEAR in node.get(NOT_INHERITED, ()):
        return ""
    return " ".join(map(plain, node.get(v.YEAR_SPELL, ()))) or None


def _class_name(node_class: Term) -> str:
    return node_class.rpartition("#")[2][:-1]


def _title(node: Node, label: str | None, is_unit: bool) -> str:
    """All the titles of a unit, or all the names of any other resource."""
    if is_unit:
        titles = node.get(v.TITLE, ())
        return " ".join(map(plain, titles)) if len(titles) > 1 else label or ""
    names = (
        plain(name) for naming in (v.TITLE, v.NAME, v.ALT_LABEL) for name in node.get(naming, ())
    )
    return " ".join(dict.fromkeys((label or "", *names)))


def names_in_documents(db: Database, minter: Minter) -> NameOf:
    """Takes the linked resource's name from the first document that describes both.

    Its published label would go stale in search: it can change while the other resource does not.
    """
    query = """SELECT linked.rowid FROM shared_parts own
        JOIN shared_parts linked ON linked.document = own.document AND linked.path = ?2
        WHERE own.path = ?1 ORDER BY own.document LIMIT 1"""

    @cache
    def name_in(part: int, linked: Iri) -> str:
        (triples,) = db.execute(
            "SELECT triples FROM shared_parts WHERE rowid = ?", (part,)
        ).fetchone()
        return label_of(Graph(triples_in(triples)), linked) or ""

    def name_of(resource: Iri, linked: Iri) -> str:
        row = db.execute(query, (minter.path_of(resource), minter.path_of(linked))).fetchone()
        return name_in(row[0], linked) if row else ""

    return name_of


def _label_words(qualified: Node) -> list[str]:
    """A value is found by its label, unless that only names the field, as on every other unit."""
    fields, labels = (qualified.get(each, ()) for each in (qualifiers.QUALIFIES, qualifiers.LABEL))
    if not (fields and labels) or qualifiers.names_field(plain(labels[0]), Iri(fields[0])):
        return []
    return [plain(labels[0])]


def _words_and_links(
    graph: Graph, minter: Minter, name_of: NameOf
) -> tuple[dict[Iri, list[str]], dict[Iri, dict[tuple[str, str], None]], set[Iri]]:
    """The words and the links of each resource, and the resources that have a copy online."""
    online: set[Iri] = set()
    all_words: dict[Iri, list[str]] = {}
    mentions: dict[Iri, dict[tuple[str, str], None]] = {}
    prefix, shared = minter.prefix, minter.shared_prefixes()
    for subject, node in graph.nodes.items():
        resource = iris.whole(subject) if "#" in subject else subject
        words = all_words.setdefault(resource, [])
        if qualifiers.QUALIFIES in node or qualifiers.ELEMENT in node:
            words += _label_words(node)
            continue
        for predicate, values in node.items():
            if predicate in _PASSED_OVER:
                continue
            if predicate in _COPIES or (predicate == v.WEB_ADDRESS and subject == resource):
                parts = values if predicate in _COPIES else [subject]
                if any(is_web_address(graph.text(part, v.WEB_ADDRESS) or "") for part in parts):
                    online.add(resource)
            for value in values:
                if value[-1] == '"' and "\\" not in value:  # as `plain`, without the call
                    words.append(value[1:-1])
                elif value[-1] != ">":
                    words.append(plain(value))
                elif "#" not in value and value.startswith(prefix) and value != resource:
                    link = STORED_IN if predicate == IMPLIED_CONTAINER else predicate
                    if predicate == v.RELATION_TARGET and v.ROLE in node:
                        link = Iri(node[v.ROLE][0])  # an agent's page lists its records by role
                    mention = minter.path_of(Iri(value)), short_form(link)
                    mentions.setdefault(resource, {})[mention] = None
                    if value.startswith(shared) and predicate not in (v.BROADER, LISTED_AFTER):
                        words.append(name_of(resource, Iri(value)))
                    if predicate == STORED_IN:  # a box's note has its barcode
                        words += map(plain, graph.values(value, _NOTE))
                elif value in _ONLINE:
                    online.add(resource)
    return all_words, mentions, online
