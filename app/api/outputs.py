"""Keeps what is written away from what is read, and out of every store."""

import os
from collections.abc import Iterable
from pathlib import Path

from fondsgraph.ingest.sources import FileInput, find_inputs
from fondsgraph.model.errors import FondsgraphError, StoreError
from fondsgraph.store.catalogue.database import FILE_NAME, Catalogue


def protect_inputs(inputs: Iterable[Path], outputs: Iterable[Path]) -> None:
    """Raise FondsgraphError if an output is, under any name, a file that these paths lead to."""
    existing = [output for output in outputs if output.is_file()]
    if not existing:
        return
    found, unreadable = find_inputs(inputs)
    files = [item.path for item in found if isinstance(item, FileInput)]
    for file in dict.fromkeys([*files, *(Path(error.file) for error in unreadable)]):
        if _is_among(file, existing):
            raise FondsgraphError(f"the output would overwrite the input {file}. Name another.")


def protect_stores(output: Path) -> None:
    """Raise FondsgraphError if an output is in a store's folder, where even a new file may harm."""
    # A link may lead into a store, or lie in one.
    for place in map(Path, (os.path.realpath(output), os.path.normpath(output.absolute()))):
        for folder in filter(_is_store, (place, *place.parents)):
            raise FondsgraphError(
                f"{output}: belongs to the store {folder}. Name a place outside that folder."
            )


def _is_among(file: Path, others: list[Path]) -> bool:
    try:
        return any(map(file.samefile, others))
    except OSError:  # the command itself says why an input cannot be read
        return False


def _is_store(folder: Path) -> bool:
    if not (folder / FILE_NAME).is_file():
        return False
    try:
        Catalogue(folder)
    except StoreError:  # another program's file of that name
        return False
    return True
