"""What a file marks as closed is not public, is kept, and is not written out without its mark."""

import gzip
import io
import re
import sqlite3
import zipfile
from pathlib import Path

import pytest

import fondsgraph
from fondsgraph.model.errors import FondsgraphError
from tests.support import aris_tables, hkb, workbooks
from tests.support.ead import HEADER, finding_aid, titled
from tests.support.forms import Desk
from tests.support.processes import run
from tests.support.stores import dump_of, iris_by_title, titles

CLOSED = Path(__file__).parents[2] / "fixtures" / "closed"
DATA = Path(__file__).parents[3] / "examples" / "data"
SECRETS = {
    "atom-draft.xml": ["Staff discipline", "Case of a foreman"],
    "ead3-deleted.xml": ["SECRET5"],
    "eac-deleted.xml": ["SECRET22", "winding-up"],
    "findaidstatus-unpublished.xml": ["SECRET2"],
    "internal-notes.xml": ["SECRET18 internal note", "SECRET18b", "SECRET18c"],
    "internal-did.xml": ["Psychiatric", "Ann Example"],
    "internal-authority.xml": ["Exampleton Steam Ferry"],
}
MILL = [
    ["ImateljId", "RazinaId", "Signatura", "Naziv", "Napomena"],
    [90007, 0, 1, "Mlin", "Opća"],
    ["", 2, 1, "Zapisnici", "TAJNA bilješka"],
    ["", 2, 2, "TAJNI spisi", ""],
    ["", 3, 1, "TAJNI predmet", ""],
]


def put(store, data, **options):
    result = store.import_(data, **options)
    assert not result.errors
    return result.imported[0]


def text_of(written):
    if not written.data.startswith(b"PK"):
        return written.data.decode()
    return str([[*sheet.values] for sheet in workbooks.opened(written.data)])


def hiding(change, rows=MILL):
    book = workbooks.opened(workbooks.xlsx(Popis=rows))
    change(book["Popis"])
    return workbooks.saved(book)


def row_hidden(number, rows=MILL):
    return hiding(lambda sheet: setattr(sheet.row_dimensions[number], "hidden", True), rows)


def column_hidden(letter, rows=MILL):
    return hiding(lambda sheet: setattr(sheet.column_dimensions[letter], "hidden", True), rows)


def edited(data, part, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name == part else old.read(name))
    return out.getvalue()


def ods_with(start, nth, attribute, style=""):
    """MILL, with an attribute on the nth element that starts so."""

    def change(text):
        table = '<table:table table:name="Popis">'
        text = text.replace(table, table + "<table:table-column/>" * 5)
        at = [*re.finditer(f"{start}(?=[ />])", text)][nth].end()
        styles = f"<office:automatic-styles>{style}</office:automatic-styles>"
        return f"{text[:at]} {attribute}{text[at:]}".replace("<office:automatic-styles/>", styles)

    return edited(workbooks.ods(Popis=MILL), "content.xml", change)


def flattened(text):
    return text.replace('hidden="1"', 'ht="0" customHeight="1"')


@pytest.mark.parametrize("file", SECRETS)
def test_what_a_file_closes_is_for_stewards_alone(store, file):
    name = store.import_(CLOSED / file).imported[0].document.name
    public, whole = dump_of(store).decode(), store.export(name, "turtle").data.decode()
    assert [text for text in SECRETS[file] if text in public or text not in whole] == []
    assert "publicationStatus: " not in public + whole


@pytest.mark.parametrize(
    ("status", "is_public"),
    [
        *(
            (s, True)
            for s in ("published", " PUBLISHED\n", "Publié", "Veröffentlicht", "Objavljeno")
        ),
        *(
            (s, False)
            for s in ("draft", "Brouillon", "Borrador", "Unpublished", "Not published", "")
        ),
    ],
)
def test_atoms_status(status, is_public):
    unit = titled("Letters", f'<odd type=" publicationstatus"><p>{status}</p></odd>')
    written = fondsgraph.convert(finding_aid(components=unit), "turtle", public=True)
    assert (b"Letters" in written.data, written.left_out) == (is_public, not is_public)


