"""The public pages in a real Chromium, against a real server under a path prefix."""

import csv

import pytest
from playwright.sync_api import expect

import fondsgraph
from fondsgraph.examples import DATA, FOLDER
from fondsgraph.model import limits
from tests.support.arhinet import fonds, listing, unit
from tests.support.browser import accessibility_faults, check_page, visiting
from tests.support.pages import MARKUP, SCRIPT_LINK
from tests.support.processes import serving
from tests.support.source import ROOT

FAULTY = FOLDER / "faulty" / "arhinet-decimal-comma.xml"
NOTE = f"<Napomena>{SCRIPT_LINK}</Napomena>"
HOSTILE = listing(fonds("Planted", unit(MARKUP, unit(MARKUP, NOTE, level=2))))
RESTRICTED = ROOT / "tests" / "fixtures" / "graph" / "restriction-above.xml"

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    fondsgraph.Store(folder).import_(DATA, HOSTILE, RESTRICTED)
    with serving(folder, "--path-prefix", "/arhiv") as server:
        yield server.address


@pytest.fixture
def page(chromium, address):
    with visiting(chromium, address) as page:
        yield page


@pytest.fixture
def scriptless(chromium, address):
    with visiting(chromium, address, script=False) as page:
        yield page


def tab_to(page, target):
    for _ in range(60):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"the keyboard does not reach {target}")


@pytest.mark.thorough
def test_search_narrow_and_open_a_record(page):
    page.goto(".")
    check_page(page, "home")
    page.get_by_role("searchbox").fill("vodovod")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="2 results")).to_be_visible()
    page.get_by_role("link", name="fonds 1").click()
    expect(page.get_by_role("heading", name="1 result", exact=True)).to_be_visible()
    check_page(page, "search")
    page.get_by_role("link", name="Ogledni vodovod Đakovo").click()
    expect(page.locator("h1")).to_have_text("Ogledni vodovod Đakovo")


@pytest.mark.thorough
def test_choose_years_by_keyboard_without_a_script(scriptless):
    scriptless.goto("search")
    bar = scriptless.get_by_role("list", name="Results by period").get_by_role("link").last
    count = bar.locator(".count").text_content()
    tab_to(scriptless, bar)
    expect(bar.locator(".reading")).to_have_css("opacity", "1")
    scriptless.keyboard.press("Enter")
    expect(bar).to_have_attribute("aria-current", "true")
    expect(scriptless.locator(".results h2")).to_contain_text(f"{count} result")


@pytest.mark.thorough
def test_browse_by_keyboard(page):
    page.goto("browse")
    for name in ("Ogledni vodovod Đakovo", "Upravljanje"):
        toggle = page.get_by_role("button", name=f"Units below {name}")
        tab_to(page, toggle)
        page.keyboard.press("Enter")
        expect(toggle).to_have_attribute("aria-expanded", "true")
    link = page.get_by_role("link", name="Zapisnici radničkog savjeta")
    page.keyboard.press("Space")
    expect(link).to_be_hidden()
    page.keyboard.press("Space")
    check_page(page, "browse")
    tab_to(page, link)
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Zapisnici radničkog savjeta")
    check_page(page, "record")


@pytest.mark.thorough
def test_run_a_query_and_download_its_answer(page):
    page.goto("query")
    page.get_by_label("SPARQL query").fill("SELECT ?t { ?u rico:title ?t ; fg:startYear 1870 }")
    page.keyboard.press("Control+Enter")
    expect(page.locator("tbody td")).to_have_text(["Lučka uprava Primjerovo"])
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert "Lučka uprava Primjerovo" in download.value.path().read_text(encoding="utf-8")
    page.get_by_role(
        "link", name="Which fonds and collections are there, who holds them, and"
    ).click()
    expect(page.locator("tbody")).to_contain_text("Ogledni vodovod Đakovo")
    check_page(page, "query")


@pytest.mark.thorough
def test_complete_a_term_by_keyboard_and_by_mouse(page):
    page.goto("query")
    editor = page.get_by_label("SPARQL query")
    editor.press_sequentially("ASK { ?u rico:tit")
    expect(page.get_by_role("option").first).to_contain_text("rico:title")
    page.keyboard.press("ArrowDown")
    check_page(page, "completion")
    page.keyboard.press("Enter")
    editor.press_sequentially("?t ; a rico:set")
    page.get_by_role("option", name="rico:RecordSet ").first.click()
    expect(editor).to_have_value("ASK { ?u rico:title ?t ; a rico:RecordSet ")


def test_completion_in_a_path_replaces_the_whole_word(page):
    page.goto("query")
    editor = page.get_by_label("SPARQL query")

    def type_between(before, after):
        editor.fill(before[:-1] + after)
        editor.evaluate("(e, at) => e.setSelectionRange(at, at)", len(before) - 1)
        page.keyboard.type(before[-1])

    for before in ("rico:directlyIncludes/", "fg:a|", "^", "(", "?u<3 #'\n", "<urn:a#b>/"):
        for rest, kept in (("xyz ?t", " ?t"), ("le)", ")"), ("fg:b", " fg:b")):
            type_between(f"{before}rico:tit", rest)
            expect(page.get_by_role("option").first).to_contain_text("rico:title")
            page.keyboard.press("Tab")
            expect(editor).to_have_value(f"{before}rico:title{kept}")
    type_between("fg:a/rico:", "")
    expect(page.get_by_role("option").first).to_be_visible()
    expect(page.get_by_role("option", name="rico:CorporateBody ")).to_have_count(0)
    assert accessibility_faults(page) == []
    for before in ("# ", '"a ', "'" * 3 + "\n", "<http://example.org/", "?"):
        type_between(f"{before}rico:tit", "")
        expect(page.get_by_role("listbox")).to_be_hidden()


