import pytest
from flask_babel import force_locale, ngettext

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.model.translations import TRANSLATED
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.borrowed_terms import COMMON_TERMS
from fondsgraph.ontology.files import ontology
from fondsgraph.schemas.profile import RESTATING
from fondsgraph.schemas.roles import role_properties
from fondsgraph.server.portal.labels import LABEL_CONTEXT
from tests.support.pages import HTML, client_of, parsed, texts
from tools.translations import kept_messages


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("empty"))


@pytest.mark.parametrize(
    ("query", "headers", "language"),
    [
        ("", {}, "en"),
        ("", {"Accept-Language": "de, *;q=0.1"}, "en"),
        ("", {"Accept-Language": "hr-HR,en;q=0.5"}, "hr"),
        ("", {"Accept-Language": "de,cs;q=0.4,uk;q=0.8,sl;q=0"}, "uk"),
        ("?lang=sl", {"Accept-Language": "hr"}, "sl"),
        ("?lang=../x", {"Accept-Language": "cs"}, "cs"),
    ],
)
def test_the_choice_of_language(client, query, headers, language):
    response = client.get(f"/search{query}", headers=HTML | headers)
    tree = parsed(response)
    heading = {
        "en": "Search",
        "hr": "Pretraživanje",
        "uk": "Пошук",
        "cs": "Hledání",
        "sl": "Iskanje",
    }
    assert (tree.get("lang"), texts(tree, "//h1")) == (language, [heading[language]])
    assert {"Accept-Language", "Cookie"} <= set(response.vary)


def test_a_chosen_language_is_kept_and_says_that_it_is_model_translated(client):
    browser = client.application.test_client()
    (link,) = parsed(browser.get("/search?q=x", headers=HTML)).xpath("//a[@hreflang='cs']/@href")
    assert link == "?q=x&lang=cs"
    browser.get(f"/search{link}", headers=HTML)
    tree = parsed(browser.get("/", headers=HTML | {"Accept-Language": "hr"}))
    assert "jazykový model" in texts(tree, "//footer")[0]


def test_plurals_follow_the_language(client):
    with client.application.test_request_context(), force_locale("sl"):
        said = [ngettext("%(num)s finding", "%(num)s findings", n) for n in (1, 2, 3, 5)]
    assert said == ["1 ugotovitev", "2 ugotovitvi", "3 ugotovitve", "5 ugotovitev"]


def test_every_borrowed_term_in_the_examples_has_a_label_in_every_language(tmp_path):
    store = fondsgraph.Store(tmp_path)
    store.import_(DATA)
    used = {p.n3() for info in store.documents() for p in store.graph(info.name).predicates()}
    borrowed = {p for p in used | role_properties() if not ontology().values(p, v.LABEL)}
    assert borrowed - {v.TYPE, v.PARENT, *RESTATING} <= set(COMMON_TERMS)
    for catalog in map(kept_messages, TRANSLATED):
        assert all(catalog.get(label, LABEL_CONTEXT).string for label in COMMON_TERMS.values())
