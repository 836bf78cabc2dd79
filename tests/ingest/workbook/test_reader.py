"""Hierarchies, columns and findings of ARHiNET and HKB tables."""

import io
from collections import Counter

import pytest
from lxml import etree, html

import fondsgraph
from fondsgraph.ontology.code_lists import code_list
from tests.support.accounts import add_account, signed_in
from tests.support.aris_tables import delimited
from tests.support.pages import client_of
from tests.support.round_trip import EXAMPLES, findings_of, rows
from tests.support.workbooks import placed, xlsx

HEADER = ["RazinaId", "Signatura", "Naziv", "ImateljId"]
TOP = [0, 1, "F", 7]
PROJECTS = [["Identifikator", "Naziv", "Status"], ["p1", "P", "u tijeku"]]


def table(*units, more=()):
    return delimited([[*HEADER, *more], *units], ";")


def outline(data):
    def of(element):
        lower = " ".join(map(of, element.iterfind("{*}RegistraturnaJedinica")))
        return element.get("Naziv", "") + element.get("Signatura", "") + (lower and f"({lower})")

    return of(etree.fromstring(fondsgraph.convert(data, "arhinet").data))[1:-1]


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ("2 1 A, 4 1 B, 4 2 C, 2 2 D, 0 2 G", "F1(A1(B1 C2) D2) G2"),
        ("2 1.1 A, 4 1.2 B, 4 1.1.1 C", "F1(A1(C1) B2)"),
        ("2 1 A, 4 1.1 B, 2 2 C, 4 2.1 D, 4 1.2 E", "F1(A1(B1 E2) C2(D1))"),
        ("2 1.1 A, 2 1.1.1 B, 1 1.1.1.1 C", "F1(A1(B1(C1)))"),
        ("2 1.1 A, 4 1.1.1 B, 2 1.1 C, 4 1.1.1 D", "F1(A1(B1) C1(D1))"),
        ("2 1.10 A, 2 1.0 B, 2 1.250 C", "F1(A10 B0 C250)"),
        ("2.0 1.0 A, 4.0 1.0 B, 4.0 2.0 C", "F1(A1(B1 C2))"),
        ("2 1 A, ? 2 B, 4 1 C", "F1(A1 B2 C1)"),
    ],
)
def test_the_hierarchy(units, expected):
    assert outline(table(TOP, *(unit.split() for unit in units.split(", ")))) == expected


@pytest.mark.parametrize(
    ("cells", "rule", "column"),
    [
        ([2, "1.5.1", "A"], "workbook-parent", "B"),
        ([2, 1, "A\x0bB"], "workbook-control-character", "C"),
        ([2, 1, ""], "required", "C"),
        ([2, "x", "A"], "type", "B"),
        ([2, 1, "A", "", 1, "pergola"], "not-in-list", "F"),
        ([2, 1, "A", "", "", "", "", 1], "required", "G"),
        ([2, 1, "A", "", "", "", "", "", 3], "workbook-depth", "I"),
        ([2, 1, "A", "", "", "", "", "", "", "B"], "table-cell-beyond-header", "J"),
    ],
)
def test_a_finding_points_at_its_cell(cells, rule, column):
    more = ["Medij", "Medij 2", "Stvaratelj 2", "Stvaratelj 2/UlogaId", "DubinaStabla"]
    (finding,) = findings_of(table(TOP, cells, more=more))
    assert (finding.rule.rpartition(".")[2], finding.line, finding.column) == (rule, 3, column)
    assert finding.unit.startswith("1.")


def test_a_number_with_a_point_among_plain_ones_may_be_a_thousand():
    data = table(TOP, [2, 1, "A"], [4, 999, "B"], [4, "1.000", "C"])
    assert placed(data) == [("workbook-dotted", None, 5, "B")]


def test_a_label_of_two_codes_names_both():
    codes = code_list("arhinet-material")
    labels = {code: codes.label(concept, "hr") for code, concept in codes.concepts.items()}
    ((label, _),) = Counter(labels.values()).most_common(1)
    (finding,) = findings_of(table([*TOP, label], more=["Gradja"]))
    meant = [code for code in labels if labels[code] == label]
    assert len(meant) > 1
    assert all(code in finding.mend.split(". ")[0] for code in meant)


def test_repeats_keep_the_order_of_their_numbers():
    data = table([*TOP, 1, 4, "", 4], more=["Medij 10", "Medij", "Medij 3", "Medij 2"])
    root = etree.fromstring(fondsgraph.convert(data, "arhinet").data)
    assert root.xpath("//@VrstaMedijaId") == ["4", "4", "1"]


