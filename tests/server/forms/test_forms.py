"""Creating, editing and arranging by form."""

from datetime import date

import pytest
from lxml import etree

from fondsgraph.examples import DATA
from fondsgraph.model.findings import LANGUAGES
from fondsgraph.ontology.code_lists import code_list_names
from fondsgraph.schemas.formats import format_named
from fondsgraph.server.forms import hints
from fondsgraph.server.forms.labels import label_of, shapes_by_field
from fondsgraph.store.accounts.database import AccountsFile
from tests.support import nsesss
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.forms import FORMS, Desk
from tests.support.pages import MARKUP, SCRIPT_LINK, assert_inert, texts
from tests.support.stores import titles

TREE = listing(
    fonds("F", unit("A", unit("A1", unit("A11", level=3), level=2)), unit("B", number=2))
)
ENTITIES = format_named("hkb").mapping.root.elements


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def outline(desk, name):
    found = etree.fromstring(desk.xml(name)).iterfind(".//{*}RegistraturnaJedinica")
    return [
        (len([*u.iterancestors()]) - 1, u.get("RazinaId"), u.get("Signatura"), u.get("Naziv"))
        for u in found
    ]


def test_a_form_shows_what_the_shapes_say(desk):
    page = desk.open(f"{FORMS}/new/arhinet?lang=hr")
    required = page.tree.xpath("//*[@aria-required]/@name")
    assert required == ["unit.RazinaId-0", "unit.Signatura-0", "unit.Naziv-0"]
    assert texts(page.tree, "//label[@for='unit.Naziv-0']") == ["Naziv *"]
    assert "400" in texts(page.tree, "//*[@id='unit.Naziv:hint']")[0]
    assert "Papir (1)" in texts(page.tree, "//select[@name='unit.Medij-0']/option")
    assert "unit.Medij" in page.tree.xpath("//button[@name='more']/@value")
    assert "unit.Naziv" not in page.tree.xpath("//button[@name='more']/@value")
    cover = desk.open(f"{FORMS}/new/aes?lang=en")
    assert "Link to the backup * never public" in texts(cover.tree, "//label")


def test_every_field_has_a_label_in_every_language(desk):
    groups = [
        g for n in ("arhinet", "hkb", "aes", "nsesss") for g in format_named(n).mapping.groups
    ]
    labels = {}
    for language in LANGUAGES:
        with desk.app.test_request_context(f"/?lang={language}"):
            labels[language] = [label_of(field) for group in groups for field in group.fields]
    untranslated = {
        en for en, *others in zip(*labels.values(), strict=True) if others.count(en) > 2
    }
    assert untranslated <= {"Logo", "Format"}


def test_every_hint_names_a_term_that_a_field_has():
    public = [name for name in dir(hints) if name.isupper() and not name.startswith("_")]
    public.remove("REFERRED_TO_AS")  # its keys are groups
    named = {term for name in public for term in _terms(getattr(hints, name))}
    assert named <= {term for field in shapes_by_field() for term in (field.term, field.shortcut)}
    recommended = {field.recommended for field in shapes_by_field() if field.recommended}
    assert recommended and recommended <= set(code_list_names())


def _terms(hint):
    return [hint] if isinstance(hint, str) else hint


def test_new_units_get_the_next_number_and_level(desk):
    page = desk.open(f"{FORMS}/new/arhinet").fill({"ImateljId-0": "7", "Naziv-0": "F"})
    page = page.press("below")
    assert "unit.ImateljId-0" not in page.values
    page = page.fill({"Naziv-0": "A"}).press("next").fill({"Naziv-0": "B"}).press("below")
    page = page.fill({"Naziv-0": "B1"}).press("draft").follow("+Add: Fonds")
    assert page["ImateljId-0"] == "7"
    assert titles(desk.store) == []
    page.fill({"Naziv-0": "G"}).press("publish")
    assert outline(desk, "arhinet/7-1") == [
        (0, "0", "1", "F"), (1, "1", "1", "A"), (1, "1", "2", "B"), (2, "2", "1", "B1"),
        (0, "0", "2", "G"),
    ]  # fmt: skip
    assert sorted(titles(desk.store)) == ["A", "B", "B1", "F", "G"]
    assert {event.actor for event in desk.store.history("arhinet/7-1")} == {"steward"}


@pytest.mark.parametrize("kind", ENTITIES)
@pytest.mark.thorough(after=2)
def test_any_hkb_entity_can_begin_a_document_and_join_one(desk, kind):
    page = desk.open(f"{FORMS}/new/hkb?add={kind}").fill({"Naziv-0": "First"}).press("draft")
    (name,) = [info.name for info in desk.store.documents()]
    assert "Not yet valid" in page.tree.text_content()
    before = date.today().isoformat()
    page = desk.open(f"{FORMS}/edit/{name}?add=Ustanova").fill({"Naziv-0": "Second"})
    assert page["Zapis-0.Nastanak-0"] in (before, date.today().isoformat())
    page.press("draft").press("up")
    assert [etree.QName(e).localname for e in etree.fromstring(desk.xml(name))] == [
        "Ustanova",
        kind,
    ]


