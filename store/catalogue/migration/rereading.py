"""Re-reads the original files of an older catalogue, since this release extracts more from them."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import lru_cache, partial

from fondsgraph.ingest.reader import ReadOptions, is_xml, read
from fondsgraph.ingest.tables.files import detected_code_page
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import FondsgraphError
from fondsgraph.model.findings import Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import turtle_body
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.profile import remove_profile
from fondsgraph.shapes.cross_document import outline
from fondsgraph.shapes.validator import CheckOptions, check
from fondsgraph.store.agents.corrections import follow_corrections
from fondsgraph.store.agents.holders import Holders, holders_in, note_agencies, note_holders
from fondsgraph.store.agents.mentions import Mentions, mentions_in, note_mentions
from fondsgraph.store.agents.who_is_who import Paths
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import pack, pack_json
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.dependencies import dependencies_in
from fondsgraph.store.catalogue.migration.shared_paths import SharedPaths
from fondsgraph.store.documents import changes
from fondsgraph.store.documents.intake.preparation import adopted
from fondsgraph.store.findings.validation import keep_reused_numbers
from fondsgraph.store.identity import register
from fondsgraph.store.identity.evidence import list_records
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.privacy import restrictions
from fondsgraph.store.privacy.restrictions import Restriction

# Stores up to format 5 read every text table that was not Unicode in this.
_RELEASED_CODE_PAGE = "windows-1250"
# Public revisions come first, so that they keep their published IRIs.
_REVISIONS = """
    SELECT r.id FROM revisions r JOIN documents d ON d.id = r.document
    ORDER BY r.id IS NOT public_revision, r.document, r.id DESC
"""
_BY_ANOTHER_ACTOR = """
    SELECT r.id FROM revisions r JOIN revisions f ON f.document = r.document AND f.number = 1
    WHERE r.actor IS NOT f.actor
"""


def read_revisions_again(db: Database) -> None:
    """Store each revision as this release reads its file. All keep their published IRIs."""
    minter = Minter(base_iri(db))
    shared = SharedPaths(db, minter)
    mentions: dict[int, Mentions] = {}
    holders: dict[int, Holders] = {}
    for (revision,) in db.execute(_REVISIONS).fetchall():
        stored = revisions.load_document(db, revision, as_read=True)
        remove_profile(stored.graph)
        published = _under_lasting_paths(db, revision, stored.graph, minter)
        fresh, stated = _read_again(db, revision, stored, minter), _stated(db, revision)
        if fresh is None or not _take_over_records(db, revision, stored, fresh, minter):
            fresh = stored
        revisions.count_findings(db, revision, revisions.stored_findings(db, revision), {})
        shared.compare(published, _under_lasting_paths(db, revision, fresh.graph, minter))
        _store(db, revision, fresh, minter)
        holders[revision] = holders_in(fresh.graph, format_named(fresh.format), minter)
        if not any(
            p.startswith(register.HELD) for p in revisions.renaming_of(db, revision).values()
        ):
            mentions[revision] = mentions_in(fresh.graph, holders[revision], minter)
        before = {(each.path, each.field) for each in stated}
        added = [each for each in _stated(db, revision) if (each.path, each.field) not in before]
        restrictions.impose(db, added)
    _documents_in.cache_clear()
    note_holders(db, holders)
    _note_agencies(db, holders)
    shared.add_aliases()
    db.execute("DELETE FROM agent_mentions")
    note_mentions(db, mentions)
    keep_reused_numbers(db, mentions.keys(), None)
    follow_corrections(db, mentions, are_published=True)


def _under_lasting_paths(db: Database, revision: int, graph: Graph, minter: Minter) -> Graph:
    renaming = revisions.renaming_of(db, revision)
    rename = partial(revisions.renamed, renaming=renaming, minter=minter)
    return graph.renamed(rename) if renaming else graph


def _note_agencies(db: Database, holders: dict[int, Holders]) -> None:
    """Record each document's agencies, assuming that its first importer was bound to holders.

    Older formats did not record whether an account was bound.
    """
    by_others = {row[0] for row in db.execute(_BY_ANOTHER_ACTOR)}
    note_agencies(db, {r: each for r, each in holders.items() if not each}, is_bound=True)
    note_agencies(db, {r: holders[r] for r in by_others}, is_bound=False)


@lru_cache(maxsize=1)
def _documents_in(name: str, data: bytes, options: ReadOptions) -> Sequence[Document]:
    return read(Source(name, data), options)


def _read_again(db: Database, revision: int, stored: Document, minter: Minter) -> Document | None:
    """Re-read a revision's original and store its findings. None if the file is now refused."""
    source, (options, part) = revisions.original(db, revision), revisions.reading_of(db, revision)
    try:
        # The detector might give a stored table other letters, and so other IRIs.
        is_unsaid = options.encoding is None and not is_xml(source)
        if is_unsaid and detected_code_page(source) not in (None, _RELEASED_CODE_PAGE):
            options = replace(options, encoding=_RELEASED_CODE_PAGE)
            query = "UPDATE revisions SET encoding = ? WHERE id = ?"
            db.execute(query, (options.encoding, revision))
        fresh = _documents_in(source.name, source.data, options)[part]
        findings = check(fresh, CheckOptions())
        fresh = adopted(fresh, minter) if fresh.from_rdf else fresh
    except (FondsgraphError, IndexError):
        return None
    revisions.put_findings(db, revision, findings)
    db.execute(
        "UPDATE revisions SET violations = ?, warnings = ? WHERE id = ?",
        (count(findings, Severity.VIOLATION), count(findings, Severity.WARNING), revision),
    )
    graph = fresh.graph.renamed(lambda iri: _under(iri, fresh.iri, stored.iri))
    return replace(fresh, iri=stored.iri, graph=graph)


