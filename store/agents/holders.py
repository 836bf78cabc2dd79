"""Notes which holders each document belongs to."""

from collections.abc import Collection, Mapping
from functools import cache

from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.schemas.agents import same_agency
from fondsgraph.schemas.descriptor import Format
from fondsgraph.schemas.formats import agency_of_holder, format_named, holder_of_agency
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.catalogue.dependencies import dependencies_of
from fondsgraph.store.identity import register

Holders = frozenset[ResourcePath]

_ADD = "INSERT OR IGNORE INTO document_holders VALUES (?, ?)"
_OF_ITS_FILE = """
    SELECT document FROM revisions WHERE original = (SELECT original FROM revisions WHERE id = ?)
"""
_ADD_AGENCY = f"""
    INSERT INTO document_agencies SELECT *, ?, ? FROM ({_OF_ITS_FILE}) WHERE true
    ON CONFLICT (document, code) DO UPDATE SET is_confirmed = is_confirmed OR excluded.is_confirmed
"""
_INHERIT = """
    INSERT OR IGNORE INTO document_holders SELECT ?, holder FROM document_holders WHERE document = ?
"""


def holders_in(graph: Graph, format_: Format, minter: Minter) -> Holders:
    """The holders that a document names."""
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

    The documents of one file share their holders, because each lets its steward download the file.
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


def note_agencies(db: Database, stated: Mapping[int, Holders], is_bound: bool) -> None:
    """Note the agency codes of revisions that give no holder's name. Rights depend on them.

    If a file has a holder, its code may be an aggregator's. It then counts only if a steward who
    is bound to holders brought the file.
    """
    for revision, holders in stated.items():
        row = revisions.revision_row(db, revision)
        # A named holder has the file's code in its path, so the code needs no row of its own.
        has_name = any(not _is_only_a_code(each) for each in holders)
        if not format_named(row["format"]).states_agency or has_name or (holders and not is_bound):
            continue
        query = "SELECT id FROM revisions WHERE document = ? AND number = ?"
        before = db.execute(query, (row["document"], row["number"] - 1)).fetchone()
        for code in _codes(db, revision) - (_codes(db, before[0]) if before and holders else set()):
            db.execute(_ADD_AGENCY, (code, not is_bound, revision))


def _is_only_a_code(holder: ResourcePath) -> bool:
    return holder.upper() == holder_of_agency(agency_of_holder(holder) or "").upper()


def _codes(db: Database, revision: int) -> set[str]:
    return {top.holder for top in register.record_list(db, revision).tops if top.holder}


def note_respelling(
    db: Database, revision: int, former: ResourcePath, holder: ResourcePath
) -> None:
    """Note that a revision has only given its holder another name, or a code."""
    query = f"INSERT OR IGNORE INTO respelt_holders SELECT *, ?, ? FROM ({_OF_ITS_FILE})"
    db.execute(query, (former, holder, revision))


def documents_of(db: Database, holders: Holders) -> set[int]:
    """The documents that belong to these holders, and to no other holder or agency."""
    lasting = Agents(db).lasting
    own = {*map(lasting, holders)}
    respelt: dict[int, list[set[ResourcePath]]] = {}
    for document, *pair in db.execute("SELECT * FROM respelt_holders").fetchall():
        respelt.setdefault(document, []).append({*map(lasting, pair)})
    found = set()
    for document, stated in holders_by_document(db).items():
        others, pairs = stated - own, respelt.get(document, [])
        while known := [pair for pair in pairs if len(pair & others) == 1 and pair <= stated]:
            others -= known[0]
        if not others:
            found.add(document)
    return found - foreign_agencies(db, holders).keys()


def foreign_agencies(db: Database, holders: Holders) -> dict[int, ResourcePath]:
    """The documents with an agency code that none of these holders has, each with its owner.

    Holders without a code may use any code, until someone else is known to have it.
    """
    agents = Agents(db)
    lasting = {*map(agents.lasting, holders)}
    spellings = (path for holder in lasting for path in agents.matched_to(agents.matched(holder)))
    paths = {*holders, *lasting, *(path for path in spellings if agents.lasting(path) in lasting)}
    codes = {*filter(None, map(agency_of_holder, paths))}
    known = db.execute("SELECT DISTINCT holder FROM document_holders")
    taken = {*filter(None, (agency_of_holder(path) for (path,) in known))}
    rows = db.execute("SELECT document, code, is_confirmed FROM document_agencies").fetchall()
    own, others = (
        {code for code in {row[1] for row in rows} if any(same_agency(code, c) for c in each)}
        for each in (codes, taken)
    )
    return {
        document: holder_of_agency(code)
        for document, code, is_confirmed in rows
        if code not in own and (codes or is_confirmed or code in others)
    }


def holders_by_document(db: Database) -> dict[int, set[ResourcePath]]:
    """By lasting paths. Mergers are ignored, or a steward could gain rights by making one."""
    lasting, found = cache(Agents(db).lasting), dict[int, set[ResourcePath]]()
    for document, path in db.execute("SELECT document, holder FROM document_holders").fetchall():
        found.setdefault(document, set()).add(lasting(path))
    return found