@pytest.mark.parametrize(
    ("note", "is_public"),
    [
        ('<odd type="INTERNAL"><p>Words</p></odd>', False),
        ('<odd localtype="internalNote"><p>Words</p></odd>', False),
        ('<note label="Note interne"><p>Words</p></note>', False),
        ('<scopecontent><note type="internal_use"><p>Words</p></note></scopecontent>', False),
        ("<odd><head>Internal note:</head><p>Words</p></odd>", False),
        ("<odd><head>Internal Revenue Service</head><p>Words</p></odd>", True),
        ('<odd type="international"><p>Words</p></odd>', True),
    ],
)
def test_a_note_that_is_called_internal(note, is_public):
    written = fondsgraph.convert(finding_aid(body=note), "turtle", public=True)
    assert (b"Words" in written.data) == is_public


@pytest.mark.parametrize(
    ("attribute", "element", "withheld"),
    [
        ('findaidstatus="Unpublished "', "", 1),
        ('findaidstatus="internal-only"', "", 1),
        ('findaidstatus="unverified-full-draft"', "", 0),
        ('findaidstatus="in_progress"', "", 0),
        ("", '<maintenancestatus value="DeletedMerged"/>', 1),
        ("", "<maintenancestatus>cancelled</maintenancestatus>", 1),
        ("", '<maintenancestatus value="revised"/>', 0),
        ("", '<localcontrol localtype="findaidstatus"><term>unpublished</term></localcontrol>', 1),
        ("", '<publicationstatus value="inProcess"/>', 1),
    ],
)
def test_the_status_of_a_finding_aid(attribute, element, withheld):
    header = HEADER.replace("<eadheader>", f"<eadheader {attribute}>{element}")
    written = fondsgraph.convert(finding_aid(header=header), "ead")
    assert (written.withheld, b'audience="internal"' in written.data) == (withheld, bool(withheld))


def test_a_correction_to_draft_withdraws_a_unit_and_another_opens_it(store):
    draft = (CLOSED / "atom-draft.xml").read_bytes()
    put(store, draft.replace(b"Draft", b"Published"))
    before = iris_by_title(store)
    put(store, draft)
    assert titles(store) == ["Board minutes", "Marlow Rope Works"]
    put(store, draft.replace(b"Draft", b"published"))
    assert iris_by_title(store) == before


def test_a_finding_aid_in_process_waits_for_a_steward_once(store):
    xml = (CLOSED / "ead3-inprocess.xml").read_bytes()
    put(store, xml)
    name = put(store, xml.replace(b"2020", b"2021"), publish_anyway=True).document.name
    assert (titles(store), store.export(name).withheld) == ([], 1)
    store.publish(name)
    put(store, xml.replace(b"SECRET4 inprocess", b"SECRET4 in process"))
    assert (titles(store), store.export(name).withheld) == (["SECRET4 in process"], 0)


FLAT = '<style:style style:name="flat"><style:table-row-properties style:row-height="0cm"/></style:style>'  # noqa: E501


@pytest.mark.parametrize(
    "make",
    [
        lambda: row_hidden(4),
        lambda: edited(row_hidden(4), "xl/worksheets/sheet1.xml", flattened),
        lambda: ods_with("<table:table-row", 3, 'table:visibility="collapse"'),
        lambda: ods_with("<table:table-row", 3, 'table:visibility="filter"'),
        lambda: ods_with("<table:table-row", 3, 'table:style-name="flat"', FLAT),
    ],
)
def test_a_hidden_row_is_withheld_with_those_below_it(store, make):
    imported = put(store, make())
    assert titles(store) == ["Mlin", "Zapisnici"]
    assert [(f.rule, f.value) for f in imported.findings] == [("hidden-rows", "4")]


