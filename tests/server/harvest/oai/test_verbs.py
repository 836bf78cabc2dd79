"""The verbs, their errors and their metadata, on a store that does not change."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.server.harvest.oai.protocol import Progress, token_for
from tests.support.arhinet import fonds, listing
from tests.support.harvesting import (
    EXAMPLES,
    ID,
    NAMESPACES,
    ask,
    checked,
    client_of,
    harvest,
    headers_in,
    replies,
    texts,
    triples_in,
)
from tests.support.stores import dump_of, iris_by_title

FONDS = f"{ID}arhinet/90001/1"
AGENT = f"{ID}agent/arhinet-holder/90001"
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
RESUME = "verb=ListRecords&resumptionToken="


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    store = fondsgraph.Store(folder)
    store.import_(EXAMPLES)
    return store, client_of(folder)


@pytest.fixture(scope="module")
def client(examples):
    return examples[1]


def units_in(store, pattern=""):
    query = f"SELECT ?unit {{ ?unit a rico:RecordResource {pattern} }}"
    return {str(unit).removeprefix(ID) for (unit,) in store.query(query)}


def test_identify_follows_the_settings_and_invents_no_address(store, tmp_path):
    client = client_of(tmp_path / "store")
    assert texts(ask(client, "Identify"), "//o:adminEmail")[0].endswith(".invalid")
    store.configure("contact-email", "data@archive.example")
    store.configure("title", "Građa <&>")
    reply = checked(client.get("/oai?verb=Identify", base_url="https://archive.example/graph"))
    assert texts(
        reply, "//o:repositoryName | //o:baseURL | //o:adminEmail | //o:deletedRecord"
    ) == [
        "Građa <&>",
        "https://archive.example/graph/oai",
        "data@archive.example",
        "persistent",
    ]


def test_an_empty_store_has_no_sets_and_no_records(store, tmp_path):
    client = client_of(tmp_path / "store")
    store.import_(listing(fonds("Never public")), private=True)
    for query, code in {
        "verb=ListSets": "noSetHierarchy",
        f"{LIST}&set=top": "noSetHierarchy",
        LIST: "noRecordsMatch",
        f"verb=GetRecord&metadataPrefix=rdf&identifier={ID}arhinet/7/1": "idDoesNotExist",
    }.items():
        assert texts(checked(client.get(f"/oai?{query}")), "//o:error/@code") == [code]


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=identify", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=top", "badArgument"),
        ("verb=Identify&%00=1", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc", "badArgument"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=%01", "badArgument"),
        (f"{LIST}&metadataPrefix=rdf", "badArgument"),
        (f"{LIST}&set=a b", "badArgument"),
        (f"{LIST}&from=", "badArgument"),
        (f"{LIST}&from=2020", "badArgument"),
        (f"{LIST}&from=2021-02-29", "badArgument"),
        (f"{LIST}&from=2020-01-01T00:00:00", "badArgument"),
        (f"{LIST}&from=2020-01-01&until=2999-01-01T00:00:00Z", "badArgument"),
        (f"{LIST}&from=2020-01-02&until=2020-01-01", "badArgument"),
        (f"{LIST}&resumptionToken=x", "badArgument"),
        (f"{RESUME}x", "badResumptionToken"),
        (f"{RESUME}đ", "badResumptionToken"),
        (RESUME + token_for(Progress("marc", "", "", "")), "badResumptionToken"),
        (RESUME + token_for(Progress("rdf", "", "", "", 2**70)), "badResumptionToken"),
        (RESUME + token_for(Progress("rdf", "", "", "\ud800")), "badResumptionToken"),
        (RESUME + token_for(Progress("rdf", "", [], "")), "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListIdentifiers&metadataPrefix=marc", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=ead&identifier={FONDS}/1", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=oai_dc&identifier={AGENT}", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=rdf&identifier={FONDS}/99", "idDoesNotExist"),
        ("verb=GetRecord&metadataPrefix=rdf&identifier=arhinet/90001/1", "idDoesNotExist"),
        ('verb=ListMetadataFormats&identifier=%25zz"[', "idDoesNotExist"),
        (f"{LIST}&until=2000-01-01", "noRecordsMatch"),
        (f"{LIST}&set=arhinet:9000", "noRecordsMatch"),
    ],
)
def test_errors_by_get_and_post(client, query, code):
    posted = client.post("/oai", data=query, content_type="application/x-www-form-urlencoded")
    for reply in map(checked, (client.get(f"/oai?{query}"), posted)):
        assert texts(reply, "//o:error/@code") == [code]
        assert bool(texts(reply, "o:request/@*")) == (code not in ("badVerb", "badArgument"))


@given(
    st.sampled_from(["GetRecord", "ListRecords", "ListMetadataFormats", "ListSets"]),
    st.dictionaries(
        st.sampled_from(["identifier", "metadataPrefix", "set", "from", "resumptionToken"]),
        st.text() | st.sampled_from(["oai_dc", FONDS, "top", "2020-01-01", "a:b#c#d", "//[", ":"]),
        max_size=2,
    ),
)
def test_any_request_gets_a_valid_reply(client, verb, arguments):
    assert ask(client, verb, arguments)[2].tag.endswith((verb, "error"))


def test_the_records_are_the_public_units(examples):
    store, client = examples
    tops = units_in(store, "FILTER NOT EXISTS { ?unit rico:isDirectlyIncludedIn ?parent }")
    for prefix, expected in {
        "oai_dc": units_in(store),
        "ead": tops,
    }.items():
        listed = replies(client, "ListRecords", {"metadataPrefix": prefix})
        found = [header for reply in listed for header in headers_in(reply)]
        assert sorted(found) == [(path, False) for path in sorted(expected)]
    assert harvest(client, {"set": "top"}).keys() == tops


def test_each_set_selects_the_records_that_name_it(client):
    members = {}
    for reply in replies(client, "ListIdentifiers", {"metadataPrefix": "rdf"}):
        for header in reply.xpath("//o:header", namespaces=NAMESPACES):
            for spec in texts(header, "o:setSpec"):
                members.setdefault(spec, set()).add(texts(header, "o:identifier")[0])
    assert texts(ask(client, "ListSets"), "//o:setSpec") == sorted(members)
    assert {"aes", "hkb", "arhinet", "arhinet:90001", "top"} <= members.keys()
    for spec, identifiers in members.items():
        assert {
            ID + path for path in harvest(client, {"set": spec, "metadataPrefix": "rdf"})
        } == identifiers


def test_only_a_top_unit_has_ead(client):
    def prefixes(arguments):
        return texts(ask(client, "ListMetadataFormats", arguments), "//o:metadataPrefix")

    assert prefixes({"identifier": FONDS}) == ["oai_dc", "rdf", "ead"]
    assert prefixes({"identifier": AGENT}) == ["rdf"]
    assert prefixes({"identifier": f"{FONDS}/1"}) == ["oai_dc", "rdf"]


def test_the_schema_of_rdf_is_where_it_is_said_to_be(client):
    address = texts(ask(client, "ListMetadataFormats"), "//o:schema")[1]
    assert address == "http://localhost/oai/rdf.xsd"
    assert etree.XMLSchema(etree.fromstring(client.get(address, buffered=True).data))


def dublin_core(client, identifier):
    reply = ask(client, "GetRecord", {"identifier": identifier, "metadataPrefix": "oai_dc"})
    found = {}
    for element in reply.xpath("//dc:*", namespaces=NAMESPACES):
        found.setdefault(etree.QName(element).localname, []).append(element.text)
    return found


def test_dublin_core(examples):
    store, client = examples
    assert dublin_core(client, f"{FONDS}/1") == {
        "title": ["Upravljanje"],
        "type": ["series"],
        "date": ["1952/2004"],
        "identifier": [f"{FONDS}/1", "1.1"],
        "relation": [FONDS],
    }
    collection = dublin_core(client, iris_by_title(store)["Zbirka razglednica Primjerova"])
    assert collection["creator"] == ["Fotografski atelijer A"]
    assert collection["language"] == ["Croatian", "Italian"]
    assert {"luke", "turizam"} <= set(collection["subject"])


def test_rdf_records_hold_every_public_triple(examples):
    store, client = examples
    harvested = set()
    for reply in replies(client, "ListRecords", {"metadataPrefix": "rdf"}):
        for root in reply.xpath("//o:metadata/*", namespaces=NAMESPACES):
            harvested |= triples_in(etree.tostring(root), "application/rdf+xml")
    assert harvested == triples_in(dump_of(store))


def test_a_character_that_xml_lacks_breaks_no_harvest(store, tmp_path):
    turtle = fondsgraph.convert(listing(fonds("BELL")), "turtle").data
    store.import_(turtle.replace(b"BELL", rb"a\u0007b"), publish_anyway=True)
    client = client_of(tmp_path / "store")
    for prefix in ("oai_dc", "rdf", "ead"):
        assert "a\ufffdb" in texts(ask(client, "ListRecords", {"metadataPrefix": prefix}), "//*")
