"""What a source hands to a sync, and the source that reads a folder."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fondsgraph.ingest.sources import Input, find_inputs, size_of
from fondsgraph.model.errors import InputError
from fondsgraph.model.notes import Note
from fondsgraph.store.catalogue.database import Database


@dataclass(frozen=True, slots=True)
class Item:
    """One file. `name` is its OAI identifier or its path in the folder, and `address` its URL.

    No two items of a delivery have inputs of the same name.
    """

    name: str
    input: Input
    address: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """What a provider has for a sync. All names are those of items.

    `are_identifiers` says that a name tells which document an item is, as a file's name does not.
    `deleted` are the deletions that the provider states. `listed` has every name that it has,
    delivered or not, and is None unless the listing was whole. `unreadable` are the items, zips
    and subfolders that could not be delivered.

    `before_commit` runs inside the sync's transaction, with the names of the items that were not
    taken. What it writes is stored only if the sync is.
    """

    items: Sequence[Item] = ()
    are_identifiers: bool = False
    deleted: Collection[str] = frozenset()
    listed: Collection[str] | None = None
    unreadable: Mapping[str, InputError] = field(default_factory=dict)
    notes: Sequence[Note] = ()
    before_commit: Callable[[Database, Collection[str]], None] | None = None


def in_folder(folder: Path) -> Delivery:
    """The files of a folder or a zip. Raises InputError if there are none."""
    inputs, errors = find_inputs([folder])
    if not inputs:  # a disk that is not mounted looks like this
        raise errors[0]
    # Reading a named pipe would wait for ever, with the store locked.
    pipes = {each.name for each in inputs if not size_of(each) and Path(each.name).is_fifo()}
    items = [Item(name_in(folder, each.name), each) for each in inputs if each.name not in pipes]
    return Delivery(
        items=items,
        listed={item.name for item in items},
        unreadable={name_in(folder, error.file): error for error in errors},
    )


def name_in(folder: Path, file: str) -> str:
    """The name of the item that is read from a path below a folder."""
    return "/".join(Path(file).parts[len(folder.parts) :]) or folder.name
