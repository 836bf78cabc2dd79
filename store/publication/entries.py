"""What the catalogue notes of each public resource, for pages, search and harvesting."""

from collections.abc import Callable
from functools import cache
from hashlib import blake2b
from typing import NamedTuple

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, Term, integer_of, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of, reference_code
from fondsgraph.schemas import profile
from fondsgraph.schemas.mapping import SCHEMA_HINTS
from fondsgraph.store.catalogue import Database
from fondsgraph.store.publication.search_text import fold

_PASSED_OVER = {
    *(v.TYPE, v.TITLE, v.PARENT, v.TOP_UNIT, v.DESCRIBED_IN, v.POSITION, v.VALUE, v.XML_NAMESPACE),
    *(v.SOURCE_POSITION, v.DATE_SPELL, v.YEAR_SPELL, *SCHEMA_HINTS.values()),
    *profile.RESTATING,
}
_NONE = (None,)

NameOf = Callable[[Iri, Iri], str]
"""For a resource and a shared one that it links to, the name to find the first by."""


class Entry(NamedTuple):
    """The columns of `resources` from `is_unit` on, then its search text and its mentions."""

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
    search_title: str
    search_body: str
    mentions: tuple[tuple[str, str], ...]


def entries_of(
    graph: Graph, blocks: dict[Iri, str], minter: Minter, name_of: NameOf | None = None
) -> list[Entry]:
    """An entry for each of the blocks, whose Turtle is stored joined in this order."""
    words, mentions = _words_and_mentions(
        graph, minter, name_of or (lambda _, linked: label_of(graph, linked) or "")
    )
    number_in, name_in = cache(integer_of), cache(iris.identifier_in)
    holders: dict[Term | None, Term | None] = {}
    entries, offset, prefix = [], 0, minter.prefix
    for resource, block in blocks.items():
        node = graph.nodes.get(resource, {})
        parent, level = node.get(v.PARENT, _NONE)[0], node.get(v.LEVEL, _NONE)[0]
        holder = holders[resource] = node.get(v.HOLDER, _NONE)[0] or holders.get(parent)
        types = node.get(v.TYPE, ())
        is_unit = v.RECORD_RESOURCE in types
        label = label_of(graph, resource)
        titles = node.get(v.TITLE, ())
        entries.append(
            Entry(
                minter.path_of(resource),
                int.from_bytes(blake2b(block.encode(), digest_size=7).digest()),
                is_unit,
                is_unit and parent is None,
                types[0].rpartition("#")[2][:-1] if types else None,
                label,
                minter.path_of(Iri(parent)) if parent and parent.startswith(prefix) else None,
                number_in(node.get(v.POSITION, _NONE)[0]),
                name_in(Iri(level)) if level else None,
                minter.path_of(Iri(holder)) if holder and holder.startswith(prefix) else None,
                number_in(node.get(v.START_YEAR, _NONE)[0]),
                number_in(node.get(v.END_YEAR, _NONE)[0]),
                offset,
                len(block),
                reference_code(graph, resource) if is_unit else None,
                fold(" ".join(map(plain, titles)) if len(titles) > 1 else label or ""),
                fold(" ".join(words[resource])),
                tuple(mentions.get(resource, ())),
            )
        )
        offset += len(block)
    return entries


def names_in_documents(db: Database, minter: Minter) -> NameOf:
    """For shared resources: the name that a document with both of them gives the linked one.

    Its present label would not do, as that changes without the other being listed again.
    """
    query = """SELECT linked.rowid FROM shared_parts own
        JOIN shared_parts linked ON linked.document = own.document AND linked.path = ?2
        WHERE own.path = ?1 ORDER BY own.document LIMIT 1"""

    @cache
    def name_in(part: int, linked: Iri) -> str:
        (triples,) = db.execute(
            "SELECT triples FROM shared_parts WHERE rowid = ?", (part,)
        ).fetchone()
        lines = (line.split(" ", 2) for line in triples[:-1].split("\n"))
        return label_of(Graph((Iri(s), Iri(p), Iri(o)) for s, p, o in lines), linked) or ""

    def name_of(resource: Iri, linked: Iri) -> str:
        row = db.execute(query, (minter.path_of(resource), minter.path_of(linked))).fetchone()
        return name_in(row[0], linked) if row else ""

    return name_of


def _words_and_mentions(
    graph: Graph, minter: Minter, name_of: NameOf
) -> tuple[dict[Iri, list[str]], dict[Iri, dict[tuple[str, str], None]]]:
    """Each resource's own text with the names of what it links to, and those links."""
    all_words: dict[Iri, list[str]] = {}
    mentions: dict[Iri, dict[tuple[str, str], None]] = {}
    prefix, shared = minter.prefix, minter.shared_prefixes()
    for subject, node in graph.nodes.items():
        resource = iris.whole(subject)
        words = all_words.setdefault(resource, [])
        for predicate, values in node.items():
            if predicate in _PASSED_OVER:
                continue
            for value in values:
                if value[-1] != ">":
                    words.append(plain(value))
                elif "#" not in value and value.startswith(prefix) and value != resource:
                    mention = minter.path_of(Iri(value)), plain(predicate)
                    mentions.setdefault(resource, {})[mention] = None
                    if value.startswith(shared) and predicate != v.BROADER:
                        words.append(name_of(resource, Iri(value)))
    return all_words, mentions
