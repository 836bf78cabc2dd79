import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.warming import warm
from fondsgraph.store.agents import directory
from fondsgraph.store.catalogue.database import Catalogue
from fondsgraph.store.discovery import dictionaries
from fondsgraph.store.discovery.navigation import registers
from fondsgraph.store.repository import Repository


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


def test_agents_are_read_ahead_only_while_that_may_go_on(tmp_path, monkeypatch):
    fondsgraph.Store(tmp_path).import_(
        DATA / "arhinet-waterworks.xml", DATA / "ead-ferry-company.xml"
    )
    repository, read, real = Repository(tmp_path), [], directory._agents_in
    monkeypatch.setattr(directory, "_agents_in", lambda *given: read.append(1) or real(*given))
    with repository.catalogue.reading() as db:
        repository.directories.read_ahead(db, lambda: not read)
        assert len(read) == 1
        repository.directories.read_ahead(db, lambda: True)
        assert repository.directory(db).agents
        assert len(read) == 2


def test_a_dictionary_from_another_process_is_the_same(monkeypatch):
    monkeypatch.setattr(dictionaries, "_loaded", {})
    dictionaries.load_ahead(["en"])
    assert dictionaries._loaded["en"]["mice"] == "mouse"