@pytest.mark.parametrize("kind", ["hidden", "veryHidden", "ods"])
def test_a_hidden_sheet_is_withheld(kind):
    if kind == "ods":
        style = (
            '<style:style style:name="off" style:family="table">'
            '<style:table-properties table:display="false"/></style:style>'
        )
        data = ods_with("<table:table", 0, 'table:style-name="off"', style)
    else:
        book = workbooks.opened(workbooks.xlsx(Upute=[["Tekst"]], Popis=MILL))
        book["Popis"].sheet_state = kind
        data = workbooks.saved(book)
    assert fondsgraph.convert(data, "turtle").withheld == 4
    assert [(f.rule, f.field) for f in fondsgraph.validate(data).findings] == [
        ("hidden-sheet", "Popis")
    ]


@pytest.mark.parametrize(
    "make",
    [
        lambda: column_hidden("E"),
        lambda: ods_with("<table:table-column", 4, 'table:visibility="collapse"'),
    ],
)
def test_a_hidden_column_stays_internal_through_a_stewards_round_trip(store, make):
    name = put(store, make()).document.name
    put(store, store.export(name, "xlsx").data)
    assert len(titles(store)) == 4
    assert b"TAJNA" not in dump_of(store) + store.export(name).data
    assert "Napomena: TAJNA bilješka" in text_of(store.export(name, "xlsx"))
    assert re.search('audience="internal"><p>Napomena: TAJNA', text_of(store.export(name, "ead")))


@pytest.mark.parametrize(("letter", "public"), [("A", 4), ("B", 4), ("D", 0)])
def test_a_hidden_column_that_rows_need(store, letter, public):
    assert put(store, column_hidden(letter)).document.state == "published"
    assert len(titles(store)) == public


@pytest.mark.parametrize(("heading", "public"), [("opis", False), ("identifikator", True)])
def test_hidden_words_that_an_hkb_unit_needs_withhold_it(heading, public):
    data = hkb.document(hkb.unit("U").replace("<Opis>Opis", "<Opis>TAJNI opis"), hkb.institution())
    book = workbooks.opened(fondsgraph.convert(data, "xlsx").data)
    units = book.worksheets[0]
    cell = next(cell for cell in units[1] if cell.value.lower().startswith(heading))
    units.column_dimensions[cell.column_letter].hidden = True
    data = workbooks.saved(book)
    assert (b"TAJNI" in fondsgraph.convert(data, "turtle", public=True).data) == public
    assert [f.rule for f in fondsgraph.validate(data).findings] == ["hidden-title"] * (not public)


def test_hiding_every_optional_column_leaves_a_workbook_valid():
    book = workbooks.opened(fondsgraph.convert(DATA / "hkb-collections.xml", "xlsx").data)
    for sheet in book.worksheets[:3]:
        for cell in sheet[1]:
            sheet.column_dimensions[cell.column_letter].hidden = not cell.value.endswith("*")
    report = fondsgraph.validate(workbooks.saved(book))
    assert report.conforms, [f.rule for f in report.findings if f.severity == "violation"]
    assert "hidden-column" in {finding.rule for finding in report.findings}


ARIS = [
    aris_tables.HEADER,
    aris_tables.row("Zapisniki", content="Seje"),
    aris_tables.row("Zapisniki", content="TAJNA vsebina", years=(1901, 1902)),
    aris_tables.row("TAJNI dopisi", years=(1903, 1904)),
    aris_tables.row("TAJNI spis", aris_tables.FILE, "TAJNI dopisi"),
]


def hide_two(sheet):
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[4].hidden = True


def test_a_hidden_aris_row_adds_nothing_to_public_units(store):
    name = put(store, hiding(hide_two, ARIS)).document.name
    public, whole = dump_of(store).decode(), text_of(store.export(name))
    assert "Seje" in public
    assert not re.search("(?i)tajn|190[1-4]", public)
    assert all(text in whole.lower() for text in ("tajna vsebina", "tajni dopisi", "tajni spis"))


