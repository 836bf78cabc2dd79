"""What goes, and what must not."""

import os

import pytest
from werkzeug.test import Client

import fondsgraph
from tests.support.providers import fonds
from tests.support.stores import dump_of, titles


def test_what_went_answers_410_and_is_deleted_for_harvesters(north, tmp_path):
    iri = north.iris["School letters"]
    north.drop(2)
    assert [each.title for each in north.sync((0, 0, 1)).went] == ["School fonds"]
    client = Client(fondsgraph.create_app(tmp_path / "store"))
    assert client.get(iri.removeprefix("http://localhost:8000")).status_code == 410
    asked = {"verb": "GetRecord", "metadataPrefix": "oai_dc", "identifier": iri}
    assert 'status="deleted"' in client.get("/oai", query_string=asked).text


@pytest.mark.thorough(after=1)
@pytest.mark.parametrize("name", ["1.xml", "renamed.xml", "week.zip"])
@pytest.mark.parametrize("kept", [0, 200])
def test_a_half_copied_file_removes_nothing(north, store, name, kept):
    before, whole = dump_of(store), north.file(1).read_bytes()
    north.drop(1)
    (north.path / name).write_bytes((b"PK" + whole if "zip" in name else whole)[:kept])
    for _ in range(2):
        report = north.sync((0, 0, 0), remove_absent=True)
        assert (len(report.unreadable), [e.item for e in report.spared]) == (1, ["1.xml"])
    assert dump_of(store) == before
    (north.path / name).unlink()
    north.sync((0, 0, 1))


def test_a_file_that_was_always_unreadable_does_not_stop_removals(north):
    north.file("readme").write_text("<readme/>")
    north.sync((0, 0, 0))
    north.drop(1)
    north.sync((0, 0, 1))


def test_a_subfolder_that_cannot_be_listed_removes_nothing(north, monkeypatch):
    north.put("sub/4", fonds(4))
    north.sync((1, 0, 0))
    scandir = os.scandir

    def denied(path):
        if str(path) == str(north.path / "sub"):
            raise PermissionError(13, "Permission denied", str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", denied)
    report = north.sync((0, 0, 0))
    assert "sub: cannot be read: Permission denied" in str(report.unreadable[0])


@pytest.mark.parametrize("is_empty", [False, True])
def test_a_missing_folder_fails_and_the_next_provider_is_synced(north, folder, store, is_empty):
    south = folder("south").added()
    south.put(4, fonds(4))
    north.path.rename(north.path.with_name("unmounted"))
    if is_empty:
        north.path.mkdir()
    failed, done = store.sync(remove_absent=True)
    assert str(north.path) in str(failed.error)
    assert (len(done.came), len(store.documents())) == (1, 4)
    assert store.providers.reports("north")[0] == failed


def test_it_stops_and_asks_when_over_half_is_absent(north, store):
    before = dump_of(store)
    north.drop(1, 2)
    north.put(4, fonds(4))
    for ask in (None, lambda name, question: False):
        report = north.sync(ask=ask)
        assert [each.item for each in report.question.documents] == ["1.xml", "2.xml"]
        assert dump_of(store) == before
    assert store.providers.reports("north")[0].question == report.question
    north.sync((1, 0, 2), ask=lambda name, question: True)


def test_a_dry_run_tells_and_changes_nothing(north, store):
    def everything():
        return dump_of(store, True), store.history(), store.providers.reports("north")

    before = everything()
    north.drop(1)
    north.put(2, fonds(2, size=5))
    north.put(4, fonds(4))
    north.sync((1, 1, 1), dry_run=True)
    assert everything() == before
    north.sync((1, 1, 1))


def test_a_file_with_violations_is_a_draft_until_it_is_mended(folder, store):
    south = folder("south", "arhinet").added()
    south.put(1, fonds(1))
    south.sync((1, 0, 0))
    south.put(1, fonds(1, size=5), faulty=True)
    (changed,) = south.sync((0, 1, 0)).changed
    assert (changed.state, changed.violations > 0) == ("draft", True)
    assert len(south.sync((0, 0, 0)).drafts) == 1
    assert len(titles(store)) == 5
    assert not south.sync((0, 0, 0), publish_anyway=True).drafts
    assert len(titles(store)) == 6


def test_a_named_pipe_is_not_waited_for(north):
    os.mkfifo(north.file("pipe"))
    assert north.sync((0, 0, 0)).unchanged == 3
