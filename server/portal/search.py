"""`/search`, as a page, as JSON and as CSV."""

from dataclasses import dataclass

from flask import Response, abort, jsonify, make_response, render_template, request
from flask_babel import gettext as _

from fondsgraph.model.collation import collation_keys
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.formats import format_names
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.negotiation import CSV, HTML, JSON, MEDIA_TYPES, named, wants_html
from fondsgraph.server.portal.excerpts import Marked, excerpt, marked
from fondsgraph.server.portal.labels import format_title, level_label, name_of
from fondsgraph.server.portal.links import Paging, whole_number
from fondsgraph.server.portal.ordering import Shelfmark, shelfmarks
from fondsgraph.server.portal.record_data import Json, brief, iri_of, to_order
from fondsgraph.server.portal.search_csv import ROWS_A_FILE, as_csv
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.facets import FACETS, OF_RESOURCES, YES, Filters, facet_table
from fondsgraph.store.discovery.navigation import ancestors, public_resources_at, resources_with_ids
from fondsgraph.store.discovery.resources import Resource
from fondsgraph.store.discovery.search import ORDERS, Found, Search
from fondsgraph.store.discovery.search import search as search_public

_HITS_A_PAGE = 20
MOST_HITS_A_PAGE = 1000
_FACET_VALUES_ON_A_PAGE = 20
_FACET_VALUES_IN_JSON = 100
_YEAR_BOUND = 9999
_SYNTAXES = JSON, HTML, CSV


@dataclass(frozen=True, slots=True)
class _Choice:
    """A value of a facet."""

    value: str
    label: str
    count: int
    chosen: bool


@dataclass(frozen=True, slots=True)
class _Hit:
    resource: Resource
    title: Marked
    excerpt: Marked
    above: list[Resource]
    holder: Resource | None
    is_online: bool
    mark: Shelfmark


def search() -> Response:
    """Ranked hits for `q`, with facets."""
    response = _csv() if _wants_csv() else _page_or_json()
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    return response


def _wants_csv() -> bool:
    asked = named(request.args.getlist("format"), _SYNTAXES)
    return asked[0] == CSV if asked else request.accept_mimetypes.best == MEDIA_TYPES[CSV]


def _csv() -> Response:
    paging = Paging.asked(whole_number("per_page", 1, ROWS_A_FILE) or ROWS_A_FILE)
    with site().repository.catalogue.reading() as db:
        minter = Minter(base_iri(db))
        found = search_public(db, _asked(minter, _within(db, minter), paging, most_values=1))
        response = as_csv(db, found.hits, minter)
    if later := paging.next_address(found.total):
        response.headers["Link"] = f'<{later}>; rel="next"'
    return response


def _page_or_json() -> Response:
    paging = Paging.asked(whole_number("per_page", 1, MOST_HITS_A_PAGE) or _HITS_A_PAGE)
    is_page = wants_html()
    with site().repository.catalogue.reading() as db:
        minter = Minter(base_iri(db))
        within = _within(db, minter)
        most_values = _FACET_VALUES_ON_A_PAGE if is_page else _FACET_VALUES_IN_JSON
        asked = _asked(minter, within, paging, most_values)
        found = search_public(db, asked)
        hits, choices = _hits(db, found, minter), _choices(db, found, asked.filters)
    if is_page:
        page = render_template(
            "portal/search.html",
            asked=asked,
            within=within,
            found=found,
            hits=hits,
            choices=choices,
            paging=paging,
            rows_a_file=ROWS_A_FILE,
        )
        return make_response(page)
    return jsonify(_as_json(found, hits, choices, paging, minter))


def _asked(minter: Minter, within: Resource | None, paging: Paging, most_values: int) -> Search:
    return Search(
        typed=request.args.get("q", ""),
        filters=_filters(minter, within),
        wanted=paging.rows,
        order=_one_of("sort", ORDERS) or ORDERS[0],
        language=language(),
        most_values=most_values,
    )


def _one_of(name: str, known: tuple[str, ...]) -> str | None:
    values = [*filter(None, request.args.getlist(name))]
    if not set(values) <= set(known):
        abort(400, _("“%(name)s” must be one of: %(known)s.", name=name, known=", ".join(known)))
    return values[0] if values else None


