"""A holder's base completes the relative addresses of its digital objects."""

import pytest

import fondsgraph
from fondsgraph.store.publication.object_addresses import completed
from tests.support.accounts import add_account, signed_in
from tests.support.ead import HEADER, component, finding_aid
from tests.support.harvesting import client_of
from tests.support.pages import page
from tests.support.round_trip import rows
from tests.support.stores import assert_equals_a_rebuild
from tests.support.workbench import press

BASE = "https://img.example/scans/"


def scanned(holder, address, lower=""):
    components = component(f'<unittitle>In {holder}</unittitle><dao href="{address}"/>', lower)
    xml = finding_aid(components=components, header=HEADER.replace("ZZ-A", f"ZZ-{holder}"))
    return xml.replace(b"Archive", holder.encode()).replace(b"Top", holder.encode() * 2)


def addresses(store):
    query = "SELECT ?a { [] rico:hasOrHadDigitalInstantiation/fg:webAddress ?a } ORDER BY ?a"
    return [address for (address,) in rows(store, query)]


@pytest.mark.parametrize(
    ("address", "base", "whole"),
    [
        ("a/1.jpg", BASE, f"{BASE}a/1.jpg"),
        ("../b/č 1%.jpg", BASE, "https://img.example/b/%C4%8D%201%25.jpg"),
        ("/a%20b.jpg", BASE, "https://img.example/a%20b.jpg"),
        ("\\a\\1.jpg", BASE, f"{BASE}a/1.jpg"),
        ("a&b.jpg", "https://img.example/view?file=", "https://img.example/view?file=a%26b.jpg"),
        *((each, BASE, each) for each in ("ark:/1/x", "C:\\1.jpg", "\\\\host\\1", "//h/1", "#c1")),
    ],
)
def test_an_address_is_completed(address, base, whole):
    assert completed(address, base) == whole


def test_it_takes_effect_at_once_for_that_holder_alone_and_can_be_undone(store, tmp_path):
    lent = component('<repository>Lender</repository><dao href="3.jpg"/>')
    store.import_(scanned("Mill", "1.jpg", lent), scanned("Ferry", "2.jpg"))
    change = store.agents.describe("Mill", object_base=BASE.rstrip("/"))
    assert addresses(store) == ["2.jpg", "3.jpg", f"{BASE}1.jpg"]
    client = client_of(tmp_path / "store")
    assert f"{BASE}1.jpg" in client.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
    assert BASE.encode() not in store.export("ead/ZZ-Mill-F1", to="ead").data
    assert_equals_a_rebuild(store, tmp_path / "store")
    store.agents.undo(change.number)
    assert addresses(store) == ["1.jpg", "2.jpg", "3.jpg"]


def test_it_holds_for_a_correction_and_follows_a_merger(store):
    store.import_(scanned("Mill", "1.jpg"), scanned("Ferry", "2.jpg"))
    store.agents.describe("Mill", object_base=BASE)
    store.import_(scanned("Mill", "4.jpg"))
    merger = store.agents.merge("Mill", "Ferry")
    assert addresses(store) == [f"{BASE}2.jpg", f"{BASE}4.jpg"]
    store.agents.undo(merger.number)
    assert addresses(store) == ["2.jpg", f"{BASE}4.jpg"]


@pytest.mark.parametrize("base", ["img.example/scans", "javascript:alert(1)", "https://a b/"])
def test_a_base_must_be_a_web_address(store, base):
    store.import_(scanned("Mill", "1.jpg"))
    with pytest.raises(fondsgraph.FondsgraphError, match="is no web address"):
        store.agents.describe("Mill", object_base=base)


@pytest.mark.parametrize(("role", "status"), [("administrator", 303), ("steward", 403)])
def test_only_an_administrator_sets_it_in_the_workbench(store, tmp_path, role, status):
    store.import_(scanned("Mill", "1.jpg"))
    add_account(tmp_path / "store", role=role)
    client = signed_in(fondsgraph.create_app(tmp_path / "store"))
    form = f"/workbench/agents/at/{store.agents.find('Mill')[0].path}"
    shown = page(client, form)
    assert bool(shown.xpath("//input[@name='object_base']")) is (role == "administrator")
    sent = press(client, form, "Store the description", shown, {"object_base": BASE})
    assert sent.status_code == status
    assert addresses(store) == [f"{BASE}1.jpg" if status == 303 else "1.jpg"]
