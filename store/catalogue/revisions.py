"""Reads documents, their revisions and their history from the catalogue."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Row
from typing import Literal

from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.findings import Examples, Finding, Severity, fields_of
from fondsgraph.model.graph import Graph
from fondsgraph.model.notes import Note
from fondsgraph.model.terms import Iri, ResourcePath
from fondsgraph.ontology import iris
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.turtle import subjects_in, with_iris_moved
from fondsgraph.schemas.privacy import DESCRIBED_ELSEWHERE
from fondsgraph.store.catalogue.compression import graph_of, pack_json, unpack, unpack_json
from fondsgraph.store.catalogue.database import Database, base_iri

DocumentState = Literal["published", "draft", "private", "removed", "held"]
Renaming = dict[ResourcePath, ResourcePath]
"""Maps a path as read from the file to the path in the store, where the two differ."""
_Part = Literal["findings", "dependencies", "outline", "turtle", "records", "renaming"]

_DOCUMENTS = """
    SELECT d.*, r.number, r.title, r.file, r.units, r.violations, r.warnings, r.created,
        shown.number AS public_number, p.withheld, p.triples AS public_triples,
        (SELECT name FROM providers WHERE id = d.provider) AS provider_name
    FROM documents d
    JOIN revisions r ON r.id = d.current_revision
    LEFT JOIN revisions shown ON shown.id = d.public_revision
    LEFT JOIN publications p ON p.document = d.id
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentInfo:
    """A document at its latest revision.

    In a `draft` the latest revision is not public, though an earlier `public_revision` may be.
    `withheld` counts what the public revision leaves out, by reason code, and `withheld_records`
    counts only the whole records. `held` says why a held document waits for a steward's decision.
    `provider` is None for the store's own documents.
    """

    name: str
    format: str
    title: str
    state: DocumentState
    revision: int
    public_revision: int | None
    public_triples: int
    file: str
    units: int
    violations: int
    warnings: int
    changed: str
    withheld: dict[str, int]
    held: str | None = None
    withheld_records: int = 0
    provider: str | None = None

    @property
    def public(self) -> Literal["all", "part", "none"]:
        """How many of its records the public sees. A `published` document may show none."""
        if not self.public_triples:
            return "none"
        return "part" if self.withheld_records else "all"

    @property
    def is_superseded(self) -> bool:
        """Whether it shows nothing because later documents have taken over its records."""
        return self.public == "none" and DESCRIBED_ELSEWHERE.code in self.withheld


@dataclass(frozen=True, slots=True)
class Hold:
    """Why a document is held, and the name of the `other` document that it may correct."""

    note: Note
    other: str


def _hold(stored: str) -> Hold:
    template, values, other = json.loads(stored)
    return Hold(Note(template, values), other)


def hold_of(db: Database, document: int) -> Hold | None:
    """Why a document is held, if it is."""
    query = "SELECT held FROM documents WHERE id = ? AND held NOT NULL AND NOT removed"
    row = db.execute(query, (document,)).fetchone()
    return _hold(row[0]) if row else None


def put_hold(db: Database, document: int, hold: Hold | None) -> None:
    """Hold a document, or release it if `hold` is None."""
    stored = hold and json.dumps([hold.note.template, hold.note.values, hold.other])
    db.execute("UPDATE documents SET held = ? WHERE id = ?", (stored, document))


def _info(row: Row) -> DocumentInfo:
    state: DocumentState = "published" if row["public_number"] == row["number"] else "draft"
    if row["removed"] or row["held"] or row["private"]:
        state = "removed" if row["removed"] else "held" if row["held"] else "private"
    return DocumentInfo(
        name=row["name"],
        format=row["format"],
        title=row["title"],
        state=state,
        revision=row["number"],
        public_revision=row["public_number"],
        public_triples=row["public_triples"] or 0,
        file=row["file"],
        units=row["units"],
        violations=row["violations"],
        warnings=row["warnings"],
        changed=row["created"],
        withheld=json.loads(row["withheld"] or "{}"),
        withheld_records=row["withheld_records"] if row["withheld"] else 0,
        held=str(_hold(row["held"]).note) if state == "held" else None,
        provider=row["provider_name"],
    )


def all_documents(db: Database, with_removed: bool = False) -> list[DocumentInfo]:
    """The documents in the order of their first import."""
    rows = db.execute(f"{_DOCUMENTS} WHERE ? OR NOT removed ORDER BY d.id", (with_removed,))
    return [_info(row) for row in rows]


def latest_documents(db: Database, format_name: str, actor: str) -> list[int]:
    """The ids of a format's documents: those last changed by `actor` first, then newest first."""
    query = """SELECT d.id FROM documents d JOIN revisions r ON r.id = d.current_revision
        WHERE format = ? AND NOT removed AND held IS NULL ORDER BY actor IS NOT ?, r.id DESC"""
    return [row[0] for row in db.execute(query, (format_name, actor))]


