import json
import os
import pty
import subprocess

import pytest

from tests.support.identity import Desk
from tests.support.processes import COMMAND, run
from tests.support.providers import Folder, fonds


@pytest.fixture
def north(store, tmp_path):
    made = Folder(store, tmp_path / "north").added()
    for number in (1, 2, 3):
        made.put(number, fonds(number))
    return made


def test_a_stop_fails_under_cron_and_is_a_question_at_a_terminal(north, store, tmp_path):
    north.sync()
    north.drop(1, 2)
    sync = [*COMMAND, "sync", "--store", tmp_path / "store"]
    stopped = subprocess.run(sync, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (stopped.returncode, len(store.documents())) == (2, 3)
    assert "2 of its 3 documents are absent" in stopped.stderr
    assert "--remove-absent" in stopped.stderr

    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"y\n")
    answered = subprocess.run(sync, stdin=terminal, capture_output=True, text=True)
    os.close(keyboard)
    os.close(terminal)
    assert (answered.returncode, len(store.documents())) == (0, 1)
    assert "went: ead/ZZ-A-F2 “School fonds” (2.xml)" in answered.stdout


@pytest.mark.thorough
def test_two_syncs_at_once_store_each_document_once(north, store, tmp_path):
    sync = [*COMMAND, "sync", "--store", tmp_path / "store"]
    both = [subprocess.Popen(sync, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [each.wait() for each in both] == [0, 0]
    assert [len(each.came) for each in store.providers.reports("north")] == [0, 3]


@pytest.mark.thorough
def test_removing_a_provider_needs_a_choice(north, store, tmp_path):
    north.sync()
    there = "--store", tmp_path / "store"
    (listed,) = json.loads(run("provider", "list", "--format", "json", *there).stdout)
    assert (listed["documents"], listed["result"]) == (3, "3 came, 0 changed, 0 went, 0 unchanged")
    store.import_(north.writer.write([fonds(4)], False))
    assert len(run("list", "--provider", "north", *there).stdout.splitlines()) == 4
    remove = [*COMMAND, "provider", "remove", "north", *there]
    refused = subprocess.run(remove, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (refused.returncode, "--keep-documents" in refused.stderr) == (2, True)
    run("provider", "remove", "north", "--remove-documents", *there)
    assert (len(store.documents()), store.providers.list()) == (1, [])


def test_a_detected_code_page_is_named_and_can_be_overruled(tmp_path):
    desk = Desk(tmp_path)
    table = "ImateljId,RazinaId,Signatura,Naziv\n90007,0,1,Računi općine Đakovo\n"
    (desk.folder / "a.csv").write_bytes(table.encode("cp1250"))
    desk.run("provider add north .")
    told = desk.run("sync")
    assert "was read as windows-1250" in told
    assert "--encoding to `fondsgraph provider change north`" in told
    desk.run("provider change north --encoding cp1252")
    assert "1 changed" in desk.run("sync")
    assert desk.titles == ["Raèuni opæine Ðakovo"]
    assert "1 unchanged" in desk.run("sync")