def test_a_hidden_aris_column_is_internal(store):
    name = put(store, column_hidden("E", ARIS)).document.name
    assert b"TAJNA vsebina" not in dump_of(store)
    assert b"TAJNA vsebina" in store.export(name).data


def test_a_hidden_column_of_series_withholds_the_rows_that_name_one(store):
    rows = [*ARIS[:2], aris_tables.row("Tajni spis", aris_tables.FILE, "TAJNA serija")]
    put(store, column_hidden("H", rows))
    public = dump_of(store).decode()
    assert ("Seje" in public, re.search("(?i)tajn", public)) == (True, None)


def test_the_tables_for_scopearchiv_leave_hidden_rows_out(tmp_path):
    done = fondsgraph.transfer_aris(hiding(hide_two, ARIS), tmp_path / "out")
    written = str(aris_tables.written_tables(tmp_path)).lower()
    assert ("zapisniki" in written, "tajn" in written) == (True, False)
    assert [f.value for f in done.findings if f.rule == "hidden-rows"] == ["3–4"]


@pytest.mark.parametrize("to", ["arhinet", "xlsx", "ead", "turtle", "jsonld"])
def test_a_target_keeps_the_mark_or_leaves_the_record_out(store, to):
    name = put(store, row_hidden(4)).document.name
    for written in (fondsgraph.convert(row_hidden(4), to), store.export(name, to)):
        assert (written.withheld, written.left_out) == ((0, 2) if to == "arhinet" else (2, 0))
        assert ("TAJNI" in text_of(written)) == (to != "arhinet")
        assert b"TAJNI" not in fondsgraph.convert(written.data, "turtle", public=True).data
    for written in (
        fondsgraph.convert(row_hidden(4), to, public=True),
        store.export(name, to, public=True),
    ):
        assert (written.withheld, written.left_out) == (0, 2)
        assert ("Zapisnici" in text_of(written), "TAJNI" in text_of(written)) == (True, False)


def test_a_private_document_is_written_as_private_and_can_still_be_corrected(store, tmp_path):
    name = put(store, workbooks.xlsx(Popis=MILL), private=True).document.name
    with pytest.raises(FondsgraphError, match="nothing of"):
        store.export(name, "ead", public=True)
    own = store.export(name)
    assert (own.is_private, b"Zapisnici" in own.data, own.left_out) == (True, True, 0)
    assert [store.export(name, to).withheld for to in ("ead", "turtle", "xlsx")] == [4, 4, 4]
    workbook = store.export(name, "xlsx").data
    assert put(fondsgraph.Store(tmp_path / "other"), workbook).document.state == "draft"
    assert put(store, workbook).outcome == "replaced"
    assert titles(store) == []
    store.publish(name)
    assert len(titles(store)) == 4


def test_a_form_keeps_the_marks_of_a_workbook(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["E"].hidden = True

    desk = Desk(tmp_path / "store")
    name = desk.add(hiding(hide))
    desk.edit(name, "0").fill({"Naziv-0": "Stari mlin"}).press("draft")
    desk.store.publish(name)
    assert titles(desk.store) == ["Stari mlin", "Zapisnici"]
    assert b"TAJN" not in dump_of(desk.store) + desk.store.export(name).data
    assert "Napomena: TAJNA bilješka" in text_of(desk.store.export(name, "xlsx"))


def test_a_download_says_what_it_lacks(tmp_path):
    desk = Desk(tmp_path / "store")
    page = desk.open(f"/workbench/document/{desk.add(row_hidden(4))}")
    own, public = page.tree.xpath("//*[contains(@class, 'downloads')]/li[1]/a/@href")
    assert "without-2-withheld.xml" in desk.client.get(own).headers["Content-Disposition"]
    turtle = desk.client.get(public.replace("=own", "=turtle")).data
    assert (b"Zapisnici" in turtle, b"TAJNI" in turtle) == (True, False)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--to", "ead"], "holds 2 withheld records"),
        (["--to", "arhinet"], "left out: 2 withheld records"),
        (["--to", "ead", "--public"], "left out: 2 records not public"),
    ],
)
def test_the_commands_count_withheld_records(store, tmp_path, options, said):
    name, folder = (
        store.import_(CLOSED / "hidden.xlsx").imported[0].document.name,
        tmp_path / "store",
    )
    assert said in run("convert", CLOSED / "hidden.xlsx", *options).stderr
    one = said.replace("2", "1").replace("records", "record")
    assert one in run("export", name, "--store", folder, *options).stderr


