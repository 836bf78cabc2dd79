"""What a sync did, and the latest such reports of each provider."""

import json
from dataclasses import dataclass, field, fields
from hashlib import sha256
from typing import Any, Literal

from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.store.catalogue.compression import pack, unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.documents.effects import Affected, Draft, Effects
from fondsgraph.store.documents.intake.results import ImportResult

_KEPT = 30


@dataclass(frozen=True, slots=True, kw_only=True)
class SyncEntry:
    """A document in a report. `item` is its OAI identifier, or its path in the folder.

    `state` is as in DocumentInfo, after the sync. `units` is as in Imported.
    """

    document: str
    title: str
    item: str
    state: str
    violations: int = 0
    units: dict[str, int] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, slots=True)
class Question:
    """Why a sync stopped: may it remove these absent documents, or adopt these of the store's?"""

    kind: Literal["remove-absent", "adopt"]
    text: Note
    documents: tuple[SyncEntry, ...]

    @property
    def fingerprint(self) -> str:
        """Equal for the same question about the same documents."""
        names = sorted(each.document for each in self.documents)
        return sha256(ascii((self.kind, names)).encode()).hexdigest()


class UnansweredError(Exception):
    """The sync cannot go on without an answer."""

    def __init__(self, question: Question) -> None:
        self.question = question


@dataclass(frozen=True, slots=True, kw_only=True)
class SyncReport:
    """One sync of one provider.

    `error` says why it failed or stopped, and `question` what it needs to be told. It has then
    changed nothing, except that a stop does not delay the deletions that the provider states.

    `came`, `changed` and `went` are what it did, and `adopted` are the store's own documents that
    it took over. `spared` are absent, but an unreadable file may stand for them. `drafts` are all
    that wait for a steward, from this sync or an earlier one. `passed_over` are files that were
    not stored, each with the document in question. `unreadable` are those that could not be read
    or were refused. `effects` are the records that it opened or closed besides. `imported` has the
    findings, and is not kept with the report.
    """

    provider: str
    time: str
    error: Note | None = None
    question: Question | None = None
    came: tuple[SyncEntry, ...] = ()
    changed: tuple[SyncEntry, ...] = ()
    went: tuple[SyncEntry, ...] = ()
    unchanged: int = 0
    adopted: tuple[SyncEntry, ...] = ()
    spared: tuple[SyncEntry, ...] = ()
    drafts: tuple[SyncEntry, ...] = ()
    passed_over: tuple[SyncEntry, ...] = ()
    unreadable: tuple[InputError, ...] = ()
    notes: tuple[Note, ...] = ()
    effects: Effects = field(default_factory=Effects)
    imported: ImportResult | None = None

    @property
    def needs_steward(self) -> bool:
        """Whether it left a draft, stored violations, or had two files for one document."""
        has_rivals = any(each.state != "removed" for each in self.passed_over)
        fresh = (*self.came, *self.changed)
        return bool(self.drafts) or has_rivals or any(each.violations for each in fresh)


_CLASSES: dict[str, Any] = {
    each.__name__: each
    for each in (Note, SyncEntry, Question, SyncReport, InputError, Effects, Draft, Affected)
}


def keep_report(db: Database, provider: int, report: SyncReport) -> None:
    """Store a report, and forget the oldest."""
    db.execute("INSERT INTO syncs VALUES (NULL, ?, ?)", (provider, packed(report)))
    latest = f"SELECT id FROM syncs WHERE provider = ?1 ORDER BY id DESC LIMIT {_KEPT}"
    db.execute(f"DELETE FROM syncs WHERE provider = ?1 AND id NOT IN ({latest})", (provider,))


def reports_of(db: Database, provider: int, most: int = _KEPT) -> list[SyncReport]:
    """The reports of a provider's latest syncs, the newest first."""
    return [report_numbered(db, number) for number in numbers_of(db, provider)[:most]]


def numbers_of(db: Database, provider: int) -> list[int]:
    """The numbers of a provider's reports, the newest first."""
    query = "SELECT id FROM syncs WHERE provider = ? ORDER BY id DESC"
    return [row[0] for row in db.execute(query, (provider,))]


def report_numbered(db: Database, number: int) -> SyncReport:
    """The report with a number from `numbers_of`."""
    return unpacked(db.execute("SELECT report FROM syncs WHERE id = ?", (number,)).fetchone()[0])


def packed(report: SyncReport) -> bytes:
    """A report as it is stored."""
    return pack(json.dumps(report, default=_encoded).encode())


def unpacked(data: bytes) -> SyncReport:
    """The report that `packed` gave these bytes for."""
    report: SyncReport = json.loads(unpack(data), object_hook=_decoded)
    return report


def _encoded(value: Any) -> dict[str, Any] | None:
    if isinstance(value, ImportResult):
        return None
    if isinstance(value, InputError):
        return {"@": "InputError", "file": value.file, "cause": value.note, "line": value.line}
    return {"@": type(value).__name__} | {f.name: getattr(value, f.name) for f in fields(value)}


def _decoded(values: dict[str, Any]) -> Any:
    if "@" not in values:
        return values
    made = _CLASSES[values.pop("@")]
    return made(**{name: tuple(v) if isinstance(v, list) else v for name, v in values.items()})
