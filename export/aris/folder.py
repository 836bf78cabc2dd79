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

from fondsgraph.export.aris.tables import TABLE_NAME, ImportTable
from fondsgraph.ingest.aris.signatures import Given, Register
from fondsgraph.model.document import Source
from fondsgraph.model.errors import FondsgraphError, InputError
from fondsgraph.schemas.aris import Level

TABLES = "tables"
PLAN = "plan.toml"
REVIEW = "review.html"
DESCRIPTION = "description.ttl"
REGISTER = "signatures.json"

_LEFT_BY_FILE_MANAGERS = (".DS_Store", "Thumbs.db", "desktop.ini")

_VERSION = 1
_FIELD_TYPES = [str] * (len(Given._fields) - 1) + [bool]
_STEP = re.compile("[/_][0-9]{3,9}")


class TransferFolder:
    """`plan` and `register` are what an earlier run, or the archivist, left in it."""

    def __init__(self, path: Path) -> None:
        """Raises FondsgraphError if writing to the folder would destroy a file of the user's."""
        self.path = path
        if path.exists() and not path.is_dir():
            raise FondsgraphError(f"{path}: is a file, and the transfer needs a folder")
        self.plan, self.register = self._load(PLAN), self._load(REGISTER)
        tables = path / TABLES
        ours = TABLE_NAME.fullmatch
        in_the_way = [path / name for name in (REVIEW, DESCRIPTION) if (path / name).is_dir()]
        if tables.is_dir():
            kept = (f for f in tables.iterdir() if f.name not in _LEFT_BY_FILE_MANAGERS)
            in_the_way += [file for file in kept if not ours(file.name)]
        elif tables.exists():
            in_the_way.append(tables)
        if in_the_way:
            raise FondsgraphError(
                f"{min(in_the_way)}: is not from a transfer, and would be lost. Move it elsewhere."
            )

    def replaced_files(self) -> list[Path]:
        """What a run writes afresh, but for the draft of the plan."""
        named = (self.path / name for name in (REGISTER, REVIEW, DESCRIPTION))
        return [*named, *(self.path / TABLES).glob("*")]

    def _load(self, name: str) -> Source | None:
        file = self.path / name
        try:
            return Source(str(file), file.read_bytes()) if file.exists() else None
        except OSError as error:
            raise InputError(str(file), f"cannot be read: {error.strerror}") from error

    def replace(self, tables: Iterable[ImportTable], texts: Mapping[str, Iterable[str]]) -> None:
        """Put the tables and the named files in place. Raises FondsgraphError, changing nothing."""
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
                for name in sorted([*texts, TABLES], key=lambda name: name != REGISTER):
                    _swap(draft / name, self.path / name, undo)
                undo.pop_all()
        except OSError as error:
            raise FondsgraphError(
                f"{self.path}: cannot be written, and is as it was: {error.strerror}"
            ) from error
        shutil.rmtree(draft)


def register_lines(given: Mapping[str, Given]) -> Iterator[str]:
    """JSON with one signature a line, so that two runs can be compared as text."""
    yield f'{{"version": {_VERSION}, "fields": {json.dumps(Given._fields)}, "signatures": {{'
    for number, signature in enumerate(sorted(given)):
        entry = json.dumps(given[signature], ensure_ascii=False)
        yield f'{"," if number else ""}\n"{signature}": {entry}'
    yield "\n}}\n"


def read_register(source: Source) -> Register:
    """Raises InputError if the file is damaged: going on without it would reuse signatures."""
    try:
        content = json.loads(source.data)
        if content["version"] != _VERSION:
            raise ValueError(f"its version is {content['version']}, not {_VERSION}")
        return Register({key: _given(key, entry) for key, entry in content["signatures"].items()})
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            source.name,
            f"the signatures of the last run cannot be read ({error}). Restore the file from a "
            "backup. Deleting it numbers every unit afresh.",
        ) from error


def _write(draft: Path, tables: Iterable[ImportTable], texts: Mapping[str, Iterable[str]]) -> None:
    (draft / TABLES).mkdir()
    for table in tables:
        with (draft / TABLES / table.name).open("xb") as file:
            file.write(table.data())
    for name, pieces in texts.items():
        with (draft / name).open("w", encoding="utf-8", newline="") as text:
            text.writelines(pieces)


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


def _given(signature: str, entry: list[str]) -> Given:
    if list(map(type, entry)) != _FIELD_TYPES:
        raise ValueError(f"the entry of {signature} is damaged")
    parent, level, key, title, period, boxes, quantity, content, gone = entry
    is_fonds = Level(level) is Level.FONDS
    if is_fonds == bool(parent) or not (
        is_fonds or _STEP.fullmatch(signature.removeprefix(parent))
    ):
        raise ValueError(f"{signature} does not fit its parent")
    return Given(parent, Level(level), key, title, period, boxes, quantity, content, bool(gone))
