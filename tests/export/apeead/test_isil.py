"""Where the ISIL of a finding aid comes from, and what a steward is told without one."""

import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner
from lxml import etree

import fondsgraph
from fondsgraph.cli import fondsgraph as cli
from fondsgraph.examples import DATA
from fondsgraph.export.delivery import NoIsilError
from tests.support.accounts import add_account, signed_in
from tests.support.apeead import agency_in, kept_by, narrowed, valid
from tests.support.ead import found, titled
from tests.support.harvesting import ID, Clock, ask, client_of, harvest, texts
from tests.support.pages import page
from tests.support.stores import assert_equals_a_rebuild
from tests.support.workbench import press

APE = {"metadataPrefix": "apeead"}
CODED, UNCODED = kept_by("Mill", 'mainagencycode="DE-Mi1"', "M1"), kept_by("Ferry")
CODED_TOP, UNCODED_TOP = "ead/DE-Mi1/M1", "ead/none/F1"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "store"


def run_command(folder, *arguments):
    return CliRunner().invoke(cli, ["--store", str(folder), *arguments])


@pytest.mark.parametrize(
    ("eadid", "did", "agency"),
    [
        ('mainagencycode="NL-HaNA"', "", ("NL-HaNA", "NL")),
        ('mainagencycode=" nl\u2013HaNA "', "", ("NL-HaNA", "NL")),
        ('mainagencycode="GB 249"', "", ("GB-249", "GB")),
        ('mainagencycode="FRAD062" countrycode="fr"', "", ("FR-FRAD062", "FR")),
        ('mainagencycode="MiU-H" countrycode="us"', "", ("US-MiU-H", "US")),
        ('mainagencycode="CU-BANC" countrycode="US"', "", ("US-CU-BANC", "US")),
        ('mainagencycode="ZDB-1" countrycode="DE"', "", ("ZDB-1", "DE")),
        ("", '<unitid repositorycode="249" countrycode="GB">1</unitid>', ("GB-249", "GB")),
        ('countrycode="GB"', '<unitid repositorycode="249">1</unitid>', ("GB-249", "GB")),
        ('mainagencycode="P-NJ"', '<unitid repositorycode="US-NjP">1</unitid>', ("US-NjP", "US")),
    ],
)
def test_a_file_gives_its_isil_in_many_spellings(store, eadid, did, agency):
    xml = kept_by("Mill", eadid, did=did)
    assert agency_in(narrowed(xml, isil=None)) == agency
    store.import_(xml)
    assert agency_in(valid(store.export(store.documents()[0].name, "apeead").data)) == agency


@pytest.mark.parametrize("code", ["UMN", "MiU-H", "ZZ-EXA", "ZDB-1", "DE-Much-too-long", "DE-Kö1"])
def test_a_code_that_is_no_isil_is_named_and_none_is_made_of_it(code):
    with pytest.raises(fondsgraph.FondsgraphError, match=f"“Mill” has no ISIL.*“{code}”.*--isil"):
        fondsgraph.convert(kept_by("Mill", f'mainagencycode="{code}"'), "apeead")


@pytest.mark.parametrize(("number", "is_isil"), [("HR-GMP", True), ("MG-1", False)])
def test_a_holders_number_counts_only_in_the_country_of_its_format(store, folder, number, is_isil):
    for name in ("institutions", "collections"):
        xml = (DATA / f"hkb-{name}.xml").read_bytes()
        store.import_(xml.replace(b">GMP<", f">{number}<".encode()))
    listed = harvest(client_of(folder), APE)
    assert bool(listed) is is_isil


def test_an_authority_record_gives_the_isil_of_a_holder(store):
    record = (DATA / "eac-ferry-company.xml").read_text("utf-8")
    number = '<entityId localType="ISIL">GB-Fer1</entityId><entityType'
    store.import_(UNCODED, record.replace("<entityType", number, 1).encode())
    store.agents.merge("Ferry", "agent/eac/ZZ-EXA/C-41")
    assert agency_in(valid(store.export("ead/F1", "apeead").data)) == ("GB-Fer1", "GB")


