import re

import pytest
from flask_babel import force_locale, ngettext

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.model.terms import language_of, plain
from fondsgraph.ontology import vocabulary as v
from fondsgraph.ontology.code_lists import all_code_lists
from fondsgraph.ontology.files import ontology
from fondsgraph.schemas.formats import all_formats, format_names
from fondsgraph.server.portal.common_terms import COMMON_TERMS
from fondsgraph.server.portal.labels import glossary
from fondsgraph.shapes.fields import field_shapes
from tests.support.pages import HTML, client_of, parsed, texts
from tools.translations import TRANSLATED, kept_messages, parts, used_messages


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("empty"))


def keyed(catalog):
    return {(message.context, message.id): message for message in catalog if message.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return sorted(re.findall(r"%(?:\(\w+\))?.?", text))


@pytest.mark.parametrize("part", parts())
def test_no_message_is_untranslated_or_stale(part):
    used = keyed(used_messages(part))
    for language in TRANSLATED:
        catalog = kept_messages(part, language)
        kept = keyed(catalog)
        assert set(kept) == set(used), f"run: python -m tools.translations {part}"
        for message in kept.values():
            translations, where = forms(message.string), (language, message.id)
            assert len(translations) == (catalog.num_plurals if message.pluralizable else 1), where
            assert all(translations) and not message.fuzzy, where
            for translation in translations:
                assert placeholders(translation) == placeholders(forms(message.id)[-1]), where
                # Templates trust a translation, in an attribute too.
                assert set(translation) & set('<>"') <= set("".join(forms(message.id))), where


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
    assert {p for p in used if p not in ontology().nodes} - {v.TYPE, v.PARENT} <= set(COMMON_TERMS)
    assert [label for label in COMMON_TERMS.values() if not all(glossary()[label].values())] == []


def test_the_glossary_has_no_stale_row():
    fields = [f for name in format_names() for fs in field_shapes(name).values() for f in fs]
    labels = [label for field in fields for label in field.labels]
    labels += [o for _, p, o in (*ontology(), *all_code_lists()) if p in (v.LABEL, v.PREF_LABEL)]
    english = {plain(label) for label in labels if language_of(label) == "en"}
    groups = [g for format_ in all_formats() if format_.mapping for g in format_.mapping.groups]
    english |= {field.labels[0] for group in groups for field in group.inlined}
    assert set(glossary()) - english - set(COMMON_TERMS.values()) == set()
