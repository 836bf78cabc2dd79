"""The embedded SPARQL index: an immutable snapshot of the published state.

DuckDB allows no reader beside a writer. So the next snapshot starts as a copy of the last, is
changed where nobody looks, and gets its name only when it is whole.
"""

import json
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from fondsgraph.model.terms import Iri
from fondsgraph.sparql.jobs import COLUMN_FILE
from fondsgraph.store.catalogue.database import Database, current_state
from fondsgraph.store.discovery.triples import delta_since, public_triple_count, public_turtle

_MANIFEST = "manifest.json"
_BATCH_BYTES = 8_000_000
# A change of this size is applied to a copy, however small the store is.
_FEW_TRIPLES = 100_000
_TRIPLES_A_SUBJECT = 8


class EmbeddedIndex:
    """The snapshots in a folder. Only the holder of the store's lock may change them."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._draft = folder / "draft"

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

    def catch_up(self, db: Database) -> Path:
        """The snapshot of the catalogue's state, made from the last one if that is possible."""
        token = current_state(db)[1]
        if not self.snapshot(token):
            last = self.newest()
            self._keep_only(last)
            try:
                if not (last and self._changed_copy(db, last)):
                    self._empty_draft()
                    self._load(public_turtle(db))
                (self._draft / _MANIFEST).write_bytes(_manifest(self._draft))
                self._draft.rename(self._folder / token)
            finally:
                shutil.rmtree(self._draft, ignore_errors=True)
        # A running query keeps its file open. One that has yet to open it is run again.
        self._keep_only(self._folder / token)
        return self._folder / token

    def _tokens(self) -> list[str]:
        names = [path.name for path in self._folder.glob("[0-9]*-*")]
        numbered = [name for name in names if name.partition("-")[0].isdecimal()]
        return sorted(numbered, key=lambda name: -int(name.partition("-")[0]))

    def _keep_only(self, snapshot: Path | None) -> None:
        for other in self._folder.glob("*"):
            if other != snapshot:
                shutil.rmtree(other, ignore_errors=True)

    def _empty_draft(self) -> None:
        shutil.rmtree(self._draft, ignore_errors=True)
        self._draft.mkdir(parents=True)

    def _changed_copy(self, db: Database, last: Path) -> bool:
        """False if loading afresh is quicker, or if the last snapshot is damaged."""
        delta = delta_since(db, last.name)
        if delta is None:
            return False
        size = max(public_triple_count(db, delta.since), _TRIPLES_A_SUBJECT * len(delta.stale))
        if size > max(public_triple_count(db) / 2, _FEW_TRIPLES):
            return False
        self._empty_draft()
        try:
            shutil.copyfile(last / COLUMN_FILE, self._draft / COLUMN_FILE)
            self._load(public_turtle(db, delta.since), delta.stale)
        except OSError:
            return False
        return True

    def _load(self, chunks: Iterable[bytes], stale: Collection[Iri] = ()) -> None:
        """Add Turtle to the draft, and drop what it had of the `stale` subjects."""
        # Imported late, as DuckDB is slow to load and most commands change nothing.
        from fondsgraph.sparql.columnar.loader import ColumnLoader

        with _writable(self._draft / COLUMN_FILE) as file, closing(ColumnLoader(file)) as loader:
            for batch in _batches(chunks):
                loader.add(batch)
            loader.finish(stale)


@contextmanager
def _writable(file: Path) -> Iterator[Path]:
    """DuckDB reads a file with a "?" in its path, but cannot write it. That is done elsewhere."""
    if "?" not in str(file.resolve()):
        yield file
        return
    with TemporaryDirectory() as folder:
        elsewhere = Path(folder, file.name)
        if file.exists():
            shutil.move(file, elsewhere)
        yield elsewhere
        shutil.move(elsewhere, file)


def _manifest(snapshot: Path) -> bytes:
    """Has the size of the file, by which a later loss or cut is seen."""
    return json.dumps({COLUMN_FILE: (snapshot / COLUMN_FILE).stat().st_size}).encode()


def _batches(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Turtle in pieces of about one size. A blank line parts resources, and is in no literal."""
    pending: list[bytes] = []
    room = _BATCH_BYTES
    for chunk in chunks:
        start = 0
        while (end := chunk.find(b"\n\n", start + max(room, 0)) + 1) > 0:
            yield b"".join((*pending, chunk[start:end]))
            pending, room, start = [], _BATCH_BYTES, end
        pending.append(chunk[start:])
        room -= len(chunk) - start
    yield b"".join(pending)
