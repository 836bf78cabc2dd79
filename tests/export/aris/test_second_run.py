import errno
import itertools
import shutil
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.export.aris.folder import TransferFolder
from tests.support.aris_tables import (
    FILE,
    contents_of,
    first_words,
    review_section,
    row,
    titles,
    transfer,
    written_tables,
)
from tests.support.source import ROOT

FIRST = [row("Dopisi"), row("Pisma"), row("Računi", FILE, "Uprava")]


def signatures(*numbers):
    return tuple(f"SI_PAK/0001/{number}" for number in numbers)


def test_a_grown_export_keeps_its_signatures(tmp_path):
    transfer(tmp_path, *FIRST)
    done = transfer(tmp_path, row("Akti"), row("Pisma", years=(1961, 1962)), *FIRST[:1])
    assert first_words(tmp_path) == {"001": "Dopisi", "002": "Pisma", "004": "Akti"}
    assert (done.new, done.changed) == (signatures("004"), signatures("002"))
    assert done.gone == signatures("003", "003/00001")
    assert list(written_tables(tmp_path)) == ["SI_PAK_0001.txt"]
    assert review_section(tmp_path, "New")[0][0] == "SI_PAK/0001/004"
    assert "Čas nastanka: 1960-1965 → 1961-1962" in review_section(tmp_path, "Changed")[0][1]
    assert len(review_section(tmp_path, "Gone")) == 2


def test_a_change_of_content_alone_is_listed(tmp_path):
    transfer(tmp_path, row("Dopisi"))
    assert transfer(tmp_path, row("Dopisi", content="Pisma")).changed == signatures("001")


def test_a_signature_that_is_gone_waits_for_its_own_unit(tmp_path):
    transfer(tmp_path, *FIRST)
    transfer(tmp_path, *FIRST[:2])
    done = transfer(tmp_path, *FIRST[:2], row("Akti"))
    assert (done.new, done.gone) == (signatures("004"), ())
    assert transfer(tmp_path, row("Akti"), *FIRST).new == signatures("003", "003/00001")


def test_a_retitled_unit_gets_its_signature_back_through_the_plan(tmp_path):
    transfer(tmp_path, row("Računi", FILE, "Upava"))
    assert transfer(tmp_path, FIRST[2]).gone == signatures("001", "001/00001")
    for plan in ('[fonds.1.renamed]\nUpava = "Uprava"', None, ""):
        transfer(tmp_path, FIRST[2], plan=plan)
        assert first_words(tmp_path) == {"001": "Uprava", "001/00001": "Računi"}


def test_a_series_that_the_plan_renames_keeps_its_signature(tmp_path):
    transfer(tmp_path, *FIRST)
    file = tmp_path / "out/plan.toml"
    file.write_bytes(file.read_bytes().replace(b'title = "Uprava"', b'title = "Finance"'))
    done = transfer(tmp_path, *FIRST)
    assert (done.new, done.changed, done.gone) == ((), signatures("003"), ())


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"}}", b""), (b'"version": 2', b'"version": 3'), (b'/002"', b'/x"'), (b"false", b"7")],
)
def test_a_damaged_register_stops_the_run(tmp_path, old, new):
    transfer(tmp_path, *FIRST)
    file = tmp_path / "out/signatures.json"
    file.write_bytes(file.read_bytes().replace(old, new))
    before = contents_of(tmp_path)
    with pytest.raises(fondsgraph.InputError, match="signatures of the last run cannot be read"):
        transfer(tmp_path, *FIRST)
    assert contents_of(tmp_path) == before


def test_the_users_own_files_are_never_lost(tmp_path):
    transfer(tmp_path, *FIRST)
    (tmp_path / "out/notes.txt").write_text("mine")
    transfer(tmp_path, *FIRST)
    assert (tmp_path / "out/notes.txt").read_text() == "mine"
    (tmp_path / "out/notes.txt").rename(tmp_path / "out/tables/notes.txt")
    with pytest.raises(fondsgraph.FondsgraphError, match="is not from a transfer"):
        transfer(tmp_path, *FIRST)


def test_a_run_that_another_overtook_writes_nothing(tmp_path):
    slow = TransferFolder(tmp_path / "out")
    transfer(tmp_path, *FIRST)
    before = contents_of(tmp_path)
    with pytest.raises(fondsgraph.FondsgraphError, match="changed during this run"):
        slow.replace({}, {"signatures.json": ["{}"]})
    assert contents_of(tmp_path) == before