def test_a_published_document_stays_as_it_is_until_the_draft_is_published(desk):
    name = desk.add(listing(fonds("Old")))
    page = desk.edit(name).fill({"Naziv-0": "New"}).press("draft")
    assert titles(desk.store) == ["Old"]
    assert "The public still sees revision 1." in page.tree.text_content()
    page.press("publish")
    assert (titles(desk.store), desk.info(name).revision) == (["New"], 2)


def test_a_private_document_is_published_only_on_request(desk):
    name = desk.add(listing(fonds("Old")), private=True)
    page = desk.edit(name).fill({"Naziv-0": "New"}).press("draft")
    assert titles(desk.store) == []
    asked = page.fill({"Naziv-0": "Newer"}).press("publish", 409)
    asked.press(asked.tree.xpath("//button[@name='confirmed']/@value")[0])
    assert titles(desk.store) == ["Newer"]


def test_findings_stand_at_their_field_and_the_input_is_kept(desk):
    name = desk.add(TREE)
    page = desk.open(f"{FORMS}/edit/{name}?at=0.1&lang=hr")
    page = page.press("unit.KolicinaArhivskihJedinica").press("unit.KolicinaArhivskihJedinica")
    typed = {
        "Naziv-0": "",
        "Sadrzaj-0": "\nkept\n",
        "KolicinaArhivskihJedinica-0.MjernaJedinicaId-0": "1",
        "KolicinaArhivskihJedinica-1.MjernaJedinicaId-0": "1",
        "KolicinaArhivskihJedinica-1.Kolicina-0": "1,5 m",
    }
    page = page.fill(typed).press("publish", 422)
    assert {name: page[name] for name in typed} == typed
    faulty = ["unit.Naziv-0", "unit.KolicinaArhivskihJedinica-1.Kolicina-0"]
    assert page.tree.xpath("//*[@aria-invalid]/@name") == faulty
    assert "1,5 m" in page.findings_at("KolicinaArhivskihJedinica-1.Kolicina-0")
    assert page.findings_at("Naziv-0") == "Ispunite ovo polje."
    assert desk.info(name).revision == 1

    assert page.press("draft").tree.xpath("//*[@aria-invalid]/@name") == faulty
    page = desk.open(f"{FORMS}/edit/{name}?lang=en").press("publish", 422)
    assert "Violations in other units" in page.notices
    assert texts(page.tree, "//a[@download]") == ["Download the XML, not yet valid"]


def test_a_finding_that_spans_documents_stands_at_its_field(desk):
    name = desk.add(DATA / "hkb-collections.xml")
    desk.add(DATA / "hkb-institutions.xml")
    page = desk.edit(name)
    assert not page.findings_at("Projekt-0")
    assert page.fill({"Projekt-0": "nowhere"}).press("draft").findings_at("Projekt-0")


def test_open_lists_and_references_suggest_known_values(desk):
    desk.add(DATA / "hkb-institutions.xml")
    desk.add(DATA / "hkb-collections.xml")
    tree = desk.open(f"{FORMS}/new/hkb").tree

    def suggested(name):
        return tree.xpath(f"//datalist[@id=//input[@name='unit.{name}']/@list]/option/@value")

    assert "P-2" in suggested("Projekt-0")
    assert "turizam" in suggested("Predmet-0")
    assert "P-2" not in suggested("Predmet-0")
    assert "objavljen" in suggested("Zapis-0.Status-0")


@pytest.mark.parametrize(
    ("control", "text", "said"),
    [
        ("formatUIO-0", "a\x0bb", "Character 2 is a control character (U+000B)"),
        ("EXT-0", "<EXT><a></EXT>", "well-formed"),
        ("EXT-0", "<Access/>", "named EXT"),
    ],
)
def test_what_xml_cannot_hold_is_refused_at_its_field(desk, control, text, said):
    name = desk.add(DATA / "aes-council-minutes.xml")
    page = desk.edit(name).fill({control: text, "versionUIO-0": "kept"}).press("draft", 422)
    assert said in page.findings_at(control)
    assert (page["versionUIO-0"], desk.info(name).revision) == ("kept", 1)


def test_a_long_signature_file_can_be_saved(desk):
    name = desk.add(DATA / "aes-council-minutes.xml")
    page = desk.edit(name)
    (control,) = [key for key in page.values if ".fileSign" in key]
    page.values[control] = "AAAA" * 400_000
    page.press("draft")
    assert b"AAAA" * 400_000 in desk.xml(name)


def test_a_new_document_never_replaces_one(desk):
    name = desk.add(nsesss.seznam(nsesss.decided("a", "zničit")))
    page = desk.open(f"{FORMS}/new/nsesss")
    page.fill({f"{key}-0": text for key, text in nsesss.HEADING.items()})
    page = page.press("draft", 422)
    assert page.findings_at("EntitaSeznamu-0.Identifikator-0.text-0") == "Fill this in."
    page = page.fill({"EntitaSeznamu-0.Identifikator-0.text-0": "b"}).press("draft", 409)
    assert f"is taken by “{name}”" in page.notices
    assert (page["EntitaSeznamu-0.Identifikator-0.text-0"], desk.info(name).revision) == ("b", 1)