@pytest.mark.parametrize(
    ("typed", "agency"),
    [
        ({"isil": "ISIL de\u200b - 1958\u00a0"}, ("DE-1958", "DE")),
        ({"isil": "oclc-AB", "country": "gb"}, ("OCLC-AB", "GB")),
        ({"isil": "EUR-EP00001"}, ("EUR-EP00001", "EU")),
    ],
)
def test_what_a_steward_types_goes_before_the_file(store, typed, agency):
    store.import_(CODED)
    store.agents.describe("Mill", **typed)
    assert agency_in(valid(store.export("ead/DE-Mi1-M1", "apeead").data)) == agency
    assert agency_in(narrowed(CODED, **typed)) == agency


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"isil": "HaNA"}, "is no ISIL"),
        ({"isil": "HR-DAŠI"}, "is no ISIL"),
        ({"isil": "NL-123456789012"}, "is no ISIL"),
        ({"isil": "UK-1"}, "“UK” is not a country code"),
        ({"isil": "OCLC-AB"}, "Give the country too"),
        ({"isil": "OCLC-AB", "country": "Wales"}, "“Wales” is not a country code"),
        ({"isil": "", "country": "DE"}, "Give the ISIL too"),
    ],
)
def test_a_malformed_isil_is_refused(store, typed, message):
    store.import_(UNCODED)
    with pytest.raises(fondsgraph.FondsgraphError, match=message):
        store.agents.describe("Ferry", **typed)
    with pytest.raises(fondsgraph.FondsgraphError, match=message):
        narrowed(UNCODED, **typed)


def test_the_command_in_the_message_mends_it(store, folder):
    closed = titled("Secret", attributes='audience="internal"')
    store.import_(kept_by("Ferry", components=closed))
    export = "export", "ead/F1", "--to", "apeead"
    refused = run_command(folder, *export)
    assert refused.exit_code != 0
    command = str(refused.exception).partition("“fondsgraph ")[2].partition("”")[0]
    assert run_command(folder, *command.replace(" ISIL", " HR-Fe").split()).exit_code == 0
    done = run_command(folder, *export)
    assert agency_in(valid(done.stdout_bytes)) == ("HR-Fe", "HR")
    assert "left out: 1 record not public" in done.stderr
    assert "Secret" not in done.stdout


def test_each_example_is_valid_once_the_messages_are_followed(store):
    store.import_(DATA)
    written = 0
    for info in (each for each in store.documents() if each.units and each.public != "none"):
        try:
            data = store.export(info.name, "apeead").data
        except NoIsilError as error:
            holder = str(error).partition("agents describe ")[2].partition(" ")[0]
            store.agents.describe(holder, isil="HR-1")
            data = store.export(info.name, "apeead").data
        written += agency_in(valid(data)) == ("HR-1", "HR")
    assert written >= 8


def test_a_holder_that_no_public_document_describes_has_no_page_to_enter_it_on(store):
    store.import_(DATA / "hkb-collections.xml", publish_anyway=True)
    with pytest.raises(NoIsilError, match=r"“GMP” has no ISIL.* Give it with --isil"):
        store.export(store.documents()[0].name, "apeead")


def test_a_finding_aid_with_no_holder_takes_the_option(store):
    store.import_(kept_by(""))
    with pytest.raises(fondsgraph.FondsgraphError, match=r"“Top F1” names no holder.*--isil"):
        store.export("ead/F1", "apeead")
    assert agency_in(valid(store.export("ead/F1", "apeead", isil="SI-1").data)) == ("SI-1", "SI")


def test_a_private_document_is_not_written(store):
    store.import_(CODED)
    store.unpublish("ead/DE-Mi1-M1")
    with pytest.raises(fondsgraph.FondsgraphError, match=r"nothing of .* is public"):
        store.export("ead/DE-Mi1-M1", "apeead")


def test_one_finding_aid_without_an_isil_does_not_stop_the_others_of_its_file():
    written = fondsgraph.convert(b"<eadgrp>%s</eadgrp>" % (UNCODED + CODED), "apeead")
    assert found(valid(written.data), "//e:unittitle") == ["Top M1"]
    assert "“Ferry” has no ISIL" in written.passed_over[0]


def test_a_file_of_two_institutions_is_written_for_one_at_a_time():
    both = b"<eadgrp>%s</eadgrp>" % (kept_by("Ferry", 'mainagencycode="FR-Fe"') + CODED)
    with pytest.raises(fondsgraph.FondsgraphError, match="one of FR-Fe, DE-Mi1 with --isil"):
        fondsgraph.convert(both, "apeead")
    assert found(narrowed(both, "FR-Fe"), "//e:unittitle") == ["Top F1"]


def test_harvesters_get_a_finding_aid_while_it_has_an_isil(store, folder, monkeypatch):
    clock = Clock(monkeypatch)
    store.import_(CODED, UNCODED)
    client, item = client_of(folder), {"identifier": ID + UNCODED_TOP}

    def is_offered():
        prefixes = texts(ask(client, "ListMetadataFormats", item), "//o:metadataPrefix")
        record = ask(client, "GetRecord", APE | item)
        assert ("apeead" in prefixes) == (not texts(record, "//o:error/@code"))
        assert bool(texts(record, "//ead:eadid")) == (
            client.get(f"/id/{UNCODED_TOP}?format=apeead").status_code == 200
        )
        return texts(record, "//ead:eadid/@mainagencycode")

    assert harvest(client, APE) == {CODED_TOP: False}
    assert texts(ask(client, "ListRecords", APE), "//ead:eadid/@mainagencycode") == ["DE-Mi1"]
    assert not is_offered()
    for isil in ("HR-Fe", "HR-Fe2", "", "HR-Fe"):
        since = {"from": clock()}
        store.agents.describe("Ferry", isil=isil)
        assert harvest(client, APE | since) == {UNCODED_TOP: not isil}
        assert is_offered() == [isil] * bool(isil)
    assert_equals_a_rebuild(store, folder)
    since = {"from": clock()}
    store.unpublish("ead/F1")
    assert harvest(client, APE | since) == {UNCODED_TOP: True}