def test_completion_is_in_sight_above_a_phones_keyboard(page):
    page.set_viewport_size({"width": 360, "height": 330})
    page.goto("query")
    editor = page.get_by_label("SPARQL query")
    editor.fill("\n" * 11)
    for line in (1, 11):
        editor.evaluate("(e, at) => e.setSelectionRange(at, at)", line)
        page.keyboard.type(" rico:")
        expect(page.get_by_role("listbox")).to_be_in_viewport(ratio=0.95)
        page.keyboard.press("Escape")
        editor.fill("\n" * 11)


def test_download_the_findings_that_are_shown(scriptless):
    scriptless.goto("validate")
    files = {"list.xml": FAULTY.read_bytes(), "empty.xml": b""}
    scriptless.locator("#file").set_input_files(
        [{"name": name, "mimeType": "text/xml", "buffer": data} for name, data in files.items()]
    )
    scriptless.get_by_role("button", name="Check", exact=True).click()
    with scriptless.expect_download() as download:
        scriptless.get_by_role("link", name="Download the findings as CSV").click()
    assert download.value.suggested_filename == "findings.csv"
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [(row["file"], row["value"]) for row in rows] == [("empty.xml", ""), ("list.xml", "0,3")]


def test_copy_a_citation(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("id/arhinet/90001/1/1")
    page.get_by_role("button", name="Copy the citation").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith(
        "Upravljanje, 1952–2004. 1.1."
    )


@pytest.mark.thorough
def test_drop_a_file_and_see_its_findings(page):
    page.goto("validate")
    check_page(page, "validate")
    files = page.evaluate_handle(
        "xml => { const d = new DataTransfer(); d.items.add(new File([xml], 'a.xml')); return d }",
        FAULTY.read_text(encoding="utf-8"),
    )
    page.dispatch_event(".dropzone", "drop", {"dataTransfer": files})
    expect(page.locator(".source mark")).to_have_text("0,3")
    check_page(page, "findings")
    page.emulate_media(color_scheme="dark")
    assert accessibility_faults(page) == []


def test_a_file_over_the_limit_is_not_sent(page, tmp_path):
    with (tmp_path / "large.xml").open("wb") as file:
        file.truncate(limits.UPLOAD_BYTES + 1)
    page.goto("validate")
    page.set_input_files("#file", tmp_path / "large.xml")
    assert "64 MiB" in page.evaluate("file.validationMessage")


@pytest.mark.thorough
def test_everything_works_without_script(scriptless):
    page = scriptless
    page.goto("browse")
    expect(page.get_by_role("button", name="Units below")).to_have_count(0)
    for name in ("Ogledni vodovod Đakovo", "Upravljanje"):
        page.get_by_role("link", name=name).click()
        expect(page.locator("h1")).to_have_text(name)
    page.get_by_role("link", name="Query").click()
    page.get_by_label("SPARQL query").fill("ASK { ?unit rico:title 'Upravljanje' }")
    page.get_by_role("button", name="Run the query").click()
    expect(page.locator("#answer h2")).to_have_text("Answer: yes")
    page.get_by_role("link", name="Validate").click()
    page.set_input_files("#file", FAULTY)
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator(".source mark")).to_have_text("0,3")


def test_markup_and_script_links_stay_text(page):
    page.goto("id/arhinet/7/1")
    page.get_by_role("button", name="Units below").click()
    expect(page.locator(".tree .tree a")).to_have_text(MARKUP)
    page.locator(".tree .tree a").click()
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".facts")).to_contain_text(SCRIPT_LINK)
    expect(page.locator("main img, main script, a[href^=javascript]")).to_have_count(0)


@pytest.mark.thorough
def test_the_browsers_language_and_a_chosen_one(chromium, address):
    with visiting(chromium, address, locale="uk-UA") as page:
        page.goto("id/aes/00990020/~D0~A0-214/3/11")
        expect(page.get_by_role("heading", name="Місце в ієрархії")).to_be_visible()
        check_page(page, "cover")
        page.get_by_role("link", name="Slovenščina").click()
        page.get_by_role("link", name="Iskanje").click()
        expect(page.locator("h1")).to_have_text("Iskanje")


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("agent", "id/hkb/institution/GMP"),
        ("conditions", "id/ead/ZZ-EX/A/1/1"),
        ("to-be-destroyed", "id/entity/nsesss/00000019/ERMS/MUPR-2013-000162"),
        ("objects", "id/hkb/unit/ZB-1.1"),
        ("finding-aid", "finding-aid/ead/ZZ-EXA/F12"),
        ("changes", "changes"),
        ("dataset", "dataset"),
        ("api", "api"),
        ("suggestion", "search?q=vodovdo&within=arhinet/90001/1"),
        ("unknown-term", "query?query=ASK { ?u rico:titel ?t }"),
        ("holders", "browse?kind=holders"),
        ("letter", "browse?kind=agents&letter=O"),
        ("years", "search?from=1900&to=1949"),
        ("no-results", "search?q=nowhere"),
        ("query-error", "query?query=oops"),
        ("ontology", "ontology"),
        ("rules", "shapes"),
        ("code-list", "codes/level"),
        ("not-found", "nowhere"),
    ],
)
@pytest.mark.thorough
def test_the_other_pages_are_accessible_and_fit_a_phone(page, name, path):
    page.goto(path)
    check_page(page, name)
