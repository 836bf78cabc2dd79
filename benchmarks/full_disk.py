"""Makes changes on a disk with ever less room: `python -m benchmarks.full_disk FOLDER`.

FOLDER must be on a small file system of its own, as this fills it.
"""

import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.crashes import Scene, exit_code
from benchmarks.measurements import FONDSGRAPH

_LARGEST_DISK = 256_000_000
_FREE_KILOBYTES = (0, 40, 100, 200, 400, 700, 1100, 1600, 2400, 4000)


def _change_with_little_room(scene: Scene, change: str, free_bytes: int) -> str:
    """Tells what the command said. Fails unless the store then agrees with it."""
    ballast = scene.reset(change).with_name("ballast")
    ballast.write_bytes(bytes(shutil.disk_usage(scene.work).free - free_bytes))
    command = [*FONDSGRAPH, *scene.changes[change], "--store", str(scene.work)]
    done = subprocess.run(command, capture_output=True, text=True)
    ballast.unlink()
    is_done = done.returncode == exit_code(change)
    assert is_done or (done.returncode == 2 and len(done.stderr.splitlines()) == 1), done.stderr
    stored = is_done or "the change is stored" in done.stderr
    assert scene.is_changed(change) == stored
    return "done" if is_done else "stored, index behind" if stored else "refused"


def main(folder: Path) -> None:
    """Print how often each change had which outcome."""
    if shutil.disk_usage(folder).total > _LARGEST_DISK:
        sys.exit(f"{folder} is on a large disk. Mount a small one, such as a tmpfs of 32 MB.")
    with TemporaryDirectory(dir=folder) as scratch:
        scene = Scene(Path(scratch), units=100)
        for change in scene.changes:
            outcomes = (_change_with_little_room(scene, change, n * 1000) for n in _FREE_KILOBYTES)
            print(change, dict(Counter(outcomes)), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
