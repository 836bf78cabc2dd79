"""Two institutions share a store. What the other has not published holds a planted word."""

import io
import re
import shutil
import subprocess
import zipfile

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.server.workbench.repeats import PAGE_KEY
from tests.support import eac, ead, hkb, nsesss
from tests.support.accounts import PASSWORD, add_account, add_token, signed_in
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.pages import parsed
from tests.support.processes import COMMAND, run
from tests.support.stores import dump_of
from tests.support.workbench import go_ahead, press, store_by_upload, upload

PLANTED = "quokka"
HOLDERS = ("agent/arhinet-holder/1", "hkb/institution/A")
OURS = listing(fonds("Naš fond", *units("Zapisnici", "Pravila"), holder=1))
OUR_COLLECTION = hkb.document(hkb.institution("A"), hkb.unit("A1", holder="A"))
DIARIES = [unit("Dnevnici Ivana", number=1, GodinaOd=1950), unit("Pisma sestri", number=2)]


def theirs(title, *inside, number):
    return listing(fonds(title, *inside, holder=2, number=number))


def planted(xml, after):
    assert after.encode() in xml
    return xml.replace(after.encode(), f"{after} {PLANTED}".encode())


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shared")
    store, secret = fondsgraph.Store(folder), f"Tajna {PLANTED}"
    store.import_(OURS, OUR_COLLECTION, theirs("Javni fond", *units("A", "B", "C"), number=1))
    store.import_(
        theirs("Javni fond", *units("A"), number=1).replace(b'"A"', f'"{secret}"'.encode())
    )
    store.import_(theirs("Stari fond", number=2))
    store.import_(theirs(f"Stari fond {PLANTED}", "<Nepoznato/>", number=2))
    store.import_(theirs("Osobni fond", *DIARIES, unit(secret, number=3), number=3), private=True)
    store.import_(theirs(f"Uklonjen {PLANTED}", number=4), private=True)
    store.remove("arhinet/2-4")
    closed = hkb.unit("B1", holder="B", status="u izradi", authors=[("7", secret)])
    store.import_(hkb.document(hkb.institution("B"), planted(closed.encode(), "Naziv B1").decode()))
    store.import_(
        planted((DATA / "aes-restricted.xml").read_bytes(), 'titleFolderMetadataArchivalPreserv="'),
        ead.finding_aid(f"<origination><persname>{secret}</persname></origination>"),
        eac.record(eac.name(secret)),
        nsesss.seznam(nsesss.decided(PLANTED, nsesss.DESTROY)),
        private=True,
    )
    store.agents.describe("agent/arhinet-holder/2", name="Drugi arhiv")
    store.agents.describe("agent/eac/ZZ-A/P1", history=secret)
    store.import_(hkb.document(hkb.unit("A2", "A1")))
    store.providers.add(PLANTED, f"https://{PLANTED}.invalid/oai")
    add_account(folder, holders=HOLDERS)
    add_account(folder, "chief", "administrator")
    return folder


@pytest.fixture
def folder(template, tmp_path):
    return shutil.copytree(template, tmp_path / "store")


@pytest.fixture
def app(folder):
    return fondsgraph.create_app(folder)


def text_of(response):
    """All that an answer says, with what is packed in a workbook."""
    data = response.get_data()
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            data = b"".join(map(book.read, book.namelist()))
    return (str(response.headers) + data.decode(errors="replace")).lower()


def walk(app, client, store):
    """Each guarded route with each name that the store knows. Gives the endpoint and its answer."""
    documents = store.documents(removed=True)
    names, agents = [d.name for d in documents], [a.path for a in store.agents.find()]
    values = {"name": names, "path": agents, "number": [1, 2], "format_name": ["aes", "hkb"]}
    questions = [*names, "arhinet/2/3", "arhinet/2/2", "hkb/unit/B1", "B1", "Dnevnici Ivana", "3"]
    queries = {
        "workbench.why": [{"q": question} for question in (*questions, *agents)],
        "workbench.workbench": [{"state": state} for state in ("", "removed", "held")],
        "workbench.download": [{"to": to} for to in ("own", "original", "turtle", "ead")],
        "workbench.upload": [{}, *({"replaces": name} for name in names)],
        "agents.download": [{"to": "csv"}, {"to": "xlsx"}],
    }
    form = {"revision": 1, "way": "new", "one": "agent/eac/ZZ-A/P1", "other": HOLDERS[0]}
    adapter = app.url_map.bind("localhost")
    guarded = ("workbench", "agents", "forms", "aris", "replies", "account", "admin")
    guarded += ("providers", "syncs")
    rules = [r for r in app.url_map.iter_rules() if r.endpoint.split(".")[0] in guarded]
    for method in ("GET", "POST"):
        for rule in (rule for rule in rules if method in rule.methods):
            (argument,) = rule.arguments or [None]
            for value in values.get(argument, ["x"]):
                if method == "POST" and value in ("arhinet/1-1", HOLDERS[0]):
                    continue
                for query in queries.get(rule.endpoint, [{}]):
                    address = adapter.build(rule.endpoint, {argument: value} if argument else {})
                    data = form if method == "POST" else None
                    with client.open(
                        address, method=method, query_string=query, data=data, follow_redirects=True
                    ) as response:
                        assert response.status_code < 500, address
                        yield rule.endpoint, f"{method} {address} {query}", text_of(response)


