import datetime
import io
import random
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument
from odf import table as odf_table
from odf.text import P, S

import fondsgraph
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.model.document import Source
from tests.support.aris_tables import FILE, HEADER, delimited

CLEAN = [
    [*HEADER, "Količina"],
    ["1", "1970", "1975", "Dopisi, prošnje; čeki", "Đački list", "serija", "0920", "", "0.5"],
    ["2", "1992", "1992", "Računi", 'Prva "vrsta"\ndruga', FILE, "0920", "Šolska stavba", "1.25"],
]


def changed(column, change):
    return [CLEAN[0], *([*r[:column], change(r[column]), *r[column + 1 :]] for r in CLEAN[1:])]


def xlsx(*sheets, cells=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for number, rows in enumerate(sheets, 1):
        sheet = workbook.create_sheet(f"List{number}")
        for row in rows:
            sheet.append(row)
        for reference, value in (cells or {}).items():
            sheet[reference] = value
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def ods(rows, last_rows=()):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="List1")
    for row in rows:
        sheet.addElement(ods_row([ods_cell(value) for value in row]))
    for row in last_rows:
        sheet.addElement(row)
    document.spreadsheet.addElement(sheet)
    out = io.BytesIO()
    document.write(out)
    return out.getvalue()


def ods_row(cells, repeats=1):
    row = odf_table.TableRow(numberrowsrepeated=repeats)
    for cell in cells:
        row.addElement(cell)
    return row


def ods_cell(value, repeats=1, spaces=0):
    cell = odf_table.TableCell(numbercolumnsrepeated=repeats)
    if value:
        cell.setAttribute("valuetype", "string")
        for line in value.split("\n"):
            cell.addElement(P(text=line))
        if spaces:
            cell.lastChild.addElement(S(c=spaces))
    return cell


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def with_member(workbook, name, change):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    return zipped(members | {name: change(members.get(name))})


