import pytest

from fondsgraph.ingest.oai import transport
from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.ingest.oai.harvester import harvest
from tests.support.oai_server import oai_server


class Mirror:
    """Keeps what a store would between harvests."""

    def __init__(self, server, spool):
        self.server, self.spool, self.state, self.records = server, spool, None, {}

    def sync(self, address=None, prefix=None, set_spec=None, unread=(), **options):
        self.server.requests.clear()
        endpoint = Endpoint.at(address or self.server.address, prefix, set_spec)
        got = harvest(endpoint, self.state, self.records, self.spool, **options)
        self.records |= {key: each.load().data for key, each in got.records.items()}
        kept = self.records.keys() if got.listed is None else got.listed
        self.records = {k: v for k, v in self.records.items() if k in kept - got.deleted}
        self.state = got.state(unread)
        self.spool.unlink()
        return got

    @property
    def keys(self):
        return "".join(sorted(key.removeprefix("oai:x:") for key in self.records))


@pytest.fixture
def server():
    with oai_server(*"ABCDE") as running:
        yield running


@pytest.fixture
def mirror(server, tmp_path):
    return Mirror(server, tmp_path / "spool.sqlite3")


@pytest.fixture
def pauses(monkeypatch):
    """The seconds of each wait, which takes no time."""
    waited = []
    monkeypatch.setattr(transport, "sleep", waited.append)
    return waited
