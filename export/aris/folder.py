"""The folder of a transfer, with the register in which one run leaves its signatures to the next.

The folder changes as a whole, or not at all.
"""

import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from fondsgraph.export.aris.tables import TABLE_NAME, ImportTable
from fondsgraph.ingest.aris.origins import Origins, Pin, Shown
from fondsgraph.ingest.aris.signatures import Given, Register
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.model.notes import Note
from fondsgraph.model.translations import N_
from fondsgraph.schemas.aris import Level

TABLES = "tables"
PLAN = "plan.toml"
REVIEW = "review.html"
DESCRIPTION = "description.ttl"
REGISTER = "signatures.json"
ORIGINS = "origins.json"
STRUCTURE = "structure.copy"
CHANGES = "changes"
KEPT = (PLAN, REGISTER, ORIGINS, STRUCTURE)
"""What a run reads of the one before."""

_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")

_VERSION = 2
_FIELD_TYPES = [*[str] * 8, bool, list]
_SINCE = re.compile("since-run-([1-9][0-9]{0,8})")
_STEP = re.compile("[/_][0-9]{3,9}")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError)
_DAMAGED_REGISTER = N_(
    "the signatures of the last run cannot be read (%(cause)s). Restore the file from a "
    "backup. Deleting it numbers every unit afresh."
)
_DAMAGED_ORIGINS = N_(
    "the units that the plan's titles belong to cannot be read (%(cause)s). Restore the file from "
    "a backup, or delete it and check each title that the plan gives by signature."
)


class TransferFolder:
    """`plan`, `register`, `origins` and `structure` are what earlier runs or the archivist left.

    `since` are the runs for which it has tables of what has changed.
    """

    def __init__(self, path: Path) -> None:
        """Raises FondsgraphError if writing to the folder would destroy a file of the user's."""
        self.path = path
        if path.exists() and not path.is_dir():
            raise FondsgraphError(f"{path}: is a file, and the transfer needs a folder")
        self.plan, self.register = self._load(PLAN), self._load(REGISTER)
        self.origins, self.structure = self._load(ORIGINS), self._load(STRUCTURE)
        in_the_way = [path / name for name in (REVIEW, DESCRIPTION) if (path / name).is_dir()]
        in_the_way += _foreign_in(path / TABLES, TABLE_NAME)
        in_the_way += _foreign_in(path / CHANGES, _SINCE)
        self.since: set[int] = set()
        for folder in (path / CHANGES).glob("*"):
            if named := _SINCE.fullmatch(folder.name):
                self.since.add(int(named[1]))
                in_the_way += _foreign_in(folder, TABLE_NAME)
        if in_the_way:
            raise FondsgraphError(
                f"{min(in_the_way)}: is not from a transfer, and would be lost. Move it elsewhere."
            )

    def replaced_files(self) -> list[Path]:
        """What a run writes afresh, but for the draft of the plan."""
        named = (self.path / name for name in (REGISTER, ORIGINS, REVIEW, DESCRIPTION))
        return [*named, *(self.path / TABLES).glob("*"), *(self.path / CHANGES).glob("*/*")]

    def _load(self, name: str) -> Source | None:
        file = self.path / name
        try:
            return Source(str(file), file.read_bytes()) if file.exists() else None
        except OSError as error:
            raise InputError(str(file), f"cannot be read: {error.strerror}") from error

    def replace(
        self,
        tables: Mapping[str, Iterable[ImportTable]],
        texts: Mapping[str, Iterable[str] | bytes],
    ) -> None:
        """Put folders of tables, and files, in place. Raises FondsgraphError, changing nothing."""
        try:
            with ExitStack() as undo:
                for folder in reversed([self.path, *self.path.parents]):
                    if not folder.exists():
                        folder.mkdir()
                        undo.callback(folder.rmdir)
                draft = Path(tempfile.mkdtemp(prefix=".draft-", dir=self.path))
                undo.callback(shutil.rmtree, draft)
                _write(draft, tables, texts)
                if (self._load(PLAN), self._load(REGISTER)) != (self.plan, self.register):
                    raise FondsgraphError(
                        f"{self.path}: its plan or its signatures changed during this run. "
                        "Nothing was written: run it again."
                    )
                # Should the power fail, no table is in place whose signatures are not on record.
                if self.since and not (draft / CHANGES).exists():
                    (draft / CHANGES).mkdir()
                for new in sorted(draft.iterdir(), key=lambda new: new.name != REGISTER):
                    _swap(new, self.path / new.name, undo)
                undo.pop_all()
        except OSError as error:
            raise FondsgraphError(
                f"{self.path}: cannot be written, and is as it was: {error.strerror}"
            ) from error
        shutil.rmtree(draft)