TITLED = [["Izvoz iz ARIS-a, fond 920, oktober"], ["Koper, 2022"], [], *CLEAN]
AS_NUMBERS = [
    CLEAN[0],
    [1.0, 1970, datetime.date(1975, 6, 1), *CLEAN[1][3:6], 920, None, 0.5],
    [2, datetime.datetime(1992, 1, 1), 1992.0, *CLEAN[2][3:6], 920.0, CLEAN[2][7], 1.25],
]
FORMS = {
    **{
        f"{encoding} {name}": delimited(CLEAN, mark, encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250")
        for name, mark in (("comma", ","), ("semicolon", ";"), ("tab", "\t"))
    },
    "decimal commas": delimited(changed(8, lambda text: text.replace(".", ",")), ";"),
    "quoted decimal commas": delimited(changed(8, lambda text: text.replace(".", ","))),
    "a title above the header": delimited(TITLED),
    "a title with commas above semicolons": delimited(TITLED, ";"),
    "empty rows": delimited([[], CLEAN[0], [""] * 9, CLEAN[1], [" "], [], CLEAN[2], []]),
    "letter case": delimited([[name.upper() for name in CLEAN[0]], *changed(5, str.upper)[1:]]),
    "spacing": delimited(
        [
            [f" {n.replace(' ', '  ')}\u00a0" for n in CLEAN[0]],
            *([f" {c} " for c in r] for r in CLEAN[1:]),
        ]
    ),
    "a space after each delimiter": b"\n".join(
        b", ".join(delimited([[cell]]).strip() for cell in row) for row in CLEAN
    ),
    "database names": delimited(
        [[n.replace(" ", "_").replace("č", "c") for n in CLEAN[0]], *CLEAN[1:]]
    ),
    "database nulls": delimited(changed(7, lambda text: text or "NULL")),
    "decomposed accents": unicodedata.normalize("NFD", delimited(CLEAN).decode()).encode(),
    "column order": delimited([row[::-1] for row in CLEAN]),
    "a repeated header": delimited([*CLEAN[:2], CLEAN[0], CLEAN[2]]),
    "a year with a full stop": delimited(changed(1, lambda text: f"{text}.")),
    "a lost leading zero": delimited(changed(6, int)),
    "a whole signature": delimited(changed(6, lambda text: f"SI_PAK/{text}")),
    "a code for a label": delimited(changed(5, {"serija": "series", FILE: "file"}.get)),
    "Excel's hint": b"sep=;\r\n" + delimited(CLEAN, ";"),
    "carriage returns": delimited(CLEAN).replace(b"\r\n", b"\r"),
    "xlsx": xlsx(CLEAN),
    "xlsx with numbers and dates": xlsx(AS_NUMBERS),
    "xlsx away from the corner": xlsx([], [[], *([None, None, *row] for row in TITLED)]),
    "xlsx over two sheets": xlsx(CLEAN[:2], CLEAN[::2]),
    "ods": ods(TITLED),
    "ods padded to its edges": ods(CLEAN, [ods_row([ods_cell("", 16384)], 1_048_000)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_table_as_people_save_it_gives_what_the_clean_one_gives(form):
    clean = fondsgraph.convert(delimited(CLEAN), "turtle")
    assert '"Prva \\"vrsta\\"\\ndruga"' in clean.data.decode()
    assert fondsgraph.convert(FORMS[form], "turtle") == clean


@pytest.mark.parametrize(("save", "sheet"), [(delimited, None), (xlsx, "List1"), (ods, "List1")])
def test_a_finding_has_its_true_sheet_row_and_column(save, sheet):
    rows = [["", *row] for row in [*TITLED, [""], ["3", "lani", *CLEAN[1][2:]]]]
    (finding,) = fondsgraph.validate(save(rows)).findings
    assert (finding.sheet, finding.line, finding.column) == (sheet, 8, "C")


def test_a_number_is_ambiguous_unless_its_column_shows_the_decimal_mark():
    def rules(first):
        rows = [CLEAN[0], [*CLEAN[1][:8], first], [*CLEAN[2][:8], "1.250"]]
        return [finding.rule for finding in fondsgraph.validate(delimited(rows)).findings]

    assert rules("2") == rules("0,5") == ["table-ambiguous-number"]
    assert rules("0.5") == []


@pytest.mark.parametrize("encoding", ["windows-1250", "iso-8859-2", "cp852"])
def test_a_detected_code_page_is_named_and_a_given_one_is_not(encoding):
    data, clean = delimited(CLEAN, encoding=encoding), delimited(CLEAN)
    assert fondsgraph.convert(data, "turtle") == fondsgraph.convert(clean, "turtle")
    (finding,) = fondsgraph.validate(data).findings
    assert f"was read as {encoding}" in finding.message
    assert not fondsgraph.validate(data, encoding=encoding).findings


def test_the_code_page_is_named_once_for_a_table_of_several_documents():
    data = titled("Računi", "cp1250") + "0;2;Pošta;7\n0;3;Župa;7\n".encode("cp1250")
    assert [f.rule for f in fondsgraph.validate(data).findings] == ["detected-encoding"]


def test_a_western_table_keeps_its_accents_unless_another_encoding_is_named():
    file = Path(__file__).parents[2] / "fixtures" / "encodings" / "western.csv"
    assert "Caffè Centrale" in fondsgraph.convert(file, "turtle").data.decode()
    assert "Caffč Centrale" in fondsgraph.convert(file, "turtle", encoding="cp1250").data.decode()


@pytest.mark.parametrize("title", ["Листи", "Суб’єкт", "МУЗЕЇ КИЄВА", "Накази з кадрових питань"])
@pytest.mark.parametrize("encoding", ["cp1251", "utf-8", "utf-16"])
def test_one_ukrainian_row_needs_no_option(title, encoding):
    assert title in fondsgraph.convert(titled(title, encoding), "turtle").data.decode()


def titled(title, encoding):
    return f"RazinaId;Signatura;Naziv;ImateljId\n0;1;{title};7\n".encode(encoding)


@pytest.mark.parametrize(
    "title",
    [
        "Arhivska građa",
        "Obitelj Babić",
        "OBITELJ BABIĆ",
        "Đakovo",
        "OPĆINA",
        "Škola",
        "Sveti Križ",
        "Okresní úřad",
        "Městský soud",
        "Behörde",
        "Ključ",
        "Jen číslice",
        "Zakon, § 5",
        "Horvat (†1920)",
        "„Zora“",
        "Društvo »Zora«",
        "Spisi…",
        "v\xa0roce",
        "ćirilica",
        "Spis št. 5",
        "1914–18",
    ],
)
def test_one_row_in_windows_1250_needs_no_option(title):
    assert title in fondsgraph.convert(titled(title, "cp1250"), "turtle").data.decode()


UNREADABLE = {
    "prose": (b"Dear archivist,\nplease find the list attached.\n", "unknown format"),
    "another table": (b"name,age\nA,3\n", "unknown format"),
    "pdf": (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n", "unknown format"),
    "junk": (random.Random(1).randbytes(5000), "unknown format"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500), r"unknown format.*\.xlsx"),
    "docx": (zipped({"word/document.xml": "<a/>"}), "unknown format"),
    "mixed": (delimited(CLEAN) + delimited(CLEAN[2:], encoding="cp1250"), ":5: .*mixes UTF-8"),
    "open quote": (delimited(CLEAN[:2]) + b'1,1,1,"A\n1,1,1,B\n', ":3: a cell starts with a quot"),
    "column twice": (delimited([[*HEADER, "naslov"]]), "columns D and I are both"),
    "column missing": (delimited([HEADER[:6], CLEAN[1][:6]]), "no column Številka fonda"),
    "no rows": (delimited(CLEAN[:1]), "no rows"),
    "cut off": (xlsx(CLEAN)[:-200], "damaged"),
    "broken sheet": (
        with_member(xlsx(CLEAN), "xl/worksheets/sheet1.xml", lambda xml: xml[:600]),
        "damaged",
    ),
    "zip bomb": (
        with_member(xlsx(CLEAN), "xl/pad.bin", lambda _: bytes(30_000_000)),
        "would unpack",
    ),
    "far cell": (
        with_member(
            xlsx(CLEAN),
            "xl/worksheets/sheet1.xml",
            lambda xml: xml.replace(b'"I3"', b'"XFD1048576"'),
        ),
        "column XFD and row 1048576",
    ),
    "repeated cells": (ods(CLEAN, [ods_row([ods_cell("x", 16000)], 1_000_000)]), "limit of"),
    "far ods row": (
        ods(CLEAN, [ods_row([ods_cell("")], 10**9), ods_row([ods_cell("x")])]),
        "limit of",
    ),
    "repeated spaces": (ods(CLEAN, [ods_row([ods_cell("x", spaces=10**10)])]), "characters"),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_what_cannot_be_read_gets_its_cause(name):
    data, cause = UNREADABLE[name]
    with pytest.raises(fondsgraph.InputError, match=cause):
        fondsgraph.convert(data, "turtle")


def test_a_database_dump_has_tabs_and_no_quoting():
    (sheet,) = read_sheets(Source("t.tsv", b'a\tb\n"Mi" mladi\t"x\n'), None)
    assert sheet.rows[1].cells == ('"Mi" mladi', '"x')


@given(
    st.lists(
        st.lists(st.text('až ,;\t"\n1', min_size=1).filter(str.strip), min_size=8, max_size=8)
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-16", "cp1250"]),
)
def test_any_text_comes_back_exactly(rows, delimiter, encoding):
    (sheet,) = read_sheets(Source("t.csv", delimited([HEADER, *rows], delimiter, encoding)), None)
    assert [list(row.cells) for row in sheet.rows] == [HEADER, *rows]