def document_info(db: Database, document: int) -> DocumentInfo:
    """The DocumentInfo of the document with this id."""
    return _info(db.execute(f"{_DOCUMENTS} WHERE d.id = ?", (document,)).fetchone())


def find_document(db: Database, name: str) -> int:
    """The id of the document with this name, or that came from a file of this name."""
    if row := db.execute("SELECT id FROM documents WHERE name = ?", (name,)).fetchone():
        return int(row[0])
    rows = [
        row
        for row in db.execute(f"{_DOCUMENTS} ORDER BY d.id")
        if name in (row["file"], file_name(row["file"]))
    ]
    rows = [row for row in rows if not row["removed"]] or rows
    if len(rows) == 1:
        return int(rows[0]["id"])
    if rows:
        names = ", ".join(row["name"] for row in rows)
        raise NotFoundError(f"several documents came from {name}. Name one of them: {names}")
    raise NotFoundError(f"the store has no document {name!r}. `fondsgraph list` shows their names.")


def file_name(path: str) -> str:
    """The last part of a path from any system."""
    return re.split(r"[/\\]", path)[-1]


def without_folder(file: str) -> str:
    """A file's name for a page, which must not tell where on the server it lies."""
    return file_name(file) if re.match(r"[/\\]|[A-Za-z]:[/\\]", file) else file


def format_of(db: Database, document: int) -> str:
    """The name of a document's format."""
    return str(db.execute("SELECT format FROM documents WHERE id = ?", (document,)).fetchone()[0])


def provider_of(db: Database, document: int) -> int | None:
    """The id of the provider that a document belongs to, or None for one of the store's own."""
    query = "SELECT provider FROM documents WHERE id = ?"
    provider: int | None = db.execute(query, (document,)).fetchone()[0]
    return provider


def find_revision(db: Database, document: int, number: int | None = None) -> int:
    """The id of a document's revision of this number, by default the latest."""
    row = db.execute(
        "SELECT id FROM revisions WHERE document = ?1 AND (number = ?2 OR ?2 IS NULL) "
        "ORDER BY number DESC LIMIT 1",
        (document, number if number is None or 0 < number < 2**31 else 0),
    ).fetchone()
    if row is None:
        info = document_info(db, document)
        raise NotFoundError(f"{info.name} has no revision {number}: the latest is {info.revision}")
    return int(row[0])


def revision_row(db: Database, revision: int) -> Row:
    """A revision's columns, with the `name`, `format` and state of its document."""
    row: Row = db.execute(
        "SELECT r.*, d.name, d.format, d.current_revision, d.public_revision, d.private, "
        "d.removed, d.held, d.provider "
        "FROM revisions r JOIN documents d ON d.id = r.document WHERE r.id = ?",
        (revision,),
    ).fetchone()
    return row


def content(db: Database, revision: int, column: _Part) -> bytes:
    """One packed part of a revision. It is empty if the revision has none."""
    query = f"SELECT {column} FROM contents WHERE revision = ?"
    return bytes(db.execute(query, (revision,)).fetchone()[0] or b"")


def renaming_of(db: Database, revision: int) -> Renaming:
    """A revision's Renaming: the paths that differ between its file and the store."""
    packed = content(db, revision, "renaming")
    return unpack_json(packed) if packed else {}


def renamed(iri: Iri, renaming: Mapping[ResourcePath, ResourcePath], minter: Minter) -> Iri:
    """The IRI of a resource, or of a part of one, after a renaming."""
    whole = iris.whole(iri)
    path = renaming.get(minter.path_of(whole)) if iri.startswith(minter.prefix) else None
    return Iri(minter.at(path)[:-1] + iri[len(whole) - 1 :]) if path else iri


def turtle_of(db: Database, revision: int) -> str:
    """A revision's Turtle, without the header, under the IRIs that its records have now."""
    return _moved(db, revision, "turtle", renaming_of(db, revision))


def turtle_as_read(
    db: Database, revision: int, column: Literal["outline", "turtle"] = "turtle"
) -> str:
    """A revision's Turtle, without the header, under the IRIs minted from its file."""
    return _moved(db, revision, column, {})


def _moved(db: Database, revision: int, column: _Part, renaming: Renaming) -> str:
    text = unpack(content(db, revision, column)).decode()
    old, new = Minter(revision_row(db, revision)["base"]), Minter(base_iri(db))
    if old == new and not renaming:
        return text

    def move(path: str) -> str:
        return new.prefix + renaming.get(ResourcePath(path), path)

    return with_iris_moved(text, old.prefix, move)


