import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.warming import warm
from fondsgraph.store.catalogue.database import Catalogue
from fondsgraph.store.discovery import dictionaries
from fondsgraph.store.discovery.navigation import registers


def reads_resources(catalogue):
    """Whether the figures of the home page still have to be read from the tables."""
    statements = []
    with catalogue.reading() as db:
        db.set_trace_callback(statements.append)
        registers(db)
    return any("column_blocks" in statement for statement in statements)


def test_a_warmed_state_needs_no_more_reading(tmp_path):
    catalogue, store = Catalogue(tmp_path), fondsgraph.Store(tmp_path)
    store.import_(DATA / "arhinet-waterworks.xml")
    assert reads_resources(catalogue)
    store.import_(DATA / "ead-ferry-company.xml")
    with catalogue.reading() as db:
        warm(db)
    assert not reads_resources(catalogue)


def test_a_dictionary_from_another_process_is_the_same(monkeypatch):
    monkeypatch.setattr(dictionaries, "_loaded", {})
    dictionaries.load_ahead(["en"])
    assert dictionaries._loaded["en"]["mice"] == "mouse"
