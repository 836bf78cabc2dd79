"""A record reads as an archivist would write it, and programs get the same."""

import json

import pytest
import rdflib
from rdflib.compare import isomorphic

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import ead, hkb
from tests.support.arhinet import fonds, listing, units
from tests.support.pages import HTML, client_of, facts, page, texts

FOLDER = ead.component(
    '<unitid>MS 1/2</unitid><unitid type="old">A 7</unitid><unittitle>Letters</unittitle>'
    '<container type="box">3</container><container type="Folder">17</container>'
    "<unitdate>circa 1900</unitdate><physdesc><extent>12 leaves</extent></physdesc>"
    '<dao xlink:href="https://scans.example/a/1.jpg" xlink:title="First leaf"/>'
    '<dao xlink:href="https://scans.example.org/2.png"/>'
    '<dao xlink:href="https://scans.example@other.example/3.png"/>'
    '<dao xlink:href="javascript:alert(1)//.png"/>',
    "<scopecontent><p>To a friend.</p></scopecontent>",
)
PAPERS = ead.finding_aid(
    "<unitid>MS 1</unitid><origination><persname>Primjer, Ogledna</persname></origination>",
    "<accessrestrict><p>By appointment.</p></accessrestrict>"
    "<prefercite><p>Papers, Archive.</p></prefercite>"
    '<controlaccess><persname role="donor">Primjer, Ogledna</persname></controlaccess>',
    components=FOLDER + ead.titled("Hidden", attributes='audience="internal"'),
)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("store"), DATA, PAPERS)


def address(client, typed):
    return (
        client.get(f"/search?q={typed}")
        .json["results"][0]["iri"]
        .removeprefix("http://localhost:8000")
    )


def test_boxes_dates_and_one_code(client):
    shown = facts(page(client, address(client, "MS 1/2")))
    assert shown["Container"] == ["Box 3, folder 17"]
    assert (shown["Reference code"], shown["Extent"]) == (["MS 1/2"], ["12 leaves"])
    assert shown["Dates"] == ["circa 1900"]
    assert "dates" not in shown
    tree = page(client, address(client, "MS 1/2") + "?lang=hr")
    assert "oko 1900" in texts(tree, "//header//dd")
    assert texts(tree, "//*[@id='technical']//dd") == ["A 7 (old)"]


def test_metres_are_written_as_the_reader_would_and_a_formats_numbers_are_left_out(client):
    assert "0,8 m" in texts(page(client, "/id/arhinet/90001/1/1/1?lang=hr"), "//header//dd")
    assert "razina" not in texts(page(client, "/id/arhinet/90001/1?lang=hr"), "//main")[0].lower()


def test_the_contents_come_first_with_boxes_and_dates(client):
    tree = page(client, address(client, "MS 1"))
    assert texts(tree, "//main//h2")[0] == "Contents 1"
    assert texts(tree, "//*[@id='contents']//p/span") == [
        "MS 1/2",
        "circa 1900",
        "Box 3, folder 17",
    ]


def test_the_citation(client):
    path = address(client, "MS 1/2")
    assert texts(page(client, path), "//*[@id='cite']/p[not(@hidden)]") == [
        f"Letters, circa 1900. MS 1/2, Box 3, folder 17. Top, MS 1. Archive. http://localhost:8000{path}",
        "The archive asks for this form: Papers, Archive.",
    ]


def test_images_show_only_from_the_hosts_that_are_allowed(tmp_path):
    client, store = client_of(tmp_path, PAPERS), fondsgraph.Store(tmp_path)
    path = address(client, "Letters")
    assert texts(page(client, path), "//*[@id='objects']//a") == ["First leaf", "2.png", "3.png"]
    assert not page(client, path).xpath("//main//img")
    store.configure("image-hosts", "Scans.example, other.example:8080")
    assert page(client, path).xpath("//main//img/@src") == ["https://scans.example/a/1.jpg"]
    policy = client.get(path, headers=HTML).headers["Content-Security-Policy"]
    assert "img-src 'self' https://scans.example http://scans.example https://other" in policy
    with pytest.raises(fondsgraph.FondsgraphError, match="host names"):
        store.configure("image-hosts", "a.example; script-src *")


def test_objects_with_an_address_are_named_links_unless_restricted(tmp_path):
    objects = hkb.object_("o", "a", at="s"), hkb.object_("p", "a", at="t", access="ograničeno")
    client = client_of(
        tmp_path, hkb.document(hkb.institution(), hkb.unit("a"), *objects, *map(hkb.site, "st"))
    )
    for path in ("/id/hkb/unit/a", "/id/hkb/object/o"):
        links = page(client, path).xpath("//*[@id='objects']//a")
        assert [(a.text, a.get("href")) for a in links] == [("Naziv o", "https://files.example/s")]


