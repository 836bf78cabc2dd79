"""Copies a store's databases while it is in use, and notes when a copy takes its place."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from fondsgraph.model.disk import replace_durably
from fondsgraph.model.errors import StoreError
from fondsgraph.store.catalogue.database import FILE_NAME, Catalogue, Database, put_setting, setting

# Empty in a backup, and a time once that has been served to harvesters.
_RESTORED = "restored"


def back_up(store: Path, target: Path) -> None:
    """Copy the store's databases to `target`. The copy builds its indexes on first use."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise StoreError(f"{target}: exists already. Name a new or empty folder.")
    draft = target.resolve().with_name(f"{target.resolve().name}.unfinished")
    try:
        draft.mkdir(parents=True)
    except OSError as error:
        raise StoreError(f"{draft}: {error.strerror}") from error
    try:
        for file in sorted(store.glob("*.sqlite")):
            with (
                closing(sqlite3.connect(file)) as source,
                closing(sqlite3.connect(draft / file.name)) as copy,
            ):
                source.backup(copy)
                if file.name == FILE_NAME:
                    put_setting(copy, _RESTORED, "")
                    copy.commit()
            shutil.copymode(file, draft / file.name)
        if target.exists():
            target.rmdir()
        replace_durably(draft, target.resolve())
    except (OSError, sqlite3.Error) as error:
        raise StoreError(f"{target}: the backup failed: {error}") from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def is_unserved_backup(db: Database) -> bool:
    """Whether this store is a backup that has not answered a harvester yet."""
    return setting(db, _RESTORED) == ""


def note_restore(catalogue: Catalogue) -> None:
    """Note that a backup takes its original's place now, unless another request has."""
    with catalogue.writing() as db:
        put_setting(db, _RESTORED, restored_at(db) or catalogue.settled_time())


def restored_at(db: Database) -> str | None:
    """When this store took the place of the one that it is a backup of."""
    return setting(db, _RESTORED) or None