def test_a_misspelt_column_is_one_finding_with_the_likely_name():
    data = delimited([["RazinaId", "Signatura", "Nazif", "ImateljId"], TOP, [2, 1, "A"]])
    (finding,) = findings_of(data)
    assert (finding.severity, finding.line, finding.column) == ("violation", 1, "C")
    assert "Naziv" in finding.mend


def test_a_missing_column_is_one_finding_and_holds_back_each_fonds(store):
    data = delimited([["RazinaId", "Signatura", "ImateljId"], [0, 1, 7], [2, 1], [0, 2, 7]])
    assert placed(data) == [("workbook-missing-column", None, 1, None)] * 2
    store.import_(data)
    assert rows(store, "SELECT ?unit { ?unit a fg:ArhinetUnit }") == []


def test_what_is_not_read_is_named():
    data = xlsx(A=[[*HEADER, "Polica"], [*TOP, "P3", "x"]], B=[["bilješke"]])
    assert placed(data) == [
        ("workbook-nameless-column", "A", 1, "F"),
        ("workbook-unknown-column", "A", 1, "E"),
        ("workbook-sheet", "B", 1, None),
    ]
    lost = fondsgraph.convert(data, "arhinet").not_carried
    assert lost == {"column Polica": 1, "column F": 1, "sheet B": 1}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (table(TOP, more=["Title"]), "columns C and E are both Naziv"),
        (b"Identifikator,Naziv,Opis\n1,A,B\n", "could be that of several tables: HKB"),
        (b"name,town\nA,B\n", "unknown format"),
        (table(*([level, 1, "A"] for level in range(200))), "deeper than the limit"),
    ],
    ids=["one name twice", "several kinds", "no kind", "too deep"],
)
def test_an_unreadable_table_names_its_cause(data, cause):
    (error,) = fondsgraph.validate(data).errors
    assert cause in str(error)


def test_a_sheets_name_tells_its_kind_and_references_cross_sheets():
    descriptions = [["Identifikator", "Naziv", "JedinicaGradje", "Projekt"], ["o", "O", "", "p1"]]
    data = xlsx(Projekt=[["Identifikator", "Naziv"], ["p1", "P"]], Description=descriptions)
    assert [(rule.rpartition(".")[2], *cell) for rule, *cell in placed(data)] == [
        ("required", "Description", 2, "C"),
        ("workbook-missing-column", "Projekt", 1, None),
    ]


def test_a_rule_across_rows_points_at_its_cell():
    data = xlsx(Projekt=[[*PROJECTS[0], "VisiProjekt"], [*PROJECTS[1], "p1"]])
    assert [cell for _, *cell in placed(data)] == [["Projekt", 2, "D"]]


def test_each_fonds_is_a_document_that_a_later_table_corrects(store):
    store.import_(table(TOP, [2, 1, "A"], [2, 2, "Kept"], [0, 2, "G", 7]))
    store.import_(table(TOP, [2, 1, "B"], [2, 2, "Kept"], [0, 2, "G", 7]))
    assert len(store.documents()) == 2
    query = "SELECT ?title { ?unit rico:title ?title } ORDER BY ?title"
    assert rows(store, query) == [("B",), ("F",), ("G",), ("Kept",)]


def test_the_examples_are_valid():
    examples = [EXAMPLES / "tables" / name for name in ("arhinet-mill.csv", "hkb-projects.csv")]
    assert findings_of(*examples) == []


def test_the_web_checks_a_workbook(tmp_path):
    data = xlsx(Popis=[HEADER, TOP, [2, 1, ""]])
    reply = client_of(tmp_path).post("/validate", data={"file": (io.BytesIO(data), "a.xlsx")})
    (finding,) = reply.json["findings"]
    assert (finding["sheet"], finding["line"], finding["column"]) == ("Popis", 3, "C")


def test_the_workbench_imports_a_workbook(store, tmp_path):
    add_account(tmp_path / "store")
    client = signed_in(fondsgraph.create_app(tmp_path / "store"))
    sent = {"file": (io.BytesIO(xlsx(Popis=[HEADER, TOP], Projekt=PROJECTS)), "a.xlsx")}
    address = client.post("/workbench/upload", data=sent).location
    (form,) = html.fromstring(client.get(address).text).xpath("//main//form[@method='post']")[:1]
    client.post(address, data=dict(form.form_values()))
    assert sorted(info.format for info in store.documents()) == ["arhinet", "hkb"]
