"""Reads documents, their revisions and their history from the catalogue."""

import json
import re
from dataclasses import dataclass
from sqlite3 import Row
from typing import Literal

from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Document, Source
from fondsgraph.model.errors import NotFoundError
from fondsgraph.model.findings import Finding, Severity
from fondsgraph.model.graph import Graph
from fondsgraph.ontology.iris import Minter
from fondsgraph.store.catalogue import Database, base_iri
from fondsgraph.store.compression import graph_of, unpack, unpack_json

DocumentState = Literal["published", "draft", "private", "removed"]

_DOCUMENTS = """
    SELECT d.*, r.number, r.title, r.file, r.units, r.violations, r.warnings, r.created,
        shown.number AS public_number, p.withheld, p.triples AS public_triples
    FROM documents d
    JOIN revisions r ON r.id = d.current_revision
    LEFT JOIN revisions shown ON shown.id = d.public_revision
    LEFT JOIN publications p ON p.document = d.id
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentInfo:
    """A document at its latest revision.

    A `draft` has a latest revision that is not public; an earlier `public_revision` may still be.
    `withheld` counts, by reason, what the public revision does not show.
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """One change to a document. `actor` is the web account that made it, if one did."""

    time: str
    action: str
    document: str | None
    revision: int | None
    actor: str | None
    detail: str | None


def _info(row: Row) -> DocumentInfo:
    state: DocumentState = "published" if row["public_number"] == row["number"] else "draft"
    return DocumentInfo(
        name=row["name"],
        format=row["format"],
        title=row["title"],
        state="removed" if row["removed"] else "private" if row["private"] else state,
        revision=row["number"],
        public_revision=row["public_number"],
        public_triples=row["public_triples"] or 0,
        file=row["file"],
        units=row["units"],
        violations=row["violations"],
        warnings=row["warnings"],
        changed=row["created"],
        withheld=json.loads(row["withheld"] or "{}"),
    )


def all_documents(db: Database, with_removed: bool = False) -> list[DocumentInfo]:
    """The documents in the order they came."""
    rows = db.execute(f"{_DOCUMENTS} WHERE ? OR NOT removed ORDER BY d.id", (with_removed,))
    return [_info(row) for row in rows]


def document_info(db: Database, document: int) -> DocumentInfo:
    """One document."""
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


def format_of(db: Database, document: int) -> str:
    """The name of a document's format."""
    return str(db.execute("SELECT format FROM documents WHERE id = ?", (document,)).fetchone()[0])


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


def events(db: Database, document: int | None = None) -> list[Event]:
    """The history of one document, or of the whole store, oldest first."""
    rows = db.execute(
        "SELECT time, action, name AS document, revision, actor, detail FROM events "
        "LEFT JOIN documents d ON d.id = events.document "
        f"{'' if document is None else 'WHERE events.document = :id'} ORDER BY events.id",
        {"id": document},
    )
    return [Event(**row) for row in rows]


def latest_event(db: Database) -> int:
    """A number that grows with every change to the store, public or not."""
    return int(db.execute("SELECT max(id) FROM events").fetchone()[0] or 0)


def _revision(db: Database, revision: int) -> Row:
    row: Row = db.execute(
        "SELECT r.*, d.name, d.format FROM revisions r JOIN documents d ON d.id = r.document "
        "WHERE r.id = ?",
        (revision,),
    ).fetchone()
    return row


def content(db: Database, revision: int, column: Literal["findings", "outline", "turtle"]) -> bytes:
    """One packed part of a revision."""
    query = f"SELECT {column} FROM contents WHERE revision = ?"
    return bytes(db.execute(query, (revision,)).fetchone()[0])


def turtle_of(db: Database, revision: int, column: Literal["outline", "turtle"] = "turtle") -> str:
    """A revision's Turtle, without the header, under the store's present base."""
    text = unpack(content(db, revision, column)).decode()
    old, new = Minter(_revision(db, revision)["base"]), Minter(base_iri(db))
    if old == new:
        return text
    term = re.compile(rf'"(?:[^"\\]|\\.)*"|{re.escape(old.prefix)}')
    return term.sub(lambda found: found[0] if found[0][0] == '"' else new.prefix, text)


def graph_of_revision(db: Database, revision: int) -> Graph:
    """All triples of a revision, withheld ones too."""
    return graph_of(turtle_of(db, revision))


def paths_held(db: Database, document: int) -> set[str]:
    """The resources that a document still has, whether they are public or not."""
    current, shown, removed = db.execute(
        "SELECT current_revision, public_revision, removed FROM documents WHERE id = ?", (document,)
    ).fetchone()
    if removed:
        return set()
    subject = re.compile(rf"^{re.escape(Minter(base_iri(db)).prefix)}([^>#]*)>", re.MULTILINE)
    return {
        path for held in {current, shown} - {None} for path in subject.findall(turtle_of(db, held))
    }


def load_document(db: Database, revision: int) -> Document:
    """A revision as a document, from its triples alone."""
    row = _revision(db, revision)
    iri = Minter(base_iri(db)).at(f"document/{row['name']}")
    return Document(
        format=row["format"], file=row["file"], iri=iri, graph=graph_of_revision(db, revision)
    )


def original(db: Database, revision: int) -> Source:
    """The bytes that a revision came in as."""
    row = _revision(db, revision)
    (data,) = db.execute(
        "SELECT data FROM originals WHERE sha256 = ?", (row["original"],)
    ).fetchone()
    return Source(row["file"], unpack(data), row["location"])


def reading_of(db: Database, revision: int) -> tuple[ReadOptions, int]:
    """How to read a revision's original, and which of the documents in it is this one."""
    row = _revision(db, revision)
    return ReadOptions(base_iri(db), row["encoding"]), row["part"]


def reread(db: Database, revision: int) -> Document:
    """A revision read from its original again, so that findings get their lines."""
    options, part = reading_of(db, revision)
    return read(original(db, revision), options)[part]


def stored_findings(db: Database, revision: int) -> list[Finding]:
    """The findings that a revision had on its own, in English."""
    return [
        Finding(**{**finding, "severity": Severity(finding["severity"])})
        for finding in unpack_json(content(db, revision, "findings"))
    ]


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
    """The paths of each pair."""
    return [(one, other) for one, other in db.execute("SELECT one, other FROM same_agents")]


def info_if_stored(db: Database, name: str) -> DocumentInfo | None:
    """The document of just this name, if there is one."""
    row = db.execute("SELECT id FROM documents WHERE name = ?", (name,)).fetchone()
    return None if row is None else document_info(db, row[0])
