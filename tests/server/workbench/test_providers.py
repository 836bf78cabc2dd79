"""An administrator manages and syncs providers through the pages. All holdings are invented."""

import shutil
import threading
from dataclasses import replace

import pytest

import fondsgraph
from fondsgraph.store.providers import runs, sync
from fondsgraph.store.providers.registry import lock_of
from tests.support.accounts import add_account, add_token, signed_in
from tests.support.oai_server import finding_aid, oai_server
from tests.support.pages import MARKUP, page, parsed, texts
from tests.support.providers import Folder, fonds
from tests.support.workbench import FAULTY, NAME, WATERWORKS, logged, press

LIST = "/admin/providers"
PAGE = f"{LIST}/town"


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("accounts")
    add_account(folder, "chief", "administrator")
    add_account(folder)
    add_account(folder, "keeper", holders=["agent/arhinet-holder/90001"])
    return folder


@pytest.fixture
def folder(template, tmp_path):
    return shutil.copytree(template, tmp_path / "store")


@pytest.fixture
def store(folder):
    return fondsgraph.Store(folder)


@pytest.fixture
def app(folder):
    return fondsgraph.create_app(folder)


@pytest.fixture
def chief(app):
    return signed_in(app, "chief")


@pytest.fixture
def town(store, tmp_path):
    town = Folder(store, tmp_path / "town").added()
    for number in (1, 2, 3):
        town.put(f"f{number}", fonds(number))
    return town


def ended(client, response):
    """The page that a started sync leads to, once the sync has ended."""
    assert response.status_code == 303
    for thread in threading.enumerate():
        if thread.name == "sync of town":
            thread.join()
    return page(client, response.location)


def synced(client, button="Sync now", address=PAGE, **fields):
    return ended(client, press(client, address, button, fields=fields))


def listed(tree, kind):
    return texts(
        tree, f"//h3[@id='{kind}']/following-sibling::*[1]//*[self::li or self::th[@scope='row']]"
    )


def main_text(tree):
    return texts(tree, "//main")[0]


def test_a_provider_is_added_synced_and_followed(chief, store, folder, tmp_path):
    town = Folder(store, tmp_path / "town")
    for number in (1, 2, 3):
        town.put(f"f{number}", fonds(number))
    added = press(
        chief, LIST, "Add the provider", fields={"name": "town", "address": f" {town.path} "}
    )
    assert "Not synced yet" in main_text(page(chief, added.location))
    assert len(listed(synced(chief), "came")) == 3

    town.put("f1", fonds(1, "Harbour trust"))
    town.drop("f2")
    town.put("f4", fonds(4))
    (town.path / "broken.xml").write_text("<ead>")
    assert "broken.xml" in listed(synced(chief), "unreadable")[0]
    (town.path / "broken.xml").unlink()
    tree = synced(chief)
    assert "School fonds" in listed(tree, "went")[0] and tree.xpath("//h3/@id") == ["went"]
    (link,) = tree.xpath("//h3[@id='went']/following-sibling::*[1]//a/@href")
    history = main_text(page(chief, link.replace("/document/", "/history/")))
    assert "chief Removed through its provider: town" in history

    earlier = page(chief, f"{PAGE}/history").xpath("//tbody//a/@href")
    tree = page(chief, earlier[1])
    assert len(earlier) == 3 and "Harbour trust" in listed(tree, "changed")[0]
    assert "Brewery fonds" in listed(tree, "came")[0]
    assert "Succeeded" in texts(page(chief, LIST), "//tbody/tr")[0]
    assert {entry.actor for entry in logged(folder, "changes")} == {"chief"}
    assert chief.get(f"{PAGE}?sync=99").status_code == 404


def test_the_settings_keep_an_encoding_until_another_is_chosen(chief, store, town):
    store.providers.change("town", encoding="koi8-u")
    for fields, encoding in (
        ({}, "koi8-u"),
        ({"encoding": "CP852"}, "CP852"),
        ({"encoding": ""}, None),
    ):
        press(chief, f"{PAGE}/settings", "Save", fields=fields)
        assert [each.encoding for each in store.providers.list()] == [encoding]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"name": "a/b"}, "name"),
        ({"name": "TOWN"}, "name"),
        ({"address": "file:///nowhere"}, "address"),
        ({"address": ""}, "address"),
        ({"prefix": "ead"}, "prefix"),
        ({"address": "http://127.0.0.1:1/oai", "encoding": "CP852"}, "address"),
        ({"holder": "Nobody"}, None),
    ],
)
def test_a_refused_form_keeps_what_was_typed(chief, town, tmp_path, fields, field):
    (tmp_path / "other").mkdir()
    typed = {"name": "other", "address": str(tmp_path / "other"), "set": ""} | fields
    tree = parsed(chief.post(LIST, data=typed), 400)
    assert tree.xpath("//*[@aria-invalid]/@name") == ([field] if field else [])
    assert texts(tree, "//*[@class='field-error']")
    assert tree.xpath("//input[@name='name']/@value") == [typed["name"]]
    assert len(town.store.providers.list()) == 1


