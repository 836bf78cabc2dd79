import random
import sqlite3

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.ingest.reader import ReadOptions, read
from fondsgraph.model.document import Source
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.iris import Minter
from fondsgraph.ontology.labels import label_of
from fondsgraph.store.accounts.rights import Rights
from fondsgraph.store.catalogue import revisions
from fondsgraph.store.documents.difference import compare, records_in
from fondsgraph.store.documents.intake.results import ImportOptions
from fondsgraph.store.preview import preview_import
from fondsgraph.store.repository import Repository
from tests.support import hkb
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.identity import CASES

A, B, C = units("A", "B", "C")
EXTENT = '<KolicinaTehnickihJedinica VrstaTehnickeJediniceId="{}" Kolicina="{}"/>'


def previewed(folder, *files, **options):
    """The comparison of each document, which must count as its import does."""
    sources = [Source(f"new-{n}.xml", data) for n, data in enumerate(files)]
    found = preview_import(Repository(folder), sources, ImportOptions(**options), slice(None))
    for each in found.shown:
        assert each.comparison.units == {k: n for k, n in each.stored.units.items() if n}
    return [each.comparison for each in found.shown]


def kinds(comparison):
    return [(c.kind, label_of(c.new or c.old, c.iri)) for c in comparison.changes]


@pytest.fixture
def told(tmp_path):
    def told(old, new):
        fondsgraph.Store(tmp_path).import_(listing(fonds("F", *old)))
        (found,) = previewed(tmp_path, listing(fonds("F", *new)), replaces="arhinet/7-1")
        return kinds(found)

    return told


def test_a_new_first_sibling_changes_no_other(told):
    assert told([B, C], [A, B, C]) == [("added", "A")]


def test_a_change_in_a_part_belongs_to_its_record(told):
    old, new = ([A, unit("B", EXTENT.format(43, n), number=2)] for n in (1, 2))
    assert told(old, new) == [("changed", "B")]


def test_what_an_import_does_not_count_is_still_told(told):
    old, new = (
        [unit("A", EXTENT.format(43, one), EXTENT.format(1, other))]
        for one, other in ((1, 2), (2, 1))
    )
    assert told(old, new) == [("other", "A")]


def test_a_moved_record_is_one_change(told):
    assert told([A, B], [unit("A", B)]) == [("moved", "B")]


def test_of_a_new_order_only_the_record_that_jumped_is_named(told):
    assert told([A, B, C], [C, A, B]) == [("reordered", "C")]


def test_only_the_record_with_a_new_number_of_its_own_is_renumbered(told):
    old, new = ([A, unit("B", unit("B1", level=2), number=n)] for n in (2, 3))
    assert told(old, new) == [("renumbered", "B"), ("changed", "B1")]


def test_a_record_that_another_file_takes_has_left(tmp_path):
    plans = unit("Plans", "<Sadrzaj>Of the pumping station</Sadrzaj>", number=4)
    others = units("X", "Y")
    store = fondsgraph.Store(tmp_path)
    store.import_(listing(fonds("F", A, B, C, plans)), listing(fonds("G", *others, number=2)))
    files = listing(fonds("F", A, B, C)), listing(fonds("G", *others, plans, number=2))
    giver, taker = previewed(tmp_path, *files)
    assert (kinds(giver), giver.changes[0].taker) == ([("left", "Plans")], "arhinet/7-2")
    assert kinds(taker) == [("added", "Plans")]
    previewed(tmp_path, *files[::-1])


def test_a_restated_institution_is_not_added(tmp_path):
    fondsgraph.Store(tmp_path).import_(hkb.document(hkb.institution(), hkb.unit("a")))
    (found,) = previewed(tmp_path, hkb.document(hkb.institution(), hkb.unit("b")))
    assert kinds(found) == [("added", "Naziv b")]


def test_a_revision_from_before_the_register_is_compared_too(tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(listing(fonds("F", A, B)))
    store.import_(listing(fonds("F", A, B, C)))
    with sqlite3.connect(tmp_path / "catalogue.sqlite") as db:
        db.execute("UPDATE contents SET records = NULL, renaming = NULL WHERE revision = 1")
        db.execute("DELETE FROM claims WHERE revision = 1")
    db.close()
    with Repository(tmp_path).catalogue.reading() as db:
        latest = revisions.find_revision(db, revisions.find_document(db, "arhinet/7-1"))
        assert kinds(compare(db, Rights(db), latest)) == [("added", "C")]


@pytest.mark.thorough(after=5)
@pytest.mark.parametrize("case", sorted(CASES.iterdir()), ids=lambda case: case.name)
def test_the_counts_are_those_of_the_import_in_every_case(tmp_path, case):
    for file in sorted(case.rglob("*.*")):
        assert previewed(tmp_path, file.read_bytes())
        fondsgraph.Store(tmp_path).import_(file.read_bytes())


@pytest.mark.parametrize("seed", range(4))
def test_the_counts_are_those_of_the_import_in_any_correction(tmp_path, seed):
    rng, store = random.Random(seed), fondsgraph.Store(tmp_path)
    name = None
    for _ in range(5):
        keys = rng.sample("abcdefgh", 6)
        parents = {key: rng.choice([None, *keys[:n]]) for n, key in enumerate(keys)}

        def below(parent, level, parents=parents):
            own = [key for key in parents if parents[key] == parent]
            return [
                unit(key, *below(key, level + 1), level=level, number=rng.randint(1, 4))
                for key in own
            ]

        if seed % 2:
            data = hkb.document(hkb.institution(), *(hkb.unit(*pair) for pair in parents.items()))
        else:
            data = listing(fonds("F", *below(None, 1)))
        (found,) = previewed(tmp_path, data, replaces=name)
        assert found.changes
        name = store.import_(data, replace=name).imported[0].document.name


@pytest.mark.parametrize("file", sorted(DATA.glob("*.*")), ids=lambda file: file.name)
def test_every_unit_of_every_format_is_a_record(tmp_path, file):
    documents = read(Source(file.name, file.read_bytes()), ReadOptions())
    for document, found in zip(documents, previewed(tmp_path, file.read_bytes()), strict=True):
        all_units = set(document.graph.subjects(v.TYPE, v.RECORD_RESOURCE))
        records = records_in(document.graph, Minter())
        assert records and all_units <= set(records)
        assert all_units <= {change.iri for change in found.changes if change.old is None}
