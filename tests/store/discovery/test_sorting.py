"""Pages that are cut by the stored beginnings of sort keys, against a sort by the whole keys."""

import random

import pytest

import fondsgraph
from fondsgraph.model.collation import BY_CODE, NO_TEXT, collation_keys
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.store.discovery.sorting import in_order
from fondsgraph.store.publication.column_blocks import IDS_A_BLOCK, read_keys
from tests.support.discovery import mill, reading
from tests.support.stores import assert_equals_a_rebuild

PIECES = (
    "Correspondence ",
    "12345678901234",
    "e\u0301",
    "ch",
    "c",
    "Č",
    "h",
    "lj",
    "l",
    "dž",
    "Ґ",
    "я",
    "10",
    "9",
    " ",
    "[",
    "a",
)
CODES = ("", "", "HR-DAZG-1000-series-000-file-", "A")


def components(seed, count=IDS_A_BLOCK + 40):
    rng = random.Random(seed)
    for number in range(count):
        title = "".join(rng.choices(PIECES, k=rng.randint(1, 5))).strip() or "x"
        code = (
            start := rng.choice(CODES)
        ) and f"<unitid>{start}{rng.randrange(999)}-{number}</unitid>"
        yield f'<c id="c{number}"><did>{code}<unittitle>{title}</unittitle></did></c>'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sorted")
    fondsgraph.Store(folder).import_(mill(*components(1)))
    return folder


def assert_sorts_by_whole_keys(store, language):
    rng, column = random.Random(2), "identifier" if language == BY_CODE else "label"
    with reading(store) as db:
        texts = dict(db.execute(f"SELECT id, {column} FROM resources WHERE digest").fetchall())
        keys = collation_keys(filter(None, texts.values()), language)
        ids = rng.sample(sorted(texts), len(texts))
        whole = sorted(ids, key=lambda id_: keys.get(texts[id_], NO_TEXT))
        assert len(whole) > IDS_A_BLOCK
        assert in_order(db, ids, language) == whole
        for start in range(0, len(ids) + 40, 17):
            wanted = slice(start, start + rng.choice((1, 20)))
            assert in_order(db, ids, language, wanted) == whole[wanted]


@pytest.mark.parametrize("language", [*LANGUAGES, BY_CODE])
def test_every_page_is_a_slice_of_the_whole_order(folder, language):
    assert_sorts_by_whole_keys(fondsgraph.Store(folder), language)


def test_keys_of_another_version_are_passed_over_and_then_made_again(folder, tmp_path):
    fondsgraph.Store(folder).backup(tmp_path / "copy")
    store = fondsgraph.Store(tmp_path / "copy")
    with store._repository.catalogue.writing() as db:
        db.execute("UPDATE column_blocks SET collation = 'older'")
        db.execute("UPDATE sort_keys SET keys = (SELECT keys FROM sort_keys LIMIT 1)")
        db.execute("UPDATE states SET token = token || '+'")
    assert_sorts_by_whole_keys(store, "cs")
    store.configure("title", "Any change")
    with reading(store) as db:
        assert read_keys(db, "cs") is not None
    assert_equals_a_rebuild(store, tmp_path / "copy")
