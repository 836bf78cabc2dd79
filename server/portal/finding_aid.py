"""`/finding-aid/…`: a unit with all below it, on one page that prints well."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import islice

from flask import Response, stream_template

from fondsgraph.model.terms import ResourcePath
from fondsgraph.schemas.containers import STORED_IN
from fondsgraph.server.context import site
from fondsgraph.server.portal.description import Describer, ShownResource
from fondsgraph.server.portal.digital_objects import DigitalObject, own_objects
from fondsgraph.server.portal.labels import name_of
from fondsgraph.server.portal.links import Paging, abort_as_not_public, address_of
from fondsgraph.server.portal.ordering import Shelfmark, shelfmarks
from fondsgraph.server.portal.record import Record
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.navigation import resources_with_ids
from fondsgraph.store.discovery.resources import find_resource

# More would be a thousand sheets of paper, and too much for a browser.
_UNITS_A_PAGE = 20_000
_UNITS_A_BATCH = 500
_PIECES_A_CHUNK = 4000


@dataclass(frozen=True, slots=True)
class _Entry:
    """A unit, at its `depth` below the one that the page is about."""

    name: str
    description: ShownResource
    mark: Shelfmark
    depth: int
    has_children: bool
    objects: list[DigitalObject]


def finding_aid(path: ResourcePath) -> Response:
    """The page of a public unit. It is sent as it is made, so a browser can draw its beginning."""
    paging = Paging.asked(_UNITS_A_PAGE)
    with ExitStack() as opened:
        db = opened.enter_context(site().repository.catalogue.reading())
        top = find_resource(db, path)
        if top is None or top.status != "public" or not top.is_unit:
            abort_as_not_public(top)
        record, below = Record(db, top), arrangement(db).hierarchy(top.id)[1:]
        pieces = stream_template(
            "portal/finding_aid.html",
            record=record,
            entries=_entries(db, record, below[paging.rows].tolist()),
            total=len(below),
            paging=paging,
            stored_in=STORED_IN,
            pages_at=address_of(top.path).removesuffix(top.path),
        )
        # The whole page shows one state, so the connection lasts as long as the response.
        return Response(_chunks(pieces, opened.pop_all()))


def _chunks(pieces: Iterator[str], opened: ExitStack) -> Iterator[str]:
    with opened, closing(pieces):  # type: ignore[type-var]
        while chunk := [*islice(pieces, _PIECES_A_CHUNK)]:
            yield "".join(chunk)


def _entries(db: Database, record: Record, ids: list[int]) -> Iterator[_Entry]:
    arranged, at = arrangement(db), record.minter.at
    for start in range(0, len(ids), _UNITS_A_BATCH):
        units = resources_with_ids(db, ids[start : start + _UNITS_A_BATCH])
        describer = Describer(db, units, record.minter)
        marks = shelfmarks(db, units, graph=describer.graph)
        for unit, mark in zip(units, marks, strict=True):
            yield _Entry(
                name_of(unit),
                describer.describe(unit),
                mark,
                int(arranged.depths[unit.id] - arranged.depths[record.resource.id]),
                bool(arranged.child_counts[unit.id]),
                [*own_objects(describer.graph, at(unit.path))],
            )
