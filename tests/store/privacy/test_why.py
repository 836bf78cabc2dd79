"""What `why` finds, and what it says of it."""

import re
from pathlib import Path
from urllib.parse import quote

import pytest

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import aes, ead, hkb
from tests.support.stores import iris_by_title

CLOSED = Path(__file__).parents[2] / "fixtures/closed"
INTERNAL = 'audience="internal"'
DRAFT = '<odd type="publicationStatus"><p>Draft</p></odd>'
STAFF = ead.component("<unittitle>Staff</unittitle><unitid>HR-ČK 7/2</unitid>", "", INTERNAL)
MILL = ead.finding_aid("<unitid>HR-ČK 7</unitid>", components=STAFF)


@pytest.fixture
def store(tmp_path):
    return fondsgraph.Store(tmp_path)


def said(store, wanted, **options):
    (sentences,) = store.why(wanted, **options).values()
    return sentences


def test_an_internal_record_in_a_private_document_has_both_causes(store):
    store.import_(MILL, private=True)
    private, marked = said(store, "Staff")
    assert private == "A steward keeps it private. Publish ead/ZZ-A-F1."
    assert "withholds it: marked as internal. Change that in the file" in marked


def test_each_mark_on_a_record_and_above_it_is_a_cause(store):
    lower = ead.titled("Wages", DRAFT, INTERNAL)
    store.import_(ead.finding_aid(components=ead.titled("Staff", DRAFT + lower)))
    internal, draft, below, above = said(store, "Wages")
    assert "marked as internal" in internal and "draft" in draft
    assert below.startswith("It is below “Staff”") and above == f"“Staff”: {draft}"


def test_a_cover_is_withheld_for_its_code_and_for_its_marking(store):
    store.import_(
        aes.as_bytes(aes.cover_with({7: "1", 83: "Плани", 16: "-", 17: "-"})), publish_anyway=True
    )
    code, marking = said(store, "Плани")
    assert "codeAccess is not 0" in code and "marking that was not lifted" in marking


def test_one_unit_is_enough_to_show_an_object(store):
    units = (hkb.unit(key, status="nacrt") for key in "ab")
    store.import_(
        hkb.document(hkb.institution(), *units, hkb.object_("o", "a", "b")), publish_anyway=True
    )
    choice, *ways = said(store, "o")
    assert "It is enough that one" in choice
    assert [re.search("“(.*?)”", way)[1] for way in ways] == ["Naziv a"] * 2 + ["Naziv b"] * 2


def test_every_unit_of_every_example_is_found_by_its_reference_code(store):
    names = [each.document.name for each in store.import_(DATA).imported]
    query = """SELECT ?unit (COALESCE(?code, ?id) AS ?shown) { ?unit a rico:RecordResource
        OPTIONAL { ?unit fg:referenceCode ?code } OPTIONAL { ?unit rico:identifier ?id } }"""
    codes = {str(unit): str(code) for unit, code in store.query(query) if code}
    by_kind = {re.search("/id/([^/]+)", iri)[1]: iri for iri in sorted(codes, key=len)}
    assert {"aes", "arhinet", "aris", "ead", "hkb", "fonds"} <= by_kind.keys()
    assert all(store.why(codes[iri])[iri] == [] for iri in by_kind.values())
    for name in names:
        store.unpublish(name)
    assert all(store.why(codes[iri])[iri] for iri in by_kind.values())


def test_a_code_that_was_never_public_is_found_however_it_is_spaced(store):
    store.import_(MILL, hkb.document(hkb.unit("a", status="nacrt", mark="Z 9/1")))
    for code in ("HR-ČK 7/2", " hr-čk\u00a07 / 2\n"):
        assert store.why(code) == store.why("Staff")
    assert store.why("z 9/1") == store.why("Naziv a")


