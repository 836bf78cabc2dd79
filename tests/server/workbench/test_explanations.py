"""The page that says why a record is not public."""

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import ead, hkb
from tests.support.accounts import add_account, signed_in
from tests.support.arhinet import fonds, listing, units
from tests.support.pages import MARKUP, assert_inert, parsed, texts
from tests.support.workbench import FIRST_HALF, RESTRICTED, SECOND_HALF, logged

CAUSES = "//*[@class='causes']/li"


@pytest.fixture
def store(tmp_path):
    return fondsgraph.Store(tmp_path)


@pytest.fixture
def client(store, tmp_path):
    add_account(tmp_path)
    return signed_in(fondsgraph.create_app(tmp_path))


def ask(client, wanted, **more):
    return parsed(client.get("/workbench/why", query_string={"q": wanted, **more}))


def test_each_withheld_record_leads_to_its_causes(client, store):
    files = (RESTRICTED, DATA / "hkb-collections.xml", FIRST_HALF, SECOND_HALF)
    names = [store.import_(file).imported[0].document.name for file in files]
    for name in names:
        tree = parsed(client.get(f"/workbench/records/{name}"))
        links = tree.xpath("//*[contains(@class, 'records')]/li/a/@href")
        assert bool(links) == (name != "arhinet/7-1")
        for link in links:
            assert texts(parsed(client.get(link)), CAUSES), link


def test_a_record_is_found_by_iri_title_or_identifier_and_the_look_is_logged(
    client, store, tmp_path
):
    files = (hkb.document(hkb.unit("a", status="u izradi")), hkb.document(hkb.unit("b-1", "a")))
    upper, lower = (store.import_(f, publish_anyway=True).imported[0].document.name for f in files)
    by_title = ask(client, "naziv B-1")
    assert "below “Naziv a”" in texts(by_title, CAUSES)[0]
    assert {(e.actor, e.document) for e in logged(tmp_path, "openings")} == {
        ("steward", upper),
        ("steward", lower),
    }
    iri = texts(by_title, "//*[@class='below']")[0].split()[0]
    for wanted in (iri, "b-1", lower):
        assert texts(ask(client, wanted), CAUSES) == texts(by_title, CAUSES)
    translated = texts(ask(client, iri, lang="uk"), CAUSES)
    assert len(translated) == 2 and not set(translated) & set(texts(by_title, CAUSES))


def test_a_public_record_has_no_cause_and_is_not_logged(client, store, tmp_path):
    store.import_(FIRST_HALF)
    assert texts(ask(client, "Uprava"), "//main//*[contains(@class, 'badge')]") == ["public"]
    assert "Every record of this document is public" in ask(client, "arhinet/7-1").text_content()
    assert logged(tmp_path, "openings") == []


def test_a_long_answer_is_paged(client, store):
    names = [f"Serija {n}" for n in range(49)]
    store.import_(listing(fonds("F", *units(*names))), private=True)
    pages = [ask(client, "arhinet/7-1", page=n) for n in (1, 2)]
    assert [title for tree in pages for title in texts(tree, "//li//strong")] == ["F", *names]
    assert [len(tree.xpath("//a[@rel='next']")) for tree in pages] == [1, 0]


@pytest.mark.parametrize("wanted", [MARKUP, "*", "[", "\0", "%ff", "/id/", "x" * 60_000], ids=len)
def test_what_names_nothing_is_answered_so(client, store, wanted):
    store.import_(RESTRICTED)
    tree = ask(client, wanted)
    assert "Nothing matches" in tree.text_content()
    assert_inert(tree)


def test_a_withheld_field_is_named_in_the_language_of_the_reader(client, store):
    note = '<scopecontent audience="internal"><p>Secret</p></scopecontent>'
    store.import_(ead.finding_aid(body=note))
    (english,), (czech,) = (
        texts(ask(client, "Top", lang=lang), "//*[@class='withheld-fields']/li")
        for lang in ("en", "cs")
    )
    assert "scope and content" in english and "scope" not in czech and "internal" not in czech