def foreign_state(store):
    documents = store.documents(removed=True)
    return [d for d in documents if d.name != "arhinet/1-1" and not d.title.startswith("Naziv A")]


def test_no_route_shows_or_changes_what_is_anothers(app, folder):
    store = fondsgraph.Store(folder)
    before = foreign_state(store), store.agents.history()
    assert {d.state for d in before[0]} == {"published", "draft", "private", "removed", "held"}
    for _, request, text in walk(app, signed_in(app), store):
        assert PLANTED not in text, request
    assert (foreign_state(store), store.agents.history()) == before


def test_the_same_walk_finds_the_word_as_a_steward_of_the_whole_store(app, folder):
    telling = set()
    for endpoint, request, text in walk(app, signed_in(app, "chief"), fondsgraph.Store(folder)):
        if request.startswith("POST"):
            break
        telling |= {endpoint.split(".")[1]} if PLANTED in text else set()
    assert telling >= {
        "workbench",
        "why",
        "records",
        "download",
        "edit",
        "listing",
        "agent",
        "changes",
    }


def test_anothers_document_answers_as_one_that_is_not_there(app):
    client = signed_in(app)
    known, unknown = (client.get(f"/workbench/document/arhinet/2-{n}") for n in (3, 9))
    assert known.status_code == unknown.status_code == 404
    # The page key is random, and the CSRF token is signed with the time.
    keys = re.compile(f'name="({PAGE_KEY}|csrf_token)" value="[^"]*"')
    assert keys.sub("", known.text).replace("2-3", "2-9") == keys.sub("", unknown.text)
    assert "/forms/edit" not in client.get("/id/arhinet/2/1").text
    assert "/forms/edit" in client.get("/id/arhinet/1/1").text


FILES = {
    "a correction of their fonds": theirs("Javni fond", *units("A", "B", "C", "D"), number=1),
    "their very file": theirs("Stari fond", number=2),
    "a new fonds of theirs": theirs("Podmetnut", number=9),
    "their fonds beside ours": listing(
        fonds("N", holder=1, number=5), fonds("M", holder=2, number=6)
    ),
    "a unit below theirs": hkb.document(hkb.unit("A9", "B1")),
    "their institution": hkb.document(hkb.institution("B", status="u izradi")),
    "their authority record": eac.record(eac.name("Tajna")),
    "their list": nsesss.seznam(nsesss.decided("1", nsesss.SELECT)),
}


@pytest.mark.parametrize("query", ["", "&new=true", "&dry_run=true", "&publishing=private"])
def test_no_import_reaches_anothers_records(app, folder, query):
    store, headers = fondsgraph.Store(folder), {"Authorization": f"Bearer {add_token(folder)}"}
    client = signed_in(app)
    before = foreign_state(store), dump_of(store, everything=True)
    for case, data in FILES.items():
        if query == "&new=true" and case == "their authority record":
            continue  # as a new record, it is ours
        answer = app.test_client().post(
            f"/api/import?name=a.xml{query}", data=data, headers=headers
        )
        preview = client.get(upload(client, {"a.xml": data}) + "?" + query)
        assert (answer.status_code, preview.status_code) == (403, 403), case
        assert PLANTED not in text_of(answer) + text_of(preview), case
    assert (foreign_state(store), dump_of(store, everything=True)) == before
    replacing = "/api/import?name=a.xml&replaces=arhinet/2-3&expected_revision=7"
    assert app.test_client().post(replacing, data=OURS, headers=headers).status_code == 404


def test_their_identifier_under_our_name_is_another_record(app, folder):
    store = fondsgraph.Store(folder)
    before = foreign_state(store)
    headers = {"Authorization": f"Bearer {add_token(folder)}"}
    data = hkb.document(hkb.unit("B1", holder="A"))
    answer = app.test_client().post("/api/import?name=a.xml", data=data, headers=headers)
    assert answer.json["imported"][0]["outcome"] == "added"
    assert PLANTED not in text_of(answer) + dump_of(store).decode()
    assert foreign_state(store)[:-1] == before


def test_a_copy_of_what_is_withheld_stays_withheld_and_names_nothing(app):
    client = signed_in(app)
    address = upload(client, {"a.xml": listing(fonds("Osobni fond", *DIARIES, holder=1, number=2))})
    assert "records of another institution" in client.get(address).text
    pages = [client.get(address), press(client, address, "Confirm and store")]
    pages += [client.get(f"/workbench/why?q={q}") for q in ("arhinet/1-2", "Dnevnici Ivana")]
    assert "another institution" in pages[-1].text
    assert not [page for page in pages if PLANTED in text_of(page) or "2-3" in page.text]


