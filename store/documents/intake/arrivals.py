"""Buffers an import's documents until all are read, so that their order affects no verdict."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from fondsgraph.model.findings import Severity, count
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.catalogue.compression import unpack
from fondsgraph.store.catalogue.database import Database
from fondsgraph.store.documents.intake.preparation import (
    Content,
    Prepared,
    PreparedFile,
    Summary,
    UnchangedFile,
)
from fondsgraph.store.findings.reused_numbers import NumberedAgents
from fondsgraph.store.identity.register import RecordList
from fondsgraph.store.publication.projection import Projection


@dataclass(frozen=True, slots=True, eq=False)
class Arrival:
    """One document of a file.

    Its large parts wait in a temporary table, at `row`. For an unchanged file, that is the id of
    the revision that has them.
    """

    file: PreparedFile | UnchangedFile
    part: int
    summary: Summary
    row: int

    @property
    def document(self) -> Prepared:
        """What is to be stored of it, which is never asked of an unchanged file."""
        assert isinstance(self.summary, Prepared)
        return self.summary

    @property
    def is_valid(self) -> bool:
        """Whether it has no violation of its own."""
        return not count(self.summary.findings, Severity.VIOLATION)


class Arrivals:
    """The documents of one import, in input order."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._originals: dict[str, int] = {}
        self._last: tuple[Arrival, Content] | None = None
        self.all: list[Arrival] = []
        self.parsed: list[PreparedFile] = []
        db.execute("CREATE TEMP TABLE IF NOT EXISTS arrivals (content, projection)")

    def add(self, file: PreparedFile, only_part: int | None = None) -> None:
        """Take in the documents of a file."""
        self._originals[file.sha256] = self._put(file.original, None)
        documents = [replace(each, content=b"", projection=b"") for each in file.documents]
        light = replace(file, original=b"", documents=documents)
        self.parsed.append(light)
        for part, document in enumerate(file.documents):
            if only_part in (None, part):
                row = self._put(document.content, document.projection)
                self.all.append(Arrival(light, part, documents[part], row))

    def add_unchanged(self, file: UnchangedFile) -> None:
        """Take in the documents of a file that was not parsed."""
        self.all += (Arrival(file, part, *each) for part, each in enumerate(file.documents))

    def original(self, arrival: Arrival) -> bytes:
        """The packed bytes of a document's file."""
        return bytes(self._get(self._originals[arrival.file.sha256], "content"))

    def content(self, arrival: Arrival) -> Content:
        """The large parts of a document."""
        if self._last is None or self._last[0] is not arrival:
            self._last = arrival, pickle.loads(self._get(arrival.row, "content"))
        return self._last[1]

    def turtle(self, arrival: Arrival) -> bytes:
        """A document's triples as read."""
        if isinstance(arrival.file, UnchangedFile):
            return revisions.turtle_as_read(self._db, arrival.row).encode()
        return unpack(self.content(arrival).turtle)

    def projection(self, arrival: Arrival) -> Projection:
        """The document's public form, as a worker process prepared it."""
        projection: Projection = pickle.loads(self._get(arrival.row, "projection"))
        return projection

    def numbered_agents(self, arrival: Arrival) -> NumberedAgents:
        """The agents that a document knows by a local number."""
        numbered: NumberedAgents = pickle.loads(self.content(arrival).numbered)
        return numbered

    def record_lists(self) -> Iterator[RecordList]:
        """The records of each document, one document at a time."""
        for arrival in self.all:
            if isinstance(arrival.file, UnchangedFile):
                yield RecordList.unpacked(revisions.content(self._db, arrival.row, "records"))
            else:
                yield RecordList.unpacked(self.content(arrival).records)

    def _put(self, content: bytes, projection: bytes | None) -> int:
        query = "INSERT INTO arrivals VALUES (?, ?)"
        return self._db.execute(query, (content, projection)).lastrowid or 0

    def _get(self, row: int, column: str) -> Any:
        query = f"SELECT {column} FROM arrivals WHERE rowid = ?"
        return self._db.execute(query, (row,)).fetchone()[0]
