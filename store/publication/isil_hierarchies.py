"""Keeps the list of the hierarchies that have an ISIL, and so can go to a portal."""

from functools import cache

from fondsgraph.model.terms import ResourcePath
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import read_blocks
from fondsgraph.schemas.isil import agency_of
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.items import IS_HEADER

_ALTERED = """
    SELECT r.id, r.holder, r.is_top AND r.status = 'public', r.document, r.id IN tops_with_isil
    FROM hierarchies h JOIN resources r ON r.id = h.resource
    WHERE h.changed >= ? ORDER BY r.document
"""
_HEADER = f"SELECT path FROM resources WHERE document = ? AND status = 'public' AND {IS_HEADER}"
_ADD = "REPLACE INTO tops_with_isil VALUES (?)"
_DROP = "DELETE FROM tops_with_isil WHERE resource = ?"
_DESCRIBED = """
    SELECT document, offset, length, turtle FROM resources LEFT JOIN shared USING (path)
    WHERE path = ? AND status = 'public'
"""


def stamp_isil_hierarchies(db: Database, time: str, check_all: bool = False) -> None:
    """Date those that `hierarchies` has this time for. One that never had an ISIL gets no row.

    With `check_all`, every other one is looked at too, and is dated if the list was wrong.
    """
    at = Minter(base_iri(db)).at

    def publication(document: int, characters: int) -> str:
        """Only its start is unpacked, as a header comes first."""
        query = "SELECT turtle FROM publications WHERE document = ?"
        (packed,) = db.execute(query, (document,)).fetchone()
        return unpack(packed, 4 * characters).decode(errors="ignore")[:characters]

    def turtle(path: ResourcePath) -> str:
        for document, start, length, shared in db.execute(_DESCRIBED, (path,)):
            return str(shared or publication(document, start + length)[start:])
        return ""

    @cache
    def has_isil(holder: ResourcePath | None, header: ResourcePath | None) -> bool:
        graph = read_blocks("".join(map(turtle, filter(None, (holder, header)))))
        return bool(agency_of(graph, *(at(each) if each else None for each in (holder, header))))

    @cache
    def header_of(document: int | None) -> ResourcePath | None:
        return next((row[0] for row in db.execute(_HEADER, (document,))), None)

    rows = db.execute(_ALTERED, ("" if check_all else time,)).fetchall()
    for resource, holder, is_offered, document, had in rows:
        # The holder alone mostly settles it, which saves unpacking the document.
        has = bool(is_offered) and (has_isil(holder, None) or has_isil(holder, header_of(document)))
        if has != had or (has and not check_all):
            db.execute("REPLACE INTO isil_hierarchies VALUES (?, ?)", (resource, time))
            db.execute(_ADD if has else _DROP, (resource,))
