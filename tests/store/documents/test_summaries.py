"""A file that is known by its hash is not parsed, and all else is as if it had been."""

import shutil
import sqlite3
from contextlib import closing

import pytest

import fondsgraph
from fondsgraph.store.documents.intake import importer
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.round_trip import EXAMPLES
from tests.support.stores import dump_of

FILES = {
    "sound.xml": listing(fonds("Mlin", *units("Računi", "Nacrti"))),
    "faulty.xml": listing(fonds("Škola", unit("Imenici", GodinaOd="x"), number=2)),
    "one.xml": listing(fonds("Sud", *units("Spisi", "Upisnici"), number=3)),
    "rival.xml": listing(fonds("Sud", *units("Spisi", "Upisnici", "Imenici"), number=3)),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").mkdir()
    for name, data in FILES.items():
        (tmp_path / "in" / name).write_bytes(data)
    return tmp_path / "in"


@pytest.fixture
def parsed_by(store, tmp_path, monkeypatch):
    """Imports, also into a copy that remembers nothing, and gives the files that were parsed."""
    monkeypatch.setattr("fondsgraph.store.documents.intake.writer.now", lambda: "2020-01-01")
    prepare, names = importer.prepare_file, []

    def noting(reading, checking, item):
        names.append(item.name.rpartition("/")[2])
        return prepare(reading, checking, item)

    def parsed_by(*inputs, **options):
        shutil.copytree(tmp_path / "store", tmp_path / "twin")
        with closing(sqlite3.connect(tmp_path / "twin/catalogue.sqlite")) as db, db:
            db.execute("DELETE FROM summaries")
        twin = fondsgraph.Store(tmp_path / "twin")
        expected = twin.import_(*inputs, **options)
        names.clear()
        assert store.import_(*inputs, **options) == expected
        assert (store.documents(), dump_of(store)) == (twin.documents(), dump_of(twin))
        shutil.rmtree(tmp_path / "twin")
        return set(names)

    monkeypatch.setattr(importer, "prepare_file", noting)
    return parsed_by


@pytest.mark.parametrize("options", [{}, {"private": True}, {"publish_anyway": True}], ids=str)
def test_an_unchanged_folder_is_not_parsed(store, folder, parsed_by, options):
    outcomes = [each.outcome for each in store.import_(folder).imported]
    assert outcomes == ["added", "held", "held", "added"]
    assert not parsed_by(folder.rename(folder.with_name("moved")), **options)


@pytest.mark.thorough
def test_no_example_is_parsed_twice(store, parsed_by):
    store.import_(EXAMPLES / "data")
    assert not parsed_by(EXAMPLES / "data")


@pytest.mark.parametrize("options", [{"lang": "hr"}, {"encoding": "utf-8"}], ids=str)
def test_a_file_is_parsed_once_for_each_way_of_reading(store, folder, parsed_by, options):
    store.import_(folder / "faulty.xml")
    assert parsed_by(folder / "faulty.xml", **options)
    if "lang" in options:
        assert not parsed_by(folder / "faulty.xml", **options)


def test_a_held_file_is_parsed_when_it_is_judged_again(store, folder, parsed_by):
    store.import_(folder)
    assert parsed_by(folder, new=True) == {"one.xml", "rival.xml"}


def test_an_older_revision_and_a_removed_document_are_parsed(store, folder, parsed_by):
    store.import_(folder / "one.xml", folder / "sound.xml")
    store.import_(folder / "rival.xml", replace="arhinet/7-3")
    store.remove("arhinet/7-1")
    assert parsed_by(folder / "one.xml", folder / "sound.xml") == {"one.xml", "sound.xml"}


@pytest.mark.parametrize("more", [b"\n", listing(fonds("Mlin", *units("Računi", "Pisma")))])
def test_a_new_file_is_compared_with_an_unchanged_one(store, folder, parsed_by, more):
    store.import_(folder)
    (folder / "copy.xml").write_bytes(more if more.strip() else FILES["sound.xml"] + more)
    assert parsed_by(folder) == {"copy.xml"}