def _within(db: Database, minter: Minter) -> Resource | None:
    path = ResourcePath(request.args.get("within", "").removeprefix(minter.prefix[1:]))
    return (public_resources_at(db, [path]).get(path) or abort(404)) if path else None


def _filters(minter: Minter, within: Resource | None) -> Filters:
    given = {name: [*filter(None, request.args.getlist(name))] for name in FACETS}
    # `format` names the form of the answer too, as it does on every other route.
    given["format"] = [name for name in given["format"] if not named([name], _SYNTAXES)]
    if not set(given["format"]) <= set(format_names()):
        _one_of("format", (*format_names(), *_SYNTAXES))
    given["online"] = [YES] if _one_of("online", (YES, "true", "1")) else []
    for name in OF_RESOURCES:
        given[name] = [value.removeprefix(minter.prefix[1:]) for value in given[name]]
    first, last = (whole_number(name, -_YEAR_BOUND, _YEAR_BOUND) for name in ("from", "to"))
    return Filters(given, first, last, within.id if within else None)


def _choices(db: Database, found: Found, filters: Filters) -> dict[str, list[_Choice]]:
    """The values that are chosen, even if nothing has them, and the commonest. Ties go by name."""
    choices = {}
    for facet, counts in found.facets.items():
        if facet in OF_RESOURCES:
            public = public_resources_at(db, map(ResourcePath, counts))
            labels: dict[str, str] = {path: name_of(each) for path, each in public.items()}
        elif facet == "online":
            labels = {YES: _("Available online")}
        else:
            label = format_title if facet == "format" else level_label
            labels = {value: label(value) for value in counts}
        choices[facet] = [
            _Choice(value, labels.get(value, value), count, value in filters.values[facet])
            for value, count in counts.items()
        ]
    keys = collation_keys((each.label for some in choices.values() for each in some), language())
    for some in choices.values():
        some.sort(key=lambda choice: (not choice.chosen, -choice.count, keys[choice.label]))
    return choices


def _hits(db: Database, found: Found, minter: Minter) -> list[_Hit]:
    facets = facet_table(db)
    ids = [facets.holder_of(hit.id) for hit in found.hits]
    holders = {holder.id: holder for holder in resources_with_ids(db, ids)}
    hits = []
    chains = ancestors(db, found.hits)
    marks = shelfmarks(db, found.hits, chains)
    for hit, above, holder, mark in zip(found.hits, chains, ids, marks, strict=True):
        heading = f"{name_of(hit)} {hit.identifier or ''}"
        elsewhere = [word for word in found.words if not word.finds(heading)]
        hits.append(
            _Hit(
                hit,
                marked(name_of(hit), found.words),
                excerpt(db, hit, minter, elsewhere) if elsewhere else [],
                above,
                holders.get(holder),
                bool(facets.online[hit.id]),
                mark,
            )
        )
    return hits


def _as_json(
    found: Found,
    hits: list[_Hit],
    choices: dict[str, list[_Choice]],
    paging: Paging,
    minter: Minter,
) -> Json:
    facets: dict[str, list[Json]] = {
        facet: [
            {
                "value": iri_of(c.value, minter) if facet in OF_RESOURCES else c.value,
                "label": c.label,
                "count": c.count,
            }
            for c in values
            if c.count
        ]
        for facet, values in choices.items()
    }
    for name, periods in (("years", found.periods), ("years_within", found.finer_periods)):
        facets[name] = [
            {"from": p.first, "to": p.last, "count": p.count} for p in periods if p.count
        ]
    return {
        "total": found.total,
        "page": paging.number,
        "per_page": paging.size,
        "next": paging.next_address(found.total),
        "suggestion": found.suggestion,
        "results": [
            brief(hit.resource, minter)
            | to_order(hit.mark, minter)
            | {
                "holder": hit.holder and iri_of(hit.holder.path, minter),
                "holder_name": hit.holder and name_of(hit.holder),
                "excerpt": "".join(piece for piece, _ in hit.excerpt) or None,
                "online": hit.is_online,
            }
            for hit in hits
        ],
        "facets": facets,
    }
