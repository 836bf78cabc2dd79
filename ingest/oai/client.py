"""The OAI-PMH client: Scythe, with our bounds on what it fetches and a strict reading of it."""

from collections.abc import Iterator
from importlib.metadata import version
from typing import cast

from lxml import etree
from oaipmh_scythe import HTTPConfig, Scythe
from oaipmh_scythe.iterator import OAIResponseIterator

from fondsgraph.ingest.oai.endpoint import Endpoint
from fondsgraph.ingest.oai.formats import Offer
from fondsgraph.ingest.oai.replies import OAI, Item, Reply, time_in
from fondsgraph.ingest.oai.transport import Transport


class Client(Scythe):
    """Asks one server. `time` is the latest responseDate. Each request may raise HarvestError."""

    def __init__(self, endpoint: Endpoint, timeout: float) -> None:
        agent = f"fondsgraph/{version('fondsgraph')} {HTTPConfig.user_agent}"
        config = HTTPConfig(auth=endpoint.credentials, user_agent=agent)
        super().__init__(endpoint.base, http_config=config, iterator=OAIResponseIterator)
        self._endpoint = endpoint
        self._transport = Transport(endpoint, self.client, timeout)
        self.time: float | None = None

    def harvest(self, query: dict[str, str]) -> Reply:
        """Scythe makes each of its requests through this."""
        reply = Reply(self._endpoint, query, self._transport.get(query))
        self.time = time_in(_text(reply.xml, "responseDate"))
        return reply

    def offers(self) -> list[Offer]:
        """The server's metadata formats."""
        reply = cast(Reply, next(self.list_metadata_formats()))
        names = ("metadataPrefix", "metadataNamespace", "schema")
        listed = reply.answer.iterfind(f"{OAI}metadataFormat")
        offers = (Offer(*(_text(each, name) for name in names)) for each in listed)
        return [offer for offer in offers if offer.prefix]

    def identity(self, *names: str) -> list[str]:
        """These fields of Identify. Scythe's model would fail on an element called `raw`."""
        answer = self.harvest({"verb": "Identify"}).answer
        return [_text(answer, name) for name in names]

    def pages(self, verb: str, prefix: str, since: str | None, token: str) -> Iterator[Reply]:
        """The replies to ListRecords or ListIdentifiers, from the start or from a token on."""
        query = {"metadataPrefix": prefix, "from": since, "set": self._endpoint.set_spec}
        given = {"resumptionToken": token} if token else {k: v for k, v in query.items() if v}
        return cast(Iterator[Reply], iter(OAIResponseIterator(self, {"verb": verb, **given})))

    def record(self, identifier: str, prefix: str) -> Item | None:
        """One record, unless the server answers with another."""
        items = cast(Reply, self.get_record(identifier, prefix)).items()
        return next((item for item in items if item.identifier == identifier), None)


def _text(parent: etree._Element, name: str) -> str:
    return (parent.findtext(OAI + name) or "").strip()
