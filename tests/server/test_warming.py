import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.warming import warm
from fondsgraph.store.catalogue.database import Catalogue
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.discovery.sorting import in_order


def reads_resources(catalogue):
    """Whether the figures of the home page still have to be read from the tables."""
    statements = []
    with catalogue.reading() as db:
        db.set_trace_callback(statements.append)
        in_order(db, registers(db)["fonds"], "hr")
    return any("resources" in statement for statement in statements)


def test_a_warmed_state_needs_no_more_reading(tmp_path):
    catalogue, store = Catalogue(tmp_path), fondsgraph.Store(tmp_path)
    store.import_(DATA / "arhinet-waterworks.xml")
    assert reads_resources(catalogue)
    store.import_(DATA / "ead-ferry-company.xml")
    with catalogue.reading() as db:
        warm(db)
    assert not reads_resources(catalogue)
