"""Remembers what reading a file gave, so that an import need not parse an unchanged one."""

import json
from collections import Counter
from functools import cache
from importlib.metadata import version

from fondsgraph.model.findings import Finding, Severity, fields_of
from fondsgraph.store.catalogue.compression import pack_json, unpack_json
from fondsgraph.store.catalogue.database import Database, base_iri
from fondsgraph.store.catalogue.revisions import file_name
from fondsgraph.store.documents.intake.preparation import PreparedFile, Summary
from fondsgraph.store.documents.intake.results import ImportOptions

_KEEP = "REPLACE INTO summaries SELECT sha256, ?2, ?3 FROM originals WHERE sha256 = ?1"


class Summaries:
    """The summaries of stored files that were read just as this import would read them."""

    def __init__(self, db: Database, options: ImportOptions) -> None:
        self._db = db
        self._options = [_release(), base_iri(db), options.encoding, options.lang]
        self.are_kept = bool(db.execute("SELECT 1 FROM summaries").fetchone())

    def of(self, name: str, sha256: str) -> list[Summary]:
        """The summary of each document in a file. The list is empty if the file is not known."""
        query = "SELECT documents FROM summaries WHERE original = ? AND conditions = ?"
        row = self._db.execute(query, (sha256, self._conditions(name))).fetchone()
        return [
            Summary(
                findings=[
                    Finding(**each | {"severity": Severity(each["severity"]), "file": name})
                    for each in findings
                ],
                not_carried=Counter(not_carried),
                holders=frozenset(holders),
            )
            for findings, not_carried, holders in (unpack_json(row[0]) if row else ())
        ]

    def documents_in(self, sha256: str) -> int | None:
        """How many documents a file has, if it is known under any name."""
        query = "SELECT documents FROM summaries WHERE original = ?"
        row = self._db.execute(query, (sha256,)).fetchone()
        return len(unpack_json(row[0])) if row else None

    def keep(self, file: PreparedFile) -> None:
        """Remember a file that was parsed, if the store has its bytes."""
        documents = [
            ([*map(fields_of, each.findings)], each.not_carried, sorted(each.holders))
            for each in file.documents
        ]
        self._db.execute(_KEEP, (file.sha256, self._conditions(file.name), pack_json(documents)))

    def _conditions(self, name: str) -> str:
        return json.dumps([*self._options, file_name(name)])


@cache
def _release() -> str:
    return version("fondsgraph")