def graph_of_revision(db: Database, revision: int) -> Graph:
    """All triples of a revision, withheld ones too."""
    return graph_of(turtle_of(db, revision))


def paths_held(db: Database, document: int) -> set[ResourcePath]:
    """The resources that a document still has, whether they are public or not."""
    current, shown, removed = db.execute(
        "SELECT current_revision, public_revision, removed FROM documents WHERE id = ?", (document,)
    ).fetchone()
    if removed:
        return set()
    return {path for held in {current, shown} - {None} for path in paths_in(db, held)}


def paths_in(db: Database, revision: int) -> list[ResourcePath]:
    """The store's resources that a revision describes."""
    minter, subjects = Minter(base_iri(db)), subjects_in(turtle_of(db, revision))
    return [minter.path_of(s) for s in subjects if s.startswith(minter.prefix) and "#" not in s]


def load_document(db: Database, revision: int, as_read: bool = False) -> Document:
    """A revision rebuilt from its triples. With `as_read`, it has the IRIs minted from its file."""
    row = revision_row(db, revision)
    path = document_path(db, revision) if as_read else ResourcePath(f"document/{row['name']}")
    graph = graph_of((turtle_as_read if as_read else turtle_of)(db, revision))
    iri = Minter(base_iri(db)).at(path)
    return Document(format=row["format"], file=row["file"], iri=iri, graph=graph)


def document_path(db: Database, revision: int) -> ResourcePath:
    """The path of a revision's document node as its file was read."""
    stored = ResourcePath(f"document/{revision_row(db, revision)['name']}")
    return next(
        (read for read, path in renaming_of(db, revision).items() if path == stored), stored
    )


def original(db: Database, revision: int) -> Source:
    """The file that a revision was imported from."""
    row = revision_row(db, revision)
    (data,) = db.execute(
        "SELECT data FROM originals WHERE sha256 = ?", (row["original"],)
    ).fetchone()
    return Source(row["file"], unpack(data), row["location"])


def reading_of(db: Database, revision: int) -> tuple[ReadOptions, int]:
    """The options for reading a revision's original, and the document's index in that file."""
    row = revision_row(db, revision)
    return ReadOptions(base_iri(db), row["encoding"]), row["part"]


def reread(db: Database, revision: int) -> Document:
    """A revision read from its original again, so that findings get their lines."""
    options, part = reading_of(db, revision)
    return read(original(db, revision), options)[part]


def stored_findings(db: Database, revision: int) -> list[Finding]:
    """A revision's findings in English, without those that other documents can change."""
    return [
        Finding(**{**finding, "severity": Severity(finding["severity"])})
        for finding in unpack_json(content(db, revision, "findings"))
    ]


def put_findings(db: Database, revision: int, findings: list[Finding]) -> None:
    """Replace the stored findings of a revision. They must break at least the same rules."""
    query = "UPDATE contents SET findings = ? WHERE revision = ?"
    db.execute(query, (packed_findings(findings), revision))
    count_findings(db, revision, findings, {})


def packed_findings(findings: list[Finding]) -> bytes:
    """Findings as the catalogue keeps them."""
    return pack_json([*map(fields_of, findings)])


def count_findings(
    db: Database, revision: int, findings: list[Finding], examples: Examples
) -> None:
    """Note how often a revision's stored findings break each rule."""
    counts = Counter((each.severity, each.rule) for each in findings)
    db.executemany(
        "INSERT INTO finding_counts VALUES (?1, ?2, ?3, ?4, ?5) "
        "ON CONFLICT (revision, severity, rule) DO UPDATE SET count = ?4",
        (
            (revision, *key, number, json.dumps(examples.get(key, {}), ensure_ascii=False))
            for key, number in counts.items()
        ),
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class RevisionInfo:
    """One revision. `actor` is the account that made it, if one did."""

    number: int
    created: str
    actor: str | None
    file: str
    units: int
    violations: int
    warnings: int


def revisions_of(db: Database, document: int) -> list[RevisionInfo]:
    """The revisions of a document, newest first."""
    rows = db.execute(
        "SELECT number, created, actor, file, units, violations, warnings FROM revisions "
        "WHERE document = ? ORDER BY number DESC",
        (document,),
    )
    return [RevisionInfo(**row) for row in rows]


def same_agents(db: Database) -> list[tuple[str, str]]:
    """The pairs of agent paths that a steward has linked as the same agent."""
    return [(one, other) for one, other in db.execute("SELECT one, other FROM same_agents")]


def info_if_stored(db: Database, name: str) -> DocumentInfo | None:
    """The document with exactly this name, or None."""
    row = db.execute("SELECT id FROM documents WHERE name = ?", (name,)).fetchone()
    return None if row is None else document_info(db, row[0])