def test_an_illustration_is_a_named_link_with_its_credit(tmp_path):
    fields = {"Naziv": "Luka", "RedniBroj": "1", "Lokacija": "https://a.example/luka"}
    fields |= {"Autor": "Atelijer A", "PravniStatus": "javno dobro"}
    picture = hkb.tag("Ilustracija", *map(hkb.tag, fields, fields.values()))
    unit = hkb.unit("a").replace("<DigitalnaDostupnost>", f"{picture}<DigitalnaDostupnost>")
    client = client_of(tmp_path, hkb.document(hkb.institution(), unit))
    fondsgraph.Store(tmp_path).configure("image-hosts", "a.example")
    (shown,) = page(client, "/id/hkb/unit/a").xpath("//*[@id='objects']//li")
    assert texts(shown, "a | p") == ["Luka", "Atelijer A · javno dobro"]
    assert shown.xpath("a/@href") == shown.xpath("img/@src") == ["https://a.example/luka"]


def test_an_agent_has_its_records_by_role_and_its_outside_links(tmp_path):
    client = client_of(tmp_path, PAPERS)
    path = page(client, address(client, "MS 1")).xpath("//header//div[dt='Creator']//@href")[0]
    fondsgraph.Store(tmp_path).agents.describe(
        path.removeprefix("/id/"), links=["https://viaf.example/1"]
    )
    tree = page(client, path)
    assert texts(tree, "//*[@id='mentions']//h2") == ["As creator 1", "As donor 1"]
    assert tree.xpath("//*[@id='elsewhere']//@href") == ["https://viaf.example/1"]
    (search,) = tree.xpath("//aside//@href[contains(., 'creator=')]")
    assert client.get(search).json["total"] == 2


def test_the_whole_finding_aid_has_every_public_unit_in_order(client):
    (link,) = page(client, address(client, "MS 1/2")).xpath(
        "//a[. = 'The whole finding aid']/@href"
    )
    tree = page(client, link)
    (row,) = tree.xpath("//*[@class='aid']/div")
    assert texts(row, "span") == ["MS 1/2", "circa 1900", "Box 3, folder 17"]
    assert {"scope and content: To a friend.", "First leaf"} <= {*texts(row, ".//p")}
    assert "By appointment." in texts(tree, "//dd")
    listed = texts(page(client, "/finding-aid/arhinet/90001/1"), "//*[@class='aid']//a")
    hits = client.get("/search?within=arhinet/90001/1").json["results"]
    assert listed == [hit["title"] for hit in hits] != []
    assert client.get("/finding-aid/agent/arhinet-holder/90001").status_code == 404


def test_a_record_as_plain_json(client):
    path = address(client, "MS 1/2")
    record = client.get(f"{path}?format=json").json
    assert [record[key] for key in ("code", "container", "holder_name", "summary")] == [
        *("MS 1/2", "Box 3, folder 17", "Archive", "To a friend.")
    ]
    (top,), (condition,) = record["ancestors"], record["conditions"]
    assert (condition["stated_by"], condition["values"][0]["text"]) == (
        top["iri"],
        "By appointment.",
    )
    assert record["digital_objects"][0]["name"] == "First leaf"


def test_following_next_gives_each_child_once(tmp_path):
    names = [f"Unit {n}" for n in range(150)]
    client, found = client_of(tmp_path, listing(fonds("F", *units(*names)))), []
    following = "/id/arhinet/7/1?format=json"
    while following:
        record = client.get(following).json
        found, following = found + [child["title"] for child in record["children"]], record["next"]
    assert found == names


@pytest.mark.parametrize("path", ["arhinet/90001/1/1/1", "hkb/unit/ZB-1", "agent/edrpou/00990014"])
def test_compact_json_ld_is_the_same_graph_under_the_served_context(client, path):
    compact = client.get(f"/id/{path}?format=compact").json
    profile = 'application/ld+json;profile="http://www.w3.org/ns/json-ld#compacted"'
    assert client.get(f"/id/{path}", headers={"Accept": profile}).json == compact
    assert any("identifier" in node for node in compact["@graph"])
    compact["@context"] = client.get(compact["@context"]).json["@context"]
    turtle = client.get(f"/id/{path}?format=turtle").data
    read = rdflib.Graph().parse(data=json.dumps(compact), format="json-ld")
    assert isomorphic(read, rdflib.Graph().parse(data=turtle))


def test_a_page_has_a_canonical_link_and_schema_org(tmp_path):
    client = client_of(tmp_path, PAPERS)
    path = address(client, "Letters")
    assert page(client, f"{path}?lang=hr").xpath("//link[@rel='canonical']/@href") == [
        f"http://localhost{path}"
    ]
    fondsgraph.Store(tmp_path).configure("base-iri", "https://archive.example/")
    tree = page(client, path)
    assert tree.xpath("//link[@rel='canonical']/@href") == [f"https://archive.example{path}"]
    said = json.loads(tree.xpath("//script[@type='application/ld+json']")[0].text)
    assert (said["@type"], said["name"], said["identifier"]) == (
        "ArchiveComponent",
        "Letters",
        "MS 1/2",
    )
    assert (said["isPartOf"]["name"], said["holdingArchive"]["name"]) == ("Top", "Archive")
    assert said["creator"][0]["name"] == "Primjer, Ogledna"