def test_up_and_down_save_the_form_too(desk):
    name = desk.add(listing(fonds("F", *units("A", "B", "C"))))
    page = desk.edit(name, "0.0").fill({"Naziv-0": "a"}).press("down").press("down").press("up")
    assert page.branches == ["1 · F", "2 · B", "1 · a", "3 · C"]
    assert page.heading == "1 · a"


def test_a_unit_moves_with_all_below_it_but_never_under_itself(desk):
    name = desk.add(TREE)
    page = desk.edit(name, "0.0").follow("Move under")
    assert page.tree.xpath("//input[@name='to']/@value") == ["", "0.1"]
    for itself in ("0.0", "0.0.0"):
        page.values["to"] = itself
        page.press(status=400)
    page.values["to"] = "0.1"
    assert page.press().heading == "1 · A"
    assert outline(desk, name)[1:] == [
        (1, "1", "2", "B"), (2, "2", "1", "A"), (3, "3", "1", "A1"), (4, "4", "1", "A11"),
    ]  # fmt: skip


def test_deleting_asks_first(desk):
    name = desk.add(TREE)
    page = desk.edit(name, "0.0").follow("Delete")
    assert "go with it: 2" in page.notices
    assert desk.info(name).revision == 1
    page = page.press()
    assert page.branches == ["1 · F", "2 · B"]
    assert page.follow("Delete").press().heading == "New: Fonds"


def test_a_long_list_is_paged_and_can_be_searched(desk):
    name = desk.add(nsesss.seznam(*(nsesss.decided(f"č-{n}", "zničit") for n in range(300))))
    page = desk.edit(name, "0")
    assert page.branches[1:] == [f"č-{n}" for n in range(25)]
    assert page.follow("Next").branches[1] == "č-25"
    assert page.follow("Last").heading == "č-299"
    found = desk.open(f"{FORMS}/edit/{name}?at=0&find=C-217")
    assert found.follow("č-217")["Identifikator-0.text-0"] == "č-217"


def test_a_public_record_leads_a_steward_to_its_form(desk):
    desk.add(TREE)
    assert desk.open("/id/arhinet/7/1/1/1").follow("Edit in a form").heading == "1 · A1"
    public = desk.app.test_client().get("/id/arhinet/7/1/1/1", headers={"Accept": "text/html"})
    assert "A1" in public.text
    assert FORMS not in public.text


def test_only_the_opening_of_what_is_not_public_is_logged(desk):
    public, restricted = desk.add(TREE), desk.add(DATA / "aes-restricted.xml")
    for name in (public, restricted):
        desk.edit(name)
    with AccountsFile(desk.folder).reading() as db:
        logged = db.execute("SELECT actor, document FROM log WHERE action = 'open-form'")
        assert [tuple(row) for row in logged] == [("steward", restricted)]


@pytest.mark.parametrize("text", [f"</textarea>{MARKUP}", SCRIPT_LINK], ids=["markup", "link"])
@pytest.mark.parametrize("format_name", ["arhinet", "hkb", "aes", "nsesss"])
@pytest.mark.thorough(after=2)
def test_markup_and_script_links_stay_inert(desk, format_name, text):
    page = desk.open(f"{FORMS}/new/{format_name}")
    for part in page.tree.xpath("//button[@name='more']/@value"):
        if f"{part}-0" not in page.values:
            page = page.press(part)
    controls = page.tree.xpath("//input[@type='text']/@name | //select/@name | //textarea/@name")
    page.values |= {name: text for name in controls if name != "unit.EXT-0"}
    refused = page.press("publish", 422)
    assert refused.values[controls[0]] == text
    refused.press("draft")
    (name,) = [info.name for info in desk.store.documents()]
    for shown in (
        refused,
        desk.edit(name),
        desk.edit(name, 0, "move"),
        desk.edit(name, 0, "delete"),
    ):
        assert "alert(1)" in shown.tree.text_content()
        assert_inert(shown.tree)


def test_addresses_that_lead_nowhere(desk):
    name, guest = desk.add(TREE), desk.add(DATA / "ead-ferry-company.xml")
    queries = ("at=9", "at=-1", "at=x", "at=0.", f"at={'9' * 5000}", "add=Nothing")
    queries += (f"revision={'9' * 30}", "revision=2", "at=0&add=RegistraturnaJedinica&below=0")
    for address in (
        "new/ead",
        "new/aes?add=Record",
        "new/x",
        "edit/x",
        f"edit/{guest}",
        *(f"edit/{name}?{q}" for q in queries),
    ):
        assert desk.open(f"{FORMS}/{address}").status == 404, address
    for route in ("edit", "move", "delete"):
        assert desk.client.post(f"{FORMS}/{route}/{name}").status_code == 400
    desk.store.remove(name)
    assert desk.edit(name).status == 410
