"""The audit log: account changes, views of withheld data, and the catalogue's events."""

import heapq
from dataclasses import dataclass
from itertools import islice
from typing import Literal, get_args

from fondsgraph.store.catalogue.database import Database, now
from fondsgraph.store.catalogue.events import Event

Kind = Literal["changes", "openings", "accounts"]
KINDS: tuple[Kind, ...] = get_args(Kind)

Opening = Literal[
    "view", "records", "findings", "history", "difference", "download", "form", "preview"
]

_CHANGES = (
    "(SELECT e.id, time, actor, action, name AS document, revision, detail FROM events e "
    "LEFT JOIN documents d ON d.id = e.document)"
)
_SOURCES: dict[Kind, str] = {
    "openings": "(SELECT * FROM log WHERE action LIKE 'open-%')",
    "changes": _CHANGES,
    "accounts": "(SELECT * FROM log WHERE action NOT LIKE 'open-%')",
}
_MATCHING = "WHERE (:actor = '' OR actor = :actor) AND (:document = '' OR document = :document)"


@dataclass(frozen=True, slots=True, kw_only=True)
class LogFilter:
    """Which entries to show. An empty field matches every entry."""

    kind: Kind | None = None
    actor: str = ""
    document: str = ""


def record(db: Database, action: str, actor: str | None, detail: str | None = None) -> None:
    """Log a change to an account. `actor` is None on the command line."""
    db.execute(
        "INSERT INTO log VALUES (NULL, ?, ?, ?, NULL, NULL, ?)", (now(), actor, action, detail)
    )


def record_opening(db: Database, how: Opening, actor: str, document: str, revision: int) -> None:
    """Log that an account viewed data that is not public."""
    db.execute(
        "INSERT INTO log VALUES (NULL, ?, ?, ?, ?, ?, NULL)",
        (now(), actor, f"open-{how}", document, revision),
    )


def entries(
    accounts: Database, catalogue: Database, wanted: LogFilter, span: slice
) -> tuple[list[Event], int]:
    """One slice of the matching entries, newest first, and the total number of matches."""
    values = {"actor": wanted.actor, "document": wanted.document}
    streams, total = [], 0
    for kind, source in _SOURCES.items():
        if wanted.kind in (None, kind):
            db = catalogue if kind == "changes" else accounts
            total += db.execute(f"SELECT count(*) FROM {source} {_MATCHING}", values).fetchone()[0]
            columns = "time, actor, action, document, revision, detail"
            query = f"SELECT {columns} FROM {source} {_MATCHING} ORDER BY id DESC"
            streams.append(db.execute(query, values))
    merged = heapq.merge(*streams, key=lambda row: str(row["time"]), reverse=True)
    return [Event(**row) for row in islice(merged, span.start, span.stop)], total