def _under(iri: Iri, old: Iri, new: Iri) -> Iri:
    """Move an IRI from the `old` document node to the `new` one, keeping any fragment.

    Version 1 stored a document node under its name in the store, not the name in its file.
    """
    return Iri(new[:-1] + iri[len(old) - 1 :]) if iris.whole(iri) == old else iri


def _take_over_records(
    db: Database, revision: int, stored: Document, fresh: Document, minter: Minter
) -> bool:
    """Give each re-read record its former IRI. Returns False if the records cannot be paired."""
    format_ = format_named(stored.format)
    old, new = (list_records(d.graph, d.iri, format_, minter) for d in (stored, fresh))
    is_unwrapped = _lacks_wrapper(old, new)
    formerly = _former_paths(_without_second(old) if is_unwrapped else old, new)
    if formerly is None:
        return False
    before = revisions.renaming_of(db, revision)
    if is_unwrapped:
        top, fonds = (before.get(path, path) for path in old.paths[:2])
        _join_records(db, revision, fonds, top)
    no_records = ("document/", "agent/", "place/")
    renaming = {path: now for path, now in before.items() if path.startswith(no_records)}
    lasting = {path: before.get(was, was) for path, was in formerly.items()}
    renaming |= {path: now for path, now in lasting.items() if now != path}
    is_listed = bool(revisions.content(db, revision, "records"))
    db.execute(
        "UPDATE contents SET records = ?, renaming = ? WHERE revision = ?",
        (new.packed() if is_listed else None, pack_json(renaming) if renaming else None, revision),
    )
    if is_listed:
        register.renew_clues(db, revision, replace(new, renaming=renaming))
    return True


def _lacks_wrapper(old: RecordList, new: RecordList) -> bool:
    """Whether a top record and the only one below it are read as one."""
    below_top = sum(entry.parent == 0 for entry in old.entries)
    return len(old.entries) == len(new.entries) + 1 and len(old.tops) == below_top == 1


def _without_second(listed: RecordList) -> RecordList:
    """The records with the second in the place of the first, under the first one's path."""
    top, second, *lower = listed.entries
    raised = (entry._replace(parent=entry.parent - 1) for entry in lower)
    return replace(listed, entries=[top._replace(title=second.title), *raised])


def _join_records(db: Database, revision: int, gone: ResourcePath, kept: ResourcePath) -> None:
    """Lead the IRI of one record to another, which takes over what withholds it."""
    db.execute("UPDATE OR IGNORE restrictions SET path = ? WHERE path = ?", (kept, gone))
    db.execute("DELETE FROM restrictions WHERE path = ?", (gone,))
    if register.latest_revisions(db, [gone]).get(gone) == revision:
        register.drop(db, {gone: kept})
        register.retire(db, revisions.revision_row(db, revision)["document"], [gone], False)


def _former_paths(old: RecordList, new: RecordList) -> Paths | None:
    """Map each new path to its old one, by position in the hierarchy if any path changed.

    Returns None if the hierarchy has another shape, or if titles have changed places.
    """
    if {*old.paths} == {*new.paths}:
        return {path: path for path in new.paths}
    if [entry.parent for entry in old.entries] != [entry.parent for entry in new.entries]:
        return None
    pairs = [*zip(old.entries, new.entries, strict=True)]
    titles = {entry.title for entry in old.entries} & {entry.title for entry in new.entries}
    has_moved = any(
        was.title != now.title and {was.title, now.title} <= titles for was, now in pairs
    )
    return None if has_moved else {now.path: was.path for was, now in pairs}


def _store(db: Database, revision: int, document: Document, minter: Minter) -> None:
    dependencies = dependencies_in(document.graph, format_named(document.format), minter)
    turtle, outlined = (pack(t.encode()) for t in (turtle_body(document.graph), outline(document)))
    db.execute(
        "UPDATE contents SET turtle = ?, outline = ?, dependencies = ? WHERE revision = ?",
        (turtle, outlined, pack_json(asdict(dependencies)), revision),
    )
    query = "UPDATE revisions SET base = ?, triples = ? WHERE id = ?"
    db.execute(query, (minter.base, len(document.graph), revision))


def _stated(db: Database, revision: int) -> set[Restriction]:
    """The restrictions that a revision states on records that no later revision describes."""
    document = revisions.revision_row(db, revision)["document"]
    stated = changes.stated_by(db, document, revision, register.record_list(db, revision))
    latest = register.latest_revisions(db, {each.path for each in stated})
    return {each for each in stated if latest.get(each.path) == revision}
