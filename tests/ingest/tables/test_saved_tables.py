"""What a program does to a table when it saves it: merges, formulas, zeros and escapes."""

import csv
import io

import pytest
import xlsxwriter
from odf import opendocument, table, text

import fondsgraph
from fondsgraph.ingest.tables.files import read_sheets
from fondsgraph.ingest.tables.term_files import read_terms
from fondsgraph.model.document import Source
from tests.support.aris_tables import (
    FILE,
    HEADER,
    delimited,
    first_words,
    row,
    titles,
    transfer,
    written_units,
)
from tests.support.source import ROOT
from tests.support.workbooks import ods, opened, placed, saved, triples, xlsx

CASES = ROOT / "tests/fixtures/tables"
ARHINET = ["ImateljId", "RazinaId", "Signatura", "Naziv", "GodinaOd", "GodinaDo"]
MILL = [ARHINET, [7, 0, 1, "Mlin", 1950, 1960], ["", 2, 1, "Spisi", 1955, 1958]]


def merged_xlsx(rows, top, left, height, width):
    book = opened(xlsx(A=rows))
    book["A"].merge_cells(None, top, left, top + height - 1, left + width - 1)
    return saved(book)


def changed_ods(rows, top, left, **attributes):
    book = opendocument.load(io.BytesIO(ods(A=rows)))
    cell = book.getElementsByType(table.TableRow)[top - 1].childNodes[left - 1]
    for name, value in attributes.items():
        cell.setAttribute(name, value)
    for paragraph in cell.getElementsByType(text.P) if "formula" in attributes else ():
        cell.removeChild(paragraph)
    return saved(book)


def merged_ods(rows, top, left, height, width):
    return changed_ods(rows, top, left, numberrowsspanned=height, numbercolumnsspanned=width)


def cells_of(data):
    return [[*row.cells] for row in read_sheets(Source("t", data), None)[0].rows]


def test_a_merged_series_holds_for_each_of_its_rows(tmp_path):
    fondsgraph.transfer_aris(CASES / "merged-aris.xlsx", tmp_path / "out")
    assert first_words(tmp_path)["001/00002"] == "Zbori"
    assert written_units(tmp_path)["SI_PAK/9001/001/00002"][2:4] == ["1955-1960", "1"]


def test_merged_years_hold_and_a_formula_with_no_value_is_a_finding():
    source = CASES / "merged-arhinet.xlsx"
    assert cells_of(source.read_bytes())[3][3:] == ["Računi", "1955", "1958"]
    assert placed(source) == [("cell-formula", "Sheet", 5, "E"), ("cell-formula", "Sheet", 5, "F")]


@pytest.mark.parametrize("merged", [merged_xlsx, merged_ods])
class TestMerges:
    def test_downwards(self, merged):
        last = ["", 2, 2, "Računi", "", 1959]
        whole = [*MILL, [*last[:4], 1955, 1959]]
        assert triples(merged([*MILL, last], 3, 5, 2, 1)) == triples(xlsx(A=whole))

    def test_a_year_across_both_columns_is_the_start_and_the_end(self, merged):
        assert cells_of(merged(MILL, 3, 5, 1, 2))[2][4:] == ["1955", "1955"]

    def test_a_title_above_the_header_and_a_row_of_double_height_add_nothing(self, merged):
        assert triples(merged([["Naziv"], *MILL], 1, 1, 1, 6)) == triples(xlsx(A=MILL))
        assert triples(merged([*MILL, [""] * 6], 3, 4, 2, 1)) == triples(xlsx(A=MILL))

    def test_a_quantity_is_not_counted_twice(self, merged):
        aris = [[*HEADER, "Količina"], [*row("A"), 2], [*row("B"), ""]]
        assert placed(merged(aris, 2, 9, 2, 1)) == [("cell-merged-quantity", "A", 3, "I")]
        mill = [
            [*r, q]
            for r, q in zip(MILL, ("Količina arhivskih jedinica: količina", 2, ""), strict=True)
        ]
        assert ("cell-merged-quantity", "A", 3, "G") in placed(merged(mill, 2, 7, 2, 1))


def test_a_merge_cannot_fill_the_memory():
    with pytest.raises(fondsgraph.InputError, match="merged cells"):
        cells_of(merged_ods(MILL, 2, 4, 2, 10**9))


def written_formula(*value):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet("A")
        for number, cells in enumerate(MILL):
            sheet.write_row(number, 0, cells)
        sheet.write_formula("E3", "=E2", None, *value)
    return data.getvalue()


