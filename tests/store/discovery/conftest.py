import pytest

import fondsgraph
from tests.support.discovery import mill, reading


@pytest.fixture(scope="session")
def db(tmp_path_factory):
    """A connection to a store with the mill's finding aid, which no test changes."""
    store = fondsgraph.Store(tmp_path_factory.mktemp("mill"))
    store.import_(mill())
    with reading(store) as connection:
        yield connection