def test_a_trial_stores_nothing_and_lasts_until_a_sync(chief, town):
    tree = synced(chief, "Try a sync")
    assert len(listed(tree, "came")) == 3 and not tree.xpath("//tbody//a")
    assert (town.store.documents(), town.store.providers.reports("town")) == ([], [])
    town.sync()
    assert not listed(page(chief, f"{PAGE}/trial"), "came")


def test_an_answer_holds_only_for_the_documents_that_were_named(chief, town):
    town.put("f4", fonds(4))
    town.put("f5", fonds(5))
    town.sync()
    town.drop("f1", "f2", "f3")
    asked = synced(chief)
    assert len(listed(asked, "question")) == 3
    town.drop("f4")
    again = ended(chief, press(chief, PAGE, "Remove them, and sync", asked))
    assert (len(listed(again, "question")), len(town.store.documents())) == (4, 5)

    synced(chief, "Try a sync")
    assert len(listed(synced(chief, "Try removing them", f"{PAGE}/trial"), "went")) == 4
    assert len(town.store.documents()) == 5
    assert len(listed(synced(chief, "Remove them, and sync"), "went")) == 4
    assert len(town.store.documents()) == 1


@pytest.mark.parametrize(
    ("button", "documents"),
    [("Give them to the provider, and sync", 3), ("Keep both, and sync", 6)],
)
def test_a_first_sync_asks_before_it_doubles_the_store(chief, town, button, documents):
    town.store.import_(*(file.read_bytes() for file in town.path.iterdir()))
    assert len(listed(synced(chief), "question")) == 3
    synced(chief, button)
    assert (len(town.store.documents()), town.store.providers.find("town").documents) == (
        documents,
        3,
    )


def test_what_a_sync_opens_is_said_first(chief, town):
    top = fonds(1)
    closed = [replace(top.children[0], restricted=True), *top.children[1:]]
    town.put("f1", replace(top, children=closed))
    town.sync()
    town.put("f1", top)
    for tree in (synced(chief, "Try a sync"), synced(chief)):
        assert tree.xpath("//h3/@id") == ["opened", "changed"]
        assert "Harbour minutes" in listed(tree, "opened")[0]


def test_a_long_list_has_pages(chief, town):
    for number in range(23):
        (town.path / f"more{number}.xml").write_text(finding_aid(f"K{number}"))
    first = listed(synced(chief), "came")
    second = listed(page(chief, f"{PAGE}?came=2"), "came")
    assert (len(first), len({*first, *second})) == (20, 26)


def test_a_rule_leads_to_the_providers_documents_and_their_lines(chief, town):
    town.store.import_(FAULTY.replace(b"90001", b"90002"))
    (town.path / "waterworks.xml").write_bytes(FAULTY)
    (rule,) = synced(chief).xpath("//a[contains(., 'must be a number')]/@href")
    (link,) = page(chief, rule).xpath("//a[contains(@href, '/workbench/findings/')]/@href")
    assert (
        NAME in link and 'Kolicina="0,8"' in texts(page(chief, link), "//code[@class='source']")[0]
    )
    synced(chief, **{"publish-anyway": "on"})
    assert {each.state for each in town.store.documents() if each.provider} == {"published"}


def test_no_request_waits_for_a_sync(chief, town, folder, monkeypatch):
    begun, may_end, in_folder = threading.Event(), threading.Event(), sync.in_folder

    def slowly(path):
        begun.set()
        may_end.wait(60)
        return in_folder(path)

    monkeypatch.setattr(sync, "in_folder", slowly)
    started = press(chief, PAGE, "Sync now")
    try:
        assert begun.wait(60)
        elsewhere = signed_in(fondsgraph.create_app(folder), "chief")
        assert "A sync is under way" in main_text(page(elsewhere, PAGE))
        assert "Asking the provider" in elsewhere.get(f"{PAGE}/progress").text
        assert "Under way" in main_text(page(chief, LIST))
        assert "Wait for its end" in chief.post(f"{PAGE}/sync", follow_redirects=True).text
        for action in ("settings", "remove", "adopt"):
            assert chief.post(f"{PAGE}/{action}", data={"document": "x"}).status_code == 409
    finally:
        may_end.set()
    assert len(listed(ended(chief, started), "came")) == 3
    assert chief.get(f"{PAGE}/progress").status_code == 204
    assert len(town.store.providers.reports("town")) == 1


def test_a_sync_by_command_shows_as_under_way(chief, town, folder):
    with lock_of(folder, town.store.providers.find("town").id):
        assert "A sync is under way command line" in main_text(page(chief, PAGE))


