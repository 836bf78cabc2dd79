"""The kinds of item that OAI-PMH lists. Each item is a row of `resources`, whose IRI names it."""

from dataclasses import dataclass

from fondsgraph.schemas.formats import all_formats, finding_aid_formats

IS_HEADER = "({})".format(
    " OR ".join(
        f"path GLOB 'document/{f.name}/*'" for f in finding_aid_formats() if f.document_class
    )
)
"""SQL that is true for a row of `resources` that is the header of a finding aid."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Kind:
    """Which resources are items of one kind, and when they changed.

    Items that hold more than their resource keep their datestamps in a `table` with the columns
    `resource` and `changed`. The other fields are SQL. `where` must stay true of an item that
    has been deleted. With a `prefix` in place of the base IRI, an identifier never changes.
    """

    table: str | None = None
    where: str = "1"
    deleted: str = "status != 'public'"
    prefix: str = ""


def in_list_where(condition: str) -> str:
    """SQL that is true for a row of `resources` whose `specs` meet a condition."""
    return f"sets IN (SELECT set_lists.id FROM set_lists WHERE {condition})"


RESOURCES = Kind()
UNITS = Kind(where="is_unit")
HIERARCHIES = Kind(table="hierarchies", deleted="status != 'public' OR NOT is_top")
ISIL_HIERARCHIES = Kind(table="isil_hierarchies", deleted="r.id NOT IN tops_with_isil")
# The test of `sets` needs only the index, and spares most rows the test of `path`.
OWN_RECORDS = {
    f.name: Kind(
        where=in_list_where(f"instr(specs, ' {f.name} ')") + f" AND path GLOB '{f.name}/*'"
    )
    for f in all_formats()
    if f.record_writer
}
"""For each format with a `record_writer`, its records."""

DOCUMENTS = Kind(table="document_items", prefix="urn:fondsgraph:")

KINDS = (DOCUMENTS, RESOURCES, UNITS, HIERARCHIES, ISIL_HIERARCHIES, *OWN_RECORDS.values())
TABLES = tuple(kind.table for kind in KINDS if kind.table)
