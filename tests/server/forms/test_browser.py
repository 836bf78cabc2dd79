"""The forms in a real Chromium, against a real server under a path prefix."""

import pytest
from lxml import etree
from playwright.sync_api import expect

import fondsgraph
from fondsgraph.examples import DATA
from tests.support import nsesss
from tests.support.accounts import add_account, sign_in_page
from tests.support.arhinet import fonds, listing, unit, units
from tests.support.browser import check_page, visiting
from tests.support.pages import MARKUP
from tests.support.processes import serving
from tests.support.round_trip import OWN_XSDS, xsd

pytestmark = pytest.mark.thorough

expect.set_options(timeout=30_000)

AWKWARD = (
    "<Sadrzaj>\nfirst&#13;\nsecond&#13;third\n</Sadrzaj><Napomena/>",
    '<Oznaka Naziv=" a&#10;b&#9;"/><Medij VrstaMedijaId=" not&#10;listed "/>',
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms")
    fondsgraph.Store(folder).import_(
        DATA / "hkb-institutions.xml",
        listing(fonds(MARKUP, *AWKWARD, unit(MARKUP), holder=1)),
        listing(fonds("Zajednički fond", *units(*(f"Serija {n}" for n in range(1, 61))), holder=2)),
    )
    add_account(folder)
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with serving(folder, "--path-prefix", "/arhiv") as server:
        yield server.address


@pytest.fixture
def page(chromium, address):
    with visiting(chromium, address) as page:
        sign_in_page(page)
        yield page


def control(page, name):
    return page.locator(f'[name="unit.{name}"]')


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def download(page):
    with page.expect_download() as started:
        page.get_by_role("link", name="Download the XML", exact=True).click()
    return etree.parse(started.value.path())


def fill_what_is_required(page, text):
    """All at once, as typing into each of a cover's controls would take long."""
    page.locator("[aria-required]").evaluate_all(
        """(controls, text) => controls.forEach(control => {
            if (control.value || control.form.elements[control.name + ":empty"]) return;
            if (control.options) control.selectedIndex = 1;
            else control.value = control.inputMode === "numeric" ? "00990014" : text;
        })""",
        text,
    )


def test_a_fonds_made_without_script_passes_the_official_xsd(chromium, address, reference):
    with visiting(chromium, address, script=False) as page:
        sign_in_page(page)
        page.get_by_role("link", name="ARHiNET", exact=True).click()
        page.get_by_label("Holder's number").fill("90417")
        page.get_by_role("textbox", name="Title").fill("Ribarska zadruga „Primjer”")
        page.get_by_role("combobox", name="Medium").select_option(index=1)
        press(page, "Add: Quantity of records")
        expect(page.get_by_label("Unit of measure")).to_be_focused()
        page.get_by_label("Unit of measure").select_option("1")
        page.get_by_role("textbox", name="Quantity").fill("2.5")
        press(page, "Add: Medium")
        with page.expect_navigation():
            page.get_by_role("textbox", name="Title").press("Enter")
        expect(page.get_by_text("Saved as a draft.")).to_be_visible()
        press(page, "Save, then add below")
        for title in ("Uprava", "Zapisnici", "Suvišno"):
            expect(page.get_by_role("textbox", name="Title")).to_be_focused()
            page.keyboard.type(title)
            press(page, "Save, then add the next")
        page.get_by_role("link", name="3 · Suvišno").click()
        page.get_by_role("link", name="Delete…").click()
        press(page, "Delete")
        page.get_by_role("link", name="Move under another unit…").click()
        page.get_by_label("1 · Uprava").check()
        press(page, "Move")
        press(page, "Save and publish")
        expect(page.get_by_text("Saved and published.")).to_be_visible()
        made = download(page)
    (official,) = (reference / "official").glob("**/ARHiNET.xsd")
    xsd(official).assertValid(made)
    assert made.xpath("/*/*/*/*/@Naziv") == ["Zapisnici"]
    assert made.xpath("//@RazinaId") == ["0", "1", "2"]
    assert made.xpath("//@Kolicina | //@ImateljId") == ["90417", "2.5"]


def test_an_aes_cover(page):
    page.goto("workbench/forms/new/aes")
    check_page(page, "forms-aes-new")
    fill_what_is_required(page, "Приклад")
    press(page, "Save and publish")
    expect(page.locator("[aria-invalid]")).to_have_accessible_name("Signature file (Base64)")
    signature = {"name": "Приклад.p7s", "mimeType": "application/octet-stream", "buffer": b"\0\0\0"}
    page.locator("input[type=file]").set_input_files(signature)
    press(page, "Save and publish")
    check_page(page, "forms-aes")
    made = download(page)
    xsd(OWN_XSDS / "aes/aes.xsd").assertValid(made)
    assert made.xpath("/*/@encodingUIO | //@periodRestrictionAccess") == ["UTF-8", ""]
    assert made.xpath("//@fileSignOffPersDepartmentAgentAuthor") == ["AAAA"]
    page.goto("workbench/forms/new/aes")
    check_page(page, "forms-aes-second")
    page.goto("search?q=Приклад")
    expect(page.get_by_role("link", name="Приклад").first).to_be_visible()


def test_an_hkb_collection(page):
    page.goto("workbench/forms/new/hkb")
    check_page(page, "forms-hkb-new")
    press(page, "Add: Holding")
    typed = {
        "Naziv-0": "Zbirka plakata",
        "Razina-0": "zbirka",
        "Ustanova-0.Identifikator-0": "GMP",
        "Zapis-0.Status-0": "objavljen",
    }
    for name, text in typed.items():
        control(page, name).fill(text)
    fill_what_is_required(page, "plakati")
    press(page, "Save and publish")
    check_page(page, "forms-hkb")
    xsd(OWN_XSDS / "hkb/hkb.xsd").assertValid(download(page))
    page.goto("id/hkb/unit/plakati")
    page.get_by_role("link", name="Edit in a form").click()
    expect(control(page, "Naziv-0")).to_have_value("Zbirka plakata")


def test_an_nsesss_list_passes_the_official_xsd(page, reference):
    page.goto("workbench/forms/new/nsesss")
    check_page(page, "forms-nsesss-new")
    fill_what_is_required(page, "A1")
    page.get_by_label("Decision").select_option("zničit")
    press(page, "Save as a draft")
    for column, text in {1: "A2", 3: "DA", 4: "77"}.items():
        page.locator(f'[name="unit:row-1-{column}"]').fill(text)
    press(page, "Save and publish")
    check_page(page, "forms-nsesss")
    made = download(page)
    nsesss.official_xsds(reference)[4].assertValid(made)
    assert made.xpath("//@zdroj") == ["A1", "A1", "DA"]


def test_awkward_text_and_markup_come_back_unchanged(page):
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    page.goto("workbench/forms/edit/arhinet/1-1")
    expect(control(page, "Naziv-0")).to_have_value(MARKUP)
    press(page, "Add: Creator")
    press(page, "Remove: Creator 1")
    press(page, "Save as a draft")
    expect(page.get_by_text("Nothing was changed.")).to_be_visible()
    assert not dialogs


def test_findings_a_conflict_and_an_expired_session(page):
    form = "workbench/forms/edit/arhinet/2-1?at=0.30"
    other = page.context.new_page()
    for each, title in ((page, "Moj naziv"), (other, "Njihov naziv")):
        each.goto(form)
        control(each, "Naziv-0").fill(title)
    press(other, "Save as a draft")
    control(page, "GodinaOd-0").fill("oko 1900.")
    page.context.clear_cookies()
    press(page, "Save and publish")
    check_page(page, "forms-signed-out")
    sign_in_page(other)
    press(page, "Continue")
    press(page, "Continue")
    press(page, "Save and publish")
    expect(page.locator(".theirs")).to_contain_text("Njihov naziv")
    expect(page.locator("#refusal")).to_be_focused()
    check_page(page, "forms-conflict")
    press(page, "Add: Creator")
    press(page, "Save and publish")
    expect(control(page, "GodinaOd-0")).to_have_attribute("aria-invalid", "true")
    expect(control(page, "Naziv-0")).to_have_value("Moj naziv")
    check_page(page, "forms-findings")


def test_the_pages_of_a_fonds_in_croatian(page):
    for name, path in {
        "arhinet-new": "new/arhinet?",
        "arhinet": "edit/arhinet/2-1?",
        "move": "move/arhinet/2-1?at=0.3&",
        "delete": "delete/arhinet/2-1?at=0&",
    }.items():
        page.goto(f"workbench/forms/{path}lang=hr")
        check_page(page, f"forms-{name}")


def test_leaving_unsaved_input_asks_first(page):
    page.goto("workbench/forms/edit/arhinet/2-1")
    control(page, "Naziv-0").click()
    page.keyboard.type("x")
    with page.expect_event("dialog") as asked:
        page.on("dialog", lambda dialog: dialog.dismiss())
        page.get_by_role("link", name="1 · Serija 1", exact=True).click(no_wait_after=True)
    assert asked.value.type == "beforeunload"


def test_conflicts_a_faulty_row_and_a_double_click(page, folder):
    store = fondsgraph.Store(folder)

    def fonds_of(title, period):
        creators = f'<Stvaratelj StvarateljId="1"/><Stvaratelj StvarateljId="2" {period}/>'
        return listing(fonds(title, creators, holder=9))

    store.import_(fonds_of("Mlin", 'Razdoblje="1900"'))
    page.goto("workbench/forms/edit/arhinet/9-1")
    control(page, "Naziv-0").fill("Paromlin")
    press(page, "Remove: Creator 2")
    store.import_(fonds_of("Gradski mlin", 'Razdoblje="1900-1945"'), replace="arhinet/9-1")
    press(page, "Save as a draft")
    expect(page.locator(".conflicts tbody tr")).to_have_count(2)
    check_page(page, "conflict-form")
    page.get_by_role("button", name="Save as a draft").dblclick(delay=40)
    expect(page.locator(".notice.success")).to_have_text("Saved as a draft.")

    def decisions(*texts):
        return nsesss.seznam(*(nsesss.decided(f"E{n}", t) for n, t in enumerate(texts)), ID="both")

    name = store.import_(decisions(*[nsesss.DESTROY] * 3)).imported[0].document.name
    page.goto(f"workbench/forms/edit/{name}")
    page.select_option('[name="unit:row-0-2"]', nsesss.EXCLUDE)
    page.check('[name="unit:row-1:delete"]')
    page.fill('[name="unit:row-2-0"]', "")
    store.import_(decisions(nsesss.SELECT, nsesss.SELECT, nsesss.DESTROY), replace=name)
    press(page, "Save and publish")
    check_page(page, "conflict-grid")
    press(page, "Save and publish")
    expect(page.locator("tr.faulty [aria-invalid]")).to_have_count(1)
    check_page(page, "faulty-row")

    page.on("dialog", lambda dialog: dialog.accept())
    agent = "agent/arhinet-holder/9"
    page.goto(f"workbench/agents/at/{agent}")
    table = store.agents.table("csv", words=agent).replace(b"9-1,", b"9-1,Muzej", 1)
    page.fill("#name", "Gradski arhiv")
    store.agents.describe(agent, name="Državni arhiv", beginning="1952")
    press(page, "Store the description")
    expect(page.locator("#beginning")).to_have_value("1952")
    check_page(page, "conflict-agent")
    page.goto("workbench/agents/table")
    page.set_input_files("#file", {"name": "a.csv", "mimeType": "text/csv", "buffer": table})
    press(page, "Store the table")
    check_page(page, "conflict-table")
    page.get_by_role("radio", name="Muzej").check()
    press(page, "Store the table")
    assert [(a.name, a.beginning) for a in store.agents.find(agent) if a.path == agent] == [
        ("Muzej", "1952")
    ]