@pytest.mark.parametrize("apart", [False, True])
def test_a_masters_address_is_not_public_though_a_users_copy_is_there_too(store, tmp_path, apart):
    place = (
        "<ElektronickaLokacija><Identifikator>L</Identifikator><Tip>vanjska</Tip>"
        "<Naziv>Spremište</Naziv><Lokator>https://vault.example/1</Lokator></ElektronickaLokacija>"
    )
    records = [hkb.unit("u"), hkb.object_("copy", "u", at="L"), *[place] * (not apart)]
    files = [hkb.saved(tmp_path, "place.xml", place)] * apart
    store.import_(*files, hkb.saved(tmp_path, "a.xml", *records), publish_anyway=True)
    assert b"vault.example" in dump_of(store)
    master = hkb.object_("master", "u", at="L", access="master")
    store.import_(hkb.saved(tmp_path, "a.xml", *records, master), publish_anyway=True)
    assert b"vault.example" not in dump_of(store)


def test_the_copy_of_a_closed_original_is_exported_with_marks(store):
    original = put(store, workbooks.xlsx(Popis=MILL)).document.name
    copy = put(store, store.export(original, "ead").data).document.name
    assert store.export(copy).withheld == 0
    store.unpublish(original)
    assert store.export(copy).withheld == 4


def test_eac_is_written_only_with_a_mark_that_others_know():
    with pytest.raises(FondsgraphError, match="EAC-CPF has no mark"):
        fondsgraph.convert(CLOSED / "internal-authority.xml", "eac")
    deleted = fondsgraph.convert(CLOSED / "eac-deleted.xml", "eac")
    assert (deleted.withheld, b">deleted<" in deleted.data) == (1, True)
    assert b"winding-up" not in deleted.data


def test_the_public_form_of_each_example_can_be_written_in_its_own_format(store):
    store.import_(DATA)
    public = dump_of(store).decode()
    for info in store.documents():
        if info.public != "none":
            written = store.export(info.name, public=True)
            graph = fondsgraph.convert(written.data, "ntriples").data.decode()
            found = re.findall(r'ontology#(?:title|entryOwner|storageLink)> "([^"\\]+)"', graph)
            assert info.format == "aris" or all(text in public for text in found), info.name
    hkb = fondsgraph.convert(DATA / "hkb-collections.xml", "hkb")
    assert (hkb.left_out, b"Obiteljska prepiska" in hkb.data) == (0, True)
    assert hkb.withheld >= 2


def test_an_upgrade_closes_what_the_last_release_published(tmp_path):
    """The catalogue is of format 5, with the files of fixtures/closed imported."""
    (tmp_path / "store").mkdir()
    catalogue = tmp_path / "store" / "catalogue.sqlite"
    catalogue.write_bytes(gzip.decompress((CLOSED / "version-5.sqlite.gz").read_bytes()))
    with sqlite3.connect(catalogue) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (5,)
    store = fondsgraph.Store(tmp_path / "store")
    public, whole = dump_of(store).decode(), dump_of(store, everything=True).decode()
    secrets = [text for texts in SECRETS.values() for text in texts]
    assert [text for text in secrets if text in public or text not in whole] == []
    assert titles(store) == [
        *("Board minutes", "Marlow Rope Works", "Mlin", "Open", "Open", "Open 18"),
        *("SECRET4 inprocess", "Zapisnici"),
    ]
