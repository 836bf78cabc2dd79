"""Shows why a resource was found: its text in pieces, with the words searched for picked out."""

import re
from collections.abc import Iterator, Sequence

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import datatype_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.catalogue import Database
from fondsgraph.store.discovery.navigation import public_resources_at
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search_words import Word

Marked = list[tuple[str, bool]]
"""Pieces of a text, each with whether it was searched for."""

# A word with the marks and signs that may stand inside one, or inside a reference code.
_WORD = re.compile(r"(\w[\w\u0300-\u036f]*(?:[-'’./]\w[\w\u0300-\u036f]*)*)")
_PIECES_BEFORE = 20
_PIECES = 64


def marked(text: str, words: Sequence[Word]) -> Marked:
    """All of a text."""
    pieces = filter(None, _WORD.split(text))
    return [(piece, any(word.finds(piece) for word in words)) for piece in pieces]


def excerpt(
    db: Database, graph: Graph, minter: Minter, resource: Resource, words: Sequence[Word]
) -> Marked:
    """The first passage of a resource that holds one of the words."""
    texts = _texts(db, graph, minter, minter.at(resource.path))
    text = next((text for text in texts if any(word.finds(text) for word in words)), "")
    pieces = _WORD.split(text)
    found = (n for n, piece in enumerate(pieces) if any(word.finds(piece) for word in words))
    start = max(0, next(found, 0) - _PIECES_BEFORE)
    passage = "".join(pieces[start : start + _PIECES])
    more = start + _PIECES < len(pieces)
    return marked(f"{'… ' if start else ''}{passage}{' …' if more else ''}", words)


def _texts(db: Database, graph: Graph, minter: Minter, resource: str) -> Iterator[str]:
    """Its own texts, then the names of what it links to: all that a search looks through."""
    values = [value for subject, _, value in graph if iris.whole(subject) == resource]
    yield from (plain(v) for v in values if not is_iri(v) and datatype_of(v) in ("string", None))
    linked = (minter.path_of(v) for v in values if v.startswith(minter.shared_prefixes()))
    yield from (found.label or "" for found in public_resources_at(db, linked).values())
