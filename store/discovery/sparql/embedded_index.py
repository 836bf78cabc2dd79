"""The embedded SPARQL index: an immutable snapshot of the published state.

DuckDB allows no reader beside a writer. So the next snapshot starts as a copy of the last, is
changed where nobody looks, and gets its name only when it is whole.
"""

import json
import shutil
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.sparql.draft import Base, Draft
from fondsgraph.store.discovery.triples import (
    delta_since,
    public_triple_count,
)

_MANIFEST = "manifest.json"
# A change of this size is applied to a copy, however small the store is.
_FEW_TRIPLES = 100_000
_TRIPLES_A_SUBJECT = 8


class EmbeddedIndex:
    """The snapshots in a folder. Only the holder of the store's lock may change them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._draft = folder / "draft"
        self._begun: Draft | None = None
        self._begun_for: int | None = None

    def snapshot(self, token: str) -> Path | None:
        """The snapshot of a state, if it is there and whole."""
        path = self._folder / token
        try:
            return path if (path / _MANIFEST).read_bytes() == _manifest(path) else None
        except OSError:
            return None

    def newest(self) -> Path | None:
        """The latest snapshot that is whole."""
        return next(filter(None, map(self.snapshot, self._tokens())), None)

    def discard(self) -> None:
        """Delete every snapshot, as when one turns out to be damaged."""
        for token in self._tokens():
            (self._folder / token / _MANIFEST).unlink(missing_ok=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def expect(self, db: Database, triples: int, packed: Iterable[bytes]) -> None:
        """Within an import that will make most of the graph, start on its likely triples.

        That uses the idle core while the verdicts are given. What was guessed wrong is taken back.
        """
        if triples > max(public_triple_count(db), _FEW_TRIPLES):
            try:
                self._begun = Draft(self._draft, None, triples)
                self._begun.guess(packed)
            except OSError:  # `catch_up` tries again, and reports it
                self.drop_draft()

    def begin(self, db: Database) -> None:
        """Within a large change, read its triples into the next snapshot on the idle core.

        Nobody sees that before `catch_up`. Call `drop_draft` when the change is over.
        """
        state = current_state(db)[0]
        is_large = public_triple_count(db, state) > _FEW_TRIPLES
        base = self._base(db) if is_large else None
        if base or not is_large:
            self.drop_draft()
        if is_large:
            try:
                self._begun = self._begun or Draft(self._draft, base, public_triple_count(db))
                self._begun.fill(db)
                self._begun_for = state + 1
            except OSError:
                self.drop_draft()

    def drop_draft(self) -> None:
        """Forget a snapshot that was begun."""
        if self._begun:
            self._begun.close()
        self._begun, self._begun_for = None, None

    def catch_up(self, db: Database) -> Path:
        """The snapshot of the catalogue's state, made from the last one if that is possible."""
        state, token, _ = current_state(db)
        snapshot = self._folder / token
        if not self.snapshot(token):
            if self._begun_for != state:
                self.drop_draft()
            self._keep_only(self.newest(), self._draft)
            base = self._base(db)
            try:
                self._seal(db, self._begun, base, snapshot)
            except OSError:
                if base is None:
                    raise
                # The last snapshot may be damaged.
                self._seal(db, None, None, snapshot)
        # A running query keeps its file open. One that has yet to open it is run again.
        self._keep_only(snapshot)
        return snapshot

    def _keep_only(self, *kept: Path | None) -> None:
        for other in set(self._folder.glob("*")).difference(kept):
            shutil.rmtree(other, ignore_errors=True)

    def _seal(self, db: Database, begun: Draft | None, base: Base | None, snapshot: Path) -> None:
        with closing(begun or Draft(self._draft, base, public_triple_count(db))) as draft:
            if not begun:
                draft.fill(db)
            draft.finish()
            (self._draft / _MANIFEST).write_bytes(_manifest(self._draft))
            shutil.rmtree(snapshot, ignore_errors=True)
            self._draft.rename(snapshot)

    def _tokens(self) -> list[str]:
        names = [path.name for path in self._folder.glob("[0-9]*-*")]
        numbered = [name for name in names if name.partition("-")[0].isdecimal()]
        return sorted(numbered, key=lambda name: -int(name.partition("-")[0]))

    def _base(self, db: Database) -> Base | None:
        """The last snapshot and the change since, unless loading afresh is quicker."""
        last = self.newest()
        if last is None or (delta := delta_since(db, last.name)) is None:
            return None
        size = max(public_triple_count(db, delta.since), _TRIPLES_A_SUBJECT * len(delta.stale))
        return (last, delta) if size <= max(public_triple_count(db) / 2, _FEW_TRIPLES) else None


def _manifest(snapshot: Path) -> bytes:
    """Has the size of the file, by which a later loss or cut is seen."""
    return json.dumps({COLUMN_FILE: (snapshot / COLUMN_FILE).stat().st_size}).encode()