def test_a_formula_needs_its_value_in_any_file_type():
    for source in (
        written_formula(),
        changed_ods([*MILL[:2], [*MILL[2][:4], ""]], 3, 5, formula="of:=[.E2]"),
    ):
        assert placed(source) == [("cell-formula", "A", 3, "E")]
    for source in (written_formula(1955), changed_ods(MILL, 3, 5, formula="of:=1955")):
        assert triples(source) == triples(xlsx(A=MILL))
    assert placed(xlsx(A=[HEADER, row("Akti", content="=D2")])) == [("cell-formula", "A", 2, "E")]
    with pytest.raises(fondsgraph.InputError, match="“=B1” was saved without its value"):
        read_terms(Source("t.xlsx", xlsx(A=[["=B1"]])), None)


def test_a_formula_whose_value_is_an_empty_text_is_an_empty_cell():
    rows = [*MILL[:2], [*MILL[2][:4], ""]]
    assert placed(changed_ods(rows, 3, 5, formula='of:=""', stringvalue="")) == []


def test_zeros_stay_in_any_file_type():
    assert b'"007"' in fondsgraph.convert(CASES / "zeros.ods", "ntriples").data
    assert cells_of(b'a;b\n="007";"=""012"""\n')[1] == ["007", "012"]
    book = opened(xlsx(A=[[7]]))
    book["A"]["A1"].number_format = "00#"
    assert cells_of(saved(book)) == [["007"]]


@pytest.mark.parametrize(
    "source",
    [
        lambda: CASES / "header-only.csv",
        lambda: delimited([ARHINET, [""] * 6], "\t"),
        lambda: ods(A=[ARHINET]),
        lambda: fondsgraph.template("arhinet"),
        lambda: fondsgraph.template("hkb", lang="hr"),
    ],
)
def test_a_table_that_describes_nothing_is_refused(source):
    (error,) = fondsgraph.validate(source()).errors
    assert "describes nothing" in str(error)


def test_a_transfer_of_only_hidden_rows_is_refused(tmp_path):
    book = opened(xlsx(A=[HEADER, row("Akti")]))
    book["A"].row_dimensions[2].hidden = True
    with pytest.raises(fondsgraph.InputError, match="every row is hidden"):
        fondsgraph.transfer_aris(saved(book), tmp_path / "out")


def test_the_escapes_of_the_manuals_query_are_read(tmp_path):
    fondsgraph.transfer_aris(CASES / "mysql-escapes.tsv", tmp_path / "out")
    assert [t.split(" od leta")[0] for t in titles(tmp_path).values()] == [
        "Zapisniki sej",
        "Dopisi 12\\65",
    ]


QUERY = "Številka fonda\tTehnična enota\tNivo popisne enote\tNaslov"


@pytest.mark.parametrize(
    ("header", "line", "title"),
    [
        (QUERY, "1\t1\tserija\ta\\tb", "a\tb"),
        (QUERY, "1\t\tserija\t12\\\\65\\n", "12\\65\n"),
        (QUERY, '1\tNULL\tserija\t"Zora"', '"Zora"'),
        (QUERY, "1\tNULL\tserija\ta\r\\nb", "a\r\nb"),
        ("a\tb\tc\td", "1\t\\N\tx\ta\\\\tb", "a\\tb"),
        (QUERY, "1\t1\tserija\tC:\\temp\\novo", "C:\\temp\\novo"),
        (QUERY, "1\tNULL\tserija\t12\\65\\t", "12\\65\\t"),
        (QUERY, "1\t\tserija\tda\\ne", "da\\ne"),
        ("a\tb\tc\td", "1\t1\tx\t\\\\nas\\temp\\0", "\\\\nas\\temp\\0"),
    ],
)
def test_a_backslash_is_an_escape_only_in_what_mysql_wrote(header, line, title):
    assert cells_of(f"{header}\n{line}\n".encode())[1][3] == title


@pytest.mark.parametrize(
    ("delimiter", "quoting"), [(";", csv.QUOTE_MINIMAL), ("\t", csv.QUOTE_ALL)]
)
def test_what_mysql_wrote_may_be_saved_again(delimiter, quoting):
    source, again = CASES / "mysql-escapes.tsv", io.StringIO()
    rows = (line.split("\t") for line in source.read_text("utf-8").splitlines())
    csv.writer(again, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    assert triples(again.getvalue().encode()) == triples(source)


def test_a_backslash_that_may_be_an_escape_gets_a_warning():
    assert placed(f"{QUERY}\n1\t\tserija\tda\\ne\n".encode()) == [("cell-escape", None, 2, "D")]


def test_the_dashed_name_of_a_school_stays_whole(tmp_path):
    creator = "Osnovne šole Zgornja - Spodnja vas"
    fondsgraph.transfer_aris(CASES / "dashed-name.csv", tmp_path / "out", creator_genitive=creator)
    assert titles(tmp_path)["001"].startswith("Osnovna šola Zgornja - Spodnja vas od leta")


def test_fragments_are_documents(tmp_path):
    transfer(tmp_path, row("Spisi", FILE, "Uprava"), row("List", "Fragmenti", "Uprava"))
    assert written_units(tmp_path)["SI_PAK/0001/001/00001_00001"][5] == "dokument"
