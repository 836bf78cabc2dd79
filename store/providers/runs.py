"""Runs a sync in a thread, and tells every process how far it is.

Its progress is a file in the provider's folder, since a sync keeps the catalogue locked.
"""

import json
import logging
import threading
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace

from filelock import BaseFileLock, FileLock, Timeout

from fondsgraph.model.errors import ConflictError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.store.catalogue.database import now
from fondsgraph.store.providers import reports
from fondsgraph.store.providers.registry import Provider, lock_of, spool_of
from fondsgraph.store.providers.reports import SyncReport
from fondsgraph.store.providers.sync import Ask, SyncOptions, sync_all
from fondsgraph.store.repository import Repository

_UNDER_WAY = N_("A sync of this provider is under way. Wait for its end.")
_SECONDS_BETWEEN_NOTES = 0.5
# Whoever looks whether a lock is free holds it for a moment.
_LOOK_SECONDS = 0.1

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """A sync that has not come to its end. `after` is the number of the report before it."""

    started: str
    actor: str | None
    dry_run: bool
    after: int
    stage: str = ""
    done: int = 0
    total: int = 0


class Runs:
    """The syncs of one provider that nobody waits for."""

    def __init__(self, repository: Repository, provider: Provider) -> None:
        self._repository = repository
        self._catalogue = repository.catalogue
        self._provider = provider
        self._folder = spool_of(self._catalogue.folder, provider.id)
        self._run_file = self._folder / "run.json"

    def start(self, options: SyncOptions, ask: Ask | None = None) -> None:
        """Begin a sync, and return at once. Raises ConflictError if one is under way."""
        self.require_idle()
        lock = self._run_lock()
        with self._catalogue.explaining_failures():
            try:
                lock.acquire(_LOOK_SECONDS)
            except Timeout:
                raise ConflictError(Note(_UNDER_WAY)) from None
            run = Run(
                started=now(), actor=options.actor, dry_run=options.dry_run, after=self._latest()
            )
            self.forget_trial()
            self._write("run.json", json.dumps(asdict(run)).encode())
        # A sync is one transaction, so the server can stop without waiting for it.
        name, arguments = f"sync of {self._provider.name}", (run, options, ask, lock)
        threading.Thread(target=self._sync, name=name, args=arguments, daemon=True).start()

    def is_busy(self) -> bool:
        """Whether a sync is under way, in any process, by command too."""
        try:
            for lock in (self._run_lock(), lock_of(self._catalogue.folder, self._provider.id)):
                lock.acquire(_LOOK_SECONDS)
                lock.release()
        except Timeout:
            return True
        return False

    def require_idle(self) -> None:
        """Raise ConflictError if a change to the provider would have to wait for a sync."""
        if self.is_busy():
            raise ConflictError(Note(_UNDER_WAY))

    def current(self) -> Run | None:
        """The sync that was started here and is under way."""
        try:
            with self._run_lock().acquire(_LOOK_SECONDS):
                return None
        except Timeout:
            return self._noted()

    def cut_off(self) -> Run | None:
        """The last sync, if it ended without a report, as when its server stopped."""
        with suppress(Timeout), self._run_lock().acquire(_LOOK_SECONDS):
            run = self._noted()
            return run if run and run.after == self._latest() else None
        return None

    def trial(self) -> SyncReport | None:
        """The report of the last dry run, unless a sync has followed it."""
        try:
            return reports.unpacked((self._folder / f"{self._latest()}.trial").read_bytes())
        except FileNotFoundError:
            return None

    def forget_trial(self) -> None:
        """Delete the report of the last dry run."""
        for file in self._folder.glob("*.trial"):
            file.unlink(missing_ok=True)

    def _sync(self, run: Run, options: SyncOptions, ask: Ask | None, lock: BaseFileLock) -> None:
        noted = 0.0

        def note(stage: str, done: int, total: int) -> None:
            nonlocal run, noted
            if stage != run.stage or time.monotonic() - noted > _SECONDS_BETWEEN_NOTES:
                run, noted = replace(run, stage=stage, done=done, total=total), time.monotonic()
                with suppress(OSError):  # Windows cannot replace a file that is being read
                    self._write("run.json", json.dumps(asdict(run)).encode())

        try:
            (report,) = sync_all(self._repository, self._provider.name, options, note, ask)
            if options.dry_run:
                self._write(f"{run.after}.trial", reports.packed(report))
            # A full disk may have taken no report of its failure.
            if options.dry_run or self._latest() != run.after:
                self._run_file.unlink()
            else:
                _log.error("The sync of %s failed: %s", self._provider.name, report.error)
        except Exception:
            _log.exception("The sync of %s failed.", self._provider.name)
        finally:
            lock.release()

    def _noted(self) -> Run | None:
        try:
            return Run(**json.loads(self._run_file.read_bytes()))
        except (FileNotFoundError, ValueError):  # a power cut can leave it empty
            return None

    def _write(self, name: str, data: bytes) -> None:
        self._folder.mkdir(mode=0o700, exist_ok=True)
        draft = self._folder / f"{name}.new"
        draft.write_bytes(data)
        draft.replace(self._folder / name)

    def _run_lock(self) -> BaseFileLock:
        return FileLock(self._folder.with_suffix(".run.lock"), thread_local=False)

    def _latest(self) -> int:
        with self._catalogue.reading() as db:
            return max(reports.numbers_of(db, self._provider.id), default=0)
