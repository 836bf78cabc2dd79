"""`/search`, as a page and as JSON."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flask import Response, abort, jsonify, make_response, render_template, request
from flask_babel import gettext as _

from fondsgraph.model.collation import name_key
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, datatype_of, is_iri, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_names
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.negotiation import HTML, JSON, named, wants_html
from fondsgraph.server.portal.browse import Row, described, rows_of
from fondsgraph.server.portal.labels import format_title, level_label, name_of
from fondsgraph.server.portal.links import Paging, address_with, whole_number
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.discovery.facets import FACETS, Filters, facet_table
from fondsgraph.store.discovery.navigation import ancestors, public_resources_at
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search import Found
from fondsgraph.store.discovery.search import search as search_public
from fondsgraph.store.discovery.search_words import Word

_HITS_A_PAGE = 20
_MOST_HITS_A_PAGE = 1000
_FACET_VALUES_ON_A_PAGE = 20
_FACET_VALUES_IN_JSON = 100
_YEAR_BOUND = 9999

Marked = list[tuple[str, bool]]
"""Pieces of a text, each with whether it was searched for."""


# A word with the marks and signs that may stand inside one, or inside a reference code.
_WORD = re.compile(r"(\w[\w\u0300-\u036f]*(?:[-'’./]\w[\w\u0300-\u036f]*)*)")
_PIECES_BEFORE = 20
_PIECES = 64


@dataclass(frozen=True, slots=True)
class _Choice:
    """A value of a facet."""

    value: str
    label: str
    count: int
    chosen: bool


@dataclass(frozen=True, slots=True)
class _Hit:
    row: Row
    title: Marked
    excerpt: Marked
    above: list[Resource]


def search() -> Response:
    """Ranked hits for `q`, with facets."""
    typed = request.args.get("q", "")
    paging = Paging.asked(whole_number("per_page", 1, _MOST_HITS_A_PAGE) or _HITS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        minter = Minter(base_iri(db))
        filters = _filters(minter)
        found = search_public(db, typed, filters, paging.rows)
        if wants_html():
            page = render_template(
                "portal/search.html",
                typed=typed,
                found=found,
                hits=_hits(db, found, minter),
                choices=_choices(db, found, filters, _FACET_VALUES_ON_A_PAGE),
                filters=filters,
                paging=paging,
            )
            response = make_response(page)
        else:
            choices = _choices(db, found, filters, _FACET_VALUES_IN_JSON)
            response = jsonify(_as_json(db, found, choices, paging, minter))
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    return response


def _filters(minter: Minter) -> Filters:
    given = {name: [*filter(None, request.args.getlist(name))] for name in FACETS}
    # `format` names the form of the answer too, as it does on every other route.
    given["format"] = [name for name in given["format"] if not named([name], (JSON, HTML))]
    if not set(given["format"]) <= set(format_names()):
        known = ", ".join([*format_names(), JSON, HTML])
        abort(400, _("“format” must be one of: %(known)s.", known=known))
    given["holder"] = [holder.removeprefix(minter.prefix[1:]) for holder in given["holder"]]
    first, last = (whole_number(name, -_YEAR_BOUND, _YEAR_BOUND) for name in ("from", "to"))
    return Filters(given, first, last)


def _choices(db: Database, found: Found, filters: Filters, most: int) -> dict[str, list[_Choice]]:
    """The values that are chosen, even if nothing has them, and the commonest. Ties go by name."""
    choices, key = {}, name_key(language())
    for facet, counted in found.facets.items():
        counts, chosen = dict(counted), dict.fromkeys(filters.values[facet])
        least = counted[:most][-1][1] if counted else 0
        common = [value for value, count in counted if count >= least]
        values = [*chosen, *common]
        if facet == "holder":
            holders = public_resources_at(db, map(ResourcePath, values))
            labels: dict[str, str] = {path: name_of(holder) for path, holder in holders.items()}
        else:
            label = format_title if facet == "format" else level_label
            labels = {value: label(value) for value in values}
        common.sort(key=lambda value: (-counts[value], key(labels.get(value) or value)))
        choices[facet] = [
            _Choice(value, labels.get(value, value), counts.get(value, 0), value in chosen)
            for value in chosen | dict.fromkeys(common[:most])
        ]
    return choices


def _hits(db: Database, found: Found, minter: Minter) -> list[_Hit]:
    hits = []
    for row, above in zip(rows_of(db, found.hits), ancestors(db, found.hits), strict=True):
        title = name_of(row.resource)
        elsewhere = [
            word for word in found.words if not word.finds(f"{title} {row.resource.identifier}")
        ]
        passage: Marked = []
        if elsewhere:
            passage = excerpt(db, described(db, [row.resource]), minter, row.resource, elsewhere)
        hits.append(_Hit(row, marked(title, found.words), passage, above))
    return hits


def _as_json(
    db: Database, found: Found, choices: dict[str, list[_Choice]], paging: Paging, minter: Minter
) -> dict[str, object]:
    def iri(path: ResourcePath | None) -> str | None:
        return plain(minter.at(path)) if path else None

    holders = facet_table(db).values["holder"]
    facets: dict[str, list[dict[str, object]]] = {
        facet: [
            {
                "value": iri(ResourcePath(c.value)) if facet == "holder" else c.value,
                "label": c.label,
                "count": c.count,
            }
            for c in values
            if c.count
        ]
        for facet, values in choices.items()
    }
    facets["years"] = [
        {"from": p.first, "to": p.last, "count": p.count} for p in found.periods if p.count
    ]
    has_next = paging.number < paging.count(found.total)
    return {
        "total": found.total,
        "page": paging.number,
        "per_page": paging.size,
        "next": request.base_url + address_with({"page": paging.number + 1}) if has_next else None,
        "results": [
            {
                "iri": iri(hit.path),
                "title": name_of(hit),
                "is_unit": bool(hit.is_unit),
                "class": hit.node_class,
                "format": hit.format,
                "level": hit.level,
                "parent": iri(hit.parent),
                "holder": iri(ResourcePath(holders[hit.id] or "")),
                "start_year": hit.start_year,
                "end_year": hit.end_year,
            }
            for hit in found.hits
        ],
        "facets": facets,
    }


def marked(text: str, words: Sequence[Word]) -> Marked:
    """All of a text, with the words searched for picked out."""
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


def _texts(db: Database, graph: Graph, minter: Minter, resource: Iri) -> Iterator[str]:
    """Its own texts, then the names of what it links to: all that a search looks through."""
    values = [value for subject, _, value in graph if iris.whole(subject) == resource]
    yield from (plain(v) for v in values if not is_iri(v) and datatype_of(v) in ("string", None))
    linked = (minter.path_of(Iri(v)) for v in values if v.startswith(minter.shared_prefixes()))
    yield from (found.label or "" for found in public_resources_at(db, linked).values())
