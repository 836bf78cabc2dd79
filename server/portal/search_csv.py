"""The hits of a search as a CSV file for a spreadsheet."""

import csv
import io
from collections.abc import Sequence

from flask import Response

from fondsgraph.model.text import for_spreadsheet
from fondsgraph.ontology.iris import Minter
from fondsgraph.server.portal.labels import has_kind, kind_of, name_of
from fondsgraph.server.portal.ordering import shelfmarks
from fondsgraph.server.portal.record_data import iri_of
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.discovery.facets import facet_table
from fondsgraph.store.discovery.navigation import ancestors, resources_with_ids
from fondsgraph.store.discovery.resources import Resource

ROWS_A_FILE = 10_000
"""So that one download cannot keep the server busy for minutes."""

_COLUMNS = (
    *("title", "code", "container", "dates", "start_year", "end_year", "note"),
    *("level", "holder", "part_of", "online", "iri"),
)


def as_csv(db: Database, hits: Sequence[Resource], minter: Minter) -> Response:
    """A row for each hit, with the code, the box and the dates from above where it has none."""
    facets, out = facet_table(db), io.StringIO()
    holder_ids = [*{facets.holder_of(hit.id) for hit in hits}]
    holders = {each.id: name_of(each) for each in resources_with_ids(db, holder_ids)}
    writer = csv.writer(out)
    writer.writerow(_COLUMNS)
    chains = ancestors(db, hits)
    for hit, mark, above in zip(hits, shelfmarks(db, hits, chains), chains, strict=True):
        dated = mark.dates_from or hit
        cells = (
            *(name_of(hit), mark.code, mark.container, mark.dates),
            *(dated.start_year, dated.end_year, mark.note()),
            kind_of(hit) if has_kind(hit) else None,
            *(holders.get(facets.holder_of(hit.id)), " > ".join(map(name_of, above))),
            *("yes" if facets.online[hit.id] else "no", iri_of(hit.path, minter)),
        )
        writer.writerow("" if cell is None else for_spreadsheet(str(cell)) for cell in cells)
    # Without the byte order mark, Excel would not read it as UTF-8.
    response = Response(f"\ufeff{out.getvalue()}", mimetype="text/csv")
    response.headers["Content-Disposition"] = "attachment; filename=results.csv"
    return response