@pytest.mark.parametrize("base", ["https://archive.example/", "https://data.example/id/archive/"])
def test_an_address_is_found_as_people_paste_it(store, base):
    store.configure("base-iri", base)
    store.import_(MILL, hkb.document(hkb.unit("a", status="nacrt", authors=[("č 1", "Ada Quill")])))
    agent = store.agents.find("Quill")[0].iri
    for title, iri in (("Staff", *store.why("Staff")), ("Ada Quill", agent)):
        expected, path = store.why(title), iri.removeprefix(f"{base}id/")
        assert [*expected] == [iri]
        for pasted in (
            *(iri, path, f"<{iri}>", f"{iri}?lang=hr&format=ttl#top", f"{iri}.ttl", f"{iri}/"),
            *(f"({iri}).", quote(iri, safe=""), iri.replace("~", "%7E"), iri.replace("~", "%")),
            *(iri.replace("https://", "http://www."), iri.removeprefix("https://"), f"/id/{path}"),
            *(f"http://127.0.0.1:5000/id/{path}", f"https://old.example/id/x/id/{path}"),
            f"https://archive.example/finding-aid/{path}",
        ):
            assert store.why(pasted) == expected, pasted
    assert store.why(f"{base}workbench/records/ead/ZZ-A-F1?page=2") == store.why("Staff")
    store.agents.describe(f"{agent}?lang=uk", name="Quill, Ada")
    assert [each.name for each in store.agents.find("Quill")] == ["Quill, Ada"]


def test_the_old_address_of_an_agent_leads_to_the_present_one(store):
    names = "<origination><persname>Ada Quill</persname><persname>A. Quill</persname></origination>"
    store.import_(ead.finding_aid(names))
    old, kept = (each.iri for each in store.agents.find("Quill"))
    store.agents.merge(old, kept)
    (present,) = store.agents.find("Quill")
    assert store.why(old) == store.why(kept) == {present.iri: []}


def test_an_agent_is_explained_by_the_records_that_name_it(store):
    store.import_(hkb.document(hkb.unit("a", status="nacrt", authors=[("1", "Ada Quill")])))
    _, link, *causes = said(store, "ada quill")
    assert "for the sake of “Naziv a”" in link
    assert causes == [f"“Naziv a”: {cause}" for cause in said(store, "Naziv a")]


def test_the_withheld_fields_of_a_public_record_are_named(store):
    note = f"<scopecontent {INTERNAL}><p>Secret</p></scopecontent>"
    entities = hkb.institution(), hkb.unit("a"), hkb.site("s")
    master = hkb.object_("o", "a", at="s", access="master")
    cover = aes.as_bytes(aes.cover_with({7: "0", 8: "-", 83: "Плани"}))
    store.import_(
        ead.finding_aid(body=note), hkb.document(*entities, master), cover, publish_anyway=True
    )
    assert said(store, "Top") == [] and store.why("ead/ZZ-A-F1") == {}
    (field,) = said(store, "Top", fields=True)
    assert "“scope and content”" in field and "marked as internal" in field
    assert store.why("ead/ZZ-A-F1", fields=True) == {iris_by_title(store)["Top"]: [field]}
    assert said(store, "Naziv a", fields=True) == ["The field “Vlasnik” is never public."]
    assert "“location”" in said(store, "Naziv o", fields=True)[0]
    assert "The field “AccessHistory” is never public." in said(store, "Плани", fields=True)
    assert "give away the address of “Naziv o”" in said(store, "Naziv s")[0]


def test_a_copy_is_explained_by_its_original(store):
    store.import_(CLOSED / "copy/mill.csv", CLOSED / "copy/copy.xml")
    original = store.unpublish("mill.csv").name
    assert store.why("copy.xml")
    for link, cause in store.why("copy.xml").values():
        assert "is a copy or a translation of" in link and "Open that, or publish" in link
        assert cause.endswith(f"”: A steward keeps it private. Publish {original}.")
    store.publish(original)
    assert store.why("copy.xml") == {}


def test_publishing_is_not_offered_for_a_translation_of_a_marked_record(store):
    store.import_(CLOSED / "translation/en.xml", CLOSED / "translation/de.xml")
    store.import_(CLOSED / "translation/v2/en.xml")
    link, cause = said(store, "de.xml")
    assert "is a copy or a translation of" in link and "publish" not in link
    assert cause.endswith(f"”: {said(store, 'en.xml')[0]}")
    store.publish("de.xml")
    assert said(store, "de.xml") == [link, cause]
