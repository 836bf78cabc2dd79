"""Tables as people save them give the same result as clean ones."""

import datetime

import pytest

import fondsgraph
from tests.support.arhinet import fonds, listing, unit
from tests.support.aris_tables import delimited
from tests.support.workbooks import ods, placed, triples, xlsx

LENGTH = "KolicinaArhivskihJedinica"
ARHINET = [
    [
        *("ImateljId", "RazinaId", "Signatura", "Naziv", "GodinaOd", "Medij"),
        *(f"{LENGTH}/MjernaJedinicaId", f"{LENGTH}/Kolicina"),
    ],
    [90002, 0, 920, "Čitaonica Đakovo", 1992, "", "", ""],
    ["", 2, 1, 'Žalbe; molbe, "spisi"\ni računi', 1993, 1, 1, 0.5],
]
ARHINET_XML = listing(
    fonds(
        "Čitaonica Đakovo",
        unit(
            'Žalbe; molbe, "spisi"\ni računi',
            f'<Medij VrstaMedijaId="1"/><{LENGTH} MjernaJedinicaId="1" Kolicina="0.5"/>',
            level=2,
            GodinaOd=1993,
        ),
        holder=90002,
        number=920,
        GodinaOd=1992,
    )
)
HKB = [
    [
        *("Identifikator", "Naziv", "Status", "Pocetak", "HkbStatus/Hkb", "HkbStatus/Status"),
        *("HkbStatus/DatumStatusa", "HkbStatus/DatumUpisa"),
    ],
    ["007", "Zbirka; čipke, Pag", "završen", 1992, "true", "upisan", "2020-03", "2020-12-31"],
]
HKB_XML = """<HKB xmlns="https://w3id.org/fondsgraph/hkb"><Projekt>
<Identifikator>007</Identifikator><Naziv>Zbirka; čipke, Pag</Naziv><Status>završen</Status>
<Pocetak>1992</Pocetak><HkbStatus><Hkb>true</Hkb><Status>upisan</Status>
<DatumStatusa>2020-03</DatumStatusa><DatumUpisa>2020-12-31</DatumUpisa></HkbStatus>
</Projekt></HKB>""".encode()


def headed(rows, change):
    return [[change(name) for name in rows[0]], *rows[1:]]


def with_cell(rows, row, column, value):
    changed = [list(cells) for cells in rows]
    changed[row][column] = value
    return changed


SAVED = {
    "clean": delimited,
    "utf-8 with a mark": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "utf-16": lambda rows: delimited(rows, "\t", "utf-16"),
    "utf-16 without a mark": lambda rows: delimited(rows, encoding="utf-16-be"),
    "windows-1250": lambda rows: delimited(rows, ";", "cp1250"),
    "semicolon": lambda rows: delimited(rows, ";"),
    "tab": lambda rows: delimited(rows, "\t"),
    "windows line ends in cells": lambda rows: delimited(rows).replace(b"\ni ", b"\r\ni "),
    "xlsx": lambda rows: xlsx(List1=rows),
    "ods": lambda rows: ods(List1=rows),
    "a title above": lambda rows: delimited([["Popis gradiva, 2024."], [], *rows], ";"),
    "a title and a margin": lambda rows: xlsx(A=[["Popis"], [], *(["", *row] for row in rows)]),
    "empty rows": lambda rows: delimited([r for row in rows for r in (row, [], [" ", ""])]),
    "capitals": lambda rows: delimited(headed(rows, str.upper)),
    "spacing": lambda rows: delimited(headed(rows, lambda n: f" {n.replace('/', ' _ ')}  ")),
    "column order": lambda rows: delimited([row[::-1] for row in rows]),
    "the header again": lambda rows: delimited([*rows[:2], rows[0], *rows[2:]]),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize(
    ("rows", "xml"), [(ARHINET, ARHINET_XML), (HKB, HKB_XML)], ids=["arhinet", "hkb"]
)
def test_a_saved_form_is_read_as_its_xml(form, rows, xml):
    data = SAVED[form](rows)
    assert triples(data) == triples(xml)
    named = [("detected-encoding", None, None, None)] if form == "windows-1250" else []
    assert placed(data) == named


@pytest.mark.parametrize(
    ("row", "column", "typed"),
    [
        *((2, 7, typed) for typed in ("0,5", ",5", " 0,50 ")),
        *((1, 4, typed) for typed in ("1992.", "1992,0", "1.992")),
        *((1, 2, typed) for typed in ("0920", "920.", "920.0")),
        *((1, 0, typed) for typed in ("090002", "90.002", "90 002")),
        *((2, 1, typed) for typed in ("serija", "SERIES", "serija (2)")),
        *((2, 5, typed) for typed in ("Papir", "paper", "01", "1 - papir")),
        *((2, 2, typed) for typed in ("920.1", "0920.01.")),
        (1, 5, " "),
    ],
)
@pytest.mark.parametrize("form", ["semicolon", "xlsx"])
def test_an_arhinet_cell_as_people_type_it(form, row, column, typed):
    data = SAVED[form](with_cell(ARHINET, row, column, typed))
    assert triples(data) == triples(ARHINET_XML)
    assert placed(data) == []


@pytest.mark.parametrize(
    ("column", "typed"),
    [(3, "1992."), (4, "DA"), (4, True), (7, "31.12.2020."), (7, datetime.date(2020, 12, 31))],
)
def test_an_hkb_cell_as_people_type_it(column, typed):
    assert triples(xlsx(A=with_cell(HKB, 1, column, typed))) == triples(HKB_XML)


@pytest.mark.parametrize(
    "header",
    [
        "Holder's number,Level number,Number,Title,Start year,Medium,Unit of measure,"
        "Quantity of records: quantity",
        "Broj imatelja,Razina,Signatura,Naziv,Pocetna godina,VrstaMedijaId,Mjerna jedinica,"
        "Količina arhivskih jedinica 1 - Kolicina",
    ],
)
def test_labels_name_columns(header):
    assert triples(delimited([header.split(","), *ARHINET[1:]])) == triples(ARHINET_XML)


@pytest.mark.parametrize("form", ["semicolon", "xlsx"])
@pytest.mark.parametrize(
    ("column", "typed", "rule"),
    [(7, "1.250", "table-ambiguous-number"), (4, "93", "table-year"), (4, 34000, "table-year")],
)
def test_an_ambiguous_cell_gets_a_finding(form, column, typed, rule):
    found = placed(SAVED[form](with_cell(ARHINET, 2, column, typed)))
    assert (rule, 3, "ABCDEFGH"[column]) in [(rule, row, cell) for rule, _, row, cell in found]


def test_other_cells_or_the_workbook_tell_the_decimal_mark():
    rows = with_cell(ARHINET, 2, 7, "1,125")
    for data in (
        delimited([*rows, ["", 2, 2, "B", "", "", 1, "0,5"]], ";"),
        xlsx(A=with_cell(ARHINET, 2, 7, 1.125)),
    ):
        assert placed(data) == []
        assert b'Kolicina="1.125"' in fondsgraph.convert(data, "arhinet").data


def test_a_date_that_lost_its_format_is_not_taken_for_a_year():
    assert placed(xlsx(A=with_cell(HKB, 1, 7, 44196))) == [("workbook-day-count", "A", 2, "H")]


def test_a_date_that_has_two_readings_is_not_guessed():
    (finding,) = fondsgraph.validate(delimited(with_cell(HKB, 1, 7, "01/02/2020"))).findings
    assert finding.column == "H"
    assert "2020-02-01" in finding.mend
    assert "2020-01-02" in finding.mend
