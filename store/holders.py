"""Notes which holders each document belongs to."""

from collections.abc import Collection, Mapping

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import format_named
from fondsgraph.store import register, revisions
from fondsgraph.store.aliases import Aliases
from fondsgraph.store.catalogue import Database
from fondsgraph.store.publication.withholding import dependencies_of

Holders = frozenset[ResourcePath]

_ADD = "INSERT OR IGNORE INTO document_holders VALUES (?, ?)"
_INHERIT = """
    INSERT OR IGNORE INTO document_holders SELECT ?, holder FROM document_holders WHERE document = ?
"""


def holders_in(graph: Graph, format_: Format, minter: Minter) -> Holders:
    """The holders that a document speaks for."""
    links = [*map(v.term, format_.holder_links)]
    classes = {*map(v.term, format_.holder_classes)}
    found = {
        holder for node in graph.nodes.values() for link in links for holder in node.get(link, ())
    }
    found.update(holder for each in classes for holder in graph.subjects(v.TYPE, each))
    return frozenset(minter.path_of(Iri(each)) for each in found if each.startswith(minter.prefix))


def note_holders(
    db: Database, stated: Mapping[int, Holders], fallback: Collection[ResourcePath] = ()
) -> None:
    """Add the holders that some revisions state. A document with none gets the `fallback`.

    The documents of one file share theirs, as each of them gives the whole file as its original.
    A unit below one of another document takes on that document's holders.
    """
    rows = {revision: revisions.revision_row(db, revision) for revision in stated}
    by_file: dict[str, set[str]] = {}
    for revision, row in rows.items():
        # The records of a held document have no paths of their own yet.
        renaming = revisions.renaming_of(db, revision)
        paths = (renaming.get(path, path) for path in stated[revision])
        by_file.setdefault(row["original"], set()).update(
            path.removeprefix(f"{register.HELD}{revision}/") for path in paths
        )
    db.executemany(
        _ADD,
        ((row["document"], path) for row in rows.values() for path in by_file[row["original"]]),
    )
    below = {
        (row["document"], revisions.revision_row(db, upper)["document"])
        for revision, row in rows.items()
        if format_named(row["format"]).linked
        for upper in register.latest_revisions(
            db, {parent for _, parent in dependencies_of(db, revision).parents}
        ).values()
    }
    while below and db.executemany(_INHERIT, sorted(below)).rowcount:
        pass
    query = "SELECT 1 FROM document_holders WHERE document = ?"
    for row in rows.values() if fallback else ():
        if not db.execute(query, (row["document"],)).fetchone():
            db.executemany(_ADD, ((row["document"], path) for path in fallback))


def holders_by_document(db: Database) -> dict[int, set[ResourcePath]]:
    """Under their lasting paths. A merger of agents does not count, as stewards can make one."""
    kept, found = Aliases(db).kept, dict[int, set[ResourcePath]]()
    for document, path in db.execute("SELECT document, holder FROM document_holders").fetchall():
        found.setdefault(document, set()).add(kept(path))
    return found
