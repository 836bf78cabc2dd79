"""`/browse`: the indexes of fonds, holders, agents, subjects and places, as pages and as JSON."""

from collections.abc import Sequence

import numpy as np
from flask import Response, abort, jsonify, make_response, render_template, request

from fondsgraph.ontology.iris import Minter
from fondsgraph.server.context import site
from fondsgraph.server.languages import language
from fondsgraph.server.negotiation import HTML, JSON, MEDIA_TYPES, asked_by_name
from fondsgraph.server.portal.browse import page_of
from fondsgraph.server.portal.links import Paging
from fondsgraph.server.portal.record_data import brief
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.initials import by_initial
from fondsgraph.store.discovery.matching import Matcher
from fondsgraph.store.discovery.navigation import linking_units, registers
from fondsgraph.store.discovery.resources import Resource

_ROWS_A_PAGE = 50


def browse() -> Response:
    """One page of an index. `q` narrows it by words of the name, and `letter` by its first."""
    kind, typed = request.args.get("kind", "fonds"), request.args.get("q", "")
    letter, paging = request.args.get("letter", "").capitalize(), Paging.asked(_ROWS_A_PAGE)
    with site().repository.catalogue.reading() as db:
        listed, minter = registers(db), Minter(base_iri(db))
        if kind not in listed:
            abort(404)
        ids = np.array(listed[kind], np.int64)
        if typed.strip():
            ids = ids[Matcher(db, typed).by_label()[ids]]
        letters = by_initial(db, ids, language())
        ids = letters.get(letter, ids[:0]) if letter else ids
        rows = page_of(db, ids, paging.rows)
        units = _units(db, kind, [row.resource for row in rows])
    if _wants_json():
        response = jsonify(
            total=len(ids),
            page=paging.number,
            next=paging.next_address(len(ids)),
            letters=[{"letter": name, "count": len(some)} for name, some in letters.items()],
            results=[brief(r.resource, minter) | {"units": units[r.resource.id]} for r in rows],
        )
    else:
        page = render_template(
            "portal/browse.html",
            kind=kind,
            sizes={name: len(ids) for name, ids in listed.items()},
            typed=typed,
            letter=letter,
            letters=[*letters],
            total=len(ids),
            rows=rows,
            units=units,
            paging=paging,
        )
        response = make_response(page)
    response.vary.update(("Accept", "Accept-Language", "Cookie"))
    return response


def _units(db: Database, kind: str, listed: Sequence[Resource]) -> dict[int, int]:
    """How many units each holds, has below it, or is linked from."""
    if kind == "holders":
        held = facet_table(db).counts("holder", columns(db).holdings)
        return {each.id: int(held[each.id]) for each in listed}
    if kind in ("fonds", "records"):
        return {each.id: int(arrangement(db).sizes[each.id]) - 1 for each in listed}
    return {each.id: linking_units(db, each.path) for each in listed}


def _wants_json() -> bool:
    """Crawlers accept anything, and must get the page."""
    if asked := asked_by_name(request.args.getlist("format"), (JSON, HTML)):
        return asked[0] == JSON
    offered = MEDIA_TYPES[HTML], MEDIA_TYPES[JSON]
    return request.accept_mimetypes.best_match(offered) == MEDIA_TYPES[JSON]
