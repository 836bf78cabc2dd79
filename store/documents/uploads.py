"""Keeps an upload between its preview and the steward's decision."""

import json
import re
import secrets
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from fondsgraph.model.document import Source
from fondsgraph.model.errors import InputError
from fondsgraph.model.terms import ResourcePath
from fondsgraph.store.catalogue.database import Catalogue

KEPT_SECONDS = 24 * 60 * 60

_MANIFEST = "manifest.json"


class Pair(NamedTuple):
    """A steward's decision that the record `read` of document `part` is the stored record `was`."""

    part: int
    read: ResourcePath
    was: ResourcePath
    new_name: str
    old_name: str


class Waiting(NamedTuple):
    """When an upload was saved, its key, and the name of its first file."""

    saved: str
    key: str
    file: str


@dataclass(frozen=True, slots=True, kw_only=True)
class PendingUpload:
    """Uploaded files, and the errors of those that could not be unpacked.

    `settles` names the held document that the single file came from. See ImportOptions for the
    rest.
    """

    account: str
    sources: list[Source]
    errors: list[InputError]
    encoding: str | None = None
    restores: int | None = None
    settles: str | None = None
    pairs: Sequence[Pair] = ()


class PendingUploads:
    """The uploads that wait in a store's folder, each in a zip that only its owner can read."""

    def __init__(
        self, catalogue: Catalogue, folder: str = "uploads", seconds: int = KEPT_SECONDS
    ) -> None:
        self._catalogue = catalogue
        self._folder = catalogue.folder / folder
        self._seconds = seconds

    def put(self, upload: PendingUpload, key: str | None = None) -> str:
        """Save an upload and return its key. Expired uploads are deleted.

        It replaces the one with a given `key`, which must have been checked by `get`.
        """
        key = key or secrets.token_hex(16)
        manifest = {
            "account": upload.account,
            "sources": [(source.name, source.location) for source in upload.sources],
            "errors": [error.args for error in upload.errors],
            "encoding": upload.encoding,
            "restores": upload.restores,
            "settles": upload.settles,
        }
        with self._catalogue.explaining_failures():
            self._folder.mkdir(mode=0o700, exist_ok=True)
            for file in filter(self._is_stale, self._folder.glob("*.*")):
                file.unlink(missing_ok=True)
            draft = self._file(key).with_suffix(f".{secrets.token_hex(4)}")
            with ZipFile(draft, "x") as archive:
                archive.writestr(_MANIFEST, json.dumps(manifest))
                for number, source in enumerate(upload.sources):
                    archive.writestr(str(number), source.data)
            draft.replace(self._file(key))
        return key

    def of_account(self, account: str) -> list[Waiting]:
        """The uploads that wait for an account, the latest first."""
        found = []
        with self._catalogue.explaining_failures():
            for file in filterfalse(self._is_stale, self._folder.glob("*.zip")):
                with suppress(FileNotFoundError), ZipFile(file) as archive:
                    manifest = json.loads(archive.read(_MANIFEST))
                    if manifest["account"] == account:
                        saved = datetime.fromtimestamp(file.stat().st_mtime, UTC)
                        moment = saved.strftime("%Y-%m-%dT%H:%M:%SZ")
                        found.append(Waiting(moment, file.stem, manifest["sources"][0][0]))
        return sorted(found, reverse=True)

    def get(self, key: str, account: str) -> PendingUpload | None:
        """The upload with this key, or None if it has expired or belongs to another account."""
        if not re.fullmatch("[0-9a-f]{32}", key) or self._is_stale(self._file(key)):
            return None
        with self._catalogue.explaining_failures(), ZipFile(self._file(key)) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["account"] != account:
                return None
            pairs = self._file(key).with_suffix(".json")
            return PendingUpload(
                account=account,
                sources=[
                    Source(name, archive.read(str(number)), location)
                    for number, (name, location) in enumerate(manifest["sources"])
                ],
                errors=[InputError(*arguments) for arguments in manifest["errors"]],
                encoding=manifest["encoding"],
                restores=manifest["restores"],
                settles=manifest.get("settles"),
                pairs=[*map(Pair._make, json.loads(pairs.read_bytes()))] if pairs.exists() else (),
            )

    def put_pairs(self, key: str, pairs: Sequence[Pair]) -> None:
        """Replace an upload's pairs. The key must have been checked by `get`."""
        with self._catalogue.explaining_failures():
            draft = self._file(key).with_suffix(f".{secrets.token_hex(4)}")
            draft.write_text(json.dumps(pairs), encoding="utf-8")
            draft.replace(self._file(key).with_suffix(".json"))

    def drop(self, key: str) -> None:
        """Delete an upload. The key must have been checked by `get`."""
        with self._catalogue.explaining_failures():
            self._file(key).unlink(missing_ok=True)
            self._file(key).with_suffix(".json").unlink(missing_ok=True)

    def _file(self, key: str) -> Path:
        return self._folder / f"{key}.zip"

    def _is_stale(self, file: Path) -> bool:
        try:
            return file.stat().st_mtime < time.time() - self._seconds
        except FileNotFoundError:
            return True
