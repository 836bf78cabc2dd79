"""Waits until what was written is on the disk itself."""

import os
import sys
from contextlib import suppress
from pathlib import Path


def sync(descriptor: int) -> None:
    """Put an open file on the disk. Raises OSError."""
    if sys.platform == "darwin":
        import fcntl

        # There fsync stops at the drive's cache. Some file systems know nothing better.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def replace_durably(draft: Path, target: Path) -> None:
    """Rename a file, or a folder of files, so that a power cut leaves the old or the whole new."""
    for file in draft.iterdir() if draft.is_dir() else [draft]:
        with file.open("r+b") as opened:
            sync(opened.fileno())
    if draft.is_dir():
        _sync_folder(draft)
    draft.replace(target)
    _sync_folder(target.parent)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder, and some file systems cannot sync one
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            sync(descriptor)
        finally:
            os.close(descriptor)