@pytest.mark.parametrize("earlier_run", [False, True])
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(tmp_path, monkeypatch, earlier_run):
    if earlier_run:
        transfer(tmp_path, *FIRST)
    before = contents_of(tmp_path)
    steps_left = 0

    def failing(real):
        def step(path, *args, **options):
            nonlocal steps_left
            steps_left -= 1
            if steps_left == 0:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(path, *args, **options)

        return step

    for name in ("mkdir", "open", "rename", "replace"):
        monkeypatch.setattr(Path, name, failing(getattr(Path, name)))
    for failing_step in itertools.count(1):
        steps_left = failing_step
        try:
            transfer(tmp_path, row("Akti"), *FIRST)
            break
        except fondsgraph.FondsgraphError as error:
            assert "No space left" in str(error)
            assert contents_of(tmp_path) == before
    assert failing_step > 10


def update(folder, run):
    """The own numbers of the rows in each table for a scopeArchiv that has a run."""
    tables = written_tables(folder, f"changes/since-run-{run}")
    return {name: [c[0].split("/", 2)[2] for c in rows] for name, rows in tables.items()}


def test_a_later_transfer_has_tables_of_only_the_new_and_changed_rows(tmp_path):
    assert transfer(tmp_path, *FIRST).updates == {}
    later = [
        row("Dopisi", content="Ni v tabelah"),
        row("Pisma", box=2),
        row("Akti", FILE, "Uprava"),
    ]
    done = transfer(tmp_path, *later)
    assert update(tmp_path, 1) == {"SI_PAK_0001.txt": ["002"], "SI_PAK_0001_003.txt": ["003/00002"]}
    assert (done.run, done.updates) == (2, {1: (tmp_path / "out/changes/since-run-1", 2)})
    assert len(written_tables(tmp_path)["SI_PAK_0001.txt"]) == 3
    transfer(tmp_path, *later)
    assert "<td>SI_PAK/0001/003/00001</td>" in (tmp_path / "out/review.html").read_text("utf-8")


def test_no_row_is_dropped_by_working_on_the_plan_or_mending_the_export(tmp_path):
    transfer(tmp_path, *FIRST)
    for plan in ("", '[fonds.1.titles]\nDopisi = "Poskus"', '[fonds.1.titles]\nPisma = "Pošta"'):
        done = transfer(tmp_path, *FIRST, row("Akti"), plan=plan)
    assert (done.run, [*done.updates]) == (4, [1])
    assert update(tmp_path, 1) == {"SI_PAK_0001.txt": ["002", "004"]}
    transfer(tmp_path, *FIRST, row("Akti"), row("Knjige"), since=3)
    assert [update(tmp_path, run)["SI_PAK_0001.txt"] for run in (1, 3, 4)] == [
        ["002", "004", "005"],
        ["001", "002", "005"],
        ["005"],
    ]
    with pytest.raises(fondsgraph.FondsgraphError, match="has had no run 9"):
        transfer(tmp_path, *FIRST, since=9)


def test_a_fonds_that_one_export_left_out_is_not_imported_twice(tmp_path):
    transfer(tmp_path, *FIRST)
    transfer(tmp_path, row("Akti", fonds=2))
    transfer(tmp_path, *FIRST, row("Akti", fonds=2))
    assert update(tmp_path, 2) == {}


def test_a_file_among_the_changes_is_never_lost(tmp_path):
    for _ in range(2):
        transfer(tmp_path, *FIRST)
    (tmp_path / "out/changes/since-run-1/notes.txt").write_text("mine")
    with pytest.raises(fondsgraph.FondsgraphError, match="is not from a transfer"):
        transfer(tmp_path, *FIRST)


def test_the_plan_and_the_signatures_of_the_first_release_open(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/transfers/version-1", tmp_path / "out")
    rows = (DATA / "aris-school.csv").read_text("utf-8").splitlines()
    grown = "\n".join([*rows[:3], "6;1980;1981;Akti;;serija;9001;", *rows[3:]])
    done = fondsgraph.transfer_aris(grown.encode(), tmp_path / "out")
    assert (done.new, done.gone, done.remarks) == (("SI_PAK/9001/005",), (), ())
    assert update(tmp_path, 1) == {"SI_PAK_9001.txt": ["005"]}
    assert titles(tmp_path)["003/00003"] == "Dopisi o šolski stavbi"
