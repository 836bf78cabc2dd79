"""An unmodified OAI-PMH client harvests a real server process."""

import time

import pytest
import requests
from lxml import etree
from oaipmh_scythe import HTTPConfig, Scythe

from tests.support.arhinet import fonds, listing, units
from tests.support.harvesting import EXAMPLES, ID, oai_schema, texts
from tests.support.processes import serving

pytestmark = pytest.mark.thorough


class ValidatingScythe(Scythe):
    """Notes the date of each reply, once that has passed the official schemas."""

    def __init__(self, address, method, schema):
        super().__init__(f"{address}oai", http_config=HTTPConfig(http_method=method))
        self.schema = schema
        self.dates = []

    def harvest(self, query):
        response = super().harvest(query)
        reply = etree.fromstring(response.http_response.content)
        self.schema.assertValid(reply)
        self.dates += texts(reply, "o:responseDate")
        return response


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_a_full_harvest_and_then_an_incremental_one(store, tmp_path, reference, method):
    titles = [f"Unit {number}" for number in range(230)]
    store.import_(EXAMPLES, listing(fonds("Large", *units(*titles))))
    with (
        serving(tmp_path / "store") as server,
        ValidatingScythe(server.address, method, oai_schema(reference)) as scythe,
    ):

        def held(records):
            return {r.header.identifier: r.metadata for r in records if not r.deleted}

        assert scythe.identify().protocolVersion == "2.0"
        assert "arhinet:7" in [found.setSpec for found in scythe.list_sets()]
        time.sleep(1)  # from is inclusive, so the second of the import must be over
        prefixes = {"oai_dc", "rdf", "ead"}
        assert prefixes <= {found.metadataPrefix for found in scythe.list_metadata_formats()}
        copies = {prefix: held(scythe.list_records(metadata_prefix=prefix)) for prefix in prefixes}
        units_query = "SELECT ?unit { ?unit a rico:RecordResource }"
        assert copies["oai_dc"].keys() == {str(unit) for (unit,) in store.query(units_query)}
        headers = scythe.list_identifiers(metadata_prefix="rdf")
        assert {header.identifier for header in headers} == copies["rdf"].keys()
        since = scythe.dates[-1]

        corrected = listing(fonds("Large", *units("Unit 0, mended", *titles[1:-1])))
        store.import_(corrected, replace="arhinet/7-1")
        store.unpublish("arhinet-waterworks.xml")
        store.remove("aes-water-supply.xml")

        for prefix, copy in copies.items():
            changes = list(scythe.list_records(metadata_prefix=prefix, from_=since))
            assert len(changes) < len(copy)
            for record in changes:
                del copy[record.header.identifier]
            assert copy | held(changes) == held(scythe.list_records(metadata_prefix=prefix))
        assert scythe.get_record(f"{ID}arhinet/7/1/1").metadata["title"] == ["Unit 0, mended"]
        assert scythe.get_record(f"{ID}arhinet/90001/1").deleted


def test_a_harvester_follows_a_store_to_other_base_iris_and_back(store, tmp_path, reference):
    store.import_(listing(fonds("Large", *units(*(f"Unit {number}" for number in range(130))))))
    with (
        serving(tmp_path / "store") as server,
        ValidatingScythe(server.address, "GET", oai_schema(reference)) as scythe,
    ):
        copies, since = {"oai_dc": set(), "rdf": set(), "ead": set()}, None
        for base in (None, "https://b.example/", "https://c.example/", None):
            store.configure("base-iri", base)
            time.sleep(1)  # so that the next harvest gets only what is dated later
            for prefix, copy in copies.items():
                for record in scythe.list_records(metadata_prefix=prefix, from_=since):
                    (copy.discard if record.deleted else copy.add)(record.header.identifier)
                top = f"{base}id/arhinet/7/1" if base else f"{ID}arhinet/7/1"
                lower = () if prefix == "ead" else (f"{top}/{n}" for n in range(1, 131))
                assert {each for each in copy if "/id/arhinet/" in each} == {top, *lower}
            since = scythe.dates[-1]
        assert scythe.get_record("https://b.example/id/arhinet/7/1/5").deleted


def test_a_download_can_be_resumed(store, tmp_path):
    store.import_(EXAMPLES / "arhinet-waterworks.xml")
    with serving(tmp_path / "store") as server:
        for path in ("dump.nt.gz", "dump/arhinet/90001-1.ttl"):
            whole = requests.get(server.address + path, timeout=60)
            resuming = {"Range": "bytes=1000-", "If-Range": whole.headers["ETag"]}
            rest = requests.get(server.address + path, headers=resuming, timeout=60)
            assert (rest.status_code, rest.content) == (206, whole.content[1000:])