def test_a_bound_steward_works_on_their_own_documents(app, folder):
    client = signed_in(app)
    store_by_upload(client, {"a.xml": OURS.replace(b"Pravila", b"Pravila rada")})
    record = eac.record(eac.name("Naša osoba"), number="P2")
    store_by_upload(client, {"b.xml": record.replace(b"ZZ-A", b"ZZ-OURS")})
    store_by_upload(
        client, {"c.xml": hkb.document(hkb.institution("A"), hkb.unit("A3", holder="A"))}
    )
    titles = parsed(client.get("/workbench/")).xpath("//tbody//th/a/text()")
    assert sorted(titles) == ["Naziv A1", "Naziv A2", "Naziv A3", "Naš fond", "Naša osoba"]
    press(client, "/workbench/document/arhinet/1-1", "Make private")
    assert client.get("/id/arhinet/1/1").status_code == 404
    go_ahead(client, press(client, "/workbench/document/arhinet/1-1", "Publish"))
    assert client.get("/id/arhinet/1/1").status_code == 200
    press(
        client,
        f"/workbench/agents/at/{HOLDERS[0]}",
        "Store the description",
        fields={"name": "Prvi arhiv"},
    )
    assert "Prvi arhiv" in client.get("/workbench/agents/history").text


def test_a_token_has_the_holders_that_both_it_and_its_account_have(app, folder):
    def status(account, holders, data):
        headers = {"Authorization": f"Bearer {add_token(folder, account, holders)}"}
        address = "/api/import?name=a.xml&dry_run=true"
        return app.test_client().post(address, data=data, headers=headers).status_code

    other, their_fonds = ["agent/arhinet-holder/2"], theirs("Novi", number=9)
    assert [status("chief", other, data) for data in (OURS, their_fonds)] == [403, 200]
    assert [status("steward", other, data) for data in (OURS, their_fonds)] == [403, 403]
    assert [status("steward", HOLDERS[:1], data) for data in (OURS, OUR_COLLECTION)] == [200, 403]


def test_an_administrator_binds_an_account_and_frees_it(app):
    chief, steward = signed_in(app, "chief"), signed_in(app)

    def bind(*holders):
        return chief.post(
            "/admin/accounts/steward", data={"change": "holders", "holder": [*holders]}
        )

    assert "No document has the holder" in bind("Nepoznati arhiv").text
    for mistyped in ("Drugi arhv", "agent/arhinet-holdr/2"):
        refused = bind(mistyped)
        assert "Did you mean Drugi arhiv (agent/arhinet-holder/2)?" in refused.text
        assert f">{mistyped}</textarea>" in refused.text
    assert bind("agent/arhinet-holder/22").status_code == 400
    new = {"change": "holders", "holder": "agent/arhinet-holder/22", "new-holders": "on"}
    assert chief.post("/admin/accounts/steward", data=new).status_code == 303
    assert bind("agent/arhinet-holder/22", " drugi  arhiv").status_code == 303
    listed = chief.get("/admin/accounts").text
    assert "Drugi arhiv · agent/arhinet-holder/2<" in listed
    assert "agent/arhinet-holder/22 · no document yet" in listed
    token = {"label": "script", "holder": "agent/arhinet-holder/1"}
    assert "not one of your holders" in steward.post("/account/tokens", data=token).text
    assert [
        steward.get(f"/workbench/document/arhinet/{n}").status_code for n in ("1-1", "2-3")
    ] == [404, 200]
    bind()
    assert steward.get("/workbench/document/arhinet/1-1").status_code == 200
    form = {"change": "holders", "holder": [*HOLDERS]}
    assert chief.post("/admin/accounts/chief", data=form).status_code == 400


def test_the_command_line_binds_by_name_or_address(folder):
    command = [*COMMAND, "account", "add", "keeper", "--holder", "Drugi arhiv", "--store", folder]
    subprocess.run(command, input=PASSWORD, text=True, check=True, capture_output=True)
    bind, new = (
        ("account", "bind", "steward", "--store", folder),
        "https://a.example/id/agent/edrpou/1",
    )
    refused = subprocess.run([*COMMAND, *bind, new], text=True, check=False, capture_output=True)
    assert refused.returncode == 2
    assert "--new-holder" in refused.stderr
    run(*bind, "--new-holder", new)
    listed = run("account", "list", "--store", folder).stdout.splitlines()
    assert [line.split()[-3:] for line in listed[-2:]] == [
        ["agent/arhinet-holder/2", "Drugi", "arhiv"],
        ["agent/edrpou/1", "(no", "document)"],
    ]
    assert "Drugi arhiv" in run("account", "holders", "--store", folder).stdout
