"""Picks out the words of a search in a hit, and the passage that shows why it is one."""

import re
from collections.abc import Iterator, Sequence

from fondsgraph.model.search_text import TOKEN, fold
from fondsgraph.model.terms import Iri, datatype_of, is_iri, plain
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.qualifiers import ATTRIBUTE, HTML
from fondsgraph.server.portal.browse import described
from fondsgraph.store.catalogue.database import Database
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
    """All of a text, with the words searched for picked out."""
    pieces = [*filter(None, _WORD.split(text))]
    placed = [
        (at, token) for at, piece in enumerate(pieces) for token in TOKEN.findall(fold(piece))
    ]
    tokens = [token for _, token in placed]
    found = {placed[at][0] for word in words for span in word.spans_in(tokens) for at in span}
    return [(piece, at in found) for at, piece in enumerate(pieces)]


def excerpt(db: Database, resource: Resource, minter: Minter, words: Sequence[Word]) -> Marked:
    """The first passage of a resource that holds one of the words."""
    texts = _texts(db, resource, minter)
    pieces = marked(next((t for t in texts if any(word.finds(t) for word in words)), ""), words)
    first = next((at for at, (_, is_hit) in enumerate(pieces) if is_hit), 0)
    start = max(0, first - _PIECES_BEFORE)
    before, after = [("… ", False)] * bool(start), [(" …", False)] * (start + _PIECES < len(pieces))
    return [*before, *pieces[start : start + _PIECES], *after]


def _texts(db: Database, resource: Resource, minter: Minter) -> Iterator[str]:
    """Its own texts, then the names of what it links to: all that a search looks through."""
    values = [value for _, p, value in described(db, [resource]) if p not in (ATTRIBUTE, HTML)]
    yield from (plain(v) for v in values if not is_iri(v) and datatype_of(v) in ("string", None))
    linked = (minter.path_of(Iri(v)) for v in values if v.startswith(minter.shared_prefixes()))
    yield from (found.label or "" for found in public_resources_at(db, linked).values())
