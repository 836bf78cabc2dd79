import pytest

from tests.support.engines import Engines


@pytest.fixture(scope="session")
def select(tmp_path_factory):
    """The rows of `SELECT ...` over no data, as the texts of their terms. None is unbound."""
    return Engines([], tmp_path_factory.mktemp("empty")).texts
