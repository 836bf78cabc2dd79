"""Syncs from OAI-PMH servers on loopback."""

import subprocess
import threading

import pytest
from lxml import etree

import fondsgraph
from fondsgraph.store.publication import publisher
from tests.support.oai_server import EAC, EAD, dublin_core, finding_aid, oai_server
from tests.support.processes import COMMAND, run
from tests.support.source import ROOT
from tests.support.stores import iris_by_title


@pytest.fixture
def server(store):
    with oai_server(*"ABCDE") as running:
        store.providers.add("town", running.address)
        yield running


def sync(store, expect=None, **options):
    """`expect` is how many documents came, changed and went."""
    (report,) = store.sync("town", **options)
    if expect:
        assert report.error is None
        assert (len(report.came), len(report.changed), len(report.went)) == expect
    return report


def public(store):
    return sorted(each.title for each in store.documents() if each.state == "published")


def spools(tmp_path):
    return [*(tmp_path / "store").glob("providers/*/*")]


def links(store):
    rows = store.query("SELECT ?label ?link { ?record fg:atProvider ?link ; rdfs:label ?label }")
    return {str(row.label): str(row.link) for row in rows}


def page_of(client, iri):
    path = "/id/" + str(iri).strip("<>").partition("/id/")[2]
    return client.get(path, headers={"Accept": "text/html"}).text


def test_what_comes_changes_and_goes(store, server, tmp_path):
    sync(store, (5, 0, 0))
    before = iris_by_title(store)
    assert sync(store, (0, 0, 0)).unchanged == 5
    server.put("A", finding_aid("A", "Renamed"))
    server.delete("B")
    server.put("F")
    sync(store, (1, 1, 1))
    assert public(store) == ["Fonds C", "Fonds D", "Fonds E", "Fonds F", "Renamed"]
    assert iris_by_title(store)["Renamed"] == before["Fonds A"]
    assert not spools(tmp_path)


def test_stated_deletions_act_even_if_all_go(store, server):
    sync(store)
    for key in "ABCDE":
        server.delete(key)
    sync(store, (0, 0, 5))


def cut_short(server):
    return server.page(server.record("C") + server.record("D"))[:-150]


FAULTS = {
    "HTTP 500": lambda _: (500, {}, "Oops"),
    "there is no OAI-PMH server": lambda _: (404, {}, "<html>Not found</html>"),
    "wants some (HTTP 403)": lambda _: (403, {}, ""),
    "asks to wait 86,400": lambda _: (503, {"Retry-After": 86400}, ""),
    "is empty": lambda _: "",
    "HTTP 204": lambda _: (204, {}, ""),
    "empty list": lambda server: server.page(""),
    "holds no answer to ListRecords": lambda server: server.envelope(""),
    "a web page": lambda _: "<!DOCTYPE html><html><body>Log in<br></body></html>",
    "not well-formed XML": cut_short,
    "Start tag expected": lambda _: b"\x1b[2J\xff{}",
    "its root element is error": lambda _: "<error>Down</error>",
    "broke off": lambda server: (200, {"Content-Length": 99999}, server.page(server.record("C"))),
    "cannot be read": lambda _: (200, {"Content-Encoding": "gzip"}, "no gzip"),
    "no identifier": lambda server: server.page("<record><header/></record>"),
    "repeats a resumption token": lambda server: server.page(
        server.record("C"), "1|oai_ead||+&amp; ="
    ),
    "refuses ListRecords (badArgument: No)": lambda server: server.error("badArgument", "No"),
}


@pytest.mark.parametrize("page", [1, 0])
@pytest.mark.thorough(after=1)
def test_a_faulty_server_gives_a_clear_error_and_nothing_changes(store, server, tmp_path, page):
    sync(store)
    before = public(store)
    server.delete("A")
    for said, reply in FAULTS.items():
        server.fail(reply(server), page=max(page, "repeats" in said))
        error = str(sync(store, full=True).error)
        assert error.startswith(f"{server.address}: ") and said in error
        assert error.isprintable()
        assert public(store) == before
        spools(tmp_path)[0].unlink()
    server.fault = None
    sync(store, (0, 0, 1))


def test_a_server_that_stalls_or_is_down(store, server, tmp_path):
    sync(store)
    server.fail(server.stall, "Identify")
    done = run("sync", "--timeout", 0.2, "--store", tmp_path / "store", expect=2)
    assert f"{server.address}: the server did not answer within 0.2 seconds" in done.stderr
    with oai_server() as gone:
        store.providers.change("town", gone.address)
    assert f"{gone.address}: the server cannot be reached" in str(sync(store).error)
    assert len(public(store)) == 5


