"""What the catalogue notes of each public resource, for pages, search and harvesting."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import NamedTuple

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import integer_of, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.store.folding import fold

_STRUCTURAL = {v.PARENT, v.TOP_UNIT, v.DESCRIBED_IN, v.VALUE}
_NOT_SEARCHED = {
    v.TITLE,
    v.XML_NAMESPACE,
    v.term("fg:schemaLocation"),
    v.term("fg:noNamespaceSchemaLocation"),
}


class Entry(NamedTuple):
    """The columns of `resources` from `is_unit` on, then its search text and its mentions."""

    path: str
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
    search_title: str
    search_body: str
    mentions: tuple[tuple[str, str], ...]


class _Years(dict[str | None, int | None]):
    def __missing__(self, term: str | None) -> int | None:
        self[term] = number = integer_of(term)
        return number


def entries_of(graph: Graph, blocks: dict[str, str], minter: Minter) -> list[Entry]:
    """An entry for each of the blocks, whose Turtle is stored joined in this order."""
    parts: dict[str, list[str]] = {}
    for subject in graph.nodes:
        parts.setdefault(iris.whole(subject), []).append(subject)
    numbers, holders = _Years(), dict[str | None, str | None]()
    entries, offset = [], 0
    for resource, block in blocks.items():
        first = {
            predicate: values[0]
            for predicate, values in graph.nodes.get(resource, {}).items()
            if values
        }
        parent, level = first.get(v.PARENT), first.get(v.LEVEL)
        holder = holders[resource] = first.get(v.HOLDER) or holders.get(parent)
        is_unit = v.RECORD_RESOURCE in graph.values(resource, v.TYPE)
        label = label_of(graph, resource)
        words, mentions = _words_and_mentions(graph, resource, parts[resource], minter)
        entries.append(
            Entry(
                minter.path_of(resource),
                int.from_bytes(blake2b(block.encode(), digest_size=7).digest()),
                is_unit,
                is_unit and parent is None,
                first[v.TYPE].rpartition("#")[2][:-1] if v.TYPE in first else None,
                label,
                minter.path_of(parent) if parent and parent.startswith(minter.prefix) else None,
                numbers[first.get(v.POSITION)],
                iris.identifier_in(level) if level else None,
                minter.path_of(holder) if holder and holder.startswith(minter.prefix) else None,
                numbers[first.get(v.START_YEAR)],
                numbers[first.get(v.END_YEAR)],
                offset,
                len(block),
                fold(" ".join(map(plain, graph.values(resource, v.TITLE))) or label or ""),
                fold(" ".join(words)),
                mentions,
            )
        )
        offset += len(block)
    return entries


def _words_and_mentions(
    graph: Graph, resource: str, subjects: Iterable[str], minter: Minter
) -> tuple[list[str], tuple[tuple[str, str], ...]]:
    """The resource's own text with the names of what it links to, and those links."""
    words: list[str] = []
    mentions: dict[tuple[str, str], None] = {}
    prefix = minter.prefix
    for subject in subjects:
        for predicate, values in graph.nodes[subject].items():
            for value in values:
                if value[0] == '"':
                    if value[-1] != ">" and predicate not in _NOT_SEARCHED:
                        words.append(plain(value))
                elif value.startswith(prefix) and predicate not in _STRUCTURAL and "#" not in value:
                    if value != resource:
                        mentions[minter.path_of(value), plain(predicate)] = None
                    if value.startswith(minter.shared_prefixes()):
                        words.append(label_of(graph, value) or "")
    return words, tuple(mentions)