def changes_folder(run: int) -> str:
    """Where the tables of the rows that are new or changed since a run are, within the folder."""
    return f"{CHANGES}/since-run-{run}"


def register_lines(register: Register) -> Iterator[str]:
    """JSON with one signature a line, so that two runs can be compared as text."""
    head = {"version": _VERSION, "run": register.run, "export": register.export}
    yield from _lines(head | {"fields": Given._fields}, "signatures", register.given)


def read_register(source: Source) -> Register:
    """Raises InputError if the file is damaged: going on without it would reuse signatures."""
    try:
        content = json.loads(source.data)
        if content["version"] == 1:
            first = {key: _given(key, [*entry, []]) for key, entry in content["signatures"].items()}
            return Register({key: e._replace(history=((1, e.row),)) for key, e in first.items()}, 1)
        if content["version"] != _VERSION:
            raise ValueError(f"its version is {content['version']}, not {_VERSION}")
        given = {key: _given(key, entry) for key, entry in content["signatures"].items()}
        return Register(given, int(content["run"]), str(content["export"]))
    except _DAMAGE as error:
        raise InputError(source.name, Note(_DAMAGED_REGISTER, {"cause": str(error)})) from error


def origins_lines(origins: Origins) -> Iterator[str]:
    """JSON with one signature a line."""
    return _lines({"version": 1, "pins": origins.pins}, "shown", origins.shown)


def read_origins(source: Source) -> Origins:
    """Raises InputError if the file is damaged."""
    try:
        content = json.loads(source.data)
        pins = {
            fonds: {key: Pin(str(p[0]), str(p[1]), _shown(*p[2])) for key, p in own.items()}
            for fonds, own in content["pins"].items()
        }
        return Origins({key: _shown(*entry) for key, entry in content["shown"].items()}, pins)
    except _DAMAGE as error:
        raise InputError(source.name, Note(_DAMAGED_ORIGINS, {"cause": str(error)})) from error


def _lines(head: Mapping[str, object], name: str, entries: Mapping[str, object]) -> Iterator[str]:
    yield f'{json.dumps(head, ensure_ascii=False)[:-1]}, "{name}": {{'
    for number, signature in enumerate(sorted(entries)):
        entry = json.dumps(entries[signature], ensure_ascii=False)
        yield f'{"," if number else ""}\n"{signature}": {entry}'
    yield "\n}}\n"


def _foreign_in(folder: Path, ours: re.Pattern[str]) -> list[Path]:
    if not folder.is_dir():
        return [folder] if folder.exists() else []
    kept = (each for each in folder.iterdir() if each.name not in _LEFT_BY_FILE_MANAGERS)
    return [each for each in kept if not ours.fullmatch(each.name)]


def _write(
    draft: Path,
    tables: Mapping[str, Iterable[ImportTable]],
    texts: Mapping[str, Iterable[str] | bytes],
) -> None:
    for folder, own in tables.items():
        (draft / folder).mkdir(parents=True)
        for table in own:
            with (draft / folder / table.name).open("xb") as file:
                file.write(table.data())
    for name, pieces in texts.items():
        with (draft / name).open("wb") as file:
            file.writelines([pieces] if isinstance(pieces, bytes) else map(str.encode, pieces))


def _swap(new: Path, target: Path, undo: ExitStack) -> None:
    old = new.with_name(f"old-{new.name}")
    if target.is_file():
        shutil.copy2(target, old)  # the file is then replaced in one step, and never missing
        new.replace(target)
        undo.callback(old.replace, target)
        return
    if target.exists():
        target.rename(old)
        undo.callback(old.rename, target)
    new.rename(target)
    undo.callback(target.rename, new)


def _given(signature: str, entry: list[Any]) -> Given:
    if list(map(type, entry)) != _FIELD_TYPES:
        raise ValueError(f"the entry of {signature} is damaged")
    parent, level, key, title, period, boxes, quantity, content, gone, history = entry
    is_fonds = Level(level) is Level.FONDS
    if is_fonds == bool(parent) or not (
        is_fonds or _STEP.fullmatch(signature.removeprefix(parent))
    ):
        raise ValueError(f"{signature} does not fit its parent")
    rows = tuple((int(run), str(row)) for run, row in history)
    return Given(parent, Level(level), key, title, period, boxes, quantity, content, gone, rows)


def _shown(level: str, origins: list[str]) -> Shown:
    return Shown(Level(level), tuple(map(str, origins)))
