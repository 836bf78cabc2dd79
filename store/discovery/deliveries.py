"""Finds the public finding aids that a document is part of, and those that lack an ISIL."""

import json
from collections.abc import Iterable

from fondsgraph.export.delivery import Lack, lack_of
from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.isil import Agency, agency_of, holder_and_header
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.items import IS_HEADER
from fondsgraph.store.discovery import navigation
from fondsgraph.store.discovery.resources import Descriptions, Resource, resource_of

_TOPS = """
    WITH RECURSIVE above (path) AS (
        SELECT path FROM resources WHERE id IN (SELECT value FROM json_each(?))
        UNION SELECT path FROM shared_parts JOIN resources USING (path)
            WHERE shared_parts.document = ? AND is_unit
        UNION SELECT parent FROM above JOIN resources USING (path)
    )
    SELECT resources.* FROM above JOIN resources USING (path)
    WHERE is_top AND status = 'public' ORDER BY document, offset, path
"""
_NAMING = f"""
    SELECT * FROM resources WHERE status = 'public' AND path = ?
    UNION ALL SELECT * FROM resources WHERE status = 'public' AND document = ? AND {IS_HEADER}
"""
_LACKING = """
    SELECT count(*) FROM hierarchies CROSS JOIN resources ON id = resource
    WHERE is_top AND status = 'public' AND holder IN (SELECT value FROM json_each(?))
        AND id NOT IN tops_with_isil
"""


def tops_of(db: Database, document: int) -> list[Resource]:
    """The top units above a document's public units. They may be in other documents."""
    ids = json.dumps(navigation.ids_at_top_of(db, document))
    return [resource_of(row) for row in db.execute(_TOPS, (ids, document))]


def has_isil(db: Database, top: Resource) -> bool:
    """Whether this is a top unit whose finding aid has an ISIL."""
    return bool(db.execute("SELECT ? IN tops_with_isil", (top.id,)).fetchone()[0])


def count_without_isil(db: Database, holders: Iterable[ResourcePath]) -> int:
    """How many public finding aids of these holders have no ISIL."""
    return int(db.execute(_LACKING, (json.dumps([*holders]),)).fetchone()[0])


def isils_of(
    db: Database, descriptions: Descriptions, document: int
) -> tuple[list[Agency], list[Lack]]:
    """The agencies of a document's public finding aids, and each holder that lacks one."""
    at, agencies, lacks = Minter(base_iri(db)).at, dict[str, Agency](), list[Lack]()
    for top in {(top.holder, top.document): top for top in tops_of(db, document)}.values():
        naming = map(resource_of, db.execute(_NAMING, (top.holder, top.document)))
        graph, unit = descriptions.graph(db, [top, *naming]), at(top.path)
        if agency := agency_of(graph, *holder_and_header(graph, unit)):
            agencies[agency.isil.upper()] = agency
        elif (lack := lack_of(graph, unit)) not in lacks:
            lacks.append(lack)
    return [*agencies.values()], lacks
