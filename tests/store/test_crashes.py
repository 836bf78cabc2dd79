import resource
import shutil
import sqlite3
import subprocess
import threading
from contextlib import closing

import pytest

import fondsgraph
from benchmarks.arhinet_corpus import fonds_xml
from benchmarks.crashes import CHANGES, Scene, checked_state
from tests.support.processes import COMMAND


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    return Scene(tmp_path_factory.mktemp("scene"), units=60)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("moment", [0.5, 1, 1.5], ids=["before", "at-the-commit", "after"])
@pytest.mark.thorough(after=2)
def test_a_killed_change_is_whole_or_absent(scene, change, moment):
    scene.kill(change, moment)


@pytest.mark.parametrize("change", ["migration", "renumber"])
def test_the_check_notices_half_a_change(scene, change):
    with closing(sqlite3.connect(scene.reset(change) / "catalogue.sqlite")) as db, db:
        db.execute("DELETE FROM events WHERE action = 'publish'")
    with pytest.raises(AssertionError, match="neither wholly old nor wholly new"):
        scene.is_changed(change)


def test_an_index_left_behind_by_a_crash_is_never_served(scene):
    folder = scene.reset()
    fondsgraph.Store(folder).unpublish("arhinet/2-1")
    shutil.rmtree(folder / "index")
    shutil.copytree(scene.base / "index", folder / "index")
    assert checked_state(folder) == scene.new["unpublish"]


@pytest.mark.parametrize("most_bytes", [1, 40_000, 100_000, 250_000, 600_000])
@pytest.mark.thorough(after=1)
def test_a_write_that_finds_no_room_loses_nothing(scene, most_bytes):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))

    command = [*COMMAND, *scene.changes["import"], "--store", scene.reset()]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert "Traceback" not in done.stderr
    stored = done.returncode == 0 or "the change is stored" in done.stderr
    assert done.returncode == 2 or most_bytes > 100_000
    assert checked_state(scene.work) == (scene.new["import"] if stored else scene.old)


@pytest.mark.thorough
def test_two_imports_at_once_both_land(tmp_path):
    processes = []
    for holder in (1, 2, 3):
        (tmp_path / f"{holder}.xml").write_text(fonds_xml(holder, 200, 1), encoding="utf-8")
        command = [*COMMAND, "import", tmp_path / f"{holder}.xml", "--store", tmp_path / "s"]
        processes.append(subprocess.Popen(command, stdout=subprocess.DEVNULL))
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert len(fondsgraph.Store(tmp_path / "s").query("SELECT ?u { ?u fg:topUnit ?top }")) == 600


def overwrite_the_middle(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 4 : len(data) // 2] = b"\xff" * (len(data) // 2 - len(data) // 4)
    file.write_bytes(data)


DAMAGE = {
    "deleted": ("*", shutil.rmtree),
    "columns-deleted": ("*/*.duckdb", lambda file: file.unlink()),
    "columns-cut": ("*/*.duckdb", lambda file: file.write_bytes(file.read_bytes()[:100])),
    "columns-overwritten": ("*/*.duckdb", overwrite_the_middle),
    "manifest-overwritten": ("*/manifest.json", overwrite_the_middle),
}


@pytest.mark.parametrize("then_change", [False, True], ids=["read", "change"])
@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.thorough(after=1)
def test_a_damaged_index_is_made_again(scene, kind, then_change):
    pattern, damage = DAMAGE[kind]
    files = list((scene.reset() / "index").glob(pattern))
    assert files
    for file in files:
        damage(file)
    if then_change:
        fondsgraph.Store(scene.work).publish("arhinet/3-1")
    assert checked_state(scene.work) == (scene.new["publish"] if then_change else scene.old)


@pytest.mark.thorough
def test_a_backup_taken_during_an_import_restores(scene, tmp_path):
    store = fondsgraph.Store(scene.reset())

    def back_up_from_another_thread(stage, done, total):
        if stage != "reading files":
            return
        thread = threading.Thread(target=store.backup, args=[tmp_path / f"after-{done}"])
        thread.start()
        thread.join()

    store.import_(scene.changes["import"][1], progress=back_up_from_another_thread)
    assert checked_state(tmp_path / "after-4") == scene.old
    assert checked_state(scene.work) == scene.new["import"]
