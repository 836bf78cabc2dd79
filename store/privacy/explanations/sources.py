"""The stored revisions that an explanation draws on, each read once."""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property, lru_cache

from fondsgraph.model.findings import Severity, count
from fondsgraph.model.graph import Graph
from fondsgraph.model.terms import Iri, ResourcePath, plain
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.schemas.formats import format_named
from fondsgraph.schemas.privacy import Privacy
from fondsgraph.shapes.validator import CheckOptions
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.agents.who_is_who import Agents
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.dependencies import Dependencies, dependencies_of
from fondsgraph.store.findings import validation
from fondsgraph.store.identity import register
from fondsgraph.store.privacy.withholding import LinkedRecords

_KEPT_REVISIONS = 32
_NOT_WHOLLY_PUBLIC = """
    SELECT r.id FROM documents d JOIN revisions r ON r.id IN (current_revision, public_revision)
    LEFT JOIN publications p ON p.document = d.id
    WHERE NOT removed AND (r.id IS NOT public_revision OR p.withheld IS NOT '{}') ORDER BY r.id
"""


class Revision:
    """A stored revision, with its records under their paths in the register."""

    def __init__(self, db: Database, revision: int) -> None:
        self._db = db
        self.id = revision
        self.row = row = revisions.revision_row(db, revision)
        self.format = format_named(row["format"])
        self.is_published: bool = row["public_revision"] == revision
        self.values: dict[str, str | int] = {
            "document": row["name"],
            "file": revisions.file_name(row["file"]),
            "number": row["number"],
        }

    @cached_property
    def records(self) -> register.RecordList:
        """Its records, each parent before its children."""
        return register.record_list(self._db, self.id)

    @cached_property
    def dependencies(self) -> Dependencies:
        """The revision's marks and links, by register path."""
        return dependencies_of(self._db, self.id).renamed(self.records.renaming)

    @cached_property
    def parents(self) -> dict[ResourcePath, list[ResourcePath]]:
        """The parents of each of the revision's records."""
        paths, entries = self.records.paths, self.records.entries
        found = {
            path: [] if entry.parent < 0 or self.format.linked else [paths[entry.parent]]
            for path, entry in zip(paths, entries, strict=True)
        }
        for lower, upper in self.dependencies.parents:
            is_relevant = lower in found and (self.format.linked or upper in found)
            if is_relevant and upper not in found[lower]:
                found[lower].append(upper)
        return found

    @cached_property
    def graph(self) -> Graph:
        """All its triples."""
        return revisions.graph_of_revision(self._db, self.id)

    @cached_property
    def privacy(self) -> Privacy:
        """What it withholds, parts and fields of records included."""
        return self.format.privacy_of(self.graph)

    @cached_property
    def parts(self) -> dict[Iri, list[Iri]]:
        """The subjects that make up each resource."""
        found: dict[Iri, list[Iri]] = {}
        for subject in self.graph.nodes:
            found.setdefault(iris.whole(subject), []).append(subject)
        return found

    @cached_property
    def has_violations(self) -> bool:
        """Whether `publish` would refuse its document."""
        document = self.row["document"]
        findings = validation.findings_by_document(self._db, CheckOptions(), document)
        return bool(count(findings.get(document, []), Severity.VIOLATION))


class Sources:
    """One state of a store, as someone with these rights may see it."""

    def __init__(self, db: Database, rights: Rights) -> None:
        self.db = db
        self.rights = rights
        self.minter = Minter(base_iri(db))
        self.revision = lru_cache(_KEPT_REVISIONS)(lambda revision: Revision(db, revision))
        self.linked = cache(lambda format_name: LinkedRecords(db, format_name))
        self.naming = cache(self._naming)

    @cached_property
    def agents(self) -> Agents:
        """Under which path each agent is published."""
        return Agents(self.db)

    def is_public(self, path: ResourcePath) -> bool:
        """Whether the public sees a resource."""
        query = "SELECT 1 FROM resources WHERE path = ? AND status = 'public'"
        return bool(self.db.execute(query, (path,)).fetchone())

    def is_shared(self, path: ResourcePath) -> bool:
        """Whether it is an agent, a term or the like, which belongs to no one document."""
        return self.minter.at(path).startswith(self.minter.shared_prefixes())

    def shown(self, path: ResourcePath) -> Revision | None:
        """The public revision that supplies a record's description, if any."""
        query = (
            "SELECT public_revision FROM records JOIN documents d ON d.id = shown_by WHERE path = ?"
        )
        row = self.db.execute(query, (path,)).fetchone()
        found = self.revision(row[0]) if row and row[0] else None
        return found if found and path in found.parents else None

    def latest(self, path: ResourcePath) -> Revision | None:
        """The revision that a steward would have to correct or publish to open a record."""
        row = register.find(self.db, path)
        if row is None:
            return None
        latest = self.revision(row["revision"])
        is_outdated = latest.row["removed"] or latest.row["current_revision"] != latest.id
        if is_outdated and row["shown_by"] not in (None, latest.row["document"]):
            other = self.revision(revisions.find_revision(self.db, row["shown_by"]))
            return other if path in other.parents else latest
        return latest

    def named(self, path: ResourcePath) -> dict[str, str]:
        """The `iri` and `title` of a resource."""
        iri, query = self.minter.at(path), "SELECT max(label) FROM resources WHERE path = ?"
        (title,) = self.db.execute(query, (path,)).fetchone()
        # Another institution's draft may have a title that the public does not see.
        if not (title and self.is_public(path)) and not self.rights.is_foreign(path):
            if latest := self.latest(path):
                title = label_of(latest.graph, iri)
            else:
                labels = (label_of(each.graph, read) for each, read in self.naming(path))
                title = next(filter(None, labels), title)
        return {"iri": plain(iri), "title": title or iris.identifier_in(iri)}

    def not_wholly_public(self) -> list[int]:
        """The ids of the current and public revisions that contain anything not public."""
        return [row[0] for row in self.db.execute(_NOT_WHOLLY_PUBLIC).fetchall()]

    def containing(self, among: Iterable[int], *texts: str) -> Iterator[Revision]:
        """The account's revisions whose Turtle contains any of `texts`, found without parsing."""
        for revision in filter(self.rights.owns_revision, among):
            turtle = revisions.turtle_of(self.db, revision).casefold()
            if any(text.casefold() in turtle for text in texts):
                yield self.revision(revision)

    def _naming(self, path: ResourcePath) -> list[tuple[Revision, Iri]]:
        """The revisions that name a withheld agent or the like, each with its IRI there."""
        if not self.is_shared(path):
            return []
        names = [*map(self.minter.at, self.agents.matched_to(path))]
        return [
            (revision, name)
            for revision in self.containing(self.not_wholly_public(), *names)
            for name in names
            if name in revision.graph.nodes
        ]
