"""Templates, and exports that import again with the same triples."""

import os
import subprocess
import sys

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

import fondsgraph
from fondsgraph.examples import DATA
from fondsgraph.ingest.workbook.headings import column_named
from fondsgraph.schemas.columns import LABEL_LANGUAGES, Column, layouts
from fondsgraph.schemas.formats import workbook_formats
from tests.support import hkb_fields
from tests.support.arhinet import NAMESPACE, fonds, generated, listing, unit
from tests.support.pages import HTML, client_of, parsed
from tests.support.round_trip import OWN_XSDS, xsd
from tests.support.workbooks import opened, placed, saved, triples

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "{=A1}", "\t=1", "'=1", "https://a.example/"]
AWKWARD = [" ", "\n", "\r", "\t", '"', "_x000D_", "_x005F_", "x000D_", "<r>", "</r>", "&", "𝒜", "a"]


def assert_comes_back(xml):
    written = fondsgraph.convert(xml, "xlsx")
    assert not written.not_carried
    assert triples(written.data) == triples(xml)
    return written.data


def with_content(text):
    root = etree.fromstring(listing(fonds("F", "<Sadrzaj/>")))
    root[0][0].text = text
    return etree.tostring(root)


@pytest.mark.parametrize("seed", range(8))
def test_a_generated_list_comes_back(seed):
    assert_comes_back(etree.tostring(generated(seed, everything=seed == 0)))


def test_every_hkb_field_comes_back():
    assert_comes_back(hkb_fields.every_field())


@pytest.mark.parametrize("name", ["arhinet-waterworks", "hkb-collections", "hkb-institutions"])
def test_an_example_comes_back(name):
    assert_comes_back((DATA / f"{name}.xml").read_bytes())


@pytest.mark.thorough
@given(st.lists(st.sampled_from(AWKWARD), max_size=6).map("".join))
@example("")
@example('" "')
@example(" a\r\nb ")
@example("_x000D_")
@example("_x000D_x000D_")
@example("_x000D\r")
@example("<r><t>&</t>\r_x000D_</r>")
@example("ab𝒜 " * 20_000)
@example(" " * 40_000)
@example("_x000D_x005F_x000D\n_x000D\t_x000D_")
def test_any_text_comes_back(text):
    assert_comes_back(with_content(text))


@pytest.mark.parametrize(
    "units",
    [
        [unit("A", unit("B", level=1), level=2), unit("C", level=4)],
        [unit("A", unit("B", level=4)), unit("C", unit("D", level=4))],
        [unit("A", level="serija", number="1.1"), unit("B", number="", GodinaOd="1992.")],
        [unit("A", '<Medij VrstaMedijaId="papir"/>', GodinaOd=92), "<RegistraturnaJedinica/>"],
        [unit("A", '<KolicinaArhivskihJedinica MjernaJedinicaId="1" Kolicina="0,5"/>')],
    ],
    ids=["levels rise", "numbers repeat", "bad numbers", "bad code and empty unit", "comma"],
)
def test_a_draft_comes_back_with_its_faults(units):
    assert_comes_back(listing(fonds("F", *units), fonds("G")))


def test_a_unit_numbered_0_comes_back():
    assert_comes_back(listing(fonds("F", unit("A", number=0))))


def test_every_code_comes_back():
    columns = [Column.first(*path) for path in layouts("arhinet")[0].paths]
    root = etree.fromstring(listing(fonds("F")))
    for column in columns:
        for code in column.codes.concepts if column.codes and column.path[0].element else ():
            name, attribute = column.path[0].element, column.path[-1].attribute
            etree.SubElement(root[0], f"{{{NAMESPACE}}}{name}", {attribute: code})
    assert len(root[0]) > 100
    assert_comes_back(etree.tostring(root))


def test_an_ordinary_list_needs_no_special_columns():
    sheet = opened(fondsgraph.convert(DATA / "arhinet-waterworks.xml", "xlsx").data).active
    assert sheet.cell(1, sheet.max_column).value.endswith("TvarneZnacajke")
    assert [cell.value for cell in sheet[4][1:3]] == ["podserija (3)", "1.1.1"]


def test_no_cell_is_a_formula_and_none_is_altered():
    units = [unit(title, number=number) for number, title in enumerate(FORMULAS)]
    sheet = opened(assert_comes_back(listing(fonds("F", *units)))).active
    assert [(c.value, c.data_type, c.number_format, c.hyperlink) for c in sheet["D"][2:]] == [
        (title, "s", "@", None) for title in FORMULAS
    ]


def test_what_has_no_cell_is_counted():
    xml = listing(fonds("F", "<Sadrzaj>a</Sadrzaj><Sadrzaj>b</Sadrzaj><Oznaka/>"))
    lost = fondsgraph.convert(xml, "xlsx").not_carried
    assert lost == {"a second Sadrzaj": 1, "an empty Oznaka": 1}


def test_another_format_is_refused():
    with pytest.raises(fondsgraph.FondsgraphError, match="cannot be written as a workbook"):
        fondsgraph.convert(DATA / "nsesss-decisions.xml", "xlsx")


@pytest.mark.parametrize("lang", [None, *LABEL_LANGUAGES])
def test_every_heading_names_its_own_column(lang):
    for layout in (layout for name in workbook_formats() for layout in layouts(name)):
        for path in layout.paths:
            repeats = {tuple(n if field.repeats else 1 for field in path) for n in (1, 2, 12)}
            repeats.add((1,) * (len(path) - 1) + (1 + path[-1].repeats,))
            repeats.add((1 + path[0].repeats,) + (1,) * (len(path) - 1))
            for column in (Column(path, numbers, part) for numbers in repeats for part in (1, 2)):
                assert column_named(layout, column.heading(lang)) == column