def test_a_sync_that_leaves_no_report_is_said_to_be_cut_off(chief, town, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(runs, "sync_all", lambda *_: 1 / 0)
        assert "did not come to its end" in main_text(synced(chief))
    town.sync()
    assert "did not come to its end" not in main_text(page(chief, PAGE))


def test_a_servers_text_stays_text_and_its_password_is_not_shown(chief, store):
    escaped = MARKUP.replace("<", "&lt;")
    with oai_server() as server:
        server.put(escaped.replace(" ", ""), finding_aid("A", escaped))
        address = server.address.replace("//", "//user:sesame@")
        press(chief, LIST, "Add the provider", fields={"name": "town", "address": address})
        trees = [synced(chief, "Try a sync"), synced(chief)]
        assert "<script>alert(1)</script><img" in listed(trees[1], "came")[0]
        server.fail(server.error("badArgument", escaped))
        trees.append(synced(chief, full="on"))
    assert "Failed" in main_text(trees[2]) and "<script>" in main_text(trees[2])
    trees += [page(chief, each) for each in (LIST, f"{PAGE}/history", f"{PAGE}/settings")]
    for tree in trees:
        assert not tree.xpath("//script | //main//img | //a[starts-with(@href, 'javascript')]")
        assert "sesame" not in " ".join(tree.xpath("//text() | //@*"))
    assert press(chief, f"{PAGE}/settings", "Save", fields={"set": "maps"}).status_code == 303
    changed = store.providers.find("town")
    assert (changed.full_address, changed.set) == (address, "maps")


def test_documents_are_given_and_holders_bound(chief, town):
    town.sync()
    town.store.import_(WATERWORKS)
    assert page(chief, f"{PAGE}/adopt").xpath("//input[@name='document']/@value") == [NAME]
    assert press(chief, f"{PAGE}/adopt", "Give them to the provider").status_code == 400
    assert len(page(chief, "/workbench/?provider=town").xpath("//tbody/tr")) == 3
    press(chief, f"{PAGE}/adopt", "Give them to the provider", fields={"document": NAME})
    assert len(page(chief, "/workbench/?provider=town").xpath("//tbody/tr")) == 4
    assert "Given to a provider: town" in main_text(page(chief, f"/workbench/history/{NAME}"))

    holder = "agent/arhinet-holder/90001"
    press(chief, f"{PAGE}/settings", "Save", fields={"holder": holder})
    assert town.store.providers.find("town").holders == {holder}
    assert page(chief, f"{PAGE}/settings").xpath("//input[@checked]/@value") == [holder]


@pytest.mark.parametrize(("fate", "left"), [("keep", 3), ("remove", 0)])
def test_removing_needs_a_choice_for_the_documents(chief, town, fate, left):
    town.sync()
    assert press(chief, f"{PAGE}/settings", "Remove").status_code == 400
    assert press(chief, f"{PAGE}/settings", "Remove", fields={"documents": fate}).status_code == 303
    assert (town.store.providers.list(), len(town.store.documents())) == ([], left)


def test_only_an_administrator_sees_or_changes_a_provider(app, chief, town, folder):
    town.store.import_(WATERWORKS)
    town.store.providers.adopt("town", NAME)
    (town.path / "waterworks.xml").write_bytes(FAULTY)
    town.sync()
    before = logged(folder, "changes"), len(town.store.providers.reports("town"))
    steward, keeper, token = signed_in(app), signed_in(app, "keeper"), app.test_client()
    token.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {add_token(folder, 'chief')}"
    form = {"name": "other", "address": str(folder), "documents": "remove", "document": NAME}
    rules = [rule for rule in app.url_map.iter_rules() if rule.rule.startswith(LIST)]
    assert len(rules) == 10
    for rule in rules:
        for method in rule.methods & {"GET", "POST"}:
            address = rule.rule.replace("<name>", "town")
            answers = [c.open(address, method=method, data=form) for c in (steward, keeper, token)]
            assert [each.status_code for each in answers] == [403, 403, 401]
    assert (logged(folder, "changes"), len(town.store.providers.reports("town"))) == before

    views = ("document", "findings", "history", "records", "difference")
    for address in ("/workbench/", *(f"/workbench/{view}/{NAME}" for view in views)):
        assert page(chief, address).xpath(f"//a[@href='{PAGE}']")
        told = steward.get(address).text
        assert "Provider: town" in told and LIST not in told and str(town.path) not in told
        told = keeper.get(address).text
        assert "From a provider" in told and "town" not in told
    assert not page(keeper, "/workbench/?q=town").xpath("//tbody/tr")
    restoring = keeper.post(f"/workbench/restore/{NAME}", data={"revision": 2})
    assert "town" not in main_text(page(keeper, restoring.location))
