"""The order of a hierarchy, and the ways up and down it."""

from fondsgraph.store.discovery.arrangement import arrangement
from fondsgraph.store.discovery.columns import columns
from fondsgraph.store.discovery.navigation import (
    ancestors,
    public_resources_at,
    registers,
    resources_with_ids,
)
from fondsgraph.store.discovery.sorting import BY_CODE, in_order
from tests.support.discovery import ACCOUNTS, LETTERS, PLANS, labels, mill, reading, resource


def titles(db, ids):
    return labels(resources_with_ids(db, [*map(int, ids)]))


def test_a_hierarchy_is_depth_first_in_the_order_of_its_file(db):
    arranged = arrangement(db)
    ids = arranged.hierarchy(resource(db, "Top").id)
    assert titles(db, ids) == ["Top", "Accounts", "Ledger", "Receipts", "Plans", "Letters"]
    assert arranged.depths[ids].tolist() == [0, 1, 2, 2, 1, 1]
    assert arranged.sizes[ids].tolist() == [6, 3, 1, 1, 1, 1]


def test_ancestors_run_from_the_top_and_only_children_are_counted(db):
    units = [resource(db, title) for title in ("Receipts", "Accounts", "Top")]
    assert [*map(labels, ancestors(db, units))] == [["Top", "Accounts"], ["Top"], []]
    assert [arrangement(db).child_counts[unit.id] for unit in units] == [0, 2, 3]


def test_a_mask_spreads_down_and_is_found_from_below(db):
    series, ledger, plans = (resource(db, title).id for title in ("Accounts", "Ledger", "Plans"))
    arranged, mask = arrangement(db), columns(db).mask_of([series])
    below = arranged.arranged(arranged.with_all_below(mask))
    assert titles(db, below) == ["Accounts", "Ledger", "Receipts"]
    assert titles(db, arranged.nearest(mask)[[ledger, plans]]) == ["Accounts", "Top"]


def test_codes_sort_by_their_numbers(db):
    ids = [resource(db, title).id for title in ("Ledger", "Receipts")]
    assert titles(db, in_order(db, ids, BY_CODE)) == ["Receipts", "Ledger"]


def test_the_registers_list_the_fonds_and_its_holder(db):
    listed = {name: titles(db, ids) for name, ids in registers(db).items()}
    assert (listed["fonds"], listed["holders"], listed["records"]) == (["Top"], ["Archive"], [])


def test_the_arrangement_follows_a_correction_that_reorders_and_withholds(store):
    store.import_(mill())
    with reading(store) as db:
        top, plans = resource(db, "Top"), resource(db, "Plans")
        assert titles(db, arrangement(db).children(top.id)) == ["Accounts", "Plans", "Letters"]
    store.import_(mill(LETTERS, PLANS.replace("<c ", '<c audience="internal" '), ACCOUNTS))
    with reading(store) as db:
        assert titles(db, arrangement(db).children(top.id)) == ["Letters", "Accounts"]
        assert [*public_resources_at(db, [top.path, plans.path])] == [top.path]
