import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.wsgi import warm_if_settled
from fondsgraph.store.catalogue import Catalogue
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.discovery.statistics import totals


def reads_resources(catalogue):
    """Whether the figures of the home page still have to be read from the tables."""
    statements = []
    with catalogue.reading() as db:
        db.set_trace_callback(statements.append)
        totals(db)
        registers(db)
    return any("resources" in statement for statement in statements)


@pytest.mark.parametrize(("looks", "is_warm"), [(1, False), (2, True)])
def test_a_new_state_is_warmed_once_it_has_lasted(tmp_path, looks, is_warm):
    catalogue = Catalogue(tmp_path)
    seen = warm_if_settled(catalogue, None)
    fondsgraph.Store(tmp_path).import_(DATA / "arhinet-waterworks.xml")
    for _ in range(looks):
        seen = warm_if_settled(catalogue, seen)
    assert reads_resources(catalogue) != is_warm