@pytest.mark.parametrize("deletions", ["no", "persistent"])
def test_a_server_that_has_lost_everything_removes_nothing_unasked(store, server, deletions):
    server.deletions = deletions
    sync(store)
    server.records.clear()
    assert "5 of its 5 documents are absent" in str(sync(store, full=deletions != "no").error)
    assert len(public(store)) == 5
    sync(store, (0, 0, 5), full=deletions != "no", remove_absent=True)


def test_an_unreadable_record_is_named_and_asked_for_again(store, server):
    sync(store)
    server.put("B", finding_aid("B", "Smith & Sons"))
    server.put("C", finding_aid("C", "Mended"))
    for changed in (1, 0):
        (error,) = sync(store, (0, changed, 0)).unreadable
        assert (error.file, error.line) == ("oai:x:B", 3)
        assert "write & as &amp;" in error.cause
        assert "Fonds B" in public(store)
    server.records["oai_ead", "oai:x:B"] = "2005-01-01", finding_aid("B", "Smith and Sons")
    assert not sync(store, (0, 1, 0)).unreadable


def test_a_finding_has_the_identifier_and_the_line_of_the_original(store, server):
    server.put("A", finding_aid("A").replace('level="file"', 'level="heap"'))
    (found,) = [f for each in sync(store).imported.imported for f in each.findings]
    assert found.file == "oai:x:A"
    assert b"heap" in store.original("ead/ZZ-EXA-A").splitlines()[found.line - 1]


def test_a_dry_run_moves_nothing(store, server, tmp_path):
    sync(store, (5, 0, 0), dry_run=True)
    assert not (store.documents() or spools(tmp_path))
    sync(store, (5, 0, 0))
    server.delete("A")
    sync(store, (0, 0, 1), dry_run=True)
    sync(store, (0, 0, 1))


def test_a_killed_sync_goes_on_where_it_stopped_and_locks_nothing(store, server, tmp_path):
    sync(store)
    server.delete("A")
    for key in "BCDEF":
        server.put(key, finding_aid(key, f"New {key}"))
    reached = threading.Event()
    server.fail(lambda request: reached.set() or server.stall(request), page=2)
    with subprocess.Popen([*COMMAND, "sync", "--store", tmp_path / "store"]) as process:
        try:
            assert reached.wait(120)
            store.configure("title", "Changed meanwhile")
        finally:
            process.kill()
    assert public(store) == [f"Fonds {key}" for key in "ABCDE"]
    server.fault = None
    server.requests.clear()
    sync(store, (1, 4, 1))
    assert [each["resumptionToken"][0] for each in server.asked("ListRecords")] == ["2"]


def test_a_sync_that_is_stopped_while_it_stores_fetches_only_what_changed_since(store, server):
    def interrupt(stage, *_):
        if stage == "publishing":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sync(store, progress=interrupt)
    assert not store.documents()
    server.delete("A")
    server.requests.clear()
    sync(store, (4, 0, 0))
    assert ["from" in each for each in server.asked("ListRecords")] == [True]


def test_another_prefix_or_address_doubles_nothing(store, server):
    sync(store)
    before = iris_by_title(store)
    for key in "ABCDE":
        server.put(key, dublin_core(title=f"Plain {key}"), "oai_dc")
    store.providers.change("town", prefix="oai_dc")
    sync(store)
    assert public(store) == [f"Plain {key}" for key in "ABCDE"]
    with oai_server() as moved:
        for key in "ABCDE":
            moved.put(f"moved-{key}", finding_aid(key))
        store.providers.change("town", server.address, prefix="")
        sync(store)
        assert iris_by_title(store) == before
        store.providers.change("town", moved.address)
        sync(store, (0, 0, 0))
        assert iris_by_title(store) == before
        assert links(store)["Fonds A"].startswith(moved.address)


def test_records_that_are_alike_stay_apart_by_their_identifiers(store, server):
    del server.formats["oai_ead"]
    for key in "AB":
        server.put(key, dublin_core(title="Photograph", identifier="1"), "oai_dc")
    sync(store, (2, 0, 0))
    before = iris_by_title(store)
    server.put("B", dublin_core(title="Harbour", identifier="2"), "oai_dc")
    sync(store, (0, 1, 0))
    assert public(store) == ["Harbour", "Photograph"]
    assert before["Photograph"] in iris_by_title(store).values()