def options_of(book, sheet, cell):
    rules = sheet.data_validations.dataValidation
    (rule,) = (rule for rule in rules if cell.coordinate in rule.sqref)
    if rule.type != "list":
        return []
    name, _, cells = rule.formula1.rpartition("!")
    return [row[0].value for row in book[name.strip("'")][cells]]


def filled_arhinet(lang):
    """Each cell of a template's first two rows is filled, from its list where it has one."""
    book = opened(fondsgraph.template("arhinet", lang=lang))
    sheet = book.active
    for row in (2, 3):
        for heading in sheet[1]:
            cell = sheet.cell(row, heading.column)
            cell.value = (options_of(book, sheet, cell) or ["1990", "1990"])[row - 2]
    sheet["A3"] = None
    return saved(book)


@pytest.mark.parametrize("lang", LABEL_LANGUAGES)
def test_a_filled_template_is_valid(lang):
    data = filled_arhinet(lang)
    assert placed(data) == []
    root = etree.fromstring(fondsgraph.convert(data, "arhinet").data)
    xsd(OWN_XSDS / "arhinet/arhinet.xsd").assertValid(root)
    assert len(root[0][-1]) == 11


def test_the_official_xsd_accepts_a_filled_template(reference):
    xml = fondsgraph.convert(filled_arhinet("hr"), "arhinet").data
    xsd(reference / "official/arhinet/ARHiNET.xsd").assertValid(etree.fromstring(xml))


def test_a_template_guides_the_typing():
    book = opened(fondsgraph.template("arhinet", lang="hr"))
    sheet = book.active
    required = [cell for cell in sheet[1] if cell.value.endswith("*")]
    assert [cell.value for cell in required] == ["Razina *", "Signatura *", "Naziv *"]
    assert required[0].fill.fgColor != sheet["A1"].fill.fgColor
    assert options_of(book, sheet, sheet["B9000"])[:2] == ["fond (0)", "podfond (1)"]
    assert sheet.column_dimensions["C"].number_format == "@"
    assert sheet.freeze_panes == "A2"


@pytest.mark.parametrize("lang", LABEL_LANGUAGES)
def test_each_sheet_of_an_hkb_template_is_read_as_its_entity(lang):
    book = opened(fondsgraph.template("hkb", lang=lang))
    for number, sheet in enumerate(book.worksheets[:8]):
        sheet.delete_rows(2)
        sheet["A2"] = f"e{number}"
    root = etree.fromstring(fondsgraph.convert(saved(book), "hkb").data)
    assert [etree.QName(entity).localname for entity in root] == [*hkb_fields.ROOT.elements]
    missing = [cell for rule, *cell in placed(saved(book)) if rule.endswith("required")]
    assert sorted(missing) == sorted(
        [sheet.title, 2, cell.column_letter]
        for sheet in book.worksheets[:8]
        for cell in sheet[1][1:]
        if cell.value.endswith("*") and not cell.value.startswith(("Theme: o", "Tema: r"))
    )


def test_an_unknown_template_is_refused():
    with pytest.raises(fondsgraph.FondsgraphError, match="Use arhinet or hkb"):
        fondsgraph.template("aes")


def test_the_web_offers_the_templates_in_the_visitors_language(tmp_path):
    client = client_of(tmp_path)
    links = parsed(client.get("/validate", headers=HTML)).xpath("//a[contains(., 'XLSX')]/@href")
    replies = [
        client.get(link, headers={"Accept-Language": lang})
        for link, lang in zip(links, ("hr", "cs"), strict=True)
    ]
    assert [opened(reply.data).active.title for reply in replies] == ["Fond", "Unit"]
    assert client.get("/template/aes.xlsx").status_code == 404


def run_template(*arguments, stdout=subprocess.PIPE):
    command = [sys.executable, "-m", "fondsgraph", "template", "arhinet", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, check=False)


def test_the_command_writes_a_file_and_keeps_one_that_exists(tmp_path):
    file = tmp_path / "list.xlsx"
    assert run_template("-o", file).returncode == 0
    assert opened(file.read_bytes()).active["D1"].value == "Title *"
    file.write_bytes(b"a week's work")
    assert run_template("-o", file).returncode == 2
    assert file.read_bytes() == b"a week's work"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="there are no pseudo-terminals")
def test_the_command_writes_nothing_to_a_terminal():
    ends = os.openpty()
    done = run_template(stdout=ends[1])
    for end in ends:
        os.close(end)
    assert done.returncode == 2
    assert b"-o arhinet.xlsx" in done.stderr


@pytest.mark.parametrize("lang", LABEL_LANGUAGES)
def test_an_example_row_is_read_only_once_it_is_changed(lang):
    book = opened(fondsgraph.template("arhinet", lang=lang))
    with pytest.raises(fondsgraph.InputError, match="describes nothing"):
        fondsgraph.convert(saved(book), "arhinet")
    book.active["D2"] = "Moj fond"
    assert [cell for _, *cell in placed(saved(book))] == [[book.active.title, 2, "A"]]
    book.active["A2"] = "7"
    root = etree.fromstring(fondsgraph.convert(saved(book), "arhinet").data)
    assert root.xpath("//@Naziv") == ["Moj fond"]
    again = opened(fondsgraph.convert(saved(book), "xlsx").data).active
    assert [*again.values] == [*book.active.values][:2]