@pytest.mark.parametrize("holder", ["GMP", "GMP-A"])
def test_of_two_holders_the_first_by_rank_gives_the_isil(store, folder, holder):
    first = b"<Ustanova><Identifikator>GMP</Identifikator><RedniBroj>1</RedniBroj></Ustanova>"
    both = first.replace(b"GMP", b"GMP-A").replace(b">1<", b">2<") + first
    collections = (DATA / "hkb-collections.xml").read_bytes()
    store.import_(DATA / "hkb-institutions.xml", collections.replace(first, both, 1))
    store.agents.describe(f"hkb/institution/{holder}", isil="HR-1")
    (code,) = texts(ask(client_of(folder), "ListRecords", APE), "//ead:archdesc/*/ead:unitid[1]")
    assert (code == "GMP-R") is (holder == "GMP")


def test_a_rebuild_lists_what_an_earlier_release_did_not_and_moves_no_datestamp(
    store, folder, monkeypatch
):
    clock = Clock(monkeypatch)
    store.import_(CODED, UNCODED)
    since = {"from": clock()}
    store.rebuild()
    assert harvest(client_of(folder), APE | since) == {}
    with closing(sqlite3.connect(folder / "catalogue.sqlite")) as db:
        db.executescript("DELETE FROM isil_hierarchies; DELETE FROM tops_with_isil")
    store.rebuild()
    assert harvest(client_of(folder), APE) == {CODED_TOP: False}


def test_a_store_with_an_address_links_to_its_pages(store, folder):
    store.import_(kept_by("Mill", 'mainagencycode="DE-Mi1"', components=titled("Maps")))
    assert b"localhost" not in store.export("ead/DE-Mi1-F1", "apeead").data
    store.configure("base-iri", "https://archive.example/")
    root, client = valid(store.export("ead/DE-Mi1-F1", "apeead").data), client_of(folder)
    links = found(root, "//e:eadid/@url | //e:unitid/e:extptr/@x:href")
    assert len(links) == 3
    assert {client.get(link).status_code for link in links} == {200}
    (harvested,) = ask(client, "ListRecords", APE).iterfind(".//{*}ead")
    assert found(valid(etree.tostring(harvested)), "//@x:href") == links[1:]


def test_the_workbench_leads_from_the_document_to_the_field(store, folder):
    store.import_(UNCODED)
    add_account(folder)
    client = signed_in(fondsgraph.create_app(folder))
    shown = page(client, document := "/workbench/document/ead/F1")
    download = "/workbench/download/ead/F1?to=apeead"
    assert not shown.xpath("//a[. = 'apeEAD (XML)']")
    (form,) = shown.xpath("//a[. = 'Enter the ISIL']/@href")
    form = form.removesuffix("#isil")
    refused = client.get(download)
    assert (refused.status_code, form in refused.text) == (400, True)
    assert "until you enter this holder’s ISIL: 1." in client.get(form).text
    bad = press(client, form, "Store the description", fields={"isil": "Ferry"})
    assert (bad.status_code, "is no ISIL" in bad.text) == (400, True)
    press(client, form, "Store the description", fields={"isil": "hr-Fe"})
    assert agency_in(valid(client.get(download).data)) == ("HR-Fe", "HR")
    assert "Enter the ISIL" not in client.get(document).text
    assert page(client, document).xpath("//a[. = 'apeEAD (XML)']/@href") == [download]
    assert "until you enter" not in client.get(form).text


def test_the_workbench_has_a_download_for_each_institution_of_a_document(store, folder):
    store.import_(DATA / "hkb-institutions.xml")
    name = store.import_(DATA / "hkb-collections.xml").imported[0].document.name
    for holder in ("GMP", "GMP-A"):
        store.agents.describe(f"hkb/institution/{holder}", isil=f"HR-{holder}")
    add_account(folder)
    client = signed_in(fondsgraph.create_app(folder))
    links = page(client, f"/workbench/document/{name}").xpath("//a[. = 'apeEAD (XML)']/@href")
    files = [valid(client.get(link).data) for link in links]
    assert [agency_in(each)[0] for each in files] == ["HR-GMP", "HR-GMP-A"]
    assert ["GMP-R" in found(each, "//e:unitid") for each in files] == [True, False]