def test_a_record_links_to_its_own_address_or_else_to_its_request(store, server, tmp_path):
    addresses = {
        "A": "https://town.example/građa?a=[1]&amp;b=&quot;&gt;%",
        "B": "javascript:alert(1)",
        "C": "https://ann:secret@town.example/c",
    }
    for key, address in addresses.items():
        server.put(key, finding_aid(key, eadid=f'url="{address}"'))
    sync(store)
    request = f"{server.address}?verb=GetRecord&metadataPrefix=oai_ead&identifier=oai%3Ax%3A"
    own = "https://town.example/gra%C4%91a?a=%5B1%5D&b=%22%3E%25"
    assert links(store) == {f"Fonds {key}": request + key for key in "BCDE"} | {"Fonds A": own}
    client, iris = fondsgraph.create_app(tmp_path / "store").test_client(), iris_by_title(store)
    for title in ("Fonds D", "Letters of D"):
        assert f'href="{request}D"'.replace("&", "&amp;") in page_of(client, iris[title])
    assert store.original("ead/ZZ-EXA-D") == finding_aid("D").encode()
    assert b"GetRecord" not in store.export("ead/ZZ-EXA-D", "ead").data
    before = links(store)
    store.rebuild()
    assert links(store) == before
    store.providers.remove("town", keep_documents=True)
    assert not links(store)


def test_a_harvest_uses_the_projections_of_its_workers(store, server, monkeypatch):
    monkeypatch.setattr(publisher, "project", None)
    sync(store, (5, 0, 0))


def root_of(example):
    return etree.tostring(etree.parse(ROOT / "examples/data" / example).getroot(), encoding=str)


def test_national_xml_and_authority_records(store, server):
    server.formats |= {"a": ("http://arhinet.arhiv.hr/ARHiNET.xsd", ""), "cpf": EAC}
    server.put("W", root_of("arhinet-waterworks.xml"), "a")
    server.put("W", root_of("eac-ferry-company.xml"), "cpf")
    fonds, _ = sync(store, (2, 0, 0)).came
    assert "metadataPrefix=a&" in links(store)["Ogledni vodovod Đakovo"]
    agents = store.query("SELECT ?link { ?agent a rico:Agent ; fg:atProvider ?link }")
    assert ["metadataPrefix=cpf&" in row.link for row in agents] == [True]
    assert b"GetRecord" not in store.export(fonds.document, "arhinet").data


def test_secrets_show_nowhere(store, server, tmp_path):
    address = server.address.replace("//", "//ann:s3cret@") + "?key=s3cret"
    folder = "--store", tmp_path / "store"
    store.providers.change("town", address)
    store.providers.change("town", store.providers.find("town").address, set="s")
    sync(store, (5, 0, 0))
    assert {each.get("key") for each in server.requests} == {"s3cret"}
    server.fail(server.error("badArgument", "key=s3cret"))
    with pytest.raises(fondsgraph.FondsgraphError) as refused:
        store.providers.add("other", address.replace("ann:", "ann:/"))
    runs = run("sync", *folder, expect=2), run("provider", "list", *folder)
    shown = runs, refused.value, store.providers.list(), store.history(), links(store)
    assert "s3cret" not in repr((shown, store.providers.reports("town")))


def test_a_reply_of_a_real_server(store, server, reference):
    reply = (reference / "samples/wrapped/oai-list-with-deleted.xml").read_bytes()
    server.fail(reply)
    assert sync(store, (1, 0, 0)).came[0].item == "86869/a0114666730443PYpcW"


def test_a_server_of_another_make(store, server):
    import oai_repo

    class Data(oai_repo.DataInterface):
        limit = 2

        def get_identify(self):
            return oai_repo.Identify(
                repository_name="Invented",
                base_url="https://archive.example/oai",
                admin_email=["data@archive.example"],
                earliest_datestamp="2001-01-01",
                deleted_record="no",
                granularity="YYYY-MM-DD",
            )

        def is_valid_identifier(self, identifier):
            return identifier in dates

        def get_metadata_formats(self, identifier=None):
            return [oai_repo.MetadataFormat("findbuch", EAD[1], "https://www.loc.gov/ead/")]

        def get_record_header(self, identifier):
            return oai_repo.RecordHeader(identifier, dates[identifier])

        def get_record_metadata(self, identifier, metadataprefix):
            return etree.fromstring(finding_aid(identifier[-1], dates[identifier] + identifier))

        def get_record_abouts(self, identifier):
            return []

        def list_identifiers(self, prefix, since=None, until=None, set_spec=None, cursor=0):
            found = [i for i, date in dates.items() if not since or date >= f"{since:%Y-%m-%d}"]
            return found[cursor : cursor + self.limit], len(found), None

    dates = {f"oai:archive.example:{key}": "2001-01-01" for key in "ABCDE"}
    repository = oai_repo.OAIRepository(Data())
    server.fault = lambda arguments, _: bytes(repository.process(dict(arguments)))
    sync(store, (5, 0, 0))
    assert not sync(store, (0, 0, 0)).notes
    del dates["oai:archive.example:A"]
    dates["oai:archive.example:B"] = "2999-01-01"
    sync(store, (0, 1, 1))


def test_only_a_real_sync_says_that_the_next_goes_on(store, server):
    server.fail("<broken", page=1)
    assert "goes on" not in str(sync(store, dry_run=True).error)
    assert "goes on" in str(sync(store).error)
